import { SIDE } from './images.js';

/** A decoded picture, 8 bits a channel: grey, grey and alpha, RGB, or RGB and alpha. */
export interface Bitmap {
  width: number;
  height: number;
  channels: number;
  data: Uint8Array;
}

const WHITE = 255;

/**
 * Writes the central square of `bitmap` to `image` at 32×32. Each pixel is the mean of the area that it
 * covers, and what is transparent lies on white.
 */
export function fitImage(bitmap: Bitmap, image: Uint8Array): void {
  const { width, height } = bitmap;
  const rgb = bitmap.channels === 3 ? bitmap.data : toRgb(bitmap);
  if (width === SIDE && height === SIDE) return image.set(rgb);
  const side = Math.min(width, height);
  const corner = ((height - side) >> 1) * width + ((width - side) >> 1);
  // In units of 1/32 of a source pixel every edge is a whole number, so the sums are exact.
  const overlap = (source: number, target: number): number =>
    Math.min((source + 1) * SIDE, (target + 1) * side) - Math.max(source * SIDE, target * side);
  for (let row = 0, to = 0; row < SIDE; row++)
    for (let column = 0; column < SIDE; column++) {
      let red = 0;
      let green = 0;
      let blue = 0;
      for (let y = Math.floor((row * side) / SIDE); y * SIDE < (row + 1) * side; y++)
        for (let x = Math.floor((column * side) / SIDE); x * SIDE < (column + 1) * side; x++) {
          const weight = overlap(y, row) * overlap(x, column);
          const from = 3 * (corner + y * width + x);
          red += weight * rgb[from];
          green += weight * rgb[from + 1];
          blue += weight * rgb[from + 2];
        }
      image[to++] = Math.round(red / side ** 2);
      image[to++] = Math.round(green / side ** 2);
      image[to++] = Math.round(blue / side ** 2);
    }
}

function toRgb({ width, height, channels, data }: Bitmap): Uint8Array {
  const rgb = Buffer.allocUnsafe(width * height * 3);
  const step = channels < 3 ? 0 : 1;
  for (let from = 0, to = 0; to < rgb.length; from += channels) {
    const alpha = channels % 2 === 0 ? data[from + channels - 1] : 255;
    for (let c = 0; c < 3; c++)
      rgb[to++] = (alpha * data[from + c * step] + (255 - alpha) * WHITE + 127) / 255;
  }
  return rgb;
}
