import { expect, test } from 'vitest';
import { Random } from '../src/random.js';

const draw = (random, count, kind = 'uniform') => Array.from({ length: count }, () => random[kind]());
const mean = (values) => values.reduce((sum, x) => sum + x, 0) / values.length;

test('a seed, 0 among them, gives the same stream every time', () => {
  expect(draw(new Random(0), 10)).toEqual(draw(new Random(0), 10));
});

test('seeds that differ in any part, or in length, give different streams', () => {
  const seeds = [[0], [1], [2 ** 32], [0, 0], [0, 1], [1, 0]];
  expect(new Set(seeds.map((seed) => new Random(...seed).uniform())).size).toBe(seeds.length);
});

test('normal draws have the moments of the standard normal distribution', () => {
  const values = draw(new Random(1), 100_000, 'normal');
  expect(mean(values)).toBeCloseTo(0, 1);
  expect(mean(values.map((x) => x ** 2))).toBeCloseTo(1, 1);
  expect(Math.abs(mean(values.map((x) => x ** 4)) - 3)).toBeLessThan(0.15);
});
