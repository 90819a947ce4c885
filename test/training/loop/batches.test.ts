import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Batches } from '../../../training/loop/batches.js';
import { DataOrder } from '../../../training/loop/streams.js';

test('each epoch is another permutation of the images, whichever position is asked for first', () => {
  const epoch = (order, n) => Array.from({ length: 50 }, (_, i) => order.at(50 * n + i));
  const order = new DataOrder(0, 50);
  const epochs = [0, 1, 2].map((n) => epoch(order, n));
  for (const indices of epochs) expect(indices.toSorted((a, b) => a - b)).toEqual([...Array(50).keys()]);
  expect(new Set(epochs.map(String)).size).toBe(3);
  expect(epoch(new DataOrder(0, 50), 2)).toEqual(epochs[2]);
  expect(epoch(new DataOrder(1, 50), 0)).not.toEqual(epochs[0]);
});

test('the pieces of all workers make up the batch of one worker, and none is empty or too large', () => {
  const images = { count: 5, pixels: Uint8Array.from({ length: 5 * 3072 }, (_, i) => i / 3072) };
  const join = (pieces) => ({
    latents: Buffer.concat(pieces.map(({ latents }) => Buffer.from(latents.buffer))).toString('hex'),
    real: pieces.flatMap(({ real, count }) => Array.from({ length: count }, (_, i) => real[3072 * i])),
  });
  const count = fc.integer({ min: 1, max: 9 });
  const property = fc.property(count, count, count, (batchSize, size, microBatch) => {
    fc.pre(size <= batchSize);
    const piecesOf = (settings, group) =>
      new Batches({ seed: 3, batchSize, dSteps: 2, ...settings }, images, group).after(7)
        .discriminatorSteps[1];
    const pieces = Array.from({ length: size }, (_, rank) => piecesOf({ microBatch }, { rank, size })).flat();
    expect(pieces.every((piece) => piece.count >= 1 && piece.count <= microBatch)).toBe(true);
    expect(join(pieces)).toEqual(join(piecesOf({ microBatch: batchSize }, { rank: 0, size: 1 })));
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});
