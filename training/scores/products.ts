/** A float64 matrix, stored by rows. */
export interface Rows {
  rows: number;
  columns: number;
  values: Float64Array;
}

/** A matrix of zeros. */
export function zeros(rows: number, columns: number): Rows {
  return { rows, columns, values: new Float64Array(rows * columns) };
}

/** Adds a·bᵀ to `sum`. Where `a` is `b`, only the entries on and below the diagonal are meaningful. */
export function addRowProducts(sum: Rows, a: Rows, b: Rows): void {
  const { columns } = a;
  for (let i = 0; i < a.rows; i++)
    for (let j = 0; j < (a === b ? i + 1 : b.rows); j++) {
      let dot = 0;
      for (let k = 0; k < columns; k++) dot += a.values[i * columns + k] * b.values[j * columns + k];
      sum.values[i * sum.columns + j] += dot;
    }
}
