import type { Run } from '../run/folder.js';
import { type WeightKind, weightKinds } from '../run/metrics.js';
import { readEvaluations } from '../scores/evaluations.js';
import { type Measure, measures } from '../scores/measures.js';
import { count, markup, type Markup, table } from './html.js';
import type { Method } from './methods.js';
import { kindNames, mean, scorePoints } from './series.js';

/** A run's entry in one cell, and the number of images behind it. */
type Reading = (
  run: Run,
  measure: Measure,
  kind: WeightKind,
) => { value: number; samples?: number } | undefined;

const best = (measure: Measure, values: number[]): number =>
  (measure.higherIsBetter ? Math.max : Math.min)(...values);

/** Table 1 of Sedlmayer, Nguyen and Boţ: each run's best score in training, summed up over the seeds. */
export function bestScoreTables(methods: readonly Method[]): Markup[] {
  return scoreTables(methods, (run, measure, kind) => {
    const values = scorePoints(run, measure, kind).map(([, value]) => value);
    const samples = run.metrics.findLast((row) => row.samples)?.samples;
    return values.length > 0 ? { value: best(measure, values), samples } : undefined;
  });
}

/** The same tables from each run's latest `evaluate` against its own training images. */
export function evaluationTables(methods: readonly Method[]): Markup[] {
  const evaluations = new Map(
    methods.flatMap(({ runs }) => runs.map((run) => [run, readEvaluations(run.folder)])),
  );
  return scoreTables(methods, (run, measure, kind) =>
    evaluations
      .get(run)!
      .filter(({ dataChecksum }) => dataChecksum === run.dataChecksum)
      .map(({ weights, samples }) => ({ value: measure.of(weights?.[kind] ?? {}) ?? NaN, samples }))
      .findLast(({ value }) => Number.isFinite(value)),
  );
}

/** One table for each score that some run has: methods down, kinds of weights across. */
function scoreTables(methods: readonly Method[], read: Reading): Markup[] {
  return measures.flatMap((measure) => {
    const readings = (runs: Run[], kind: WeightKind): NonNullable<ReturnType<Reading>>[] =>
      runs.flatMap((run) => read(run, measure, kind) ?? []);
    const allRuns = methods.flatMap(({ runs }) => runs);
    const kinds = weightKinds.filter((kind) => readings(allRuns, kind).length > 0);
    if (kinds.length === 0) return [];
    const cells = methods.map(({ runs }) =>
      kinds.map((kind) => readings(runs, kind).map(({ value }) => value)),
    );
    const means = cells
      .flat()
      .filter((values) => values.length > 0)
      .map(mean);
    const rows = methods.map(({ name, runs }, row) => [
      name,
      runs.length,
      ...cells[row].map((values) => {
        const text = summary(values, runs.length, measure.digits);
        return means.length > 1 && mean(values) === best(measure, means)
          ? markup`<strong>${text}</strong>`
          : text;
      }),
    ]);
    const sizes = new Set(
      kinds.flatMap((kind) => readings(allRuns, kind).flatMap(({ samples }) => samples ?? [])),
    );
    const direction = `${measure.higherIsBetter ? 'higher' : 'lower'} is better`;
    const note = sizes.size > 0 ? `${direction}; ${[...sizes].map(count).join(' or ')} samples` : direction;
    return markup`<h3>${measure.name} <small>${note}</small></h3>${table(['Method', 'Runs', ...kinds.map((kind) => kindNames[kind])], rows)}`;
  });
}

/** The mean and the sample standard deviation, and how many of the runs have a value if not all do. */
function summary(values: number[], runs: number, digits: number): string {
  if (values.length === 0) return '–';
  const centre = mean(values);
  const variance = values.reduce((sum, value) => sum + (value - centre) ** 2, 0) / (values.length - 1);
  const spread = values.length > 1 ? ` ± ${Math.sqrt(variance).toFixed(digits)}` : '';
  return `${centre.toFixed(digits)}${spread}${values.length < runs ? ` (${values.length} of ${runs})` : ''}`;
}
