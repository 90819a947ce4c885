// A small GAN that learns eight Gaussians on a ring. The playground draws it, and
// bench/optimizer-comparison.js scores it.
import * as tf from '@tensorflow/tfjs';
import { minimax } from 'tfjs-saddle';

const LATENT = 4;
const WIDTH = 32;
const BATCH = 64;
export const SPREAD = 0.1;
export const MODES = Array.from({ length: 8 }, (_, i) => [
  2 * Math.cos((i * Math.PI) / 4),
  2 * Math.sin((i * Math.PI) / 4),
]);

/** A ReLU network with the given layer sizes. `nextSeed` gives a new seed at each call. */
export function perceptron(sizes, nextSeed) {
  const layers = sizes.slice(1).map((size, i) =>
    tf.tidy(() => ({
      kernel: tf.variable(tf.randomNormal([sizes[i], size], 0, sizes[i] ** -0.5, 'float32', nextSeed())),
      bias: tf.variable(tf.zeros([size])),
    })),
  );
  const layer = (x, { kernel, bias }, i) =>
    tf.fused.matMul({ a: x, b: kernel, bias, activation: i < layers.length - 1 ? 'relu' : 'linear' });
  return { variables: layers.flatMap(Object.values), apply: (x) => layers.reduce(layer, x) };
}

/** How many modes have at least 2% of the points within three deviations, and the share that any mode has. */
export function coverage(points) {
  const counts = MODES.map(
    ([x, y]) => points.filter((p) => Math.hypot(p[0] - x, p[1] - y) < 3 * SPREAD).length,
  );
  return {
    modes: counts.filter((count) => count >= 0.02 * points.length).length,
    onMode: counts.reduce((sum, count) => sum + count) / points.length,
  };
}

export class RingGan {
  constructor(optimizer, seed) {
    let draws = 1e6 * seed;
    this.nextSeed = () => ++draws;
    this.optimizer = optimizer;
    this.generator = perceptron([LATENT, WIDTH, WIDTH, 2], this.nextSeed);
    this.discriminator = perceptron([2, WIDTH, WIDTH, 1], this.nextSeed);
    this.centres = tf.tensor2d(Array.from({ length: BATCH }, (_, i) => MODES[i % MODES.length]));
    // The discriminator sees real points and then generated ones, in one batch.
    this.signs = tf.tensor2d(Array.from({ length: 2 * BATCH }, (_, i) => [i < BATCH ? -1 : 1]));
    this.latents = this.noise([500, LATENT]);
  }

  noise(shape, deviation = 1) {
    return tf.randomNormal(shape, 0, deviation, 'float32', this.nextSeed());
  }

  /** One simultaneous step on the discriminator's cross-entropy, which the generator drives up. */
  step() {
    const { generator, discriminator } = this;
    const crossEntropy = () => {
      const real = tf.add(this.centres, this.noise([BATCH, 2], SPREAD));
      const fake = generator.apply(this.noise([BATCH, LATENT]));
      return tf.mean(tf.softplus(tf.mul(discriminator.apply(tf.concat([real, fake])), this.signs)));
    };
    minimax(this.optimizer, crossEntropy, {
      minimize: discriminator.variables,
      maximize: generator.variables,
    });
  }

  /** Generated points as [x, y], from the same latents each time. */
  async points() {
    const points = tf.tidy(() => this.generator.apply(this.latents));
    return points.array().finally(() => points.dispose());
  }

  dispose() {
    this.optimizer.dispose();
    tf.dispose([
      this.generator.variables,
      this.discriminator.variables,
      this.centres,
      this.signs,
      this.latents,
    ]);
  }
}
