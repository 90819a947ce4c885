import type { Space } from '../space/space.js';
import { nextDouglasRachfordStep } from './accelerated-dr.js';
import { anchorWeight } from './anchoring.js';
import type { Recurrence, SlowResolvent } from './method.js';
import type { SplittingParameters } from './splitting.js';

/** One of the two blocks of min f(x) + g(w) subject to Px + Qw = r. */
export interface AdmmBlock<V> {
  /** x ↦ Px − r for the first block, and w ↦ Qw for the second. */
  image: (x: V) => V;
  /** (v, step) ↦ argmin step·f(x) + ½‖image(x) − v‖². */
  argmin: SlowResolvent<V>;
}

/** The two blocks, and the multiplier y of the Lagrangian f(x) + g(w) + ⟨y, Px + Qw − r⟩. */
export interface AdmmPoint<V> {
  readonly x: V;
  readonly w: V;
  readonly y: V;
}

export interface AcceleratedAdmmState<V> extends AdmmPoint<V> {
  readonly k: number;
  readonly anchor: V;
  readonly eta: number;
}

/**
 * Accelerated ADMM (Tran-Dinh, Luo, (76)): accelerated Douglas–Rachford on the dual, whose residual
 * is O(1/k). Their z is our x, and their multiplier x is our −y.
 */
export function acceleratedAdmm<V>(
  space: Space<V>,
  [f, g]: readonly [AdmmBlock<V>, AdmmBlock<V>],
  { gamma, eta0 }: SplittingParameters,
): Recurrence<AdmmPoint<V>, AcceleratedAdmmState<V>> {
  // The last two lines of (76), in terms of u = γQw − y.
  const secondBlock = async (u: V): Promise<{ w: V; y: V }> => {
    const w = await g.argmin(space.combine([1 / gamma, u]), 1 / gamma);
    return { w, y: space.combine([gamma, g.image(w)], [-1, u]) };
  };
  return {
    async start({ x, w, y }) {
      const anchor = space.combine([gamma, g.image(w)], [-1, y]);
      return { k: 0, x, ...(await secondBlock(anchor)), anchor, eta: eta0 };
    },
    async step({ k, w, y, anchor, eta }) {
      const qw = g.image(w);
      const x = await f.argmin(space.combine([-1, qw], [-1 / gamma, y]), 1 / gamma);
      const u = space.combine([gamma, qw], [-1, y]);
      const uNext = space.shift(u, [anchorWeight(k), anchor, u], [-eta, space.shift(f.image(x), [1, qw])]);
      return {
        k: k + 1,
        x,
        ...(await secondBlock(uNext)),
        anchor,
        eta: nextDouglasRachfordStep(k, eta, gamma),
      };
    },
  };
}
