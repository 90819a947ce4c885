export { InputError } from './errors.js';
export { prox, type Prox } from './operators/prox.js';
export {
  anchoredPopov,
  AnchoredPopovOptimizer,
  type AnchoredPopovOptions,
} from './optimizers/anchored-popov.js';
export { fastRfb, FastRfbOptimizer, type FastRfbOptions } from './optimizers/fast-rfb.js';
export { fogda, FogdaOptimizer, type FogdaOptions } from './optimizers/fogda.js';
export { lookahead, type Lookahead, type LookaheadOptions } from './optimizers/lookahead.js';
export { minimax, type Players } from './optimizers/minimax.js';
export { ogda, OgdaOptimizer, type OgdaOptions } from './optimizers/ogda.js';
export type { ProxFunction } from './optimizers/prox-choice.js';
export { weightAverage, type WeightAverage, type WeightAverageOptions } from './optimizers/weight-average.js';
