import { availableParallelism } from 'node:os';
import type { BackendName } from '../../src/node/backends/names.js';
import type { Choices, OptimizerName, PresetName, Settings } from './settings.js';

const presets = {
  tiny: {
    iterations: 500,
    batchSize: 16,
    dSteps: 1,
    generatorWidth: 16,
    discriminatorWidth: 16,
    learningRate: 5e-4,
    emaDecay: 0.98,
    checkpointEvery: 100,
    logEvery: 25,
    scoreEvery: 125,
  },
  small: {
    iterations: 10_000,
    batchSize: 32,
    dSteps: 1,
    generatorWidth: 32,
    discriminatorWidth: 32,
    learningRate: 2e-4,
    emaDecay: 0.999,
    checkpointEvery: 500,
    logEvery: 50,
    scoreEvery: 1000,
  },
  paper: {
    iterations: 500_000,
    batchSize: 128,
    dSteps: 5,
    generatorWidth: 256,
    discriminatorWidth: 128,
    learningRate: 1e-4,
    emaDecay: 0.9999,
    checkpointEvery: 500,
    logEvery: 100,
    scoreEvery: 10_000,
  },
} satisfies Record<PresetName, Partial<Settings>>;

/** Sedlmayer, Nguyen and Boţ, Table 4; for `la-gda`, Chavdarova et al. */
function optimizerDefaults(optimizer: OptimizerName, learningRate: number): Partial<Settings> {
  switch (optimizer) {
    case 'fogda':
      return { alpha: 100, incrementEvery: 1000 };
    case 'fast-rfb':
      return { alpha: 100 };
    case 'la-gda':
      return { learningRate: 2 * learningRate, lookaheadEvery: 5, lookaheadFraction: 0.5 };
    default:
      return {};
  }
}

/** Batch norm needs a few images, and below this many a thread mostly repeats the others' work. */
const leastImagesPerThread = 8;

function defaultWorkers(backend: BackendName, batchSize: number): number {
  if (backend !== 'wasm') return 1;
  return Math.max(1, Math.min(availableParallelism(), Math.floor(batchSize / leastImagesPerThread)));
}

/** WebAssembly has 4 GB of addresses, which hold the activations of 128 images at the paper's widths. */
function defaultMicroBatch(backend: BackendName, batchSize: number, width: number): number {
  return backend === 'wasm' ? Math.min(batchSize, Math.floor((128 * 256) / width)) : batchSize;
}

/** The settings of a new run on a back end that has started. */
export function withDefaults(choices: Choices, backend: BackendName): Settings {
  const { preset = 'tiny', optimizer = 'fogda' } = choices;
  const settings = {
    preset,
    optimizer,
    seed: 0,
    ...presets[preset],
    ...optimizerDefaults(optimizer, presets[preset].learningRate),
    beta1: 0,
    beta2: 0.9,
    keepCheckpoints: 3,
    fid: false,
    fidSamples: 50_000,
    ...choices,
    backend,
  };
  const { batchSize, generatorWidth, discriminatorWidth } = settings;
  return {
    ...settings,
    workers: choices.workers ?? defaultWorkers(backend, batchSize),
    microBatch:
      choices.microBatch ??
      defaultMicroBatch(backend, batchSize, Math.max(generatorWidth, discriminatorWidth)),
  };
}
