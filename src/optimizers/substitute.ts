import * as tf from '@tensorflow/tfjs-core';
import { share } from '../space/tensor.js';

/** Puts `valueOf(variable)` into each variable. */
export function assignEach(variables: readonly tf.Variable[], valueOf: (v: tf.Variable) => tf.Tensor): void {
  for (const variable of variables) tf.tidy(() => variable.assign(valueOf(variable)));
}

/**
 * Runs `fn` with other values in the variables, and puts the old ones back when it has returned or thrown,
 * or when its promise has settled. `restored` is told then.
 */
export function withValues<T>(
  variables: readonly tf.Variable[],
  valueOf: (variable: tf.Variable) => tf.Tensor,
  fn: () => T,
  restored: () => void,
): T {
  const held = variables.map((variable) => tf.keep(share(variable)));
  const restore = (): void => {
    variables.forEach((variable, i) => variable.isDisposed || variable.assign(held[i]));
    tf.dispose(held);
    restored();
  };
  let pending = false;
  try {
    assignEach(variables, valueOf);
    const result = fn();
    pending = typeof (result as PromiseLike<unknown> | undefined)?.then === 'function';
    return pending ? (Promise.resolve(result).finally(restore) as T) : result;
  } finally {
    if (!pending) restore();
  }
}
