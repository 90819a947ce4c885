import * as tf from '@tensorflow/tfjs';
import { describe, expect, test } from 'vitest';
import { inclusion, saddlePoint, solve } from '../../src/index.js';
import { distance, reference, terms } from '../reference.js';
import { affine } from './fitting-problems.js';

describe.each([
  { kind: 'float64', onTensors: false, accuracy: 1e-12 },
  { kind: 'tensors', onTensors: true, accuracy: 1e-4 },
])('in $kind', ({ onTensors, accuracy }) => {
  test.each(reference.cases)('$method with term $term follows its reference', async (item) => {
    const { method, term, parameters, iterates } = item;
    const problem = inclusion({
      ...affine(reference.K, reference.q, onTensors),
      resolvent: terms[term],
      lipschitz: reference.lipschitz,
      start: onTensors ? tf.tensor1d(reference.start) : reference.start,
    });
    for (const [n, expected] of Object.entries(iterates)) {
      const { x, iterations } = await solve(problem, {
        method,
        ...parameters,
        tolerance: 0,
        maxIterations: +n,
      });
      expect(iterations).toBe(+n);
      expect(distance(onTensors ? await x.data() : x, expected), `iterate ${n}`).toBeLessThan(accuracy);
    }
  });
});

// By hand, on 2xy with τ = 0.1 and σ = 0.2.
test.each([
  ['pdhg', {}, 1, [0.8, 1.24]],
  ['pdhg', {}, 2, [0.552, 1.3616]],
  ['apd', {}, 1, [0.72, 1.4]],
  ['apd', {}, 2, [0.4048, 1.576]],
  // G(1, 1) = (0.2, −0.24) gives the trial point (0.95, 1.06), where G = (0.212, −0.2104).
  ['anchored-pdhg', { eta0: 0.25 }, 1, [0.947, 1.0526]],
])('%s %o has the right iterate %i', async (method, more, maxIterations, expected) => {
  const problem = saddlePoint({ coupling: [[2]], start: { x: [1], y: [1] } });
  const { x, y } = await solve(problem, {
    method,
    tau: 0.1,
    sigma: 0.2,
    ...more,
    tolerance: 0,
    maxIterations,
  });
  expect(distance([x[0], y[0]], expected)).toBeLessThan(1e-14);
});
