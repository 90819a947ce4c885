/// <reference lib="es2024.arraybuffer" />
import { createReadStream, statSync } from 'node:fs';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { extract } from 'tar-stream';
import { InputError, messageOf } from '../../src/errors.js';
import { byCodeUnits, isTrainingBatch, RECORD_BYTES, recordCount, unpackRecords } from './cifar.js';
import { allocateImages, IMAGE_BYTES, type Images } from './images.js';

/** The most that an archive may weigh, packed or unpacked. CIFAR-10 unpacks to 184 MB. */
const MOST_ARCHIVE_BYTES = 1e9;

interface Batch {
  name: string;
  /** Resizable, so that its memory can be given back at once and the set is never held twice. */
  records: ArrayBuffer;
}

/** Reads the training batches of a tar archive in the order of their names. Nothing is written to disk. */
export async function readArchive(path: string, gzipped: boolean): Promise<Images> {
  checkSize(path, statSync(path).size);
  const batches = await readEntries(path, gzipped).catch((error: unknown) => {
    if (error instanceof InputError) throw error;
    throw new InputError(
      `${path} is damaged, or is not a tar archive (${messageOf(error)}). Fetch it again.`,
    );
  });
  if (batches.length === 0)
    throw new InputError(
      `${path} holds no data_batch_*.bin. Of CIFAR-10, take the binary version (cifar-10-binary.tar.gz); ` +
        'unpack an archive of pictures and name its folder.',
    );
  const images = allocateImages(batches.reduce((sum, b) => sum + b.records.byteLength, 0) / RECORD_BYTES);
  let done = 0;
  for (const { name, records } of batches.sort((a, b) => byCodeUnits(a.name, b.name))) {
    unpackRecords(name, new Uint8Array(records), images.pixels.subarray(done * IMAGE_BYTES));
    done += records.byteLength / RECORD_BYTES;
    records.resize(0);
  }
  return images;
}

async function readEntries(path: string, gzipped: boolean): Promise<Batch[]> {
  const entries = extract();
  const stages = [
    createReadStream(path),
    ...(gzipped ? [createGunzip({ chunkSize: 2 ** 17 })] : []),
    entries,
  ];
  // A failure at any stage destroys `entries`, and so comes out of the loop below.
  pipeline(stages as NodeJS.ReadWriteStream[], () => {});
  const batches: Batch[] = [];
  let unpacked = 0;
  for await (const entry of entries) {
    const { name, type, size = 0 } = entry.header;
    checkSize(path, (unpacked += 512 + size));
    if (type !== 'file' || !isTrainingBatch(name)) {
      entry.resume();
      continue;
    }
    const label = `${name} in ${path}`;
    const records = new ArrayBuffer(recordCount(label, size) * RECORD_BYTES, { maxByteLength: size });
    let filled = 0;
    for await (const chunk of entry as AsyncIterable<Uint8Array>) {
      new Uint8Array(records).set(chunk, filled);
      filled += chunk.length;
    }
    batches.push({ name: label, records });
  }
  return batches;
}

function checkSize(path: string, bytes: number): void {
  if (bytes <= MOST_ARCHIVE_BYTES) return;
  throw new InputError(
    `${path} holds more than ${MOST_ARCHIVE_BYTES / 1e9} GB, the limit for an archive. Unpack it and name its folder.`,
  );
}
