import type { Space } from '../space/space.js';
import type { Method, Resolvent, StepParameters } from './method.js';

/**
 * Reflected forward-backward (Cevher, Vũ; Boţ, Nguyen, Zong, (1.13)).
 * One value and one resolvent a step; γ < (√2 − 1)/L.
 */
export function rfb<V>(space: Space<V>, resolvent: Resolvent<V>, { stepSize }: StepParameters): Method<V> {
  return {
    start: (z) => ({ k: 0, z, query: z }),
    step({ k, z }, force) {
      const zNext = resolvent(space.shift(z, [-stepSize, force]), stepSize);
      return { k: k + 1, z: zNext, query: space.shift(zNext, [1, zNext, z]) };
    },
  };
}
