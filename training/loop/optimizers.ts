import * as tf from '@tensorflow/tfjs-core';
import { anchoredPopov } from '../../src/optimizers/anchored-popov.js';
import { descent } from '../../src/optimizers/descent.js';
import { fastRfb } from '../../src/optimizers/fast-rfb.js';
import { fogda } from '../../src/optimizers/fogda.js';
import { ogda } from '../../src/optimizers/ogda.js';
import type { OptimizerName, Settings } from '../settings/settings.js';

/** PyTorch's, which the paper's experiment had; tfjs's default is ten times as large. */
const adamEpsilon = 1e-8;

const wrappers: Record<OptimizerName, (base: tf.Optimizer, settings: Settings) => tf.Optimizer> = {
  fogda: (base, { alpha, incrementEvery }) => fogda({ base, alpha, incrementEvery }),
  'fast-rfb': (base, { alpha, c }) => fastRfb({ base, alpha, c }),
  'anchored-popov': (base, { restartEvery }) => anchoredPopov({ base, restartEvery }),
  ogda: (base) => ogda({ base }),
  adam: (base) => descent({ base }),
  // Its lookahead spans both players, so the trainer holds that.
  'la-gda': (base) => descent({ base }),
};

/** One player's optimizer. */
export function createOptimizer(settings: Settings, learningRate: number): tf.Optimizer {
  const base = tf.train.adam(learningRate, settings.beta1, settings.beta2, adamEpsilon);
  try {
    return wrappers[settings.optimizer](base, settings);
  } catch (error) {
    base.dispose();
    throw error;
  }
}
