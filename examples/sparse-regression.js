// An ℓ₁ penalty on one weight of a model. Unlike a regularizer in the loss, it gives exact zeros.
import * as tf from '@tensorflow/tfjs';
import { fastRfb, prox } from 'tfjs-saddle';
import { useBackend } from 'tfjs-saddle/node';

await useBackend('wasm');
const xs = tf.randomNormal([200, 20], 0, 1, 'float32', 1);
const noise = tf.randomNormal([200, 1], 0, 0.1, 'float32', 2);
const ys = xs
  .gather([3], 1)
  .mul(2)
  .sub(xs.gather([11], 1))
  .add(noise);

const model = tf.sequential({ layers: [tf.layers.dense({ name: 'linear', units: 1, inputShape: [20] })] });
const optimizer = fastRfb({ learningRate: 0.1, prox: { 'linear/kernel': prox.l1(0.1) } });
model.compile({ optimizer, loss: 'meanSquaredError' });
await model.fit(xs, ys, { epochs: 150, batchSize: 200, verbose: 0 });

const weights = await optimizer.withSolution(() => model.getWeights()[0].data());
console.log(`inputs in use: ${[...weights.keys()].filter((i) => weights[i] !== 0).join(', ')}`);
