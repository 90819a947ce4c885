import type { Space } from '../space/space.js';
import type { Resolvent, SlowResolvent } from './method.js';

/** 0 ∈ A(x) + B(x) as Tran-Dinh and Luo's splitting methods take it: their B is our F, and their A our M. */
export interface Splitting<V> {
  /** B, which they evaluate only at the start. */
  operator: (x: V) => V;
  /** The resolvent of B. */
  operatorResolvent: SlowResolvent<V>;
  /** The resolvent of A. */
  resolvent: Resolvent<V>;
}

export interface SplittingParameters {
  gamma: number;
  eta0: number;
}

/** A state with x = J(u), the resolvent being that of γB. */
export interface ShadowState<V> {
  readonly k: number;
  /** The estimate xₖ. */
  readonly z: V;
  readonly u: V;
  /** u₀ = x₀ + γB(x₀). */
  readonly anchor: V;
  readonly eta: number;
}

export function shadowStart<V>(
  space: Space<V>,
  { operator }: Splitting<V>,
  { gamma, eta0 }: SplittingParameters,
  x: V,
): ShadowState<V> {
  const u = space.shift(x, [gamma, operator(x)]);
  return { k: 0, z: x, u, anchor: u, eta: eta0 };
}

/** The forward-backward residual G(x) of (20), given u = x + γB(x). */
export function splittingResidual<V>(
  space: Space<V>,
  { resolvent }: Splitting<V>,
  gamma: number,
  x: V,
  u: V,
): V {
  return space.combine([1 / gamma, x, resolvent(space.shift(x, [1, x, u]), gamma)]);
}
