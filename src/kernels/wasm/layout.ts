import type { Group, Images, Pair } from './images.js';

/** y = x ⋆ filter */
export interface Convolution {
  x: Images;
  y: Images;
  /** The address of the filter [height, width, x's channels, y's channels]. */
  filter: number;
  size: Pair;
  strides: Pair;
  /** `toInput` takes none, as tfjs has no gradient of a dilated convolution. */
  dilations: Pair;
  /** The zeros above and to the left of x. */
  padding: Pair;
  /** If given, the filter passes over a `SmoothedCanvas` of x with this factor, and `padding` is zero. */
  smoothing?: number;
}

/** Called on each group of result images while they are still in the cache. */
export type Finish = (group: Group) => void;
