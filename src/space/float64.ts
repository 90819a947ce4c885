import { Ledger } from './ledger.js';
import type { Term, Workspace } from './space.js';

/** Float64 arithmetic on recycled arrays: once warm, an iteration allocates no vector. */
export class Float64Workspace implements Workspace<Float64Array> {
  private readonly spare = new Map<number, Float64Array[]>();
  private readonly ledger = new Ledger<Float64Array>(
    (value) => value instanceof Float64Array,
    (vector) => this.spareOf(vector.length).push(vector),
  );

  /** A vector of this workspace with stale entries, for an operation to fill. */
  allocate(length: number): Float64Array {
    return this.ledger.add(this.spareOf(length).pop() ?? new Float64Array(length));
  }

  shift(base: Float64Array, ...terms: Term<Float64Array>[]): Float64Array {
    return terms.length === 0 ? this.copy(base) : addTerms(this.allocate(base.length), base, terms);
  }

  combine([scale, a, b]: Term<Float64Array>, ...terms: Term<Float64Array>[]): Float64Array {
    const out = this.allocate(a.length);
    if (b) for (let i = 0; i < out.length; i++) out[i] = scale * (a[i] - b[i]);
    else for (let i = 0; i < out.length; i++) out[i] = scale * a[i];
    return addTerms(out, out, terms);
  }

  zerosLike(v: Float64Array): Float64Array {
    return this.allocate(v.length).fill(0);
  }

  dot(a: Float64Array, b: Float64Array): Float64Array {
    const out = this.allocate(1);
    out[0] = dot(a, b);
    return out;
  }

  copy(v: ArrayLike<number>): Float64Array {
    const out = this.allocate(v.length);
    out.set(v);
    return out;
  }

  read(scalars: readonly Float64Array[]): number[] {
    return scalars.map((scalar) => scalar[0]);
  }

  mark(): number {
    return this.ledger.mark();
  }

  sweep(roots: unknown, since = 0): void {
    this.ledger.sweep(roots, since);
  }

  private spareOf(length: number): Float64Array[] {
    let spare = this.spare.get(length);
    if (!spare) this.spare.set(length, (spare = []));
    return spare;
  }
}

/** ⟨a, b⟩. */
export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

function addTerms(out: Float64Array, base: Float64Array, terms: readonly Term<Float64Array>[]): Float64Array {
  for (let t = 0; t < terms.length; t++) {
    const from = t === 0 ? base : out;
    const { 0: scale, 1: a, 2: b } = terms[t];
    if (b) for (let i = 0; i < out.length; i++) out[i] = from[i] + scale * (a[i] - b[i]);
    else for (let i = 0; i < out.length; i++) out[i] = from[i] + scale * a[i];
  }
  return out;
}
