import * as tf from '@tensorflow/tfjs';
import '@tensorflow/tfjs-backend-wasm';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { fogda, prox } from '../../src/index.js';
import { Random } from '../../src/random.js';
import { tensorSpace } from '../../src/space/tensor.js';
import { distance } from '../reference.js';

const draw = (random, size) => Float32Array.from({ length: size }, () => random.normal());
const settings = { seed: 1, numRuns: 60 };

describe.each(['cpu', 'wasm'])('on %s', (backend) => {
  test('shift and combine are the float32 sums, for any length and any terms', async () => {
    await tf.setBackend(backend);
    const pattern = fc.array(fc.boolean(), { minLength: 1, maxLength: 7 });
    const property = fc.property(fc.nat(21), fc.boolean(), pattern, (size, hasBase, differences) => {
      const random = new Random(size);
      const base = hasBase ? draw(random, size) : undefined;
      const terms = differences.map((two) => [
        draw(random, 1)[0],
        draw(random, size),
        two ? draw(random, size) : undefined,
      ]);
      const f = Math.fround;
      const expected = Array.from({ length: size }, (_, i) =>
        terms.reduce((sum, [s, a, b]) => f(sum + f(s * f(a[i] - (b?.[i] ?? 0)))), base?.[i] ?? 0),
      );
      tf.tidy(() => {
        const tensors = terms.map(([s, a, b]) => [s, tf.tensor1d(a), b && tf.tensor1d(b)]);
        const sum = base ? tensorSpace.shift(tf.tensor1d(base), ...tensors) : tensorSpace.combine(...tensors);
        expect([...sum.dataSync()]).toEqual(expected);
      });
    });
    fc.assert(property, settings);
  });

  test.each([
    ['box', prox.box(-0.5, Infinity), [2, -0.5, 0.5]],
    ['nonNegative', prox.nonNegative(), [2, 0, 0.5]],
    ['simplex', prox.simplex(2), [1.75, 0, 0.25]],
    ['l2Ball', prox.l2Ball(Math.sqrt(5.25) / 2), [1, -0.5, 0.25]],
    ['l1Ball', prox.l1Ball(2), [1.5, -0.5, 0]],
    ['l1', prox.l1(1.5), [1.25, -0.25, 0]],
  ])('prox.%s has its closed form, agrees with float64, and keeps NaN', async (_name, map, expected) => {
    await tf.setBackend(backend);
    const apply = (v) => tf.tidy(() => map.onTensor(tf.tensor2d(v, [v.length, 1]), 0.5).dataSync());
    expect(distance(apply([2, -1, 0.5]), expected)).toBeLessThan(1e-6);
    expect(apply([NaN, 1])[0]).toBeNaN();
    const property = fc.property(fc.integer({ min: 1, max: 40 }), (size) => {
      const [v, out] = [draw(new Random(size), size), new Float64Array(size)];
      map.onArray(Float64Array.from(v), 0.5, out);
      expect(distance(apply(v), out)).toBeLessThan(1e-5);
    });
    fc.assert(property, { ...settings, numRuns: 15 });
  });
});

test('a step on wasm is three fused passes, with no set-up, and equals the stock ops', async () => {
  const run = async (backend) => {
    await tf.setBackend(backend);
    const random = new Random(1);
    const x = tf.variable(tf.tensor1d(draw(random, 11)));
    const optimizer = fogda({ base: tf.train.adam(0.1) });
    const step = () => optimizer.applyGradients({ [x.name]: tf.tensor1d(draw(random, 11)) });
    for (let i = 0; i < 5; i++) step();
    const { kernels } = await tf.profile(step);
    return { kernels: kernels.map(({ name }) => name), x: x.dataSync() };
  };
  const [fused, stock] = [await run('wasm'), await run('cpu')];
  expect(fused.kernels).toEqual(['SaddleAdam', 'SaddleCombine', 'SaddleCombine']);
  expect(distance(fused.x, stock.x)).toBeLessThan(1e-6);
});

test('the fused pass works after the heap has grown', async () => {
  await tf.setBackend('wasm');
  tf.tidy(() => {
    const ones = tf.ones([5_000_001]);
    expect(tensorSpace.shift(ones, [2, ones]).min().dataSync()[0]).toBe(3);
  });
});
