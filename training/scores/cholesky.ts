import { type Rows, zeros } from './products.js';

/**
 * A matrix R with RᵀR = `matrix`, which is symmetric and positive semidefinite. R has as many rows as
 * `matrix` has rank: Cholesky's method with the largest pivot first stops where only rounding is left.
 */
export function semidefiniteFactor(matrix: Float64Array, size: number): Rows {
  const diagonal = Float64Array.from({ length: size }, (_, i) => matrix[i * size + i]);
  // Each feature is held to its own scale, so that a small one is not taken for the rounding of a large one.
  const noise = diagonal.map((variance) => size * Number.EPSILON * variance);
  const lower = new Float64Array(size * size);
  const open = new Set(diagonal.keys());
  let rank = 0;
  for (; ; rank++) {
    let pivot = -1;
    for (const i of open)
      if (diagonal[i] > noise[i] && (pivot < 0 || diagonal[i] > diagonal[pivot])) pivot = i;
    if (pivot < 0) break;
    open.delete(pivot);
    const root = (lower[pivot * size + rank] = Math.sqrt(diagonal[pivot]));
    for (const i of open) {
      let entry = matrix[pivot * size + i];
      for (let k = 0; k < rank; k++) entry -= lower[i * size + k] * lower[pivot * size + k];
      lower[i * size + rank] = entry / root;
      diagonal[i] -= (entry / root) ** 2;
    }
  }
  const factor = zeros(rank, size);
  for (let i = 0; i < size; i++)
    for (let k = 0; k < rank; k++) factor.values[k * size + i] = lower[i * size + k];
  return factor;
}
