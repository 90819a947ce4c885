// Loads the saved models on standard input, trains each for four steps, and prints their weights.
import { json } from 'node:stream/consumers';
import * as tf from '@tensorflow/tfjs';
import '@tensorflow/tfjs-backend-wasm';
import 'tfjs-saddle';

await tf.setBackend('wasm');
const { models, inputs, targets } = await json(process.stdin);
const weights = [];
for (const saved of models) {
  const { weightData, ...rest } = JSON.parse(saved);
  const bytes = Uint8Array.from(Buffer.from(weightData, 'base64'));
  const model = await tf.loadLayersModel(tf.io.fromMemory({ ...rest, weightData: bytes.buffer }));
  for (let i = 0; i < 4; i++) await model.trainOnBatch(tf.tensor2d(inputs), tf.tensor2d(targets));
  weights.push(model.getWeights().map((tensor) => [...tensor.dataSync()]));
}
console.log(JSON.stringify(weights));
