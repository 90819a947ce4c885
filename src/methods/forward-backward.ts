import type { Space } from '../space/space.js';
import type { Method, Resolvent, StepParameters } from './method.js';

/** Forward-backward splitting, the proximal gradient method. For a 1/β-cocoercive F and γ < 2/β. */
export function forwardBackward<V>(
  space: Space<V>,
  resolvent: Resolvent<V>,
  { stepSize }: StepParameters,
): Method<V> {
  return {
    start: (z) => ({ k: 0, z, query: z }),
    step({ k, z }, force) {
      const zNext = resolvent(space.shift(z, [-stepSize, force]), stepSize);
      return { k: k + 1, z: zNext, query: zNext };
    },
  };
}
