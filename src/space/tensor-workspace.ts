import * as tf from '@tensorflow/tfjs-core';
import { Ledger } from './ledger.js';
import type { Term, Workspace } from './space.js';
import { share, tensorSpace } from './tensor.js';

/** {@link tensorSpace} for a loop that awaits: its tensors live until a sweep, and `sweep(null)` frees them all. */
export class TensorWorkspace implements Workspace<tf.Tensor> {
  private readonly ledger = new Ledger<tf.Tensor>(
    (value) => value instanceof tf.Tensor,
    (tensor) => tensor.dispose(),
  );

  /**
   * Runs ops and takes their result, leaving nothing else behind. The result is shared, which copies
   * no data, so that `compute` may return a tensor that belongs to someone else.
   */
  compute(compute: () => tf.Tensor): tf.Tensor {
    return this.own(tf.tidy(() => share(compute())));
  }

  shift(base: tf.Tensor, ...terms: Term<tf.Tensor>[]): tf.Tensor {
    return this.own(tensorSpace.shift(base, ...terms));
  }

  combine(first: Term<tf.Tensor>, ...terms: Term<tf.Tensor>[]): tf.Tensor {
    return this.own(tensorSpace.combine(first, ...terms));
  }

  zerosLike(v: tf.Tensor): tf.Tensor {
    return this.own(tensorSpace.zerosLike(v));
  }

  dot(a: tf.Tensor, b: tf.Tensor): tf.Tensor {
    return this.own(tensorSpace.dot(a, b));
  }

  copy(v: tf.Tensor): tf.Tensor {
    return this.own(share(v));
  }

  async read(scalars: readonly tf.Tensor[]): Promise<number[]> {
    const joined = tf.tidy(() => tf.keep(tf.concat(scalars.map((scalar) => tf.reshape(scalar, [1])))));
    try {
      return Array.from(await joined.data());
    } finally {
      joined.dispose();
    }
  }

  mark(): number {
    return this.ledger.mark();
  }

  sweep(roots: unknown, since = 0): void {
    this.ledger.sweep(roots, since);
  }

  private own(tensor: tf.Tensor): tf.Tensor {
    return this.ledger.add(tf.keep(tensor));
  }
}
