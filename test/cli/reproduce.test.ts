import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, scratch } from '../command-line.js';

test('without a name it lists the experiments', async () => {
  const { status, stdout } = await cli(['reproduce']);
  expect(status).toBe(0);
  expect(stdout.match(/^\S+/gm)).toEqual(['game', 'cone-program', 'anchored', 'deviations', 'lasso']);
});

test('it reads a CSV, computes on a back end, prints one JSON object and writes the plot', async () => {
  const cwd = scratch();
  writeFileSync(join(cwd, 'a<b.csv'), 'p,q,target\n1,0,3\n0,1,4\n');
  const { status, stdout } = await cli(
    ['reproduce', 'lasso', '--data', 'a<b.csv', '--backend', 'wasm', '--json'],
    { cwd },
  );
  const { backend, tables, plots } = JSON.parse(stdout);
  expect([status, backend]).toEqual([0, 'wasm']);
  // The target scales to (0.6, 0.8) and ν = 0.08, so the weights are (0.52, 0.72).
  expect(tables[0].rows[0].objective).toBeCloseTo(0.08 ** 2 + 0.08 * 1.24, 5);
  expect(readFileSync(join(cwd, plots[0]), 'utf8')).toMatch(/^<svg.*a&lt;b/s);
});

test('an unknown name, and a file where the folder should be, are bad input', async () => {
  const cwd = scratch();
  writeFileSync(join(cwd, 'plots'), 'mine');
  expect(await cli(['reproduce', 'gan'], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('"cone-program"'),
  });
  expect(await cli(['reproduce', 'game'], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--out'),
  });
});
