import * as tf from '@tensorflow/tfjs';
import { beforeAll, describe, expect, test } from 'vitest';
import { quadraticProgram, solve } from '../../src/index.js';
import { startBackend } from '../../src/node/backends/choose.js';
import { expectInfeasible, expectOptimal, expectUnbounded } from '../problems/quadratic/check.js';
import { hs35, wyndor } from '../problems/quadratic/programs.js';

/** Solves with a tensor for each list, checks that none leaks, and returns the result in arrays. */
async function solveOnTensors(input, options = {}) {
  const before = tf.memory().numTensors;
  const fields = Object.entries(input).map(([name, value]) => [
    name,
    Array.isArray(value) ? tf.tensor(value) : value,
  ]);
  const given = Object.fromEntries(fields);
  const result = await solve(quadraticProgram(given), options);
  expect(result.x).toBeInstanceOf(tf.Tensor);
  const arrays = { ...result };
  for (const [name, value] of Object.entries(result))
    if (value instanceof tf.Tensor) arrays[name] = await value.array();
  tf.dispose([given, result]);
  expect(tf.memory().numTensors).toBe(before);
  return arrays;
}

export function describeQuadraticPrograms(backend) {
  describe(`quadratic programs on ${backend}`, () => {
    beforeAll(() => startBackend(backend));

    test.each([
      ['a linear program', wyndor],
      ['a quadratic program', hs35],
      [
        'a diagonal program without rows',
        {
          cost: [-4, 1],
          quadratic: [
            [2, 0],
            [0, 1],
          ],
          upper: [1, Infinity],
        },
      ],
      ['a program that presolve finishes', { cost: [1], lower: 2 }],
    ])('solves %s', async (_name, input) => {
      expectOptimal(input, await solveOnTensors(input), 1e-4);
    });

    test('proves a program infeasible', async () => {
      const input = {
        cost: [1, 1],
        constraints: [
          [1, 2],
          [2, 4],
        ],
        rowLower: [2, 0],
        rowUpper: [3, 1],
      };
      expectInfeasible(input, await solveOnTensors(input), 1e-6);
    });

    test('proves a program unbounded', async () => {
      const input = { cost: [-1, -1], constraints: [[1, -2]], rowLower: 3, rowUpper: 3 };
      expectUnbounded(input, await solveOnTensors(input), 1e-6);
    });
  });
}
