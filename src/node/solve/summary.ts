import { printable } from '../files/text.js';
import { type Cell, counted, type FileResult, type Highlight, type Sheet, type Task } from './task.js';

const MOST_SHOWN = 10;
const LONGEST_NAME = 40;

/** Whether the point of a result means anything to its user. */
export function hasSolution({ status }: FileResult): boolean {
  return status !== 'infeasible' && status !== 'unbounded' && status !== 'diverged';
}

/** A number with at most so many significant digits. */
export function rounded(value: number, digits: number): string {
  const short = Number(value.toPrecision(digits));
  return short !== 0 && Math.abs(short) < 1e-3 ? short.toExponential() : String(short);
}

/** The verdict, the figures and the largest entries of one result. */
export function describeResult(task: Task, result: FileResult): string {
  const { status, method, iterations, seconds, residual, objective, nu, intercept } = result;
  const figures = Object.entries({ objective, nu, intercept }).flatMap(([name, value]) =>
    value !== undefined && hasSolution(result) ? [[name, rounded(value, 8)]] : [],
  );
  const head = aligned([
    ['status', status],
    ...figures,
    ['residual', rounded(residual, 2)],
    ['method', `${method}, ${counted(iterations, 'iteration')} in ${rounded(seconds, 2)} s`],
  ]);
  return [head, ...(hasSolution(result) ? task.highlights(result).map(describeValues) : [])].join('\n\n');
}

/** One line for each method. */
export function describeComparison(methods: readonly string[], results: readonly FileResult[]): string {
  return aligned([
    ['method', 'status', 'objective', 'residual', 'iterations', 'evaluations', 'seconds'],
    ...results.map((result, i) => [
      methods[i],
      ...verdictCells(result),
      result.iterations,
      result.evaluations,
      rounded(result.seconds, 2),
    ]),
  ]);
}

/** One line for each value of ν. */
export function describePath(results: readonly FileResult[]): string {
  return aligned([
    ['nu', 'non-zeros', 'status', 'objective', 'residual'],
    ...results.map((result) => [
      rounded(result.nu!, 4),
      result.x.filter(Boolean).length,
      ...verdictCells(result),
    ]),
  ]);
}

function verdictCells({ status, objective = NaN, residual }: FileResult): Cell[] {
  return [status, rounded(objective, 8), rounded(residual, 2)];
}

/** The indices of the largest entries that are not zero, in their own order. */
export function largestEntries(values: Float64Array): number[] {
  const nonZero = Array.from(values.keys()).filter((i) => values[i] !== 0);
  const largest = nonZero.sort((i, j) => Math.abs(values[j]) - Math.abs(values[i])).slice(0, MOST_SHOWN);
  return largest.sort((i, j) => i - j);
}

function describeValues({ heading, names, values, ranks = values }: Highlight): string {
  const nonZeros = values.filter(Boolean).length;
  const part = nonZeros > MOST_SHOWN ? `; the ${MOST_SHOWN} largest are shown, and --out writes all` : '';
  const count = nonZeros < values.length || part ? ` (${nonZeros} of ${values.length} not zero${part})` : '';
  const rows = largestEntries(ranks).map((i) => [
    `  ${printable(names[i]).slice(0, LONGEST_NAME)}`,
    rounded(values[i], 6),
  ]);
  return `${heading}${count}\n${aligned(rows)}`.trimEnd();
}

function aligned(sheet: Sheet): string {
  const cells = sheet.map((row) => row.map(String));
  const widths = (cells[0] ?? []).map((_, j) => Math.max(...cells.map((row) => row[j].length)));
  return cells
    .map((row) =>
      row
        .map((cell, j) => cell.padEnd(widths[j]))
        .join('  ')
        .trimEnd(),
    )
    .join('\n');
}
