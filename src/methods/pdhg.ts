import type { Space } from '../space/space.js';
import type { Resolvent } from './method.js';

/** min over x, max over y of f(x) + ⟨Kx, y⟩ − g(y). */
export interface Bilinear<V> {
  apply: (x: V) => V;
  adjoint: (y: V) => V;
  proxX: Resolvent<V>;
  proxY: Resolvent<V>;
}

export interface Pair<V> {
  readonly x: V;
  readonly y: V;
}

export interface PrimalDualParameters {
  /** The step of x. */
  tau: number;
  /** The step of y. */
  sigma: number;
}

/**
 * A step of the primal-dual hybrid gradient method (Chambolle, Pock), which has no state but its point.
 * One product with K and one with Kᵀ; τσ‖K‖² < 1.
 */
export function pdhg<V>(
  space: Space<V>,
  { apply, adjoint, proxX, proxY }: Bilinear<V>,
  { tau, sigma }: PrimalDualParameters,
): (point: Pair<V>) => Pair<V> {
  return ({ x, y }) => {
    const xNext = proxX(space.shift(x, [-tau, adjoint(y)]), tau);
    return { x: xNext, y: proxY(space.shift(y, [sigma, apply(space.shift(xNext, [1, xNext, x]))]), sigma) };
  };
}
