import * as tf from '@tensorflow/tfjs-core';
import type { Override } from '../override.js';
import { forEachTap } from './windows.js';

function measure(input: tf.Tensor4D, attrs?: tf.NamedAttrMap): tf.backend_util.Conv2DInfo {
  const { filterSize, strides, pad, dimRoundingMode } = attrs as unknown as tf.MaxPoolGradAttrs;
  return tf.backend_util.computePool2DInfo(input.shape, filterSize, strides, 1, pad, dimRoundingMode);
}

/** The stock `wasm` kernel is wrong for a window with no positive value. A tie goes to the first pixel. */
export const MaxPoolGrad: Override = ({ inputs, attrs }) => {
  const { dy, input } = inputs as Record<string, tf.Tensor4D>;
  const info = measure(input, attrs);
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

/** A mean leaves the padding out, but the stock `wasm` and `cpu` gradients divide by the whole window. */
export const AvgPoolGrad: Override = ({ inputs, attrs }) => {
  const { dy, input } = inputs as Record<string, tf.Tensor4D>;
  const info = measure(input, attrs);
  const [gradient, channels] = [dy.dataSync(), info.inChannels];

  const counts = new Int32Array(dy.size / channels);
  forEachTap(info, (_x, _tap, y) => counts[y / channels]++);
  const result = new Float32Array(input.size);
  forEachTap(info, (x, _, y) => {
    const share = 1 / counts[y / channels];
    for (let c = 0; c < channels; c++) result[x + c] += share * gradient[y + c];
  });
  return tf.tensor(result, input.shape);
};
