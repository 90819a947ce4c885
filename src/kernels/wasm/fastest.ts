import type { Algorithm, Convolution } from './algorithm.js';
import { direct } from './direct.js';
import { winograd } from './winograd.js';

/** Below these sizes Winograd's transforms cost more than the products that they save. */
const LEAST_CHANNELS = 16;
const LEAST_SIDE = 7;

/** The choice never depends on the batch, so an image gives the same bits alone as among others. */
function choose({ x, y, size, strides, dilations, padding }: Convolution): Algorithm {
  const plain = [0, 1].every(
    (i) => size[i] === 3 && strides[i] === 1 && dilations[i] === 1 && padding[i] <= 2,
  );
  const [, height, width, channels] = y.shape;
  const large = Math.min(height, width) >= LEAST_SIDE && Math.max(x.shape[3], channels) >= LEAST_CHANNELS;
  return plain && large ? winograd : direct;
}

export const apply: Algorithm['apply'] = (heap, convolution, finish) =>
  choose(convolution).apply(heap, convolution, finish);

export const toInput: Algorithm['toInput'] = (heap, convolution, finish) =>
  choose(convolution).toInput(heap, convolution, finish);

export const toFilter: Algorithm['toFilter'] = (heap, convolution) =>
  choose(convolution).toFilter(heap, convolution);
