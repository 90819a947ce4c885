// A game with constraints: each player's variable is a probability distribution. Rock beating scissors pays double.
import * as tf from '@tensorflow/tfjs';
import { fogda, minimax, prox } from 'tfjs-saddle';
import { useBackend } from 'tfjs-saddle/node';

await useBackend('wasm');
const loss = tf.tensor2d([
  [0, 1, -2],
  [-1, 0, 1],
  [2, -1, 0],
]);
const x = tf.variable(tf.tensor1d([1, 0, 0]));
const y = tf.variable(tf.tensor1d([0, 1, 0]));

const optimizer = fogda({ learningRate: 0.1, prox: prox.simplex() });
for (let i = 0; i < 300; i++) {
  minimax(optimizer, () => tf.dot(x, tf.dot(loss, y)), { minimize: [x], maximize: [y] });
}

const strategy = await optimizer.solution(x).array();
console.log(`rock, paper, scissors: ${strategy.map((p) => p.toFixed(2)).join(', ')}`);
