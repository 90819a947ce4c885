// 3×3 convolutions by Winograd's F(4×4, 3×3) (Lavin and Gray, 2016): 36 products for a tile of 4×4 pixels
// where the direct form takes 144. A tile is Aᵀ[(G f Gᵀ) ⊙ (Bᵀ x B)]A. Each of the three transforms is one
// matrix product with a Kronecker square, so that TensorFlow's own kernels do all the work.
import * as tf from '@tensorflow/tfjs-core';
import { apply, rawOp } from './raw-op.js';

// The interpolation points are 0, ±1, ±2 and ∞.
const BT = [
  [4, 0, -5, 0, 1, 0],
  [0, -4, -4, 1, 1, 0],
  [0, 4, -4, -1, 1, 0],
  [0, -2, -1, 2, 1, 0],
  [0, 2, -1, -2, 1, 0],
  [0, 4, 0, -5, 0, 1],
];
const G = [
  [1 / 4, 0, 0],
  [-1 / 6, -1 / 6, -1 / 6],
  [-1 / 6, 1 / 6, -1 / 6],
  [1 / 24, 1 / 12, 1 / 6],
  [1 / 24, -1 / 12, 1 / 6],
  [0, 0, 1],
];
const AT = [
  [1, 1, 1, 1, 1, 0],
  [0, 1, -1, 2, -2, 0],
  [0, 1, 1, 4, 4, 0],
  [0, 1, -1, 8, -8, 1],
];

/** The side of a tile, which must divide the height and the width. */
export const TILE = 4;

function kroneckerSquare(matrix: number[][]): tf.Tensor2D {
  const values = new Float32Array((matrix.length * matrix[0].length) ** 2);
  let next = 0;
  for (const a of matrix)
    for (const b of matrix) for (const p of a) for (const q of b) values[next++] = p * q;
  return tf.tensor2d(values, [matrix.length ** 2, matrix[0].length ** 2]);
}

/** Applies `matrix`, or its transpose, along both axes of the square that is x's first axis. Frees x. */
function transform(matrix: number[][], x: tf.Tensor3D, transpose = false): tf.Tensor3D {
  const result = tf.tidy(() => {
    const factors = [kroneckerSquare(matrix), tf.reshape(x, [x.shape[0], -1])];
    const [product] = rawOp('MatMul', factors, { transpose_a: transpose });
    return tf.reshape<tf.Rank.R3>(product, [-1, x.shape[1], x.shape[2]]);
  });
  x.dispose();
  return result;
}

/** The number of each pixel, by its place in a tile and then by tile. Tiles of side 6 overlap. */
function pixelsByTile([batch, height, width]: number[], side: number): Int32Array {
  const margin = side - TILE;
  const tiles = (batch * (height - margin) * (width - margin)) / TILE ** 2;
  const pixels = new Int32Array(side * side * tiles);
  let next = 0;
  for (let place = 0; place < side * side; place++) {
    const offset = Math.floor(place / side) * width + (place % side);
    for (let image = 0; image < batch; image++) {
      for (let row = 0; row < height - margin; row += TILE) {
        const first = (image * height + row) * width + offset;
        for (let column = 0; column < width - margin; column += TILE) pixels[next++] = first + column;
      }
    }
  }
  return pixels;
}

/** The listed pixels, as the rows of a matrix. */
function gather(x: tf.Tensor, pixels: Int32Array): tf.Tensor {
  const rows = tf.reshape(x, [-1, x.shape[x.rank - 1]]);
  return apply('GatherV2', rows, tf.tensor1d(pixels, 'int32'), tf.scalar(0, 'int32'));
}

/** Cuts images into [side², tiles, channels]. */
function toTiles(x: tf.Tensor4D, side: number): tf.Tensor3D {
  return tf.reshape(gather(x, pixelsByTile(x.shape, side)), [side * side, -1, x.shape[3]]);
}

function fromTiles(tiles: tf.Tensor3D, shape: tf.Tensor4D['shape']): tf.Tensor4D {
  const pixels = pixelsByTile(shape, TILE);
  const places = new Int32Array(pixels.length);
  pixels.forEach((pixel, place) => (places[pixel] = place));
  return tf.reshape(gather(tiles, places), shape);
}

function transformInput(x: tf.Tensor4D): tf.Tensor3D {
  // prettier-ignore
  return transform(BT, tf.tidy(() => toTiles(tf.pad(x, [[0, 0], [1, 1], [1, 1], [0, 0]]), TILE + 2)));
}

/** The zero-padded convolution. With `adjoint`, its gradient with respect to the images, where x is dy. */
export function winogradConvolve(x: tf.Tensor4D, filter: tf.Tensor4D, adjoint: boolean): tf.Tensor4D {
  const taps = tf.reshape<tf.Rank.R3>(filter, [9, filter.shape[2], filter.shape[3]]);
  // Reversing G's columns turns the filter.
  const factors = transform(adjoint ? G.map((row) => row.toReversed()) : G, taps);
  const tiles = transform(
    AT,
    tf.tidy(() => tf.matMul<tf.Tensor3D>(transformInput(x), factors, false, adjoint)),
  );
  return fromTiles(tiles, [x.shape[0], x.shape[1], x.shape[2], tiles.shape[2]]);
}

/** The gradient of that convolution with respect to its filter. */
export function winogradFilterGrad(x: tf.Tensor4D, dy: tf.Tensor4D): tf.Tensor4D {
  const dTiles = transform(
    AT,
    tf.tidy(() => toTiles(dy, TILE)),
    true,
  );
  const dFactors = tf.matMul<tf.Tensor3D>(transformInput(x), dTiles, true);
  return tf.reshape(transform(G, dFactors, true), [3, 3, x.shape[3], dy.shape[3]]);
}
