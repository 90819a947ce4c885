import { existsSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { InputError, messageOf } from '../../src/errors.js';
import { RunLock } from './lock.js';

/** Makes a run's folder and takes its lock. Without `out`, the folder is the first free `runs/NAME-N`. */
export async function claimFolder(
  out: string | undefined,
  name: string,
): Promise<{ folder: string; lock: RunLock }> {
  try {
    if (out !== undefined) mkdirSync(out, { recursive: true });
    const folder = out ?? makeFreshFolder(name);
    return { folder, lock: await RunLock.acquire(folder) };
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`cannot write in ${out ?? 'runs'} (${messageOf(error)}): choose another --out`);
  }
}

function makeFreshFolder(name: string): string {
  for (let number = 1; ; number++) {
    const folder = join('runs', `${name}-${number}`);
    // mkdirSync answers `undefined` if another run has made the folder first.
    if (!existsSync(folder) && mkdirSync(folder, { recursive: true }) !== undefined) return folder;
  }
}
