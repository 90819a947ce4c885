import { DenseRows } from '../../kernels/dense-rows.js';
import type { DenseMatrix, StoredMatrix } from '../../operators/matrix.js';
import { transpose, type SparseMatrix } from '../../operators/sparse.js';
import { dot } from '../../space/float64.js';
import { allIndices, submatrix } from '../submatrix.js';

/** What is done to each column, and to the target, before the fit. */
export interface Preparation {
  /** Take out the mean, which is how an intercept is fitted. */
  readonly centre: boolean;
  /** Then scale to unit length. */
  readonly normalize: boolean;
}

/** A prepared vector is (the given one − mean)/scale. */
export interface Moments {
  readonly mean: number;
  readonly scale: number;
  /** Of the prepared vector: 0 for a column that cannot explain anything. */
  readonly squaredNorm: number;
}

/** The prepared columns aⱼ of a regression, and one vector v that they act on. */
export interface Columns {
  readonly moments: readonly Moments[];
  /** The entries stored for column j, which is what `dot` and `add` cost. */
  cost(j: number): number;
  /** Sets v, to zeros where `values` is empty. */
  load(values: ArrayLike<number>): void;
  /** ⟨aⱼ, v⟩. */
  dot(j: number): number;
  /** v += scale·aⱼ. */
  add(j: number, scale: number): void;
  /** A copy of v. */
  read(): Float64Array;
  /** Some columns as the rows of a new matrix. Sparse ones are scaled, but may not be centred. */
  copy(indices: Int32Array): StoredMatrix;
}

export function columnsOf(matrix: StoredMatrix, preparation: Preparation): Columns {
  return matrix.kind === 'dense'
    ? new DenseColumns(matrix, preparation)
    : new SparseColumns(matrix, preparation);
}

/** Prepares a vector in place. It has `length` entries, and those that `values` leaves out are zeros. */
export function prepare(
  values: Float64Array,
  { centre, normalize }: Preparation,
  length = values.length,
): Moments {
  const mean = centre ? meanOf(values, length) : 0;
  if (centre) for (let i = 0; i < values.length; i++) values[i] -= mean;
  const squared = dot(values, values) + (length - values.length) * mean * mean;
  if (!normalize || squared === 0) return { mean, scale: 1, squaredNorm: squared };
  const scale = Math.sqrt(squared);
  for (let i = 0; i < values.length; i++) values[i] /= scale;
  return { mean, scale, squaredNorm: 1 };
}

/** Taken about the first entry, so that a constant column centres to exact zeros and not to rounding noise. */
function meanOf(values: Float64Array, length: number): number {
  const origin = values.length === length ? values[0] : 0;
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i] - origin;
  return origin + sum / length;
}

class DenseColumns implements Columns {
  readonly moments: readonly Moments[];
  private readonly stored: DenseRows;

  constructor({ rows, columns, values }: DenseMatrix, preparation: Preparation) {
    const stored = (this.stored = new DenseRows(columns, rows));
    stored.setTransposed(values);
    this.moments = Array.from({ length: columns }, (_, j) =>
      preparation.centre || preparation.normalize
        ? prepare(stored.row(j), preparation)
        : { mean: 0, scale: 1, squaredNorm: stored.dotRows(j, j) },
    );
  }

  cost(): number {
    return this.stored.columns;
  }

  load(values: ArrayLike<number>): void {
    this.stored.load(values);
  }

  dot(j: number): number {
    return this.stored.dot(j);
  }

  add(j: number, scale: number): void {
    this.stored.add(j, scale);
  }

  read(): Float64Array {
    return this.stored.vector.slice();
  }

  copy(indices: Int32Array): StoredMatrix {
    const { columns } = this.stored;
    const values = new Float64Array(indices.length * columns);
    indices.forEach((j, p) => values.set(this.stored.row(j), p * columns));
    return { kind: 'dense', rows: indices.length, columns, values };
  }
}

/**
 * Centring would fill a sparse column, so it is stored as sⱼ with aⱼ = sⱼ − offsetⱼ·1, and v as
 * u − shift·1. Since aⱼ sums to zero, ⟨aⱼ, v⟩ = ⟨sⱼ, u⟩ − offsetⱼ·Σu.
 */
class SparseColumns implements Columns {
  readonly moments: readonly Moments[];
  private readonly stored: SparseMatrix;
  private readonly offsets: Float64Array;
  private readonly u: Float64Array;
  private sum = 0;
  private shift = 0;

  constructor(matrix: SparseMatrix, preparation: Preparation) {
    const { rowStarts, values } = (this.stored = transpose(matrix));
    this.u = new Float64Array(matrix.rows);
    this.offsets = new Float64Array(matrix.columns);
    const untouched = { mean: 0, scale: 1, squaredNorm: 0 };
    this.moments = Array.from({ length: matrix.columns }, (_, j) => {
      if (this.cost(j) === 0) return untouched;
      const column = values.subarray(rowStarts[j], rowStarts[j + 1]);
      const moments = prepare(column, preparation, matrix.rows);
      // A full column stays centred, which keeps its digits where its mean is large.
      if (column.length < matrix.rows) this.offsets[j] = moments.mean / moments.scale;
      for (let p = 0; p < column.length; p++) column[p] += this.offsets[j];
      return moments;
    });
  }

  cost(j: number): number {
    return this.stored.rowStarts[j + 1] - this.stored.rowStarts[j];
  }

  load(values: ArrayLike<number>): void {
    this.u.fill(0, values.length).set(values);
    this.sum = this.shift = 0;
    for (let i = 0; i < values.length; i++) this.sum += values[i];
  }

  dot(j: number): number {
    const { rowStarts, columnIndices, values } = this.stored;
    const { u } = this;
    let sum = 0;
    for (let p = rowStarts[j], end = rowStarts[j + 1]; p < end; p++) sum += values[p] * u[columnIndices[p]];
    return sum - this.offsets[j] * this.sum;
  }

  add(j: number, scale: number): void {
    const { rowStarts, columnIndices, values } = this.stored;
    const { u } = this;
    for (let p = rowStarts[j], end = rowStarts[j + 1]; p < end; p++) u[columnIndices[p]] += scale * values[p];
    this.shift += scale * this.offsets[j];
    this.sum += scale * this.offsets[j] * u.length;
  }

  read(): Float64Array {
    const v = this.u.slice();
    for (let i = 0; i < v.length; i++) v[i] -= this.shift;
    return v;
  }

  copy(indices: Int32Array): StoredMatrix {
    return submatrix(this.stored, indices, allIndices(this.stored.columns));
  }
}
