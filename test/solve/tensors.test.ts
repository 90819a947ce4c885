import * as tf from '@tensorflow/tfjs';
import { afterEach, expect, test, vi } from 'vitest';
import { inclusion, prox, saddlePoint, solve } from '../../src/index.js';
import { onBackend } from '../../src/solve/problem.js';
import { distance } from '../reference.js';
import { compareWithFloat64, everyMethod, fittingProblem } from './fitting-problems.js';

afterEach(() => vi.restoreAllMocks());

const shifted = (more = {}) =>
  inclusion({ operator: (z) => tf.sub(z, 0.1), lipschitz: 1, start: tf.ones([2, 3]), ...more });

async function expectNoLeak(run) {
  const before = tf.memory().numTensors;
  await run();
  expect(tf.memory().numTensors).toBe(before);
}

test.each(everyMethod)(
  '%s follows its float64 run, reads nothing synchronously and leaks nothing',
  async (method) => {
    const reads = vi.spyOn(tf.Tensor.prototype, 'dataSync');
    const { difference, leaked } = await compareWithFloat64(method);
    expect(difference).toBeLessThan(1e-4);
    expect(leaked).toBe(0);
    expect(reads).not.toHaveBeenCalled();
  },
);

test('10,000 iterations hold a constant number of tensors, and read back only at the checks', async () => {
  const problem = shifted();
  const reads = vi.spyOn(tf.Tensor.prototype, 'data');
  const counts = new Set();
  const onIteration = () => counts.add(tf.memory().numTensors);
  await expectNoLeak(async () => {
    const options = { method: 'rfb', tolerance: 0, maxIterations: 10_000, checkEvery: 2000, onIteration };
    (await solve(problem, options)).x.dispose();
  });
  expect(counts.size).toBe(1);
  expect(reads.mock.calls.length).toBeLessThan(15);
});

test('a solve that throws, in the operator or the callback, or is aborted, leaks nothing', async () => {
  let calls = 0;
  const fail = () => {
    throw new Error('mine');
  };
  const [failing, sound] = [shifted({ operator: (z) => (tf.neg(z), ++calls > 30 ? fail() : z) }), shifted()];
  await expectNoLeak(() => expect(solve(failing, { tolerance: 0 })).rejects.toThrow('mine'));
  await expectNoLeak(() => expect(solve(sound, { onIteration: fail })).rejects.toThrow('mine'));
  await expectNoLeak(() => expect(solve(sound, { method: 'pdhg' })).rejects.toThrow('does not fit'));
  await expectNoLeak(async () => {
    const controller = new AbortController();
    const result = await solve(sound, {
      tolerance: 0,
      signal: controller.signal,
      onIteration: () => controller.abort(),
    });
    expect(result.status).toBe('aborted');
    result.x.dispose();
  });
});

test("the user's tensors are never disposed, even where a function returns one, and the shape is kept", async () => {
  const [start, push] = [tf.variable(tf.zeros([2, 1])), tf.tensor([[1], [-1]])];
  const { x } = await solve(inclusion({ operator: () => push, resolvent: prox.box(-2, 2), start }));
  expect(await x.array()).toEqual([[-2], [2]]);
  expect([await start.array(), await push.array()]).toEqual([
    [[0], [0]],
    [[1], [-1]],
  ]);
});

test('a tolerance that float32 cannot reach is named as such, even where the residual rounds to 0', async () => {
  const { status, message, iterations, x } = await solve(shifted(), { method: 'frb', tolerance: 1e-12 });
  expect(status).toBe('iteration-limit');
  expect(message).toMatch(/float32.*float64/);
  expect(iterations).toBeLessThan(2000);
  expect((await x.data())[0]).toBeCloseTo(0.1, 6);
});

test.each(['auto', 'apd'])('%s solves a saddle point that tfjs differentiates', async (method) => {
  // ½‖x − 1‖² + Σxy − ½‖y‖² has x = y = ½, and with y ≤ ¼ it has x = ¾.
  const coupling = (x, y) => x.sub(1).square().sub(y.square()).div(2).add(x.mul(y)).sum();
  const problem = saddlePoint({
    coupling,
    proxY: prox.box(0, 0.25),
    start: { x: tf.zeros([2, 2]), y: tf.zeros([2, 2]) },
  });
  await expectNoLeak(async () => {
    const { status, x, y, objective } = await solve(problem, { method });
    expect([status, x.shape]).toEqual(['converged', [2, 2]]);
    expect(
      distance([...(await x.data()), ...(await y.data())], [0.75, 0.75, 0.75, 0.75, 0.25, 0.25, 0.25, 0.25]),
    ).toBeLessThan(1e-4);
    expect(objective).toBeCloseTo(0.75, 4);
    tf.dispose([x, y]);
  });
});

test('a problem given in arrays can be computed on the back end, and still returns arrays', async () => {
  const { problem, residual } = fittingProblem('pdhg');
  await expectNoLeak(async () => {
    const result = await solve(onBackend(problem));
    expect(result.x).toBeInstanceOf(Float64Array);
    expect(residual(result)).toBeLessThan(1.01e-4);
  });
});
