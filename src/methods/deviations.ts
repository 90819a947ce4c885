import type { Workspace } from '../space/space.js';
import type { Recurrence } from './method.js';
import type { BackwardStep } from './momentum-fb.js';

/** What iteration n has computed, and the xₙ₊₁ that the next one starts from. */
export interface DeviationHistory<V> {
  /** Iterations completed, n + 1. */
  readonly k: number;
  readonly x: V;
  readonly y: V;
  readonly z: V;
  readonly p: V;
}

export interface DeviationsState<V> extends DeviationHistory<V> {
  /** The deviations of the next iteration, which keep to the safeguard. */
  readonly u: V;
  readonly v: V;
  /** ℓₙ of (4). */
  readonly budget: number;
}

export interface DeviationsProblem<V> {
  operator: (y: V) => V;
  backward: BackwardStep<V>;
  /** v ↦ Mv. */
  metric: (v: V) => V;
}

export interface DeviationsParameters<V> {
  /** γₙ. */
  stepSize: (n: number) => number;
  /** λₙ. μₙ follows from it by (9). */
  relaxation: (n: number) => number;
  /** ζₙ, the share of ℓₙ₋₁ that the deviations may spend. */
  zeta: (n: number) => number;
  /** β̄, where F is 1/β̄-cocoercive in the metric. */
  beta: number;
  /** The wanted u and v, which are scaled back as far as safeguard (3) demands. */
  propose: (history: DeviationHistory<V>) => readonly [u: V, v: V];
}

/**
 * Forward-backward with history and deviations (Sadeghi, Banert, Giselsson, Algorithm 1), with the
 * accents that make Theorem 1 an identity. The estimate is p. One read-back a step, for the safeguard.
 */
export function deviations<V>(
  space: Workspace<V>,
  { operator, backward, metric }: DeviationsProblem<V>,
  parameters: DeviationsParameters<V>,
): Recurrence<V, DeviationsState<V>> {
  const inner = (a: V, b = a): V => space.dot(a, metric(b));
  return {
    start(x) {
      const zero = space.zerosLike(x);
      return { k: 0, x, y: x, z: x, p: x, u: zero, v: zero, budget: 0 };
    },
    async step({ k: n, x, y: yBefore, z: zBefore, p: pBefore, u, v }) {
      const { gamma, gammaBefore, lambda, mu, alpha, alphaBar, theta, thetaHat, thetaBar, load } =
        coefficients(parameters, n);
      const y = space.shift(x, [alpha, yBefore, x], [1, u]);
      const z = space.shift(
        x,
        [alpha, pBefore, x],
        [alphaBar, zBefore, pBefore],
        [(thetaBar * load) / thetaHat, u],
        [1, v],
      );
      const p = backward(z, operator(y), gamma);
      const history = {
        k: n + 1,
        x: space.shift(x, [lambda, p, z], [alphaBar * lambda, zBefore, pBefore]),
        y,
        z,
        p,
      };

      const [uWanted, vWanted] = parameters.propose(history);
      const [first, second, third, uSquared, vSquared] = await space.read([
        inner(
          space.combine(
            [1, p, x],
            [alpha, x, pBefore],
            [(load * lambda ** 2) / thetaHat, u],
            [(-2 * thetaBar) / theta, v],
          ),
        ),
        inner(
          space.combine([1 / gamma, z, p], [-1 / gammaBefore, zBefore, pBefore]),
          space.combine([1, p, pBefore]),
        ),
        inner(space.combine([1, p, y], [-1, pBefore, yBefore])),
        inner(uWanted),
        inner(vWanted),
      ]);
      const budget = (theta / 2) * first + 2 * mu * gamma * second + ((mu * load) / 2) * third;
      const next = coefficients(parameters, n + 1);
      const cost =
        (next.lambda + next.mu) *
        ((next.thetaTilde / next.thetaHat) * uSquared + (next.thetaHat / next.theta) * vSquared);
      const allowed = Math.max(parameters.zeta(n + 1) * budget, 0);
      const scale = cost > allowed ? Math.sqrt(allowed / cost) : 1;
      return { ...history, u: space.combine([scale, uWanted]), v: space.combine([scale, vWanted]), budget };
    },
  };
}

type Coefficient =
  | 'gamma'
  | 'gammaBefore'
  | 'lambda'
  | 'mu'
  | 'load'
  | 'alpha'
  | 'alphaBar'
  | 'theta'
  | 'thetaHat'
  | 'thetaBar'
  | 'thetaTilde';

/** Step 2 of the algorithm. `load` is γₙβ̄. */
function coefficients<V>(
  { stepSize, relaxation, beta }: DeviationsParameters<V>,
  n: number,
): Record<Coefficient, number> {
  const [gamma, gammaBefore, lambda] = [stepSize(n), stepSize(Math.max(n - 1, 0)), relaxation(n)];
  const mu = lambda * (lambda / relaxation(0) - 1);
  const load = gamma * beta;
  const alpha = mu / (lambda + mu);
  return {
    gamma,
    gammaBefore,
    lambda,
    mu,
    load,
    alpha,
    alphaBar: (alpha * gamma) / gammaBefore,
    theta: (4 - load) * (lambda + mu) - 2 * lambda ** 2,
    thetaHat: 2 * (lambda + mu) - load * lambda ** 2,
    thetaBar: lambda + mu - lambda ** 2,
    thetaTilde: (lambda + mu) * load,
  };
}
