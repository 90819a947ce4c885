import type { Space } from '../space/space.js';
import type { Recurrence, Resolvent } from './method.js';
import type { Pair, PrimalDualParameters } from './pdhg.js';

/** min over x, max over y of f(x) + Φ(x, y) − g(y). */
export interface Saddle<V> {
  gradientX: (x: V, y: V) => V;
  gradientY: (x: V, y: V) => V;
  proxX: Resolvent<V>;
  proxY: Resolvent<V>;
}

export interface ApdState<V> extends Pair<V> {
  /** The gradient in y at the point before; absent at the start, which is its own past. */
  readonly past?: V;
}

/**
 * The accelerated primal-dual method (Hamedani, Aybat; Boţ, Nguyen, Zong, section 1.3) with constant
 * steps and θ = 1. One gradient in each variable a step.
 */
export function apd<V>(
  space: Space<V>,
  { gradientX, gradientY, proxX, proxY }: Saddle<V>,
  { tau, sigma }: PrimalDualParameters,
): Recurrence<Pair<V>, ApdState<V>> {
  return {
    start: (point) => point,
    step({ x, y, past }) {
      const ascent = gradientY(x, y);
      const yNext = proxY(space.shift(y, [sigma, ascent], [sigma, ascent, past ?? ascent]), sigma);
      return { x: proxX(space.shift(x, [-tau, gradientX(x, yNext)]), tau), y: yNext, past: ascent };
    },
  };
}
