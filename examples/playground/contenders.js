// The optimizers on offer, each with its learning rate for the bilinear game and for the ring GAN.
import * as tf from '@tensorflow/tfjs';
import { anchoredPopov, fastRfb, fogda, ogda } from 'tfjs-saddle';

const adam = (learningRate) => tf.train.adam(learningRate, 0, 0.9);
const plain = (make) => (learningRate) => make({ learningRate });
const onAdam = (make) => (learningRate) => make({ base: adam(learningRate) });

export const contenders = {
  SGD: { make: (learningRate) => tf.train.sgd(learningRate), game: 0.15, gan: 0.3 },
  Adam: { make: adam, game: 0.15, gan: 0.003 },
  fogda: { make: plain(fogda), game: 0.15, gan: 0.3 },
  'fogda on Adam': { make: onAdam(fogda), game: 0.1, gan: 0.003 },
  fastRfb: { make: plain(fastRfb), game: 0.3, gan: 0.3 },
  'fastRfb on Adam': { make: onAdam(fastRfb), game: 0.15, gan: 0.003 },
  anchoredPopov: { make: plain(anchoredPopov), game: 0.25, gan: 0.3 },
  'anchoredPopov on Adam': { make: onAdam(anchoredPopov), game: 0.15, gan: 0.003 },
  ogda: { make: plain(ogda), game: 0.25, gan: 0.3 },
  'ogda on Adam': { make: onAdam(ogda), game: 0.15, gan: 0.003 },
};
