import { semidefiniteFactor } from './cholesky.js';
import type { Gaussian } from './moments.js';
import { addRowProducts, zeros } from './products.js';
import { nuclearNorm } from './singular-values.js';

/**
 * The Fréchet distance ‖μ₁ − μ₂‖² + tr(C₁ + C₂ − 2(C₁C₂)^½) of Dowson and Landau, in its squared form.
 *
 * With C = RᵀR, the trace of the root is the sum of the singular values of R₁R₂ᵀ. No root of a rounded
 * eigenvalue is taken, so singular covariances lose no digits and need no added multiple of the identity.
 */
export function frechetDistance(a: Gaussian, b: Gaussian): number {
  const size = a.mean.length;
  let sum = 0;
  for (let i = 0; i < size; i++)
    sum += (a.mean[i] - b.mean[i]) ** 2 + a.covariance[i * size + i] + b.covariance[i * size + i];
  if (!Number.isFinite(sum)) return NaN;
  const [short, tall] = [a, b]
    .map(({ covariance }) => semidefiniteFactor(covariance, size))
    .sort((x, y) => x.rows - y.rows);
  const product = zeros(tall.rows, short.rows);
  addRowProducts(product, tall, short);
  return Math.max(0, sum - 2 * nuclearNorm(product));
}
