import * as tf from '@tensorflow/tfjs';
import { expect, test } from 'vitest';
import { Discriminator } from '../../models/discriminator.js';
import { Generator, LATENT_SIZE } from '../../models/generator.js';
import { Random } from '../../src/random.js';
import { normal, on } from './compare.js';

test('the GAN has the same gradients where wasm’s addresses pass 2 GB and turn negative as int32', async () => {
  const gradients = () => {
    const [generator, discriminator] = [
      new Generator(16, new Random(1)),
      new Discriminator(16, new Random(2)),
    ];
    const loss = () =>
      tf.sum(discriminator.score(generator.generate(normal([4, LATENT_SIZE]), 'batch'))) as tf.Scalar;
    const { grads } = tf.variableGrads(loss, [...generator.variables, ...discriminator.variables]);
    generator.dispose();
    discriminator.dispose();
    return Object.values(grads);
  };
  const low = await on('wasm', gradients);

  // Fills the lower half of the heap. The blocks are never written to, so they take no real memory.
  const { wasm } = tf.backend() as any;
  for (const size of [2 ** 28, 2 ** 20, 2 ** 12]) while (wasm._malloc(size) > 0);
  expect(await on('wasm', gradients)).toEqual(low);
});
