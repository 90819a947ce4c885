import { expect } from 'vitest';
import { readRun } from '../../training/run/folder.js';
import { cli } from '../command-line.js';
import { dataPath, testWithData } from '../data.js';
import { freshOut, toFlags } from './small-run.js';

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
