import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratch } from '../../command-line.js';

const folder = scratch();

/** Writes a scratch file, and returns its path. */
export function written(name, content) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}
