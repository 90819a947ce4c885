import * as tf from '@tensorflow/tfjs-core';
import type { Override } from '../override.js';

/** The gradient of `gather`, and so of every embedding. `wasm` lacks it (tensorflow/tfjs#8082). */
export const UnsortedSegmentSum: Override = ({ inputs, attrs }) => {
  const { x, segmentIds } = inputs as Record<string, tf.Tensor>;
  const { numSegments } = attrs as unknown as tf.UnsortedSegmentSumAttrs;
  const rowShape = x.shape.slice(segmentIds.rank);
  const length = tf.util.sizeFromShape(rowShape);
  const values = x.dataSync();
  const sums = new (x.dtype === 'float32' ? Float32Array : Int32Array)(numSegments * length);
  segmentIds.dataSync().forEach((segment, row) => {
    if (segment < 0 || segment >= numSegments) return;
    for (let i = 0; i < length; i++) sums[segment * length + i] += values[row * length + i];
  });
  return tf.tensor(sums, [numSegments, ...rowShape]);
};
