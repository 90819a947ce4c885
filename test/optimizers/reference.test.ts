import * as tf from '@tensorflow/tfjs';
import '@tensorflow/tfjs-backend-wasm';
import { beforeAll, describe, expect, test } from 'vitest';
import { anchoredPopov, fastRfb, fogda, ogda } from '../../src/index.js';
import { distance, reference, referenceOperator, terms } from '../reference.js';

/** How each method of the reference is made, and the gradients that it takes in before iterate 1. */
const optimizers = {
  fogda: { make: fogda, lag: 1 },
  'fast-rfb': { make: fastRfb, lag: 0 },
  'anchored-popov': {
    make: (options) => anchoredPopov({ ...options, lipschitz: reference.lipschitz }),
    lag: 1,
  },
  frb: { make: ogda, lag: 0 },
};

const drivers = {
  plain: (learningRate) => ({ learningRate }),
  'on SGD': (learningRate) => ({ base: tf.train.sgd(learningRate) }),
  'on a base that it steps': (learningRate) => ({ base: tf.train.momentum(learningRate, 0) }),
};

const join = (tensors) => tensors.flatMap((tensor) => [...tensor.dataSync()]);
const split = (z) => [tf.scalar(z[0]), tf.tensor1d([z[1]]), tf.tensor2d([...z.slice(2)], [2, 2])];

describe.each([
  ['cpu', ['plain']],
  ['wasm', Object.keys(drivers)],
])('on %s', (backend, driven) => {
  beforeAll(() => tf.setBackend(backend));

  describe.each(reference.cases.filter(({ method }) => method in optimizers))(
    '$method with $term',
    (entry) => {
      test.each(driven)('follows the reference iterates, %s', (driver) => {
        const { make, lag } = optimizers[entry.method];
        const { stepSize, eta0, ...parameters } = entry.parameters;
        const prox = terms[entry.term];
        const optimizer = make({
          ...drivers[driver](stepSize ?? eta0),
          ...parameters,
          prox,
        });
        const variables = split(reference.start).map((part) => tf.variable(part));
        for (let n = 1 - lag; n <= 200; n++) {
          tf.tidy(() => {
            const gradients = split(referenceOperator(join(variables)));
            optimizer.applyGradients(variables.map(({ name }, i) => ({ name, tensor: gradients[i] })));
            if (!(n in entry.iterates)) return;
            const solution = join(variables.map((variable) => optimizer.solution(variable)));
            expect(distance(solution, entry.iterates[n]), `iterate ${n}`).toBeLessThan(1e-4);
          });
        }
      });
    },
  );
});
