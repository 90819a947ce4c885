import * as tf from '@tensorflow/tfjs';
import { startBackend } from './choose.js';
import type { Finding } from './diagnose.js';
import { BackendError } from './launcher.js';
import type { BackendName } from './names.js';

const channels = 128;
const side = 16;
const largestBatch = 1024;
const enoughSeconds = 0.03;

/** Times a 3×3 convolution of ones, and checks its result. Each term of the sum counts two operations. */
async function convolve(batch: number): Promise<{ seconds: number; operations: number }> {
  const x = tf.ones<tf.Rank.R4>([batch, side + 2, side + 2, channels]);
  const filter = tf.ones<tf.Rank.R4>([3, 3, channels, channels]);
  const terms = 9 * channels;
  let seconds = Infinity;
  // The first run uploads, compiles and tunes.
  for (let run = 0; run < 3; run++) {
    const start = performance.now();
    const last = tf.tidy(() =>
      tf.slice(tf.conv2d(x, filter, 1, 'valid'), [batch - 1, side - 1, side - 1, 0]),
    );
    const [value] = await last.data();
    seconds = Math.min(seconds, (performance.now() - start) / 1000);
    last.dispose();
    if (!(Math.abs(value - terms) < 1))
      throw new Error(`a test convolution gave ${value} instead of ${terms}`);
  }
  tf.dispose([x, filter]);
  return { seconds, operations: 2 * terms * batch * side * side * channels };
}

async function measureGflops(): Promise<number> {
  for (let batch = 1; ; batch *= 4) {
    const { seconds, operations } = await convolve(batch);
    if (seconds > enoughSeconds || batch === largestBatch) return operations / seconds / 1e9;
  }
}

/** Starts a back end in this process and measures it. */
export async function examine(name: BackendName): Promise<Finding> {
  try {
    const { device } = await startBackend(name);
    return { name, works: true, device, gflops: Number((await measureGflops()).toPrecision(3)) };
  } catch (error) {
    if (error instanceof BackendError) return { name, works: false, cause: error.reason, fix: error.fix };
    throw error;
  }
}
