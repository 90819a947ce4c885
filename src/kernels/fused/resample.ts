import * as tf from '@tensorflow/tfjs-core';
import { fusedKernel } from './kernel.js';

export interface ResampleInputs {
  x: tf.Tensor4D;
}

export interface ResampleAttrs {
  /** Multiplies the result. */
  scale: number;
}

type Resample = (inputs: ResampleInputs, attrs: ResampleAttrs) => tf.Tensor4D;

const scaled = (x: tf.Tensor4D, scale: number): tf.Tensor4D => (scale === 1 ? x : tf.mul(x, scale));

/** Repeats each pixel 2×2 times. Its adjoint is `sumPool`. */
const repeat: Resample = fusedKernel('SaddleUpsample', {
  composite: ({ x }, { scale }) =>
    tf.image.resizeNearestNeighbor(scaled(x, scale), [2 * x.shape[1], 2 * x.shape[2]]),
  gradient: { saves: [], of: (dy, _, attrs) => ({ x: () => sumPool({ x: dy as tf.Tensor4D }, attrs) }) },
});

/** Adds up each 2×2 block of pixels. */
const sumPool: Resample = fusedKernel('SaddleSumPool', {
  composite: ({ x }, { scale }) => scaled(tf.avgPool(x, 2, 2, 'valid'), 4 * scale),
  gradient: { saves: [], of: (dy, _, attrs) => ({ x: () => repeat({ x: dy as tf.Tensor4D }, attrs) }) },
});

/** Doubles the height and width by repeating pixels. */
export function upsample(x: tf.Tensor4D): tf.Tensor4D {
  return repeat({ x }, { scale: 1 });
}

/** Halves an even height and width by 2×2 means. */
export function meanPool(x: tf.Tensor4D): tf.Tensor4D {
  return sumPool({ x }, { scale: 1 / 4 });
}
