import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../src/errors.js';
import type { BackendName } from '../../src/node/backends/names.js';
import { checkChoicesOf, readJsonObject } from '../settings/config-file.js';
import { withDefaults } from '../settings/defaults.js';
import type { Settings } from '../settings/settings.js';
import { writeAtomically } from './atomic.js';
import { checkpointsFolder } from './checkpoints.js';
import { metricsFile, type MetricsRow, readMetrics } from './metrics.js';
import { type NumberedFile, NumberedFiles } from './numbered.js';
import { checkVersion, formatVersion } from './version.js';

const settingsFile = 'settings.json';
const gridsFolder = 'samples';
export const generatorFolder = 'generator';
export const dataGridFile = 'data.png';

/** What `settings.json` holds. */
export interface Manifest {
  settings: Settings;
  /** The SHA-256 of the training images' pixels. */
  dataChecksum: string;
}

/** What a run has recorded so far. */
export interface Run extends Manifest {
  folder: string;
  metrics: MetricsRow[];
  /** The sample grids, oldest first. */
  grids: NumberedFile[];
}

export const gridFiles = (folder: string): NumberedFiles =>
  new NumberedFiles(join(folder, gridsFolder), '.png');

export const holdsRun = (folder: string): boolean => existsSync(join(folder, settingsFile));

/** Refuses a place where a new run would overwrite something. Other files may lie beside a run. */
export function checkVacant(folder: string): void {
  if (existsSync(folder) && !statSync(folder).isDirectory()) {
    throw new InputError(`${folder} is a file: --out must name a folder`);
  }
  if (holdsRun(folder)) {
    throw new InputError(`${folder} already holds a run: go on with --resume, or choose another --out`);
  }
  for (const name of [metricsFile, gridsFolder, checkpointsFolder, generatorFolder, dataGridFile]) {
    if (!existsSync(join(folder, name))) continue;
    throw new InputError(
      `${folder} already holds ${name}, which a run would overwrite: choose another --out`,
    );
  }
}

export function writeManifest(folder: string, { settings, dataChecksum }: Manifest): Promise<void> {
  const text = JSON.stringify({ version: formatVersion, ...settings, dataChecksum }, null, 2);
  return writeAtomically(join(folder, settingsFile), `${text}\n`);
}

export function readManifest(folder: string): Manifest {
  if (!holdsRun(folder)) {
    throw new InputError(`${folder} holds no run (it has no ${settingsFile}): name the --out of a training`);
  }
  const path = join(folder, settingsFile);
  const { version, dataChecksum, ...stored } = readJsonObject(path);
  if (typeof version === 'number') checkVersion(path, version);
  if (typeof version !== 'number' || typeof dataChecksum !== 'string') {
    throw new InputError(`${path} is not the settings of a run: it lacks version or dataChecksum`);
  }
  return {
    settings: withDefaults(checkChoicesOf(path, stored), stored.backend as BackendName),
    dataChecksum,
  };
}

/** Reads a run folder, also while it is being trained. */
export function readRun(folder: string): Run {
  return { folder, ...readManifest(folder), metrics: readMetrics(folder), grids: gridFiles(folder).list() };
}
