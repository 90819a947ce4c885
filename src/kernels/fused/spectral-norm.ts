// Spectral normalisation (Miyato et al., 2018). A weight is read as a matrix W with one column for each
// output channel. u has an entry for each column and v for each row, and σ = vᵀWu estimates ‖W‖.
import * as tf from '@tensorflow/tfjs-core';
import { fusedKernel } from './kernel.js';

export interface SpectralNormInputs {
  weight: tf.Tensor;
  u: tf.Tensor1D;
  v: tf.Tensor1D;
}

export interface SpectralNormGradInputs extends SpectralNormInputs {
  dy: tf.Tensor;
}

/** Keeps the normalisation of a zero vector finite. */
export const SMALLEST_NORM = 1e-12;

const unit = (x: tf.Tensor): tf.Tensor => tf.div(x, tf.maximum(tf.sqrt(tf.sum(tf.square(x))), SMALLEST_NORM));

/** vuᵀ in the weight's shape: the gradient of σ. */
const outer = ({ weight, u, v }: SpectralNormInputs): tf.Tensor =>
  tf.reshape(tf.mul(tf.reshape(v, [-1, 1]), u), weight.shape);

/** Returns the next [u, v]: v ∝ Wu, and then u ∝ Wᵀv. */
export const powerIteration = fusedKernel('SaddlePowerIteration', {
  composite({ weight, u }: Omit<SpectralNormInputs, 'v'>): tf.Tensor1D[] {
    const matrix = tf.reshape(weight, [-1, u.size]);
    const v = unit(tf.matMul(matrix, tf.reshape(u, [-1, 1])));
    const next = unit(tf.matMul(tf.reshape(v, [1, -1]), matrix));
    return [tf.reshape(next, [-1]), tf.reshape(v, [-1])];
  },
});

/** (dy − ⟨dy, W⟩/σ · vuᵀ) / σ */
const spectralNormGrad = fusedKernel('SaddleSpectralNormGrad', {
  composite(inputs: SpectralNormGradInputs): tf.Tensor {
    const { dy, weight } = inputs;
    const direction = outer(inputs);
    const sigma = tf.sum(tf.mul(weight, direction));
    const along = tf.div(tf.sum(tf.mul(dy, weight)), sigma);
    return tf.div(tf.sub(dy, tf.mul(direction, along)), sigma);
  },
});

/** W/σ. The gradient flows through σ, and not through the vectors. */
export const spectralNorm = fusedKernel<SpectralNormInputs, object, tf.Tensor>('SaddleSpectralNorm', {
  composite: (inputs) => tf.div(inputs.weight, tf.sum(tf.mul(inputs.weight, outer(inputs)))),
  gradient: {
    saves: ['weight', 'u', 'v'],
    of: (dy, saved) => ({ weight: () => spectralNormGrad({ ...saved, dy }, {}) }),
  },
});
