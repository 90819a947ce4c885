// The time of one `applyGradients`, and the tensors kept for each variable, beside stock Adam's.
//
//   node bench/optimizer-step.js [wasm|cpu]
import * as tf from '@tensorflow/tfjs';
import '@tensorflow/tfjs-backend-wasm';
import { anchoredPopov, fastRfb, fogda, ogda } from 'tfjs-saddle';
import { median, printTable } from './harness.js';

const adam = () => tf.train.adam(1e-4);
const contenders = {
  'stock Adam': adam,
  'stock SGD': () => tf.train.sgd(1e-4),
  'fogda on Adam': () => fogda({ base: adam() }),
  'fastRfb on Adam': () => fastRfb({ base: adam() }),
  'anchoredPopov on Adam': () => anchoredPopov({ base: adam() }),
  'ogda on Adam': () => ogda({ base: adam() }),
  fogda: () => fogda({ learningRate: 1e-4 }),
  'fogda on RMSProp': () => fogda({ base: tf.train.rmsprop(1e-4) }),
};

function prepare(make, gradients) {
  const variables = gradients[0].map((gradient) => tf.tidy(() => tf.variable(tf.onesLike(gradient))));
  const lists = gradients.map((list) => list.map((tensor, i) => ({ name: variables[i].name, tensor })));
  const optimizer = make();
  let steps = 0;
  const step = () => optimizer.applyGradients(lists[steps++ % lists.length]);
  const before = tf.memory().numTensors;
  for (let i = 0; i < 20; i++) step();
  const kept = (tf.memory().numTensors - before) / variables.length;
  return { step, kept, times: [], dispose: () => [optimizer, ...variables].forEach((x) => x.dispose()) };
}

function compare(count, size) {
  const gradients = [1, 2].map((seed) =>
    Array.from({ length: count }, () => tf.randomUniform([size], -1, 1, 'float32', seed)),
  );
  const runs = Object.entries(contenders).map(([name, make]) => ({ name, ...prepare(make, gradients) }));
  // In turns, so that a change in the machine's load meets every contender.
  for (let round = 0; round < 8; round++) {
    for (const { step, times } of runs) {
      for (let i = 0; i < 8; i++) {
        const start = performance.now();
        step();
        times.push(performance.now() - start);
      }
    }
  }
  console.log(`${count} tensors of ${size} weights on ${tf.getBackend()}\n`);
  printTable(
    runs.map(({ name, times, kept }) => ({
      optimizer: name,
      'ms a step': median(times),
      'over stock Adam': median(times) / median(runs[0].times),
      'tensors a variable': kept,
    })),
  );
  for (const run of runs) run.dispose();
  tf.dispose(gradients);
}

const backend = process.argv[2] ?? 'wasm';
if (!(await tf.setBackend(backend))) throw new Error(`the back end ${backend} did not start`);
compare(20, 50_000);
compare(100, 64);
