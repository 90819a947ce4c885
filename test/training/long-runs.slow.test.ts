import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import * as tf from '@tensorflow/tfjs';
import { expect, test } from 'vitest';
import { train } from '../../training/index.js';
import { readRun } from '../../training/run/folder.js';
import { cli } from '../command-line.js';
import { dataPath, testWithData } from '../data.js';
import { freshOut, small, toFlags } from './small-run.js';

test('a run of 200 iterations records on schedule, keeps its tensor count flat and frees everything', async () => {
  const [out, counts] = [freshOut(), []];
  const before = tf.memory().numTensors;
  const schedule = { logEvery: 50, scoreEvery: 200, checkpointEvery: 30, keepCheckpoints: 2 };
  const onProgress = ({ iteration }) => iteration % 30 === 15 && counts.push(tf.memory().numTensors);
  const result = await train({ ...small, batchSize: 1, iterations: 200, ...schedule, out, onProgress });
  expect(counts).toEqual(Array(7).fill(counts[0]));
  expect(tf.memory().numTensors).toBe(before);

  const { metrics, grids } = readRun(out);
  expect(metrics.map((row) => [row.iteration, row.samples, 'generatorLoss' in row])).toEqual([
    [0, 2000, false],
    ...[50, 100, 150].map((iteration) => [iteration, undefined, true]),
    [200, 2000, true],
  ]);
  expect(readdirSync(join(out, 'checkpoints'))).toEqual(['00000180.safetensors', '00000200.safetensors']);
  expect(result).toMatchObject({ status: 'done', iterations: 200, backend: 'wasm', grid: grids[1].path });
  expect(result.pixelFrechet).toBe(metrics[4].pixelFrechet);
});

// The PyTorch peer goes from about 60 to about 10.
testWithData('the tiny preset learns CIFAR-10 to a pixel Fréchet distance of 15 or less', async () => {
  const out = freshOut();
  const settings = { preset: 'tiny', data: dataPath('cifar10-sample'), backend: 'wasm', scoreEvery: 500 };
  expect((await cli(['train', ...toFlags({ ...settings, out })])).status).toBe(0);
  const { metrics } = readRun(out);
  expect(metrics[0].pixelFrechet).toBeGreaterThan(40);
  expect(metrics.at(-1)).toMatchObject({ iteration: 500, samples: 2000 });
  expect(metrics.at(-1).pixelFrechet).toBeLessThanOrEqual(15);
});
