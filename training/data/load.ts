import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { InputError, messageOf } from '../../src/errors.js';
import { cachedDownload, type PublishedFile } from '../download.js';
import type { Monitor } from '../monitor.js';
import { builtInImages } from './built-in.js';
import { isTrainingBatch, readBatches } from './cifar.js';
import { formatOf, readStart } from './formats.js';
import type { Images } from './images.js';
import { readPictures } from './picture-files.js';
import { filesUnder } from './walk.js';

const CIFAR_10: PublishedFile = {
  url: 'https://www.cs.toronto.edu/~kriz/cifar-10-binary.tar.gz',
  bytes: 170_052_171,
  algorithm: 'md5',
  checksum: 'c32a1d4ab5d03f1284b67883e8d87530',
  flag: '--data',
};

const SOURCES = 'Name a folder of PNG or JPEG files, CIFAR-10 binary files or their archive, or cifar10.';

/**
 * Loads a set of images, each as 32×32×3 bytes.
 *
 * @param source A folder of PNG and JPEG files; a CIFAR-10 binary file, a folder of them or their archive;
 *   or `'cifar10'`, which downloads the official archive once. Left out, it is the built-in set.
 * @example
 * const { count, pixels } = await loadImages('photos', { warn: console.warn });
 */
export async function loadImages(source?: string, monitor: Monitor = {}): Promise<Images> {
  if (source === undefined) return builtInImages();
  if (typeof source !== 'string' || source === '')
    throw new InputError(`The data must be a path, got ${JSON.stringify(source)}. ${SOURCES}`);
  const path = source === 'cifar10' ? await cachedDownload(CIFAR_10, monitor) : source;
  try {
    const stats = statSync(path);
    if (stats.isDirectory()) return await readFolder(path, monitor);
    if (stats.isFile()) return await readFile(path);
    throw new InputError(`The data ${path} is neither a file nor a folder. ${SOURCES}`);
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    if (syscall === undefined) throw error;
    const cause = code === 'ENOENT' ? 'does not exist' : `cannot be read (${messageOf(error)})`;
    throw new InputError(`The data ${path} ${cause}. ${SOURCES}`);
  }
}

async function readFile(path: string): Promise<Images> {
  const format = formatOf(readStart(path, Buffer.alloc(512)));
  if (format === undefined) return readBatches([path]);
  if (format === 'zip') throw new InputError(`${path} is a zip archive. Unpack it and name its folder.`);
  if (format === 'png' || format === 'jpeg')
    throw new InputError(`${path} is a single picture. Name the folder that holds the pictures.`);
  const { readArchive } = await import('./archive.js');
  return readArchive(path, format === 'gzip');
}

async function readFolder(folder: string, monitor: Monitor): Promise<Images> {
  const files = filesUnder(folder, monitor);
  const batches = files.filter(isTrainingBatch);
  if (batches.length > 0) return readBatches(batches);
  const pictures = await readPictures(files, monitor);
  if (pictures.count > 0) return pictures;
  const renamed = files.filter((path) => /\.bin$/i.test(path) && !/^test_batch/i.test(basename(path)));
  if (renamed.length > 0) return readBatches(renamed);
  throw new InputError(`${folder} holds no readable PNG or JPEG file and no data_batch_*.bin. ${SOURCES}`);
}
