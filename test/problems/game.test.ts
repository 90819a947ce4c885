import '@tensorflow/tfjs-backend-cpu';
import * as tf from '@tensorflow/tfjs-core';
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { matrixGame, solve } from '../../src/index.js';
import { Random } from '../../src/random.js';

const table = (rows, columns, entry) =>
  Array.from({ length: rows }, (_, i) => Array.from({ length: columns }, (_, j) => entry(i, j)));

/** Checks that x and y are mixed strategies, and returns their duality gap, which proves them optimal. */
function gapOf(A, { x, y }, slack = 1e-12) {
  for (const strategy of [x, y]) {
    expect(Math.min(...strategy)).toBeGreaterThanOrEqual(0);
    expect(Math.abs(strategy.reduce((sum, p) => sum + p) - 1)).toBeLessThan(slack);
  }
  const upper = Math.max(...A[0].map((_, j) => A.reduce((sum, row, i) => sum + x[i] * row[j], 0)));
  return upper - Math.min(...A.map((row) => row.reduce((sum, a, j) => sum + a * y[j], 0)));
}

const decades = (random, count) => Array.from({ length: 60 }, () => 10 ** (count * (random.uniform() - 0.5)));

describe('auto for games', () => {
  test.each([
    ['uniform payoffs', (r) => table(61, 59, () => r.uniform())],
    ['many more columns than rows', (r) => table(7, 900, () => r.normal())],
    ['one row', (r) => table(1, 9, () => r.normal())],
    ['one column', (r) => table(9, 1, () => r.normal())],
    ['one payoff everywhere', () => table(4, 5, () => 3)],
    ['players who do not interact', () => table(8, 8, (i, j) => i + j * j)],
    ['a large offset', (r) => table(30, 30, () => 1e5 + r.uniform())],
    [
      'rows of very different sizes',
      (r, sizes = decades(r, 6)) => table(40, 40, (i) => sizes[i] * r.normal()),
    ],
    ['a few huge payoffs', (r) => table(40, 40, () => (r.uniform() < 0.02 ? 1e6 : r.uniform()))],
    [
      'a forbidden row and column',
      (r) => table(30, 30, (i, j) => (i === 3 ? 1e30 : j === 2 ? -1e30 : r.uniform())),
    ],
    ['a smooth kernel', () => table(40, 40, (i, j) => -1 / (1 + (i - j) ** 2 / 30))],
  ])('closes the gap of a game with %s', async (_, make) => {
    const A = make(new Random(1));
    const result = await solve(matrixGame(A), { tolerance: 1e-7, maxIterations: 8000 });
    expect(result.status).toBe('converged');
    expect(gapOf(A, result)).toBeCloseTo(result.residual, 9);
  });

  test('closes the gap of any small game of whole numbers', async () => {
    const games = fc.integer({ min: 1, max: 6 }).chain((n) =>
      fc.array(fc.array(fc.integer({ min: -3, max: 3 }), { minLength: n, maxLength: n }), {
        minLength: 1,
        maxLength: 6,
      }),
    );
    const closes = async (A) => gapOf(A, await solve(matrixGame(A), { tolerance: 1e-9 })) <= 1.01e-9;
    await fc.assert(fc.asyncProperty(games, closes), { seed: 1, numRuns: 150 });
  });

  test('finds the value 1/Σ(1/dᵢ) of a sparse diagonal game', async () => {
    const values = decades(new Random(2), 6);
    const places = [...values.keys()];
    const A = { rows: 60, columns: 60, rowIndices: places, columnIndices: places, values };
    const { objective } = await solve(matrixGame(A), { tolerance: 1e-12 });
    expect(objective).toBeCloseTo(1 / values.reduce((sum, d) => sum + 1 / d, 0), 11);
  });

  test.each([1e-9, 1e13])('fits its default tolerance to payoffs of size %d', async (size) => {
    const { status, x } = await solve(
      matrixGame([
        [0, 2 * size],
        [3 * size, 2 * size - size / 2],
      ]),
    );
    expect(status).toBe('converged');
    expect(x[0]).toBeCloseTo(3 / 7, 3);
  });

  test('does not loosen its default tolerance for a forbidden strategy', async () => {
    const { objective } = await solve(
      matrixGame([
        [0, 2],
        [3, 1],
        [1e12, 0],
      ]),
    );
    expect(objective).toBeCloseTo(1.5, 5);
  });

  test('solves a sparse game without entries', async () => {
    const empty = { rows: 2, columns: 3, rowIndices: [], columnIndices: [], values: [] };
    expect(await solve(matrixGame(empty))).toMatchObject({ status: 'converged', objective: 0 });
  });

  test('takes no iteration from a solution', async () => {
    const start = { x: [0.5, 0.5], y: [0.25, 0.75] };
    expect(
      await solve(
        matrixGame([
          [0, 2],
          [3, 1],
        ]),
        { start },
      ),
    ).toMatchObject({ iterations: 0, objective: 1.5 });
  });

  test('reports the true gap of a run that is cut short', async () => {
    const random = new Random(3);
    const A = table(30, 30, () => random.uniform());
    const result = await solve(matrixGame(A), { maxIterations: 55 });
    expect(result).toMatchObject({ status: 'iteration-limit', iterations: 55 });
    expect(gapOf(A, result)).toBeCloseTo(result.residual, 13);
  });

  test('runs on tensors without a synchronous read or a leak', async () => {
    const random = new Random(4);
    const payoffs = tf.tensor2d(table(12, 15, () => random.uniform()));
    const [A, before] = [await payoffs.array(), tf.memory().numTensors];
    const read = vi.spyOn(tf.Tensor.prototype, 'dataSync');
    const { x, y, residual, status } = await solve(matrixGame(payoffs), { tolerance: 1e-5 });
    expect(read).not.toHaveBeenCalled();
    expect([status, tf.memory().numTensors - before]).toEqual(['converged', 2]);
    expect(gapOf(A, { x: await x.array(), y: await y.array() }, 1e-6)).toBeCloseTo(residual, 12);
  });
});
