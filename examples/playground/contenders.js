// The optimizers on offer. All that step along the gradient have the same learning rates, one for the
// bilinear game and one for the ring GAN, and so have all that step along Adam's direction.
import * as tf from '@tensorflow/tfjs';
import { anchoredPopov, fastRfb, fogda, ogda } from 'tfjs-saddle';

const adam = (learningRate) => tf.train.adam(learningRate, 0, 0.9);
const plain = (make) => ({
  game: () => make({ learningRate: 0.15 }),
  gan: () => make({ learningRate: 0.3 }),
});
const onAdam = (make) => ({ game: () => make({ base: adam(0.1) }), gan: () => make({ base: adam(0.01) }) });

export const contenders = {
  SGD: plain(({ learningRate }) => tf.train.sgd(learningRate)),
  Adam: onAdam(({ base }) => base),
};
for (const [name, make] of Object.entries({ fogda, fastRfb, anchoredPopov, ogda })) {
  contenders[name] = plain(make);
  contenders[`${name} on Adam`] = onAdam(make);
}
