// How set-up time, time per iteration and peak memory grow with the non-zeros of a linear program.
// Each size runs in a process of its own. A row has 10 entries, spread over all columns (`scattered`)
// or over 2,000 near the diagonal (`banded`). It measures the first-order method: a factor is not linear.
//   node bench/scaling.js [scattered|banded [NON-ZEROS]]
import { execFileSync } from 'node:child_process';
import { quadraticProgram, solve } from '../dist/src/index.js';
import { Random } from '../dist/src/random.js';
import { printTable } from './harness.js';

const ROW_LENGTH = 10;
const ITERATIONS = 100;

function program(pattern, nonZeros) {
  const random = new Random(1);
  const rows = nonZeros / ROW_LENGTH;
  const columns = 2 * rows;
  const reach = pattern === 'banded' ? 2000 : columns;
  const column = (p) => (2 * Math.floor(p / ROW_LENGTH) + random.integer(reach)) % columns;
  const constraints = {
    rows,
    columns,
    rowStarts: new Int32Array(rows + 1).map((_, i) => ROW_LENGTH * i),
    columnIndices: new Int32Array(nonZeros).map((_, p) => column(p)),
    values: new Float64Array(nonZeros).map(() => random.normal()),
  };
  const cost = new Float64Array(columns).map(() => random.normal());
  return { cost, constraints, rowLower: -0.1, rowUpper: 0.1, lower: 0, upper: 1, factorize: false };
}

async function measure(pattern, nonZeros) {
  const before = process.memoryUsage().rss;
  const problem = quadraticProgram(program(pattern, nonZeros));
  const { history } = await solve(problem, { tolerance: 0, maxIterations: ITERATIONS, history: true });
  const setUp = history[0].seconds;
  const iteration = (history.at(-1).seconds - setUp) / ITERATIONS;
  const bytes = 1024 * process.resourceUsage().maxRSS - before;
  return {
    pattern,
    'non-zeros': nonZeros,
    'set-up (s)': setUp,
    'iteration (ms)': 1e3 * iteration,
    'per non-zero (ns)': (1e9 * iteration) / nonZeros,
    'memory (MB)': bytes / 1e6,
    'per non-zero (bytes)': bytes / nonZeros,
  };
}

const [pattern, size] = process.argv.slice(2);
if (size) console.log(JSON.stringify(await measure(pattern, Number(size))));
else {
  const run = (...args) => JSON.parse(execFileSync(process.execPath, [process.argv[1], ...args]));
  const patterns = pattern ? [pattern] : ['banded', 'scattered'];
  printTable(patterns.flatMap((name) => ['1e5', '1e6', '1e7'].map((count) => run(name, count))));
}
