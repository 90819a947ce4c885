import type { Workspace } from '../space/space.js';
import type { AdmmBlock, AdmmPoint } from './accelerated-admm.js';
import type { Recurrence } from './method.js';

/** A point ỹ with an ε-subgradient of g there. */
export interface InnerIterate<V> {
  point: V;
  subgradient: V;
  /** ε. Default 0. */
  epsilon?: number;
}

/** Ever better approximations of argmin step·g(y) + ½‖y − v‖², starting from `guess`. */
export type InnerSolver<V> = (
  v: V,
  step: number,
  guess: V,
) => Iterable<InnerIterate<V>> | AsyncIterable<InnerIterate<V>>;

export interface InertialAdmmParameters {
  /** The most inertia, in [0, 1). */
  alpha: number;
  /** The relative error allowed to the inner solver, in [0, 1). */
  sigma: number;
  /** The relaxation, in (0, 1). */
  tau: number;
  gamma: number;
  /** θ of Assumption A. Left out, the inertia is constant, as in Assumption B. */
  theta?: number;
  /** The relative error of one rounding. */
  roundoff: number;
}

/** Our multiplier y is the paper's z, and our w its y. */
export interface InertialAdmmState<V> extends AdmmPoint<V> {
  readonly k: number;
  readonly yBefore: V;
  readonly wBefore: V;
  /** The last ỹ, from which the inner solver starts. */
  readonly guess: V;
}

/** The bound β of Assumption B, (49), below which a constant inertia is safe. */
export function constantInertiaBound(sigma: number, tau: number): number {
  const eta = ((1 - tau) * (1 - sigma) ** 2) / (4 * tau);
  return (2 * eta) / (1 + 2 * eta + Math.sqrt(1 + 8 * eta));
}

/** Relative-error inexact inertial ADMM (Alves, Geremia, Algorithm 1), for min f(x) + g(Lx). */
export function inertialAdmm<V>(
  space: Workspace<V>,
  f: AdmmBlock<V>,
  innerSolver: InnerSolver<V>,
  { alpha, sigma, tau, gamma, theta, roundoff }: InertialAdmmParameters,
): Recurrence<AdmmPoint<V>, InertialAdmmState<V>> {
  const squared = (...vectors: V[]): number[] | Promise<number[]> =>
    space.read(vectors.map((v) => space.dot(v, v)));

  async function inertia({ k, y, w, yBefore, wBefore }: InertialAdmmState<V>): Promise<number> {
    if (theta === undefined || alpha === 0) return alpha;
    const [dy, dw] = await squared(space.combine([1, y, yBefore]), space.combine([1, w, wBefore]));
    const move = dy / gamma + gamma * dw;
    return move > 0 ? Math.min(alpha, theta ** k / move) : alpha; // (47)
  }

  /** The first inner iterate that meets criterion (24), or else the last. */
  async function secondBlock(lx: V, yHat: V, wHat: V, guess: V): Promise<InnerIterate<V>> {
    const gap = space.combine([gamma, lx, wHat]);
    let last: InnerIterate<V> | undefined;
    for await (last of innerSolver(space.shift(lx, [1 / gamma, yHat]), 1 / gamma, guess)) {
      const change = space.combine([1, last.subgradient, yHat]);
      const error = space.shift(change, [gamma, last.point, lx]);
      const [e, a, b, v, w] = await squared(error, gap, change, last.subgradient, last.point);
      // From a zero start the right-hand side is 0, which rounding never lets an inner solver meet.
      const floor = (16 * roundoff) ** 2 * (v + gamma ** 2 * w);
      if (!(e + 2 * gamma * (last.epsilon ?? 0) > Math.max(sigma ** 2 * Math.min(a, b), floor))) break;
    }
    return last!;
  }

  return {
    start: ({ x, w, y }) => ({ k: 0, x, w, y, wBefore: w, yBefore: y, guess: w }),
    async step(state) {
      const { k, w, y } = state;
      const alphaK = await inertia(state);
      const yHat = space.shift(y, [alphaK, y, state.yBefore]);
      const wHat = space.shift(w, [alphaK, w, state.wBefore]);
      const x = await f.argmin(space.shift(wHat, [-1 / gamma, yHat]), 1 / gamma);
      const lx = f.image(x);
      const { point, subgradient } = await secondBlock(lx, yHat, wHat, state.guess);
      const yNext = space.shift(yHat, [tau * gamma, lx, point]);
      const wNext = space.shift(wHat, [tau, lx, wHat], [tau / gamma, yHat, subgradient]);
      return { k: k + 1, x, y: yNext, w: wNext, yBefore: y, wBefore: w, guess: point };
    },
  };
}
