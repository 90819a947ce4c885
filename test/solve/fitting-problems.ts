import * as tf from '@tensorflow/tfjs';
import { identity, inverse, matrixSum, plus, times } from './linear-algebra.js';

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
