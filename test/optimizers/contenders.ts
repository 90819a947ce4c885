import * as tf from '@tensorflow/tfjs';
import { anchoredPopov, fastRfb, fogda, ogda } from '../../src/index.js';

export const makers = { fogda, fastRfb, anchoredPopov, ogda };

/** The options that put an optimizer on each stock base. */
export const bases = {
  plain: () => ({ learningRate: 0.05 }),
  sgd: () => ({ base: tf.train.sgd(0.05) }),
  momentum: () => ({ base: tf.train.momentum(0.02, 0.5, true) }),
  rmsprop: () => ({ base: tf.train.rmsprop(0.01, 0.9, 0.1) }),
  adagrad: () => ({ base: tf.train.adagrad(0.1) }),
  adadelta: () => ({ base: tf.train.adadelta(5, 0.9) }),
  adam: () => ({ base: tf.train.adam(0.02) }),
  adamax: () => ({ base: tf.train.adamax(0.02) }),
};

/** Every optimizer on every base. */
export const contenders = Object.keys(makers).flatMap((name) =>
  Object.keys(bases).map((base) => ({
    name,
    base,
    make: (options = {}) => makers[name]({ ...bases[base](), ...options }),
  })),
);

export const values = (tensor) => [...tensor.dataSync()];
export const vector = (entries, name = undefined) =>
  tf.tidy(() => tf.variable(tf.tensor1d(entries), true, name));
export const weightsOf = (model) => model.getWeights().map(values);
export const solutionOf = (optimizer, variable) => tf.tidy(() => values(optimizer.solution(variable)));

/** Steps on ½‖v − 1‖² for each of the variables. */
export function descend(optimizer, variables, steps = 1) {
  for (let i = 0; i < steps; i++) {
    tf.tidy(() => optimizer.applyGradients(variables.map((v) => ({ name: v.name, tensor: v.sub(1) }))));
  }
}

/** A seeded network of two layers whose kernels have one shape, so that mixed-up slots would still fit. */
export function network(optimizer) {
  const dense = (seed, config) =>
    tf.layers.dense({ units: 2, kernelInitializer: tf.initializers.glorotUniform({ seed }), ...config });
  const model = tf.sequential({
    layers: [
      dense(1, { name: 'first_layer', inputShape: [2], activation: 'tanh' }),
      dense(2, { name: 'last_layer' }),
    ],
  });
  model.compile({ optimizer, loss: 'meanSquaredError' });
  return model;
}

export const inputs = [
  [0.5, -1],
  [1, 0.25],
  [-0.75, 0.5],
  [0, 1],
];
export const targets = inputs.map(([a, b]) => [0.5 * a - 0.3 * b, 0.4 * b + 0.2]);

/** Full-batch steps; returns the last loss. */
export async function train(model, steps) {
  const [x, y] = [tf.tensor2d(inputs), tf.tensor2d(targets)];
  let loss;
  for (let i = 0; i < steps; i++) loss = await model.trainOnBatch(x, y);
  tf.dispose([x, y]);
  return loss;
}

/** What `model.save` writes, as JSON. */
export async function save(model) {
  let saved;
  const handler = tf.io.withSaveHandler(async ({ weightData, ...rest }) => {
    saved = JSON.stringify({ ...rest, weightData: Buffer.from(weightData).toString('base64') });
    return {};
  });
  await model.save(handler, { includeOptimizer: true });
  return saved;
}

export function load(saved) {
  const { weightData, ...rest } = JSON.parse(saved);
  const bytes = Uint8Array.from(Buffer.from(weightData, 'base64'));
  return tf.loadLayersModel(tf.io.fromMemory({ ...rest, weightData: bytes.buffer }));
}
