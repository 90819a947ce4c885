// fogda where tf.train.adam stood: compile, fit, and predict at the solution.
import * as tf from '@tensorflow/tfjs';
import { fogda } from 'tfjs-saddle';
import { useBackend } from 'tfjs-saddle/node';

await useBackend('wasm');
const model = tf.sequential({ layers: [tf.layers.dense({ units: 1, inputShape: [1] })] });
const optimizer = fogda({ learningRate: 0.1 });
model.compile({ optimizer, loss: 'meanSquaredError' });

const xs = tf.linspace(-1, 1, 20).reshape([20, 1]);
await model.fit(xs, xs.mul(2).add(1), { epochs: 200, verbose: 0 });

optimizer.assignSolution();
const [prediction] = await model.predict(tf.tensor2d([[3]])).data();
console.log(`2·3 + 1 is about ${prediction.toFixed(1)}`);
