import type { Space } from '../space/space.js';
import { anchoredStepRatio, anchorWeight } from './anchoring.js';
import type { Method, MethodState } from './method.js';

export interface AnchoredPopovParameters {
  /** η₀, at most 1/(2√3 L). */
  eta0: number;
  /** L. Left out, η₀ is taken to be the largest step allowed: Mη₀² = 1/3. */
  lipschitz?: number;
}

export interface AnchoredPopovState<V> extends MethodState<V> {
  readonly anchor: V;
  /** ηₖ/η₀, so that a driver may change η₀ between steps; absent until the first value has come. */
  readonly decay?: number;
}

/**
 * Anchored Popov (Tran-Dinh, Luo, (5) in the order of (6)), for equations F(z) = 0.
 * One operator value a step; ‖F(zₖ)‖ is O(1/k).
 */
export function anchoredPopov<V>(
  space: Space<V>,
  { eta0, lipschitz }: AnchoredPopovParameters,
): Method<V, AnchoredPopovState<V>> {
  const mEta0Squared = lipschitz === undefined ? 1 / 3 : (2 * lipschitz * eta0) ** 2;
  const advance = (x: V, anchor: V, k: number, decay: number, force: V): V =>
    space.shift(x, [anchorWeight(k), anchor, x], [-eta0 * decay, force]);
  return {
    start: (z) => ({ k: 0, z, anchor: z, query: z }),
    step({ k, z, anchor, decay }, force) {
      if (decay === undefined) return { k, z, anchor, decay: 1, query: advance(z, anchor, k, 1, force) };
      const zNext = advance(z, anchor, k, decay, force);
      const decayNext = decay * anchoredStepRatio(k, mEta0Squared * decay * decay);
      const query = advance(zNext, anchor, k + 1, decayNext, force);
      return { k: k + 1, z: zNext, anchor, decay: decayNext, query };
    },
  };
}
