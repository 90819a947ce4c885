import type { Regression } from './regression.js';

const SMALLEST = 50;
/** Columns this near to ν are let in early, since they are the next to cross it. */
const NEAR = 0.9;

/** The columns to work on next. */
export interface WorkingSet {
  readonly indices: Int32Array;
  /** Whether every column that violates optimality is among them. */
  readonly complete: boolean;
}

/** The support of x, and as many columns again: those whose correlations are furthest past ν. */
export function workingSet({ correlations, norms }: Regression, x: Float64Array, nu: number): WorkingSet {
  const scores = new Float64Array(x.length);
  const score = (j: number): number => (Math.abs(correlations[j]) - nu) / norms[j];
  const isCandidate = (j: number): boolean => Math.abs(correlations[j]) > NEAR * nu && norms[j] > 0;
  let [support, candidates] = [0, 0];
  for (let j = 0; j < x.length; j++) {
    if (x[j] !== 0) support++;
    else if (isCandidate(j)) scores[candidates++] = score(j);
  }
  const room = Math.max(support, SMALLEST);
  const bar = candidates > room ? scores.subarray(0, candidates).sort()[candidates - room] : -Infinity;
  const indices: number[] = [];
  for (let j = 0; j < x.length; j++) if (x[j] !== 0 || (isCandidate(j) && score(j) >= bar)) indices.push(j);
  return { indices: Int32Array.from(indices), complete: bar <= 0 };
}
