import type { Space } from '../space/space.js';
import type { Method, MethodState, Resolvent, StepParameters } from './method.js';

export interface PopovState<V> extends MethodState<V> {
  /** Whether the first value, F(w₋₁) = F(z₀), has come. */
  readonly primed?: boolean;
}

/** Popov's method, or OGDA (Boţ, Nguyen, Zong, (1.9)). One value and two resolvents a step; γ < 1/3L. */
export function popov<V>(
  space: Space<V>,
  resolvent: Resolvent<V>,
  { stepSize }: StepParameters,
): Method<V, PopovState<V>> {
  const advance = (z: V, force: V): V => resolvent(space.shift(z, [-stepSize, force]), stepSize);
  return {
    start: (z) => ({ k: 0, z, query: z }),
    step({ k, z, primed }, force) {
      const zNext = primed ? advance(z, force) : z;
      return { k: primed ? k + 1 : k, z: zNext, query: advance(zNext, force), primed: true };
    },
  };
}
