import * as tf from '@tensorflow/tfjs-core';
import { checkNumber } from '../errors.js';
import type { Device, Reduction } from '../operators/device.js';
import { LeastSquares } from '../operators/least-squares.js';
import { checkFilledMatrix, type MatrixInput } from '../operators/matrix.js';
import { operatorNorm } from '../operators/norm.js';
import { prox } from '../operators/prox.js';
import { checkVector, type Vector, type VectorInput } from '../operators/vector.js';
import { once, type Instance, type Problem, type StartInput } from '../solve/problem.js';
import { aboveRounding } from '../solve/residuals.js';
import { computesOn, proxTerm, startPart } from './terms.js';

/**
 * The LASSO: minimise ½‖Ax − b‖² + ν‖x‖₁. The result's `residual` is the optimality violation, the
 * distance in the largest entry from 0 to Aᵀ(Ax − b) + ν∂‖x‖₁.
 *
 * @example
 * const { x, objective } = await solve(lasso([[1, 0], [0, 1]], [3, 0.5], 1)); // x = (2, 0)
 */
export function lasso(
  A: MatrixInput<Float64Array>,
  b: ArrayLike<number>,
  nu: number,
): Problem<Float64Array, { objective: number }>;
export function lasso(
  A: MatrixInput<tf.Tensor>,
  b: VectorInput,
  nu: number,
): Problem<tf.Tensor1D, { objective: number }>;
export function lasso(A: unknown, b: unknown, nu: number): Problem<Vector> {
  const matrix = checkFilledMatrix('A', A);
  const target = checkVector('b', b, matrix.rows);
  checkNumber('nu', nu, 'be a number of at least 0', (x) => x >= 0);
  return {
    kind: 'lasso',
    computesOn: computesOn(matrix, target),
    async open(device, start) {
      const loss = new LeastSquares(
        device,
        await device.linear(matrix),
        await device.vector('b', target, [matrix.rows]),
      );
      return openLasso(device, loss, nu, start);
    },
  };
}

async function openLasso<V>(
  device: Device<V>,
  loss: LeastSquares<V>,
  nu: number,
  given: StartInput,
): Promise<Instance<V>> {
  const { matrix, target } = loss;
  const { resolvent: shrink, value: penalty } = proxTerm(device, 'l1', prox.l1(nu));
  const norm = once(() => operatorNorm(device, matrix));
  const lipschitz = async (): Promise<number> => (await norm()) ** 2;
  const x = await startPart(device, 'start', given.x, device.zeros(matrix.columns));
  // The papers start the multipliers at zero; a warm start gives them the values that fit its x.
  const misfit = given.x === undefined ? device.zeros(matrix.rows) : loss.misfit(x);
  const negate = (v: V): V => device.combine([-1, v]);
  return {
    inclusion: {
      start: { x },
      pack: (point) => point.x,
      unpack: (z) => ({ x: z }),
      operator: (z) => loss.gradient(z),
      resolvent: shrink,
      operatorResolvent: (v, step) => loss.argmin(v, step),
      projects: false,
      cocoercive: true,
      lipschitz,
    },
    bilinear: {
      ...matrix,
      start: { x, y: misfit },
      proxX: shrink,
      proxY: (v, step) => device.combine([1 / (1 + step), v], [-step / (1 + step), target]),
      norm,
    },
    admm: {
      start: { x, w: x, y: matrix.adjoint(misfit) },
      f: { image: (v) => v, argmin: shrink },
      g: { image: negate, argmin: (v, step) => loss.argmin(negate(v), step) },
      composite: true,
      innerSolver: (v, step, guess) => loss.approach(v, step, guess),
    },
    solution: (point) => ({ x: point.x }),
    async settle(point) {
      const step = 1 / ((await lipschitz()) || 1);
      return { x: shrink(device.shift(point.x, [-step, loss.gradient(point.x)]), step) };
    },
    async measure(point) {
      const error = loss.misfit(point.x);
      const [worst, squared, cost] = await device.read([
        device.reduce(violation(nu), point.x, matrix.adjoint(error)),
        device.dot(error, error),
        penalty!(point.x),
      ]);
      const objective = squared / 2 + cost;
      return { residual: Number.isNaN(objective) ? NaN : aboveRounding(device, worst, 2 * nu), objective };
    },
  };
}

/** The largest distance of an entry of −gradient from ν times the subdifferential of |xᵢ|. */
function violation(nu: number): Reduction {
  return {
    onTensor(x, gradient) {
      const sign = tf.sign(x);
      const slack = tf.mul(tf.sub(1, tf.abs(sign)), nu);
      return tf.relu(tf.max(tf.sub(tf.abs(tf.add(gradient, tf.mul(sign, nu))), slack)));
    },
    onArray: (x, gradient) =>
      x.reduce(
        (worst, xi, i) => Math.max(worst, Math.abs(gradient[i] + nu * Math.sign(xi)) - (xi === 0 ? nu : 0)),
        0,
      ),
  };
}
