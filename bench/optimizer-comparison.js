// What each optimizer reaches in a fixed number of steps on four small problems, beside stock SGD and Adam.
// Every contender tries four learning rates on one seed, and then runs its best on five other seeds. The
// tables give the median and the range of those five. `--alpha` compares values of alpha in the same way,
// and `--only` picks the contenders whose names match.
//
//   node bench/optimizer-comparison.js [--alpha] [--only PATTERN] [bilinear|ring|wgan|classifier ...]
import { parseArgs } from 'node:util';
import * as tf from '@tensorflow/tfjs';
import '@tensorflow/tfjs-backend-wasm';
import { anchoredPopov, fastRfb, fogda, ogda } from 'tfjs-saddle';
import { registerKernels } from 'tfjs-saddle/kernels';
import { median, printTable } from './harness.js';
import { problems } from './optimizer-problems.js';

const stock = [
  { name: 'stock SGD', rates: 'plain', make: ({ learningRate }) => tf.train.sgd(learningRate) },
  { name: 'stock Adam', rates: 'adam', make: ({ base }) => base },
];

const bothWays = (name, make) => [
  { name, rates: 'plain', make },
  { name: `${name} on Adam`, rates: 'adam', make },
];

const defaults = [
  ...stock,
  ...bothWays('fogda', fogda),
  ...bothWays('fastRfb', fastRfb),
  ...bothWays('anchoredPopov', (options) => anchoredPopov({ ...options, prox: undefined })),
  ...bothWays('ogda', ogda),
];

const alphas = [fogda, fastRfb].flatMap((make) =>
  [3, 10, 100].map((alpha) => ({
    name: `${make.name}, alpha ${alpha}`,
    rates: 'plain',
    make: (options) => make({ ...options, alpha }),
  })),
);

async function run(problem, { rates, make }, rate, seed) {
  let optimizer;
  tf.engine().startScope();
  const steps = rates === 'adam' ? { base: problem.adam(rate) } : { learningRate: rate };
  const figures = await problem.run((prox) => (optimizer = make({ ...steps, prox })), seed);
  optimizer.dispose();
  tf.engine().endScope();
  tf.disposeVariables();
  return figures;
}

const orInfinity = (x) => (Number.isNaN(x) ? Infinity : x);

async function contest(problem, contender) {
  const trials = [];
  for (const rate of problem.rates[contender.rates]) {
    trials.push({ rate, badness: orInfinity(problem.badness(await run(problem, contender, rate, 6))) });
  }
  const { rate } = trials.reduce((best, trial) => (trial.badness < best.badness ? trial : best));
  const runs = [];
  for (const seed of [1, 2, 3, 4, 5]) runs.push(await run(problem, contender, rate, seed));
  const cells = Object.keys(runs[0]).map((figure) => {
    const values = runs.map((figures) => orInfinity(figures[figure]));
    const [middle, least, most] = [median(values), Math.min(...values), Math.max(...values)].map((x) =>
      Number(x.toPrecision(2)),
    );
    return [figure, `${middle} (${least} to ${most})`];
  });
  return { optimizer: contender.name, 'learning rate': rate, ...Object.fromEntries(cells) };
}

const { values, positionals } = parseArgs({
  options: { alpha: { type: 'boolean' }, only: { type: 'string', default: '' } },
  allowPositionals: true,
});
const contenders = (values.alpha ? alphas : defaults).filter(({ name }) => name.match(values.only));
registerKernels();
await tf.setBackend('wasm');
for (const name of positionals.length > 0 ? positionals : Object.keys(problems)) {
  const rows = [];
  for (const contender of contenders) rows.push(await contest(problems[name], contender));
  console.log(`${name}\n`);
  printTable(rows);
}
