import type * as tf from '@tensorflow/tfjs-core';

/** Visits each pixel of x, tap of the filter and pixel of y that meet, by the index of their first channel. */
export function forEachTap(
  info: tf.backend_util.Conv2DInfo,
  visit: (x: number, tap: number, y: number) => void,
): void {
  const { inHeight, inWidth, outHeight, outWidth, filterHeight, filterWidth, inChannels, outChannels } = info;
  for (let pixel = 0; pixel < info.batchSize * outHeight * outWidth; pixel++) {
    const image = Math.floor(pixel / (outHeight * outWidth));
    const top = (Math.floor(pixel / outWidth) % outHeight) * info.strideHeight - info.padInfo.top;
    const left = (pixel % outWidth) * info.strideWidth - info.padInfo.left;
    for (let i = 0; i < filterHeight; i++) {
      for (let j = 0; j < filterWidth; j++) {
        const row = top + i * info.dilationHeight;
        const column = left + j * info.dilationWidth;
        if (row < 0 || row >= inHeight || column < 0 || column >= inWidth) continue;
        const x = ((image * inHeight + row) * inWidth + column) * inChannels;
        visit(x, (i * filterWidth + j) * outChannels, pixel * outChannels);
      }
    }
  }
}
