import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';

/** What each example must print: the values that its data was made from, or the game's equilibrium. */
const answers = {
  'drop-in.js': 'about 7.0',
  'rock-paper-scissors.js': '0.25, 0.50, 0.25',
  'sparse-regression.js': 'in use: 3, 11\n',
  'wgan.js': 'mean: 2.0, -1.0',
};

test.each(readdirSync('examples').filter((name) => name.endsWith('.js')))('%s prints its answer', (name) => {
  expect(answers).toHaveProperty([name]);
  expect(execFileSync(process.execPath, [`examples/${name}`], { encoding: 'utf8' })).toContain(answers[name]);
});
