import { InputError } from '../../errors.js';
import type { Device } from '../../operators/device.js';
import type { LinearMap, StoredMatrix } from '../../operators/matrix.js';
import type { Solution } from '../../solve/problem.js';
import { dot } from '../../space/float64.js';
import { flattening } from '../flattening.js';
import { type Columns, columnsOf, type Moments, type Preparation, prepare } from './columns.js';

/** How good a point is. */
export interface Fit {
  /** The largest distance of a partial derivative from what optimality allows. */
  readonly residual: number;
  readonly objective: number;
}

/** The distance of the correlation ⟨aⱼ, b − Ax⟩ from ν·∂|xⱼ|. */
export function violation(correlation: number, x: number, nu: number): number {
  return x === 0 ? Math.max(Math.abs(correlation) - nu, 0) : Math.abs(correlation - nu * Math.sign(x));
}

/** The prepared data of a LASSO in float64, which all values of ν share. */
export class Regression {
  readonly columns: Columns;
  readonly target: Float64Array;
  readonly norms: Float64Array;
  /** ‖Aᵀb‖∞: the smallest ν at which x = 0 is optimal. */
  readonly largestNu: number;
  /** ⟨aⱼ, b − Ax⟩, as of the last {@link fit} that could not screen column j out. */
  readonly correlations: Float64Array;
  private readonly targetMoments: Moments;
  /** The length of the way that b − Ax has gone, now and when each correlation was taken. */
  private travel = 0;
  private readonly travelAt: Float64Array;
  private lastMisfit: Float64Array;
  private lastPoint?: Float64Array;

  constructor(
    matrix: StoredMatrix,
    target: ArrayLike<number>,
    private readonly preparation: Preparation,
  ) {
    const columns = (this.columns = columnsOf(matrix, preparation));
    this.lastMisfit = this.target = Float64Array.from(target);
    this.targetMoments = prepare(this.target, preparation);
    this.norms = new Float64Array(matrix.columns);
    this.correlations = new Float64Array(matrix.columns);
    this.travelAt = new Float64Array(matrix.columns);
    columns.load(this.target);
    let [largest, sizes] = [0, this.targetMoments.squaredNorm + this.targetMoments.scale];
    columns.moments.forEach(({ squaredNorm, scale }, j) => {
      this.norms[j] = Math.sqrt(squaredNorm);
      this.correlations[j] = squaredNorm > 0 ? columns.dot(j) : 0;
      largest = Math.max(largest, Math.abs(this.correlations[j]));
      sizes += squaredNorm + scale;
    });
    if (!Number.isFinite(sizes))
      throw new InputError('the squares of A or b overflow float64: scale the data down');
    this.largestNu = largest;
  }

  /**
   * Measures x, and leaves b − Ax in the columns' vector. A correlation moves by at most ‖aⱼ‖ times
   * the way that b − Ax has gone, so a column that cannot have reached ν is safely screened out.
   */
  fit(x: Float64Array, nu: number): Fit {
    const { columns, correlations, norms, travelAt } = this;
    const misfit = this.misfit(x);
    const travel = (this.travel += distance(misfit, this.lastMisfit));
    [this.lastPoint, this.lastMisfit] = [x, misfit];
    let [residual, size] = [0, 0];
    for (let j = 0; j < x.length; j++) {
      if (x[j] === 0 && Math.abs(correlations[j]) + norms[j] * (travel - travelAt[j]) <= nu) continue;
      correlations[j] = columns.dot(j);
      travelAt[j] = travel;
      residual = Math.max(residual, violation(correlations[j], x[j], nu));
      size += Math.abs(x[j]);
    }
    return { residual, objective: dot(misfit, misfit) / 2 + nu * size };
  }

  /** Brings back the state that `fit(x)` left, which another run on the same data may have changed. */
  recall(x: Float64Array, nu: number): void {
    if (x === this.lastPoint) this.columns.load(this.lastMisfit);
    else this.fit(x, nu);
  }

  /** The fields of the result at x, with the model in the units of the data as it was given. */
  solution(x: Float64Array, nu: number): Solution {
    const { centre, normalize } = this.preparation;
    if (!centre && !normalize) return { x, nu };
    const { moments } = this.columns;
    const weights = x.map((value, j) => (value * this.targetMoments.scale) / moments[j].scale);
    const explained = weights.reduce((sum, weight, j) => sum + weight * moments[j].mean, 0);
    return {
      x,
      nu,
      ...(normalize && { weights }),
      ...(centre && { intercept: this.targetMoments.mean - explained }),
    };
  }

  /** Some prepared columns, each over its divisor, as a linear map on a device. */
  async map<V>(device: Device<V>, indices: Int32Array, divisors?: Float64Array): Promise<LinearMap<V>> {
    const copy = this.columns.copy(indices);
    divisors?.forEach((divisor, p) => {
      const [from, to] =
        copy.kind === 'dense'
          ? [p * copy.columns, (p + 1) * copy.columns]
          : copy.rowStarts.subarray(p, p + 2);
      for (let q = from; q < to; q++) copy.values[q] /= divisor;
    });
    const { rows, columns, apply, adjoint } = await device.linear(copy);
    const needsCentring = this.preparation.centre && copy.kind === 'sparse';
    const centred = needsCentring
      ? flattening(device, new Float64Array(columns).fill(columns ** -0.5))
      : (v: V) => v;
    return {
      rows: columns,
      columns: rows,
      apply: (x) => centred(adjoint(x)),
      adjoint: (y) => apply(centred(y)),
    };
  }

  private misfit(x: Float64Array): Float64Array {
    this.columns.load(this.target);
    for (let j = 0; j < x.length; j++) if (x[j] !== 0) this.columns.add(j, -x[j]);
    return this.columns.read();
  }
}

function distance(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += (a[i] - b[i]) ** 2;
  return Math.sqrt(sum);
}
