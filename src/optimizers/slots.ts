import * as tf from '@tensorflow/tfjs-core';

/** A tensor with the name under which `getWeights` lists it. */
export interface NamedTensor {
  name: string;
  tensor: tf.Tensor;
}

/** The tensors of a flat record of numbers and tensors, such as a method's state. */
export function tensorsOf(slots: object | undefined): tf.Tensor[] {
  return slots ? Object.values(slots).filter((value): value is tf.Tensor => typeof value === 'object') : [];
}

/** Lets `next` outlive every `tf.tidy`, and disposes what only `previous` holds. */
export function replaceSlots<S extends object>(previous: object | undefined, next: S): S {
  const kept = tensorsOf(next).map((tensor) => tf.keep(tensor));
  for (const tensor of tensorsOf(previous)) if (!kept.includes(tensor)) tensor.dispose();
  return next;
}
