import { readFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';

/** What SciPy, scikit-learn and torchvision give on the inputs below: see fixtures/scores/make.py. */
export const expected = JSON.parse(
  readFileSync(new URL('fixtures/scores/expected.json', import.meta.url), 'utf8'),
);

/** Numbers in [0, 1) that Python can make too, so that only results need be stored. */
export function uniform(name, count) {
  const values = new Float64Array(count);
  for (let i = 0, start = crc32(name); i < count; i++) {
    let x = (start + i) | 0;
    x = Math.imul(x ^ (x >>> 16), 0x85ebca6b);
    x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35);
    values[i] = ((x ^ (x >>> 16)) >>> 0) / 2 ** 32;
  }
  return values;
}

/** `count` vectors of length `size` that span `rank` directions, each `decay` times as long as the one before. */
export function features(name, { count, size, rank, decay = 1, offset = 0 }) {
  const [weights, mix] = [uniform(name, count * rank), uniform(`${name} mix`, rank * size)];
  const values = new Float64Array(count * size);
  for (let n = 0; n < count; n++)
    for (let k = 0; k < rank; k++) {
      const weight = weights[n * rank + k] * decay ** k;
      for (let i = 0; i < size; i++) values[n * size + i] += weight * (mix[k * size + i] - 0.5);
    }
  return values.map((value) => value + offset);
}

/** Weights for Inception that keep its activations near 1. */
export function formulaWeights(name, shape) {
  const size = shape.reduce((a, b) => a * b);
  const positive = /(weight|var)$/.test(name);
  const [shift, scale] =
    shape.length > 1 ? [-0.5, Math.sqrt((24 * shape[0]) / size)] : positive ? [0.5, 1] : [-0.5, 0.2];
  const values = uniform(name, size);
  for (let i = 0; i < size; i++) values[i] = (values[i] + shift) * scale;
  return new Float32Array(values);
}
