import type { Space } from '../space/space.js';
import type { Method, MethodState, Resolvent, StepParameters } from './method.js';

/** The estimate `z` is the paper's xₖ, and the first query of an iteration is its zₖ. */
export interface AegState<V> extends MethodState<V> {
  /** γwₖ. */
  readonly w: V;
  /** The estimate before and F(zₖ), while the query is the new estimate. */
  readonly half?: { readonly before: V; readonly force: V };
}

/**
 * Accelerated extragradient (Tran-Dinh; Boţ, Nguyen, Zong, Remark 2.3).
 * Two values and one resolvent a step; γ < 1/L, and the residual is O(1/k).
 */
export function aeg<V>(
  space: Space<V>,
  resolvent: Resolvent<V>,
  { stepSize }: StepParameters,
): Method<V, AegState<V>> {
  return {
    start: (z) => ({ k: 0, z, w: space.zerosLike(z), query: z }),
    step({ k, z: x, w, half, query }, force) {
      if (half === undefined) {
        const pushed = space.shift(query, [(k + 1) / (k + 2), w]);
        const xNext = resolvent(space.shift(pushed, [-stepSize, force]), stepSize);
        const half = { before: x, force };
        return { k, z: xNext, w: space.combine([1, pushed, xNext]), half, query: xNext };
      }
      const change = space.combine([stepSize, force, half.force]);
      const zNext = space.shift(x, [(k + 1) / (k + 3), x, half.before], [-(k + 2) / (k + 3), change]);
      return { k: k + 1, z: x, w: space.shift(w, [1, change]), query: zNext };
    },
  };
}
