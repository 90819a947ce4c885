import { cpSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { Random } from '../../src/random.js';
import { scratch, start } from '../command-line.js';
import { blocksOf, pages } from './pages.js';

/** A user's project: the package installed, the examples, and the data that the docs' commands name. */
function project() {
  const folder = scratch();
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(resolve('.'), join(folder, 'node_modules/tfjs-saddle'));
  symlinkSync(resolve('node_modules/@tensorflow'), join(folder, 'node_modules/@tensorflow'));
  cpSync('examples', join(folder, 'examples'), { recursive: true });
  const random = new Random(1);
  const records = Uint8Array.from({ length: 40 * 3073 }, (_, i) => random.integer(i % 3073 ? 256 : 10));
  writeFileSync(join(folder, 'small.bin'), records);
  return folder;
}

const runnable = pages
  .map(({ path, text }) => ({ path, blocks: blocksOf(text, 'js', 'sh') }))
  .filter(({ blocks }) => blocks.length > 0);

test.each(runnable)('the examples and commands of $path run', async ({ blocks }) => {
  const cwd = project();
  const env = {
    ...process.env,
    CHECKOUT: resolve('.'),
    XDG_CACHE_HOME: cwd,
    SADDLE_MIRROR: 'http://127.0.0.1:1',
  };
  for (const { language, code } of blocks) {
    const [program, ...args] =
      language === 'js'
        ? [process.execPath, 'example.mjs']
        : ['bash', '-c', `source "$CHECKOUT/test/docs/commands.sh"\n${code}`];
    writeFileSync(join(cwd, 'example.mjs'), code);
    const { status, stderr } = await start(program, args, { cwd, env }).done;
    expect(status, `${code}\n${stderr}`).toBe(0);
  }
});
