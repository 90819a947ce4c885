import * as tf from '@tensorflow/tfjs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { batchNormRelu, channelMoments } from '../../src/kernels/fused/batch-norm.js';
import { convolve } from '../../src/kernels/fused/convolution.js';
import { meanPool, upsample } from '../../src/kernels/fused/resample.js';
import { powerIteration, spectralNorm } from '../../src/kernels/fused/spectral-norm.js';
import { expectClose, normal, on, valueAndGradients } from './compare.js';

const between = (min, max) => fc.integer({ min, max });
const plainUpsample = (x) => tf.image.resizeNearestNeighbor(x, [2 * x.shape[1], 2 * x.shape[2]]);
const plainPool = (x) => tf.avgPool(x, 2, 2, 'valid');

// wasm runs our SIMD kernels and cpu the composites. The plain forms are differentiated by tfjs, on cpu.
describe.each(['wasm', 'cpu'])('on %s', (backend) => {
  async function expectLikePlain(fused, plain, shapes) {
    const expected = await on('cpu', () => valueAndGradients(plain, shapes));
    expectClose(await on(backend, () => valueAndGradients(fused, shapes)), expected);
  }

  function expectConvolution({ batch, half, channels, rectify, resample, size }) {
    const sides = half.map((side) => (resample === 'up' ? side : 2 * side));
    const outSides = half.map((side) => (resample === 'down' ? side : 2 * side));
    const plain = (x, filter, bias, residual) => {
      const input = rectify ? tf.relu(x) : x;
      const y = tf.conv2d(resample === 'up' ? plainUpsample(input) : input, filter, 1, 'same').add(bias);
      return (resample === 'down' ? plainPool(y) : y).add(residual);
    };
    return expectLikePlain(
      (x, filter, bias, residual) => convolve({ x, filter, bias, residual }, { rectify, resample }),
      plain,
      [
        [batch, ...sides, channels[0]],
        [size, size, ...channels],
        [channels[1]],
        [batch, ...outSides, channels[1]],
      ],
    );
  }

  const kinds = [
    ['none', 1],
    ['none', 3],
    ['up', 3],
    ['down', 3],
  ];

  test.each(kinds)('a convolution with resampling %s and size %i equals its plain form', (resample, size) => {
    const layouts = fc.record({
      batch: between(1, 3),
      half: fc.tuple(between(1, 4), between(1, 4)),
      channels: fc.tuple(between(1, 9), between(1, 9)),
      rectify: fc.boolean(),
    });
    const property = fc.asyncProperty(layouts, (layout) => expectConvolution({ ...layout, resample, size }));
    return fc.assert(property, { seed: 3, numRuns: 12 });
  });

  test.each(['none', 'up', 'down'])(
    'so does a wide one with resampling %s, over several groups',
    (resample) =>
      expectConvolution({ batch: 5, half: [7, 8], channels: [17, 2], rectify: true, resample, size: 3 }),
  );

  test('upsampling and pooling equal their plain forms', async () => {
    await expectLikePlain(upsample, plainUpsample, [[2, 3, 4, 5]]);
    await expectLikePlain(meanPool, plainPool, [[2, 6, 4, 5]]);
  });

  test.each([true, false])('batch norm with ReLU equals its plain form (own moments: %s)', (ownMoments) => {
    const stored = () => ({ mean: normal([6], 5), variance: tf.exp(normal([6], 6)) as tf.Tensor1D });
    const fused = (x, scale, offset) =>
      batchNormRelu(
        { x, scale, offset, ...(ownMoments ? channelMoments(x) : stored()) },
        { epsilon: 1e-2, ownMoments },
      );
    const plain = (x, scale, offset) => {
      const { mean, variance } = ownMoments ? tf.moments(x, [0, 1, 2]) : stored();
      return tf.relu(tf.batchNorm(x, mean, variance, offset, scale, 1e-2));
    };
    return expectLikePlain(fused, plain, [[3, 7, 5, 6], [6], [6]]);
  });

  test('a variance keeps its digits beside a large mean', async () => {
    const [variance] = await on(backend, () => [
      channelMoments(tf.tensor4d([999, 1001, 999, 1001], [1, 2, 2, 1])).variance,
    ]);
    expect(variance.values[0]).toBe(1);
  });

  test('the gradient of spectral normalisation flows through sigma', () => {
    const vectors = () => ({ u: normal([5], 5), v: normal([18], 6) });
    const plain = (weight) => {
      const { u, v } = vectors();
      return tf.div(weight, tf.sum(tf.mul(tf.reshape(weight, [18, 5]), tf.outerProduct(v, u))));
    };
    return expectLikePlain((weight) => spectralNorm({ weight, ...vectors() }, {}), plain, [[3, 3, 2, 5]]);
  });

  test('power iterations find the largest singular value', async () => {
    // Orthogonal columns of lengths 5 and 2.
    const values = [3, 0, 0, 2, 4, 0];
    const [normalized] = await on(backend, () => {
      const weight = tf.tensor(values, [3, 2]);
      let [u, v] = [tf.tensor1d([1, 1]), undefined];
      for (let i = 0; i < 12; i++) [u, v] = powerIteration({ weight, u }, {});
      return [spectralNorm({ weight, u, v }, {})];
    });
    values.forEach((value, i) => expect(normalized.values[i]).toBeCloseTo(value / 5, 6));
  });
});
