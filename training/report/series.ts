import type { Run } from '../run/folder.js';
import type { MetricsRow, WeightKind } from '../run/metrics.js';
import type { Measure } from '../scores/measures.js';

export type Point = readonly [iteration: number, value: number];

export const kindNames: Record<WeightKind, string> = {
  last: 'Last iterate',
  uniform: 'Uniform average',
  ema: 'EMA',
  'ema-slow': 'EMA-slow',
};

/** The finite values that a run has recorded of one quantity. */
export function pointsOf({ metrics }: Run, read: (row: MetricsRow) => number | undefined): Point[] {
  return metrics
    .map((row): Point => [row.iteration, read(row) ?? NaN])
    .filter(([, value]) => Number.isFinite(value));
}

/** One score of one kind of weights over a run. */
export function scorePoints(run: Run, measure: Measure, kind: WeightKind): Point[] {
  return pointsOf(run, (row) => measure.of((kind === 'last' ? row : row.averages?.[kind]) ?? {}));
}

export function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

/** At each iteration, the median of the lines that have a point there. */
export function medianLine(lines: readonly (readonly Point[])[]): Point[] {
  const byIteration = new Map<number, number[]>();
  for (const [iteration, value] of lines.flat())
    byIteration.set(iteration, [...(byIteration.get(iteration) ?? []), value]);
  return [...byIteration]
    .sort(([a], [b]) => a - b)
    .map(([iteration, values]) => {
      values.sort((a, b) => a - b);
      return [iteration, (values[(values.length - 1) >> 1] + values[values.length >> 1]) / 2];
    });
}

/** The mean of the points in each stretch of `width` iterations, at the end of the stretch. */
export function smoothed(points: readonly Point[], width: number): Point[] {
  const stretches = new Map<number, Point[]>();
  for (const point of points) {
    const index = Math.ceil(point[0] / width);
    if (!stretches.has(index)) stretches.set(index, []);
    stretches.get(index)!.push(point);
  }
  return [...stretches.values()].map((own) => [own.at(-1)![0], mean(own.map(([, value]) => value))]);
}
