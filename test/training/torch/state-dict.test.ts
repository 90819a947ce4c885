import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readStateDict } from '../../../training/torch/state-dict.js';

const fixture = (name) => readFileSync(new URL(`../../fixtures/torch/${name}`, import.meta.url));
const read = (file) => readStateDict(file, 1e6);

describe.each(['legacy.pth', 'zip.pth'])('%s, as torch wrote it', (name) => {
  test('gives every float tensor, also views of a shared storage', async () => {
    const state = await read(fixture(name));
    const values = (key) => [...state.get(key).read()];
    expect([...state.keys()].join(' ')).toBe(
      'weight bias running_mean running_var plain permuted sliced parameter',
    );
    expect(values('running_var')).toEqual([1, 1]);
    expect(values('plain')).toEqual([...Array(24).keys()]);
    expect(state.get('permuted').shape).toEqual([4, 2, 3]);
    expect(values('permuted').slice(0, 8)).toEqual([0, 4, 8, 12, 16, 20, 1, 5]);
    expect(values('sliced')).toEqual([5, 7, 9]);
    expect(values('parameter')).toEqual([-1.5]);
  });

  test('is refused when it is cut off anywhere', async () => {
    const file = fixture(name);
    for (let length = 0; length < file.length; length += 37)
      await expect(read(file.subarray(0, length))).rejects.toThrow(/ends too early|did not write|zip file/);
  });
});

test('a pickle that asks for a call is refused', async () => {
  await expect(read(fixture('call.pth'))).rejects.toThrow(/a call of __builtin__\.print/);
});

test('weights of another precision are refused', async () => {
  await expect(read(fixture('half.pth'))).rejects.toThrow(/HalfStorage.*float32/);
});

test('a zip file that unpacks past the limit is refused', async () => {
  await expect(readStateDict(fixture('zip.pth'), 100)).rejects.toThrow(/unpacks to over 100 bytes/);
});
