import * as tf from '@tensorflow/tfjs';
import { describe, expect, test } from 'vitest';
import { inclusion, solve } from '../../src/index.js';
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
