export const dot = (a, b) => Array.from(a).reduce((sum, x, i) => sum + x * b[i], 0);
export const length = (v) => Math.sqrt(dot(v, v));
export const times = (A, v) => A.map((row) => dot(row, v));
export const transpose = (A) => A[0].map((_, j) => A.map((row) => row[j]));
export const product = (A, B) => A.map((row) => times(transpose(B), row));
/** a + s·b. */
export const plus = (a, b, s = 1) => Array.from(a, (x, i) => x + s * b[i]);
export const scaled = (s, v) => Array.from(v, (x) => s * x);
export const identity = (n) =>
  Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => +(i === j)));
export const normalVector = (random, n) => Array.from({ length: n }, () => random.normal());
export const normalMatrix = (random, m, n) => Array.from({ length: m }, () => normalVector(random, n));
/** A + s·B. */
export const matrixSum = (A, B, s = 1) => A.map((row, i) => plus(row, B[i], s));

/** By Gauss–Jordan elimination with partial pivoting. */
export function inverse(A) {
  const rows = identity(A.length).map((unit, i) => [...A[i], ...unit]);
  for (let j = 0; j < A.length; j++) {
    const pivot = rows.reduce(
      (best, row, i) => (i > j && Math.abs(row[j]) > Math.abs(rows[best][j]) ? i : best),
      j,
    );
    [rows[j], rows[pivot]] = [rows[pivot], rows[j]];
    rows[j] = scaled(1 / rows[j][j], rows[j]);
    rows.forEach((row, i) => i !== j && (rows[i] = plus(row, rows[j], -row[j])));
  }
  return rows.map((row) => row.slice(A.length));
}

/** The spectral norm, by squaring AᵀA until one eigenvalue is left. */
export function spectralNorm(A) {
  let power = product(transpose(A), A);
  let logNorm = 0;
  for (let i = 1; i <= 40; i++) {
    const size = length(power.flat());
    logNorm += Math.log(size) / 2 ** i;
    power = power.map((row) => scaled(1 / size, row));
    power = product(power, power);
  }
  return Math.exp(logNorm);
}
