import * as tf from '@tensorflow/tfjs-core';
import { inclusion, prox, saddlePoint, separable, solve } from '../../src/index.js';
import { Random } from '../../src/random.js';
import { methodNames } from '../../src/solve/methods.js';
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
  spectralNorm,
  times,
  transpose,
} from './linear-algebra.js';

const soft = (v, level) => Array.from(v, (x) => Math.sign(x) * Math.max(Math.abs(x) - level, 0));
const clip = (v, bound) => Array.from(v, (x) => Math.min(Math.max(x, -bound), bound));

/** `operator` and `operatorResolvent` of F(z) = Kz + q. On tensors they hold none between calls. */
export function affine(K, q, onTensors = false) {
  const inverses = new Map();
  const inverseAt = (step) =>
    inverses.get(step) ?? inverses.set(step, inverse(matrixSum(identity(q.length), K, step))).get(step);
  if (!onTensors) {
    return {
      operator: (z) => plus(times(K, z), q),
      operatorResolvent: (v, step) => times(inverseAt(step), plus(v, q, -step)),
    };
  }
  return {
    operator: (z) => tf.add(tf.dot(K, z), q),
    operatorResolvent: (v, step) => tf.dot(inverseAt(step), tf.sub(v, tf.mul(q, step))),
  };
}

/** A matrix of norm 1: a skew part of this weight, plus a symmetric positive semidefinite one of rank n/2. */
export function monotoneMatrix(random, n, skew = 1) {
  const [B, C] = [normalMatrix(random, n, n), normalMatrix(random, n / 2, n)];
  const K = matrixSum(product(transpose(C), C), matrixSum(B, transpose(B), -1), 3 * skew);
  const norm = spectralNorm(K);
  return K.map((row) => scaled(1 / norm, row));
}

/** Each M with its map for the library, and the same on plain arrays. */
const terms = {
  none: { project: (v) => v },
  box: { resolvent: prox.box(-1, 1), project: (v) => clip(v, 1) },
  l1: { resolvent: prox.l1(0.3), project: (v, step = 1) => soft(v, 0.3 * step) },
};

/** A random affine inclusion, with L = 1, around a solution that is known. */
export function plantedInclusion(random, { term = 'l1', skew = 1, size = 6, onTensors = false } = {}) {
  const { resolvent, project } = terms[term];
  const K = monotoneMatrix(random, size, skew);
  const v = normalVector(random, size);
  const solution = project(v);
  const q = plus(plus(solution, v, -1), times(K, solution), -1);
  const start = normalVector(random, size);
  const F = affine(K, q).operator;
  return {
    ...{ K, F, solution, start, project },
    problem: inclusion({
      ...affine(K, q, onTensors),
      resolvent,
      lipschitz: 1,
      start: onTensors ? tf.tensor1d(start) : start,
    }),
    residual: ({ x }) => length(plus(x, project(plus(x, F(x), -1)), -1)),
  };
}

/** min over x, max over y of yᵀKx, each in a box. */
function bilinear(random, onTensors) {
  const K = normalMatrix(random, 3, 4);
  const [x, y] = [4, 3].map((n) =>
    onTensors ? tf.tensor1d(normalVector(random, n)) : normalVector(random, n),
  );
  return {
    problem: saddlePoint({ coupling: K, proxX: prox.box(-1, 1), proxY: prox.box(0.5, 1), start: { x, y } }),
    residual: ({ x, y }) =>
      length([
        ...plus(x, clip(plus(x, times(transpose(K), y), -1), 1), -1),
        ...plus(
          y,
          plus(y, times(K, x)).map((v) => Math.min(Math.max(v, 0.5), 1)),
          -1,
        ),
      ]),
  };
}

/** min ½‖Ax − b‖² + 0.3‖Lx‖₁. */
function composite(random, onTensors) {
  const [A, b, L] = [normalMatrix(random, 6, 4), normalVector(random, 6), normalMatrix(random, 3, 4)];
  return {
    problem: separable({ f: { matrix: A, target: onTensors ? tf.tensor1d(b) : b }, g: prox.l1(0.3), L }),
    residual: ({ x, y }) =>
      length([
        ...plus(times(transpose(A), plus(times(A, x), b, -1)), times(transpose(L), y)),
        ...plus(times(L, x), soft(plus(times(L, x), y), 0.3), -1),
      ]),
  };
}

const planted = (options) => (random, onTensors) => plantedInclusion(random, { ...options, onTensors });
const makers = {
  fogda: planted({ term: 'box' }),
  'anchored-popov': planted({ term: 'none' }),
  'forward-backward': planted({ skew: 0 }),
  'momentum-fb': planted({ skew: 0 }),
  deviations: planted({ skew: 0 }),
  pdhg: bilinear,
  'anchored-pdhg': bilinear,
  apd: bilinear,
  'accelerated-admm': composite,
  'inertial-admm': composite,
};

/** `auto` and every method of the table. */
export const everyMethod = ['auto', ...methodNames];

/**
 * A random problem that fits a method, with its residual computed apart from the library, on arrays.
 * On tensors it makes some, which live as long as the test file.
 */
export function fittingProblem(method, seed = 0, onTensors = false) {
  return (makers[method] ?? planted({}))(new Random(seed), onTensors);
}

/**
 * Runs a method on the active back end and in float64, for a few iterations, reading nothing synchronously.
 * `difference` is the distance between the two points, and `leaked` the tensors left behind.
 */
export async function compareWithFloat64(method, iterations = 10) {
  const options = { method, tolerance: 0, maxIterations: iterations, history: true };
  const expected = await solve(fittingProblem(method).problem, options);
  const { problem } = fittingProblem(method, 0, true);
  const before = tf.memory().numTensors;
  const { x, y, w } = await solve(problem, options);
  const difference = length(plus(await x.data(), expected.x, -1));
  tf.dispose([x, y, w]);
  return { difference, leaked: tf.memory().numTensors - before };
}
