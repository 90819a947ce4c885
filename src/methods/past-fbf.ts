import type { Space } from '../space/space.js';
import { fbf, type FbfState } from './fbf.js';
import type { Method, Resolvent, StepParameters } from './method.js';

/**
 * Past forward-backward-forward (Boţ, Nguyen, Zong, (1.11)): {@link fbf} with F(wₖ₋₁) in place of F(zₖ).
 * One value and one resolvent a step; γ < 1/3L.
 */
export function pastFbf<V>(
  space: Space<V>,
  resolvent: Resolvent<V>,
  parameters: StepParameters,
): Method<V, FbfState<V>> {
  const { start, step } = fbf(space, resolvent, parameters);
  return {
    start,
    step(state, force) {
      const next = step(state, force);
      return next.past === undefined ? step(next, force) : next;
    },
  };
}
