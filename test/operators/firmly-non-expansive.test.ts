import { expect, test } from 'vitest';
import { prox } from '../../src/operators/prox.js';
import { Random } from '../../src/random.js';
import { dot, normalVector, plus, scaled } from '../solve/linear-algebra.js';
import { assertForSeeds } from '../solve/seeded.js';

test.each(Object.keys(prox))('prox.%s is firmly non-expansive', (name) =>
  assertForSeeds(100, async (seed) => {
    const random = new Random(seed);
    const [size, step, level] = [1 + random.integer(8), 2 * random.uniform(), 0.1 + random.uniform()];
    const map = name === 'box' ? prox.box(-level, 2 * level) : prox[name](level);
    const [a, b] = [0, 1].map(() =>
      Float64Array.from(scaled(3 * random.uniform(), normalVector(random, size))),
    );
    const [imageA, imageB] = [a, b].map((v) => {
      const out = new Float64Array(size);
      map.onArray(v, step, out);
      return out;
    });
    const move = plus(imageA, imageB, -1);
    expect(dot(move, move)).toBeLessThanOrEqual(dot(move, plus(a, b, -1)) + 1e-12);
  }),
);
