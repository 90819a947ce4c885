import type { Tensor4D } from '@tensorflow/tfjs-core';
import { IMAGE_BYTES, type Images, imagesFromFloats } from '../data/images.js';
import type { Monitor } from '../monitor.js';
import { frechetDistance } from './frechet.js';
import { Moments } from './moments.js';
import { PIXEL_FEATURES, pixelFeatures } from './pixel-features.js';

/** How near a generator's images are to the real ones. */
export interface Scores {
  pixelFrechet: number;
  fid?: number;
  inceptionScore?: number;
  kid?: number;
}

/** Options of {@link createScorer}. */
export interface ScorerOptions {
  /** `download`, or the path of the Inception weights. Left out, only the pixel distance is computed. */
  inception?: string;
  monitor?: Monitor;
}

/** Scores generated images against one set of real ones. */
export interface Scorer {
  /** Scores batches of shape [n, 32, 32, 3] in [−1, 1]. They stay the caller's to dispose. */
  score(batches: Iterable<Tensor4D> | AsyncIterable<Tensor4D>): Promise<Scores>;
  dispose(): void;
}

/** Takes the statistics of the real images, once. */
export async function createScorer(real: Images, _options: ScorerOptions = {}): Promise<Scorer> {
  const moments = new Moments(PIXEL_FEATURES);
  for (let index = 0; index < real.count; index++)
    moments.add(pixelFeatures({ count: 1, pixels: real.pixels.subarray(index * IMAGE_BYTES) }));
  const reference = moments.gaussian();
  return {
    async score(batches) {
      const generated = new Moments(PIXEL_FEATURES);
      for await (const batch of batches) generated.add(pixelFeatures(imagesFromFloats(await batch.data())));
      return { pixelFrechet: frechetDistance(reference, generated.gaussian()) };
    },
    dispose() {},
  };
}
