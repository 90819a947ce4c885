import type { Space } from '../space/space.js';
import type { ExtragradientState } from './extragradient.js';
import type { Method, Resolvent, StepParameters } from './method.js';

export interface EagState<V> extends ExtragradientState<V> {
  readonly anchor: V;
}

/**
 * Extra anchored gradient (Yoon, Ryu; Sedlmayer, Nguyen, Boţ, section 2.2.2).
 * Two values and two resolvents a step; γ < 1/(√3 L), and the residual is O(1/k).
 */
export function eag<V>(
  space: Space<V>,
  resolvent: Resolvent<V>,
  { stepSize }: StepParameters,
): Method<V, EagState<V>> {
  return {
    start: (z) => ({ k: 0, z, anchor: z, query: z }),
    step({ k, z, anchor, halfway }, force) {
      const point = resolvent(space.shift(z, [-stepSize, force], [1 / (k + 1), anchor, z]), stepSize);
      return halfway
        ? { k: k + 1, z: point, anchor, query: point }
        : { k, z, anchor, query: point, halfway: true };
    },
  };
}
