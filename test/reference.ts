import { readFileSync } from 'node:fs';
import { prox } from '../src/operators/prox.js';

/** Iterates of sixteen methods on 0 ∈ Kz + q + M(z), computed in float64 from the papers' formulas. */
export const reference = JSON.parse(
  readFileSync(new URL('fixtures/reference/trajectories.json', import.meta.url), 'utf8'),
);

/** M, by the name that a case gives it. */
export const terms = { none: undefined, box: prox.box(-0.2, 0.2), l1: prox.l1(0.6) };

/** F(z) = Kz + q. */
export const referenceOperator = (z) =>
  Float64Array.from(reference.K, (row, i) =>
    row.reduce((sum, entry, j) => sum + entry * z[j], reference.q[i]),
  );

/** The largest difference between two lists of numbers; NaN if their lengths differ. */
export const distance = (a, b) =>
  a.length === b.length ? Array.from(a).reduce((most, x, i) => Math.max(most, Math.abs(x - b[i])), 0) : NaN;
