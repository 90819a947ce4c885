// Checks of a result against the user's own input, written apart from the solver's.
import { expect } from 'vitest';

const sum = (values) => values.reduce((total, x) => total + x, 0);
const dot = (a, b) => sum(Array.from(a, (x: number, i) => x * b[i]));
const norm = (v) => Math.sqrt(dot(v, v));
const clip = (x, lower, upper) => Math.min(Math.max(x, lower), upper);
const finiteSize = (bound) => (Number.isFinite(bound) ? Math.abs(bound) : 0);
/** The least of multiplier·v over lower ≤ v ≤ upper. */
const least = (multiplier, lower, upper) =>
  multiplier === 0 ? 0 : multiplier * (multiplier > 0 ? lower : upper);

function triplets(matrix) {
  if (!Array.isArray(matrix)) {
    return Array.from(matrix.values, (value, p) => [matrix.rowIndices[p], matrix.columnIndices[p], value]);
  }
  return matrix.flatMap((row, i) => row.map((value, j) => [i, j, value]));
}

function product(entries, v, size) {
  const out = Array(size).fill(0);
  for (const [i, j, value] of entries) out[i] += value * v[j];
  return out;
}

/** The input as a minimisation, with every default filled in. */
function expand({ cost, constraints = [], quadratic = [], sense, constant = 0, ...bounds }) {
  const [n, m] = [cost.length, constraints.rows ?? constraints.length];
  const sign = sense === 'maximize' ? -1 : 1;
  const list = (given, size, missing) =>
    Array.from({ length: size }, (_, i) => given?.[i] ?? given ?? missing).map((b) =>
      Math.abs(b) < 1e20 ? b : missing,
    );
  const A = triplets(constraints);
  const transposed = A.map(([i, j, value]) => [j, i, value]);
  return {
    sign,
    c: Array.from(cost, (c: number) => sign * c),
    constant: sign * constant,
    A: (x) => product(A, x, m),
    At: (y) => product(transposed, y, n),
    Q: (x) => product(triplets(quadratic), x, n).map((q) => sign * q),
    lower: list(bounds.lower, n, -Infinity),
    upper: list(bounds.upper, n, Infinity),
    rowLower: list(bounds.rowLower, m, -Infinity),
    rowUpper: list(bounds.rowUpper, m, Infinity),
  };
}

function expectFeasible({ A, lower, upper, rowLower, rowUpper }, x, tolerance) {
  expect(Array.from(x).every((v: number, j) => v >= lower[j] && v <= upper[j])).toBe(true);
  const violation = A(x).map((a, i) => a - clip(a, rowLower[i], rowUpper[i]));
  const b = rowLower.map((bound, i) => Math.max(finiteSize(bound), finiteSize(rowUpper[i])));
  expect(norm(violation) / (1 + norm(b))).toBeLessThanOrEqual(tolerance);
}

/** PDLP's three tests of optimality. */
export function expectOptimal(input, result, tolerance) {
  const p = expand(input);
  const { x } = result;
  const [y, r] = [result.y, result.reducedCosts].map((v) => Array.from(v, (entry: number) => p.sign * entry));
  const [Qx, Aty] = [p.Q(x), p.At(y)];
  const primal = dot(x, Qx) / 2 + dot(p.c, x) + p.constant;
  const dual =
    p.constant -
    dot(x, Qx) / 2 +
    sum(y.map((v, i) => least(v, p.rowLower[i], p.rowUpper[i]))) +
    sum(r.map((v, j) => least(v, p.lower[j], p.upper[j])));
  expect(result.status).toBe('converged');
  expectFeasible(p, x, tolerance);
  const unbalanced = p.c.map((c, j) => Qx[j] + c - Aty[j] - r[j]);
  expect(norm(unbalanced) / (1 + norm(p.c))).toBeLessThanOrEqual(tolerance);
  expect(Math.abs(primal - dual) / (1 + Math.abs(primal) + Math.abs(dual))).toBeLessThanOrEqual(tolerance);
  expect(Math.abs(p.sign * result.objective - primal)).toBeLessThanOrEqual(1e-9 * (1 + Math.abs(primal)));
}

/** Farkas: the rows force yᵀAx above what the variables' bounds allow. */
export function expectInfeasible(input, { status, certificate: y }, rounding = 1e-8) {
  expect(status).toBe('infeasible');
  const p = expand(input);
  const combined = p.At(y).map((a) => (Math.abs(a) < rounding ? 0 : a));
  const forced = sum(Array.from(y, (v, i) => least(v, p.rowLower[i], p.rowUpper[i])));
  expect(forced).toBeGreaterThan(-sum(combined.map((a, j) => least(-a, p.lower[j], p.upper[j]))));
}

/** x is feasible, and so is all of a ray from it along which the objective improves linearly. */
export function expectUnbounded(input, { status, x, certificate: ray }, rounding = 1e-8) {
  expect(status).toBe('unbounded');
  const p = expand(input);
  const stays = (drift, lower, upper) =>
    (drift <= rounding || upper === Infinity) && (drift >= -rounding || lower === -Infinity);
  expectFeasible(p, x, 1e-6);
  expect(p.A(ray).every((drift, i) => stays(drift, p.rowLower[i], p.rowUpper[i]))).toBe(true);
  expect(Array.from(ray).every((drift, j) => stays(drift, p.lower[j], p.upper[j]))).toBe(true);
  expect(norm(p.Q(ray))).toBeLessThan(10 * rounding);
  expect(dot(p.c, ray)).toBeLessThan(0);
}

export function expectNear(values, expected, digits = 6) {
  expect(Array.from(values)).toEqual(expected.map((value) => expect.closeTo(value, digits)));
}
