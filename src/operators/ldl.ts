import type { SparseMatrix } from './sparse.js';
import { minimumDegree, type Steps } from './minimum-degree.js';

/** A pivot below this share of the terms that made it is rounding. */
const NOISE = 1e-15;
/** Multiplications between two pauses. */
const SLICE = 1e7;
/** The most entries that a factor may have: 240 MB. */
const MOST_ENTRIES = 2e7;

/**
 * LDLᵀ of a sparse symmetric matrix whose diagonal changes from one factorisation to the next. It does
 * not pivot, so the matrix must be definite or quasi-definite. Long calls are generators that pause.
 */
export class Ldl {
  private readonly size: number;
  private readonly place: Int32Array;
  /** The elimination tree. */
  private readonly parent: Int32Array;
  private readonly columnStart: Int32Array;
  private readonly filled: Int32Array;
  private readonly seen: Int32Array;
  private readonly reached: Int32Array;
  private readonly pivots: Float64Array;
  private readonly dense: Float64Array;
  private rowIndex = new Int32Array(0);
  private values = new Float64Array(0);
  private repaired = false;
  /** Multiplications in one factorisation. */
  work = 0;
  entries = 0;

  private constructor(
    private readonly matrix: SparseMatrix,
    private readonly order: Int32Array,
  ) {
    const size = (this.size = matrix.rows);
    this.place = new Int32Array(size);
    order.forEach((node, k) => (this.place[node] = k));
    this.parent = new Int32Array(size).fill(size);
    this.columnStart = new Int32Array(size + 1);
    this.filled = new Int32Array(size);
    this.seen = new Int32Array(size);
    this.reached = new Int32Array(size);
    this.pivots = new Float64Array(size);
    this.dense = new Float64Array(size);
  }

  /** Lays out the factor of `matrix`, unless a factorisation would take more than `mostWork` multiplications. */
  static *analyse(matrix: SparseMatrix, mostWork: number, first: number[] = []): Steps<Ldl | undefined> {
    const order = yield* minimumDegree(matrix, first, mostWork);
    if (!order) return undefined;
    const ldl = new Ldl(matrix, Int32Array.from(order));
    return ldl.countEntries(mostWork) ? ldl : undefined;
  }

  /**
   * Factors the matrix with `diagonal` in place of its own. A pivot that has lost the sign of its
   * diagonal entry is replaced by one that has it. Returns whether none was.
   */
  *factor(diagonal: Float64Array): Steps<boolean> {
    if (this.values.length !== this.entries) {
      this.rowIndex = new Int32Array(this.entries);
      this.values = new Float64Array(this.entries);
    }
    this.repaired = false;
    this.filled.set(this.columnStart.subarray(0, this.size));
    const rowsInSlice = Math.ceil((this.size * SLICE) / (this.work + 1) / 8);
    for (let k = 0; k < this.size; k++) {
      this.pivots[k] = this.eliminateRow(k, diagonal[this.order[k]]);
      if ((k + 1) % rowsInSlice === 0) yield (this.work * rowsInSlice) / this.size;
    }
    yield (this.work * (this.size % rowsInSlice)) / (this.size || 1);
    return !this.repaired;
  }

  /** Overwrites `b` with the solution of LDLᵀx = b. */
  solve(b: Float64Array): void {
    const { size, order, columnStart, rowIndex, values, pivots, dense } = this;
    for (let k = 0; k < size; k++) dense[k] = b[order[k]];
    for (let k = 0; k < size; k++) {
      const x = dense[k];
      for (let p = columnStart[k], end = columnStart[k + 1]; p < end; p++)
        dense[rowIndex[p]] -= values[p] * x;
    }
    for (let k = size - 1; k >= 0; k--) {
      let x = dense[k] / pivots[k];
      for (let p = columnStart[k], end = columnStart[k + 1]; p < end; p++)
        x -= values[p] * dense[rowIndex[p]];
      b[order[k]] = dense[k] = x;
    }
    dense.fill(0);
  }

  private countEntries(mostWork: number): boolean {
    const { size, order, place, parent, seen, filled, columnStart } = this;
    const { rowStarts, columnIndices } = this.matrix;
    for (let k = 0; k < size; k++) {
      seen[k] = k;
      for (let p = rowStarts[order[k]]; p < rowStarts[order[k] + 1]; p++) {
        for (let j = place[columnIndices[p]]; j < k && seen[j] !== k; j = parent[j]) {
          if (parent[j] === size) parent[j] = k;
          seen[j] = k;
          this.work += ++filled[j];
          this.entries++;
        }
      }
      if (this.work > mostWork || this.entries > MOST_ENTRIES) return false;
    }
    for (let k = 0; k < size; k++) columnStart[k + 1] = columnStart[k] + filled[k];
    return true;
  }

  private eliminateRow(k: number, diagonal: number): number {
    const { size, order, place, parent, seen, filled, columnStart, reached, dense, rowIndex, values } = this;
    const { rowStarts, columnIndices, values: given } = this.matrix;
    let top = size;
    seen[k] = k;
    for (let p = rowStarts[order[k]]; p < rowStarts[order[k] + 1]; p++) {
      let j = place[columnIndices[p]];
      if (j >= k) continue;
      dense[j] = given[p];
      let length = 0;
      for (; seen[j] !== k; j = parent[j]) seen[(reached[length++] = j)] = k;
      while (length > 0) reached[--top] = reached[--length];
    }
    let pivot = diagonal;
    let terms = 0;
    for (; top < size; top++) {
      const j = reached[top];
      const x = dense[j];
      dense[j] = 0;
      const end = filled[j]++;
      for (let p = columnStart[j]; p < end; p++) dense[rowIndex[p]] -= values[p] * x;
      rowIndex[end] = k;
      values[end] = x / this.pivots[j];
      pivot -= values[end] * x;
      terms += Math.abs(values[end] * x);
    }
    const sign = Math.sign(diagonal);
    if (sign * pivot > NOISE * terms) return pivot;
    this.repaired = true;
    return sign * Math.max(100 * NOISE * terms, -sign * pivot);
  }
}
