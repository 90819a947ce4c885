import type * as tf from '@tensorflow/tfjs-core';
import { tensorSpace } from '../space/tensor.js';
import { MethodOptimizer } from './method-optimizer.js';

class DescentOptimizer extends MethodOptimizer {
  static readonly className: string = 'Descent';

  constructor(base: tf.Optimizer) {
    super(
      { base },
      {
        parameters: {},
        points: ['z'],
        method: (_resolvent, stepSize) => ({
          start: (z) => ({ k: 0, z, query: z }),
          step({ k, z }, force) {
            const zNext = tensorSpace.shift(z, [-stepSize, force]);
            return { k: k + 1, z: zNext, query: zNext };
          },
        }),
      },
    );
  }
}

/** The base's own steps and nothing more. For Adam they are fused, and resume bit for bit. */
export function descent({ base }: { base: tf.Optimizer }): MethodOptimizer {
  return new DescentOptimizer(base);
}
