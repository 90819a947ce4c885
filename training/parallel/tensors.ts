import * as tf from '@tensorflow/tfjs-core';
import type { Group } from './group.js';

/** Trades each tensor for its sum over the workers, in one all-reduce. A lone worker's stay on the device. */
export async function sumOverGroup(group: Group, tensors: tf.Tensor[]): Promise<tf.Tensor[]> {
  if (group.size === 1) return tensors;
  const parts = await Promise.all(tensors.map((tensor) => tensor.data()));
  tf.dispose(tensors);

  const joined = new Float32Array(parts.reduce((length, part) => length + part.length, 0));
  let end = 0;
  const views = parts.map((part) => {
    joined.set(part, end);
    return joined.subarray(end, (end += part.length));
  });
  await group.allReduce(joined);
  return views.map((view, i) => tf.tensor(view, tensors[i].shape));
}
