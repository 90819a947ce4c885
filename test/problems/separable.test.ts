import { describe, expect, test } from 'vitest';
import { prox, separable, solve } from '../../src/index.js';
import { distance } from '../reference.js';
import { dot, identity, plus, scaled } from '../solve/linear-algebra.js';

const signal = [0, 0, 3];
const differences = [
  [-1, 1, 0],
  [0, -1, 1],
];
const nearness = { matrix: identity(3), target: signal };
const pullToSignal = (v, step) => scaled(1 / (1 + step), plus(v, signal, step));

describe('total-variation denoising', () => {
  test.each([
    ['auto', nearness, {}],
    ['auto', pullToSignal, {}],
    ['fast-rfb', pullToSignal, {}],
    ['accelerated-admm', nearness, { restart: true }],
    ['inertial-admm', nearness, {}],
    ['inertial-admm', nearness, { inertia: 'constant' }],
  ])('by %s has the closed-form solution (case %#)', async (method, f, options) => {
    const { status, x, y, w } = await solve(separable({ f, g: prox.l1(0.5), L: differences }), {
      method,
      ...options,
    });
    expect(status).toBe('converged');
    expect(distance([...x, ...w, ...y], [0.25, 0.25, 2.5, 0, 2.25, 0.25, 0.5])).toBeLessThan(1e-5);
  });
});

test("inertial-admm stops a user's inner solver as soon as criterion (24) holds", async () => {
  const gradient = (y) => plus(y, signal, -1);
  function* descent(v, step, guess) {
    for (
      let point = [...guess];
      ;
      point = plus(
        point,
        pullToSignal(v, step).map((x, i) => x - point[i]),
        0.3,
      )
    ) {
      yield { point, subgradient: gradient(point) };
    }
  }
  const problem = separable({
    f: prox.l1(1),
    g: { gradient, value: (y) => dot(gradient(y), gradient(y)) / 2 },
    start: [0, 0, 0],
  });
  const run = (sigma) => solve(problem, { method: 'inertial-admm', innerSolver: descent, sigma });
  const [loose, tight] = [await run(0.9), await run(0.001)];
  for (const { x, objective } of [loose, tight, await solve(problem)]) {
    expect(distance([...x, objective], [0, 0, 2, 2.5])).toBeLessThan(1e-5);
  }
  expect(loose.evaluations / loose.iterations).toBeLessThan(tight.evaluations / tight.iterations / 2);
});

test('a general constraint Lx + Qw = r is met at the least cost', async () => {
  // The projection of (0, 0, 3, 1) onto x₁ + x₂ + x₃ + 2w = 12 moves it by (1, 1, 1, 2).
  const problem = separable({
    f: nearness,
    g: { matrix: [[1]], target: [1] },
    L: [[1, 1, 1]],
    Q: [[2]],
    r: [12],
  });
  const { x, w, y, objective } = await solve(problem, { tolerance: 1e-9 });
  expect(distance([...x, ...w, ...y, objective], [1, 1, 4, 3, -1, 3.5])).toBeLessThan(1e-8);
  expect((await solve(problem, { start: { x, w, y } })).iterations).toBe(0);
});

test('an offset r shifts g: least absolute deviations find the median', async () => {
  const { x, objective } = await solve(
    separable({ f: prox.l1(0), g: prox.l1(1), L: [[1], [1], [1]], r: [1, 2, 9] }),
  );
  expect(distance([...x, objective], [2, 8])).toBeLessThan(1e-5);
});
