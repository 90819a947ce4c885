import type { Rows } from './products.js';

/** The sum of the singular values of `matrix`, which has no fewer rows than columns and is overwritten. */
export function nuclearNorm(matrix: Rows): number {
  // The tridiagonal matrix with a zero diagonal and these entries beside it has the eigenvalues ±σ.
  const eigenvalues = tridiagonalEigenvalues(bidiagonalize(matrix));
  return eigenvalues.reduce((sum, value) => sum + Math.abs(value), 0) / 2;
}

/** Golub and Kahan's reduction. Returns the diagonal and the superdiagonal, interleaved, and a last zero. */
function bidiagonalize({ rows, columns, values }: Rows): Float64Array {
  const band = new Float64Array(2 * columns);
  for (let k = 0; k < columns; k++) {
    const row = (i: number): Float64Array =>
      values.subarray((k + i) * columns + k + 1, (k + i + 1) * columns);
    const left = Float64Array.from({ length: rows - k }, (_, i) => values[(k + i) * columns + k]);
    band[2 * k] = makeReflector(left);
    const combined = new Float64Array(columns - k - 1);
    left.forEach((weight, i) => addScaled(combined, weight, row(i)));
    left.forEach((weight, i) => addScaled(row(i), -weight, combined));
    const right = row(0);
    band[2 * k + 1] = makeReflector(right);
    for (let i = 1; i < left.length; i++) addScaled(row(i), -dot(row(i), right), right);
  }
  return band;
}

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

function addScaled(sum: Float64Array, scale: number, a: Float64Array): void {
  for (let i = 0; i < a.length; i++) sum[i] += scale * a[i];
}

/** Replaces x by the v for which I − vvᵀ takes x to a multiple of the first axis, and returns ‖x‖. */
function makeReflector(x: Float64Array): number {
  const norm = Math.sqrt(dot(x, x));
  if (norm === 0) return 0;
  const scale = 1 / Math.sqrt(norm) / Math.sqrt(norm + Math.abs(x[0]));
  x[0] += x[0] < 0 ? -norm : norm;
  for (let i = 0; i < x.length; i++) x[i] *= scale;
  return norm;
}

/** The QL method with Wilkinson's shift, from a zero diagonal d and the entries e beside it. */
function tridiagonalEigenvalues(e: Float64Array): Float64Array {
  const d = new Float64Array(e.length);
  const negligible = Number.EPSILON * e.reduce((most, entry) => Math.max(most, entry), 0);
  for (let first = 0; first < d.length;) {
    let last = first;
    while (Math.abs(e[last]) > negligible) last++;
    if (last === first) first++;
    else chaseBulge(d, e, first, last);
  }
  return d;
}

/** One implicit QL step on the unreduced block from `first` to `last`. */
function chaseBulge(d: Float64Array, e: Float64Array, first: number, last: number): void {
  const half = (d[first + 1] - d[first]) / 2;
  const shift = d[first] - e[first] ** 2 / (half + (half < 0 ? -1 : 1) * Math.hypot(half, e[first]));
  let [kept, bulge] = [d[last] - shift, e[last - 1]];
  for (let i = last - 1; i >= first; i--) {
    const length = Math.sqrt(kept * kept + bulge * bulge);
    const cos = length === 0 ? 1 : kept / length;
    const sin = length === 0 ? 0 : bulge / length;
    if (i < last - 1) e[i + 1] = length;
    const turn = (d[i] - d[i + 1]) * sin + 2 * cos * e[i];
    d[i + 1] += sin * turn;
    d[i] -= sin * turn;
    kept = e[i] = cos * turn - e[i];
    if (i > first) {
      bulge = sin * e[i - 1];
      e[i - 1] *= cos;
    }
  }
}
