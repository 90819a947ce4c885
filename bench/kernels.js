// GFLOP/s of single kernels on one `wasm` thread, before and after `registerKernels()`. A convolution counts
// the operations of its plain form, so Winograd's can pass the processor's peak. It takes about 15 seconds.
//
//   node bench/kernels.js
import * as tf from '@tensorflow/tfjs';
import '@tensorflow/tfjs-backend-wasm';
import { registerKernels } from '../dist/src/kernels/index.js';
import { medianSeconds, printTable } from './harness.js';

await tf.setBackend('wasm');

const random = (shape) => tf.randomUniform(shape, -1, 1, 'float32', 1);

function convolution(batch, side, channels, size, strides) {
  const [x, filter] = [random([batch, side, side, channels]), random([size, size, channels, channels])];
  const dy = tf.conv2d(x, filter, strides, 'same');
  const attrs = { strides, pad: 'same', dataFormat: 'NHWC', filterShape: filter.shape };
  const passes = {
    forward: () => tf.conv2d(x, filter, strides, 'same'),
    'input gradient': () => tf.conv2dTranspose(dy, filter, x.shape, strides, 'same'),
    'filter gradient': () => tf.engine().runKernel(tf.Conv2DBackpropFilter, { x, dy }, attrs),
  };
  return Object.entries(passes).map(([pass, run]) => ({
    name: `${size}×${size} convolution, stride ${strides}, ${channels} channels: ${pass}`,
    operations: 2 * dy.size * size * size * channels,
    run,
  }));
}

function product(rows, depth, columns, transposeA = false, transposeB = false) {
  const a = random(transposeA ? [depth, rows] : [rows, depth]);
  const b = random(transposeB ? [columns, depth] : [depth, columns]);
  return {
    name: `${rows}×${depth}×${columns} product: A${transposeA ? 'ᵀ' : ''}B${transposeB ? 'ᵀ' : ''}`,
    operations: 2 * rows * depth * columns,
    run: () => tf.matMul(a, b, transposeA, transposeB),
  };
}

const cases = [
  ...convolution(8, 32, 32, 3, 1),
  ...convolution(8, 16, 128, 3, 1),
  ...convolution(8, 32, 64, 4, 2),
  ...convolution(8, 16, 256, 1, 1),
  product(512, 512, 512),
  product(512, 512, 512, true, false),
  product(512, 512, 512, false, true),
  product(8, 1024, 1024),
  product(1024, 1024, 1),
  product(1024, 1024, 1, true, false),
];

async function rates() {
  const results = [];
  for (const { name, operations, run } of cases) {
    const missing = name.endsWith('filter gradient') && !tf.getKernel(tf.Conv2DBackpropFilter, 'wasm');
    const seconds = missing ? undefined : await medianSeconds(() => run().dispose(), { warmUp: 2 });
    results.push(seconds && operations / seconds / 1e9);
  }
  return results;
}

const stock = await rates();
registerKernels();
const ours = await rates();
printTable(
  cases.map(({ name }, i) => ({
    kernel: name,
    stock: stock[i] ?? 'missing',
    ours: ours[i],
    'ours / stock': stock[i] && ours[i] / stock[i],
  })),
);
