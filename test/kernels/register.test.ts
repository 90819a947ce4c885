import * as tf from '@tensorflow/tfjs';
import { expect, test, vi } from 'vitest';
import { registerKernels } from '../../src/kernels/index.js';

test('kernels that are registered before the back end is imported still replace its own, silently', async () => {
  const warn = vi.spyOn(console, 'warn');
  registerKernels();
  registerKernels();
  await import('@tensorflow/tfjs-backend-wasm');
  await tf.setBackend('wasm');

  // The stock kernel refuses channels first, and has no filter gradient.
  const convolve = (filter) => tf.conv2d(tf.ones([1, 1, 2, 2]), filter, 1, 'valid', 'NCHW');
  expect(
    tf
      .grad(convolve)(tf.ones([1, 1, 1, 1]))
      .dataSync()[0],
  ).toBe(4);
  // A sum that we leave to the stock kernel, which must have been set up.
  expect(tf.sum([1, 2, 3]).dataSync()[0]).toBe(6);

  const kernel = tf.getKernel('Conv2D', 'wasm');
  registerKernels();
  expect(tf.getKernel('Conv2D', 'wasm')).toBe(kernel);
  expect(warn).not.toHaveBeenCalled();
});
