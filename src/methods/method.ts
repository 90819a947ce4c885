/**
 * What every method's state holds. A state is a plain record of numbers and vectors, never changed
 * in place, so a driver can save it, sweep around it, or drop it to restart.
 */
export interface MethodState<V> {
  /** Iterations completed. A step that only takes in a value, such as a first half-step, leaves it as it is. */
  readonly k: number;
  /** The estimate of the solution that the theorems speak of. */
  readonly z: V;
  /** The point at which the method wants the operator next. */
  readonly query: V;
}

/**
 * A recurrence for 0 ∈ F(z) + M(z). It does not know who drives it: an optimizer hands it gradients,
 * and `solve` hands it F. Disposal, validation and stopping are the driver's.
 */
export interface Method<V, S extends MethodState<V> = MethodState<V>> {
  start(z: V): S;
  /** `force` is F(state.query). */
  step(state: S, force: V): S;
}

/** (I + step·M)⁻¹ v: a proximal map or a projection. Where M = 0 it returns `v` itself. */
export type Resolvent<V> = (v: V, step: number) => V;

/** The parameters of a method that has only a step. */
export interface StepParameters {
  /** γ. */
  stepSize: number;
}

/**
 * A recurrence that needs more of its problem than values of F, and so calls the maps that it was
 * given. It may wait, for an inner solver or for a number from the device. P is what it starts from.
 */
export interface Recurrence<P, S> {
  start(point: P): S | Promise<S>;
  step(state: S): S | Promise<S>;
}

/** A resolvent that may take an inner solver to compute. */
export type SlowResolvent<V> = (v: V, step: number) => V | Promise<V>;

/** Takes one whole iteration, handing the method as many values of the operator as it asks for. */
export function iterate<V, S extends MethodState<V>>(
  method: Method<V, S>,
  state: S,
  operator: (z: V) => V,
): S {
  let next = state;
  while (next.k === state.k) next = method.step(next, operator(next.query));
  return next;
}
