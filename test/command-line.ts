import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';

export const bin = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));

/** Starts a program. `done` resolves, whatever its status, with what it printed. */
export function start(program, args, options = {}) {
  const child = spawn(program, args, { ...options, stdio: ['ignore', 'pipe', 'pipe'] });
  const printed = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (printed.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (printed.stderr += text));
  const done = new Promise((resolve, reject) => {
    child.on('error', reject).on('close', (status, signal) => resolve({ status, signal, ...printed }));
  });
  return { child, printed, done };
}

/** Runs the built command line to its end. */
export const cli = (args, options = {}) => start(process.execPath, [bin, ...args.map(String)], options).done;

const folders = [];
afterAll(() => folders.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

/** A new empty folder, removed after the test file. */
export function scratch() {
  folders.push(mkdtempSync(join(tmpdir(), 'saddle-')));
  return folders.at(-1);
}
