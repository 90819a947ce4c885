import * as tf from '@tensorflow/tfjs-core';
import type { Override } from '../override.js';

/** The stock `cpu` kernel reads the wrong image of a batch, and both it and `wasm`'s ignore `halfPixelCenters`. */
export const ResizeNearestNeighborGrad: Override = ({ inputs, attrs }) => {
  const { dy, images } = inputs as Record<string, tf.Tensor4D>;
  const { alignCorners, halfPixelCenters } = attrs as unknown as tf.ResizeNearestNeighborAttrs;
  const [batch, height, width, channels] = images.shape;

  /** For each row or column of the result, the one that the forward kernel copied. */
  const sources = (from: number, to: number): number[] => {
    const ratio = alignCorners && to > 1 ? (from - 1) / (to - 1) : from / to;
    const nearest = alignCorners ? Math.round : Math.floor;
    return Array.from({ length: to }, (_, i) =>
      Math.min(from - 1, nearest(ratio * (halfPixelCenters ? i + 0.5 : i))),
    );
  };
  const [rows, columns] = [sources(height, dy.shape[1]), sources(width, dy.shape[2])];

  const gradient = dy.dataSync();
  const result = new Float32Array(images.size);
  let next = 0;
  for (let image = 0; image < batch; image++) {
    for (const row of rows) {
      for (const column of columns) {
        const pixel = ((image * height + row) * width + column) * channels;
        for (let c = 0; c < channels; c++) result[pixel + c] += gradient[next++];
      }
    }
  }
  return tf.tensor(result, images.shape);
};
