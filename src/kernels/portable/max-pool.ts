import * as tf from '@tensorflow/tfjs-core';
import type { Override } from '../override.js';
import { forEachTap } from './windows.js';

/** The stock `wasm` kernel is wrong for a window with no positive value. A tie goes to the first pixel. */
export const MaxPoolGrad: Override = ({ inputs, attrs }) => {
  const { dy, input } = inputs as Record<string, tf.Tensor4D>;
  const { filterSize, strides, pad, dimRoundingMode } = attrs as unknown as tf.MaxPoolGradAttrs;
  const info = tf.backend_util.computePool2DInfo(input.shape, filterSize, strides, 1, pad, dimRoundingMode);
  const [values, gradient, channels] = [input.dataSync(), dy.dataSync(), info.inChannels];

  const winners = new Int32Array(dy.size).fill(-1);
  forEachTap(info, (x, _, y) => {
    for (let c = 0; c < channels; c++) {
      if (winners[y + c] < 0 || values[x + c] > values[winners[y + c]]) winners[y + c] = x + c;
    }
  });
  const result = new Float32Array(input.size);
  for (let i = 0; i < winners.length; i++) if (winners[i] >= 0) result[winners[i]] += gradient[i];
  return tf.tensor(result, input.shape);
};
