import * as tf from '@tensorflow/tfjs-core';
import { expect } from 'vitest';
import { Inception } from '../../models/inception.js';
import { expected, formulaWeights, uniform } from '../formula.js';
import { distance } from '../reference.js';

/** Holds the network on the active back end to torchvision's, on the last image of a batch. */
export async function expectInceptionToMatchTorchvision(batch) {
  const before = tf.memory().numTensors;
  const network = new Inception(formulaWeights);
  const pixels = new Float32Array(batch * 3072);
  pixels.set(
    uniform('image', 3072).map((u) => Math.floor(256 * u)),
    (batch - 1) * 3072,
  );
  const outputs = tf.tidy(() => network.apply(tf.tensor4d(pixels, [batch, 32, 32, 3])));
  for (const name of ['features', 'logits']) {
    const everyFourth = (await outputs[name].array()).at(-1).filter((_, i) => i % 4 === 0);
    const right = expected.inception[name];
    expect(distance(everyFourth, right) / Math.max(...right), name).toBeLessThan(2e-5);
  }
  tf.dispose(outputs);
  network.dispose();
  expect(tf.memory().numTensors).toBe(before);
}
