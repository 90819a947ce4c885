import type { Space } from '../space/space.js';
import type { Method, MethodState, Resolvent, StepParameters } from './method.js';

export interface ArgState<V> extends MethodState<V> {
  readonly anchor: V;
}

/**
 * Accelerated reflected gradient (Cai, Zheng; Boţ, Nguyen, Zong, Remark 2.3).
 * One value and one resolvent a step; γ ≤ 1/12L, and the residual is O(1/k).
 */
export function arg<V>(
  space: Space<V>,
  resolvent: Resolvent<V>,
  { stepSize }: StepParameters,
): Method<V, ArgState<V>> {
  return {
    start: (z) => ({ k: 0, z, anchor: z, query: z }),
    step({ k: completed, z, anchor }, force) {
      const k = completed + 1;
      const zNext = resolvent(space.shift(z, [-stepSize, force], [1 / (k + 1), anchor, z]), stepSize);
      const query = space.shift(
        zNext,
        [1, zNext, z],
        [1 / (k + 2), anchor, zNext],
        [-1 / (k + 1), anchor, z],
      );
      return { k, z: zNext, anchor, query };
    },
  };
}
