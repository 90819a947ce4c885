import type { Space } from '../space/space.js';
import type { Method, MethodState, Resolvent, StepParameters } from './method.js';

/** The estimate `z` is the paper's xₖ, and the query is its zₖ₊₁. */
export interface ApegState<V> extends MethodState<V> {
  /** γwₖ. */
  readonly w: V;
}

/**
 * Accelerated past extragradient (Tran-Dinh; Boţ, Nguyen, Zong, Remark 2.3).
 * One value and one resolvent a step; γ ≤ 3/(2√29 L), and the residual is O(1/k).
 */
export function apeg<V>(
  space: Space<V>,
  resolvent: Resolvent<V>,
  { stepSize }: StepParameters,
): Method<V, ApegState<V>> {
  return {
    start: (z) => ({ k: 0, z, w: space.zerosLike(z), query: z }),
    step({ k, z: x, w, query: z }, force) {
      const pushed = space.shift(z, [(k + 1) / (k + 2), w]);
      const xNext = resolvent(space.shift(pushed, [-stepSize, force]), stepSize);
      const wNext = space.combine([1, pushed, xNext]);
      const share = 5 / (6 * (k + 3));
      const query = space.shift(
        xNext,
        [(k + 1) / (k + 3), xNext, x],
        [share * (k + 2), wNext],
        [-share * (k + 1), w],
      );
      return { k: k + 1, z: xNext, w: wNext, query };
    },
  };
}
