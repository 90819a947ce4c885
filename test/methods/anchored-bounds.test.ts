import { expect, test } from 'vitest';
import { inclusion, separable, solve } from '../../src/index.js';
import { Random } from '../../src/random.js';
import { distance } from '../reference.js';
import { affine, plantedInclusion } from '../solve/fitting-problems.js';
import {
  identity,
  inverse,
  length,
  matrixSum,
  normalMatrix,
  normalVector,
  plus,
  product,
  scaled,
  times,
  transpose,
} from '../solve/linear-algebra.js';
import { assertForSeeds } from '../solve/seeded.js';

const GAMMA = 0.7;
const N = (1 + GAMMA) ** 2 / GAMMA ** 2;

/** η* of Tran-Dinh and Luo's Lemmas 3.2 and 5.2; `load` is Mη², or η/2γ. */
function limitStep(eta, load) {
  for (let k = 0; k < 1e4; k++) eta *= ((k + 2) ** 2 - 1 / (1 - load(eta))) / ((k + 1) * (k + 3));
  return eta;
}

/** With L = 1: each method's η₀, and the constant C of ‖G(xₖ)‖² ≤ C‖x₀ − x*‖²/((k + 1)(k + 2)). */
const theorems = [
  [
    'anchored-popov',
    1 / Math.sqrt(12),
    (eta) => 4 * eta ** 2,
    (eta0, eta) => (4 * (eta0 * eta + 1)) / eta ** 2,
  ], // (18)
  ['split-anchored-extragradient', 1 / Math.sqrt(3 * N), (eta) => N * eta ** 2], // (36)
  ['split-anchored-popov', 0.5 / (4 * GAMMA + Math.sqrt(16 * GAMMA ** 2 + 3 * N)), (eta) => 4 * N * eta ** 2], // (57)
  ['accelerated-dr', 0.99 * GAMMA, (eta) => eta / (2 * GAMMA)], // (69)
];
const splitConstant = (eta0, eta) => (4 * N * (eta0 * eta + GAMMA ** 2)) / eta ** 2;

test.each(theorems)(
  '%s keeps to the bound of its theorem at every iteration',
  (...[method, eta0, load, constant = splitConstant]) =>
    assertForSeeds(5, async (seed) => {
      const splits = method !== 'anchored-popov';
      const { problem, F, project, solution, start } = plantedInclusion(new Random(seed), {
        term: splits ? 'l1' : 'none',
      });
      const scale = constant(eta0, limitStep(eta0, load)) * length(plus(start, solution, -1)) ** 2;
      let closest = 0;
      const onIteration = async ({ iteration: k }, current) => {
        const { x } = await current();
        const residual = length(plus(x, project(plus(x, F(x), -GAMMA), GAMMA), -1)) / GAMMA;
        closest = Math.max(closest, (residual ** 2 * (k + 1) * (k + 2)) / scale);
      };
      await solve(problem, {
        method,
        eta0,
        ...(splits && { gamma: GAMMA }),
        tolerance: 0,
        maxIterations: 200,
        checkEvery: 1,
        onIteration,
      });
      expect(closest).toBeGreaterThan(0);
      expect(closest).toBeLessThanOrEqual(1);
    }),
);

test('accelerated-admm equals accelerated-dr on the dual', () =>
  assertForSeeds(10, async (seed) => {
    // min ½‖x − a‖² + ½‖w − b‖² subject to Px + Qw = r, whose dual operators are affine.
    const random = new Random(seed);
    const [P, Q] = [normalMatrix(random, 3, 4), normalMatrix(random, 3, 2)];
    const [a, b, r] = [4, 2, 3].map((n) => normalVector(random, n));
    const oracle = (A, centre) => ({
      argmin: (v, step) =>
        times(
          inverse(matrixSum(product(transpose(A), A), identity(centre.length), step)),
          plus(times(transpose(A), v), centre, step),
        ),
    });
    const dualOf = (A, offset) => affine(product(A, transpose(A)), offset);
    const B = dualOf(Q, times(Q, b));
    const options = { gamma: GAMMA, eta0: 0.6, tolerance: 0, maxIterations: 25 };
    const primal = separable({ f: oracle(P, a), g: oracle(Q, b), L: P, Q, r });
    const { y } = await solve(primal, { method: 'accelerated-admm', ...options });
    // ADMM starts from u₀ = 0.
    const start = B.operatorResolvent([0, 0, 0], GAMMA);
    const dual = inclusion({ ...B, resolvent: dualOf(P, plus(times(P, a), r, -1)).operatorResolvent, start });
    expect(
      distance(scaled(-1, y), (await solve(dual, { method: 'accelerated-dr', ...options })).x),
    ).toBeLessThan(1e-13);
  }));
