// The parts of a GAN loop on the smallest WGAN: the generator shifts noise until it has the data's mean.
// Each player has its own optimizer, prox clips the critic, lookahead spans both, and the generator is averaged.
import * as tf from '@tensorflow/tfjs';
import { fogda, lookahead, prox, weightAverage } from 'tfjs-saddle';
import { useBackend } from 'tfjs-saddle/node';

await useBackend('wasm');
let seed = 0;
const sample = (mean) => tf.randomNormal([64, 2], 0, 0.2, 'float32', ++seed).add(mean);
const shift = tf.variable(tf.zeros([2]));
const critic = tf.variable(tf.zeros([2]));
const score = (points) => tf.dot(points, critic).mean();

const adam = () => tf.train.adam(0.05, 0, 0.9);
const generatorOptimizer = fogda({ base: adam() });
const criticOptimizer = fogda({ base: adam(), prox: prox.box(-0.5, 0.5) });
const slow = lookahead([shift, critic], { syncEvery: 5 });
const average = weightAverage([shift], { decay: 0.99 });

for (let i = 0; i < 800; i++) {
  criticOptimizer.minimize(() => score(sample(shift)).sub(score(sample([2, -1]))), false, [critic]);
  generatorOptimizer.minimize(() => score(sample(shift)).neg(), false, [shift]);
  slow.update();
  average.update();
}

const learned = await average.value(shift).array();
console.log(`learned mean: ${learned.map((x) => x.toFixed(1)).join(', ')}`);
