import type { Space } from '../space/space.js';
import type { Method, MethodState, Resolvent, StepParameters } from './method.js';

export interface FbfState<V> extends MethodState<V> {
  /** The value that led to the trial point w; absent while the query is z. */
  readonly past?: V;
}

/** Forward-backward-forward (Tseng; Boţ, Nguyen, Zong, (1.10)). Two values and one resolvent a step; γ < 1/L. */
export function fbf<V>(
  space: Space<V>,
  resolvent: Resolvent<V>,
  { stepSize }: StepParameters,
): Method<V, FbfState<V>> {
  return {
    start: (z) => ({ k: 0, z, query: z }),
    step({ k, z, past, query: w }, force) {
      if (past === undefined) {
        return { k, z, past: force, query: resolvent(space.shift(z, [-stepSize, force]), stepSize) };
      }
      const zNext = space.shift(w, [-stepSize, force, past]);
      return { k: k + 1, z: zNext, query: zNext };
    },
  };
}
