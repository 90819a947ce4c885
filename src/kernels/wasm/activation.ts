import type * as tf from '@tensorflow/tfjs-core';
import type { Heap } from './heap.js';

/** What tfjs's fused convolution and product apply to their result. */
interface Fused {
  bias?: tf.TensorInfo;
  activation?: tf.fused.Activation;
}

/**
 * The function that adds the bias to `rows` rows of results and applies the activation, or nothing if
 * the bias is not one value a column or the activation is not ours to do.
 */
export function biasAndActivation(
  heap: Heap,
  columns: number,
  { bias, activation = 'linear' }: Fused,
): ((address: number, rows: number) => void) | undefined {
  if (bias && (bias.shape.length !== 1 || bias.shape[0] !== columns)) return undefined;
  if (activation !== 'linear' && activation !== 'relu') return undefined;
  return (address, rows) => {
    if (bias) heap.simd.addToRows(address, heap.address(bias), rows, columns);
    if (activation === 'relu') heap.simd.clampBelow(address, address, rows * columns, 0);
  };
}
