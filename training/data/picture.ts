import { readFile, stat } from 'node:fs/promises';
import sharp from 'sharp';
import { messageOf } from '../../src/errors.js';
import type { Bitmap } from './fit.js';

const MOST_PIXELS = 128e6;
const MOST_FILE_BYTES = 256e6;
/** Larger pictures are reduced to this while they are decoded, which for JPEG skips most of the work. */
const WORKING_SIDE = 256;

/** Decodes any PNG or JPEG file to upright sRGB. The pixel limit is checked on the header alone. */
export async function decodePicture(path: string): Promise<Bitmap> {
  if ((await stat(path)).size > MOST_FILE_BYTES)
    throw new Error(`it is larger than the limit of ${MOST_FILE_BYTES / 1e6} MB`);
  const options = { autoOrient: true, failOn: 'error', limitInputPixels: MOST_PIXELS } as const;
  try {
    const { data, info } = await sharp(await readFile(path), options)
      .resize(WORKING_SIDE, WORKING_SIDE, { fit: 'cover', kernel: 'linear', withoutEnlargement: true })
      .toColourspace('srgb')
      .raw()
      .toBuffer({ resolveWithObject: true });
    return { width: info.width, height: info.height, channels: info.channels, data };
  } catch (error) {
    if (!messageOf(error).includes('pixel limit')) throw error;
    throw new Error(`it has more pixels than the limit of ${MOST_PIXELS / 1e6} million`, { cause: error });
  }
}
