import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../src/errors.js';
import type { Monitor } from '../monitor.js';
import { builtInImages } from './built-in.js';
import { byCodeUnits, isTrainingBatch, readBatches } from './cifar.js';
import type { Images } from './images.js';

/** Loads a set of images. */
export async function loadImages(source?: string, _monitor: Monitor = {}): Promise<Images> {
  if (source === undefined) return builtInImages();
  const stats = statSync(source, { throwIfNoEntry: false });
  if (!stats) throw new InputError(`The data ${source} does not exist.`);
  if (!stats.isDirectory()) return readBatches([source]);
  const batches = readdirSync(source).filter(isTrainingBatch).sort(byCodeUnits);
  if (batches.length === 0) throw new InputError(`${source} holds no CIFAR-10 binary files.`);
  return readBatches(batches.map((name) => join(source, name)));
}
