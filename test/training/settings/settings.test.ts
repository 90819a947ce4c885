import { writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { readConfig } from '../../../training/settings/config-file.js';
import { resolveSettings } from '../../../training/settings/resolve.js';
import { checkChoices } from '../../../training/settings/rules.js';
import { scratch } from '../../command-line.js';

const resolve = (choices, backend = 'wasm') => resolveSettings(checkChoices(choices), backend);

function configFile(content) {
  const path = join(scratch(), 'config.json');
  writeFileSync(path, content);
  return path;
}

test("the paper preset is the paper's Table 4, and la-gda has its own authors' values", () => {
  expect(resolve({ preset: 'paper' }, 'cuda')).toMatchObject({
    ...{ optimizer: 'fogda', alpha: 100, incrementEvery: 1000, learningRate: 1e-4, beta1: 0, beta2: 0.9 },
    ...{ batchSize: 128, microBatch: 128, dSteps: 5, iterations: 500_000, workers: 1 },
  });
  expect(resolve({ preset: 'paper', optimizer: 'la-gda' })).toMatchObject({
    learningRate: 2e-4,
    lookaheadEvery: 5,
    lookaheadFraction: 0.5,
  });
});

test('wasm fills the cores as far as the batch allows', () => {
  expect(resolve({ batchSize: 8192 }).workers).toBe(availableParallelism());
  expect(resolve({ batchSize: 15 }).workers).toBe(1);
});

test.each([
  [{ batchSize: 0 }, '--batch-size must be a whole number from 1 to 8192, got 0'],
  [{ iterations: 2.5 }, '--iterations must be a whole number of at least 1, got 2.5'],
  [{ learningRate: NaN }, '--learning-rate must be a positive number, got NaN'],
  [{ seed: '1' }, "--seed must be a whole number of at least 0, got '1'"],
  [{ beta2: 1 }, '--beta2 must be at least 0 and below 1'],
  [{ preset: 'huge' }, '--preset must be one of tiny, small, paper'],
  [{ data: '' }, '--data must be a path'],
  [{ constructor: 1 }, "no setting 'constructor'"],
  [{ optimizer: 'adam', alpha: 3 }, '--alpha applies to fogda and fast-rfb, not to adam'],
  [{ lookaheadEvery: 3 }, '--lookahead-every applies to la-gda, not to fogda'],
  [{ fidSamples: 100 }, 'no use without --fid'],
  [{ workers: 5, batchSize: 4 }, '5 workers cannot share a batch of 4'],
])('%o is refused', (choices, message) => {
  expect(() => resolve(choices)).toThrow(message);
});

test('a config file takes either spelling in any encoding, and its paths start beside it', () => {
  const text = '\uFEFF{"batch-size": 8,\r\n"dSteps": 2, "data": "bilder-ü"}\r\n';
  for (const content of [text, Buffer.from(text, 'utf16le'), Buffer.from(text, 'utf16le').swap16()]) {
    const path = configFile(content);
    expect(readConfig(path)).toEqual({ batchSize: 8, dSteps: 2, data: join(dirname(path), 'bilder-ü') });
  }
});

test.each([
  '',
  '[1]',
  'null',
  '{"seed": 1,}',
  '{"sead": 1}',
  '{"seed": null}',
  Buffer.from('{"data": "ü"}', 'latin1'),
  '\0\u0001',
])('the config file %j is refused by name', (content) => {
  expect(() => readConfig(configFile(content))).toThrow('config.json');
});
