import * as tf from '@tensorflow/tfjs-core';
import type { Space, Term } from './space.js';

/** Float32 arithmetic on the active back end. Its results obey `tf.tidy`, as any op's do. */
export const tensorSpace: Space<tf.Tensor> = {
  shift: (base, ...terms) => tf.tidy(() => addTerms(tf.clone(base), terms)),
  combine: (first, ...terms) => tf.tidy(() => addTerms(evaluate(first), terms)),
  zerosLike: (v) => tf.zerosLike(v),
  dot: (a, b) => tf.tidy(() => tf.reshape(tf.sum(tf.mul(a, b)), [1])),
};

function evaluate([scale, a, b]: Term<tf.Tensor>): tf.Tensor {
  return tf.mul(b ? tf.sub(a, b) : a, scale);
}

function addTerms(base: tf.Tensor, terms: readonly Term<tf.Tensor>[]): tf.Tensor {
  return terms.reduce((sum, term) => tf.add(sum, evaluate(term)), base);
}
