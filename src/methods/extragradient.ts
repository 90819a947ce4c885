import type { Space } from '../space/space.js';
import type { Method, MethodState, Resolvent, StepParameters } from './method.js';

export interface ExtragradientState<V> extends MethodState<V> {
  /** Whether the query is the trial point w. */
  readonly halfway?: boolean;
}

/** Extragradient (Korpelevich; Boţ, Nguyen, Zong, (1.7)). Two values and two resolvents a step; γ < 1/L. */
export function extragradient<V>(
  space: Space<V>,
  resolvent: Resolvent<V>,
  { stepSize }: StepParameters,
): Method<V, ExtragradientState<V>> {
  return {
    start: (z) => ({ k: 0, z, query: z }),
    step({ k, z, halfway }, force) {
      const point = resolvent(space.shift(z, [-stepSize, force]), stepSize);
      return halfway ? { k: k + 1, z: point, query: point } : { k, z, query: point, halfway: true };
    },
  };
}
