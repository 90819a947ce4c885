// Counts what passes between JavaScript and the device of the active back end: webgpu, native or cuda.
import * as tf from '@tensorflow/tfjs';

/** TensorFlow ops that only relabel a buffer. */
const free = new Set(['Reshape', 'ExpandDims', 'Identity']);

/**
 * Runs `work`, and returns its kernel launches, its read-backs, the bytes of each upload, and the most
 * bytes that tensors held at once (on webgpu, with the free buffers that tfjs keeps for reuse). On native and cuda a launch is one TensorFlow op, and integer tensors
 * (shapes and axes) are no uploads, since they stay on the host.
 */
export async function countTraffic(work) {
  const backend = tf.backend();
  const { state } = tf.engine();
  const traffic = { launches: 0, readBacks: 0, uploads: [], peakBytes: 0 };
  const undo = [];
  function watch(owner, method, see) {
    const original = owner[method];
    owner[method] = function (...args) {
      see(...args);
      return original.apply(this, args);
    };
    undo.push(() => (owner[method] = original));
  }

  if (tf.getBackend() === 'webgpu') {
    watch(GPUComputePassEncoder.prototype, 'dispatchWorkgroups', () => {
      traffic.launches++;
      traffic.peakBytes = Math.max(traffic.peakBytes, backend.memory().numBytesAllocatedInGPU);
    });
    watch(backend, 'getBufferData', () => traffic.readBacks++);
    watch(backend, 'uploadToGPU', (dataId) => {
      const { resource, values } = backend.tensorMap.get(dataId);
      if (!resource && values) traffic.uploads.push(4 * values.length);
    });
  } else {
    // The binding's own methods are read-only.
    const { binding } = backend;
    backend.binding = Object.create(binding, {
      ...Object.fromEntries(
        ['executeOp', 'tensorDataSync', 'createTensor'].map((name) => [
          name,
          { value: binding[name], writable: true },
        ]),
      ),
    });
    undo.push(() => (backend.binding = binding));
    watch(backend.binding, 'executeOp', (name) => (traffic.launches += free.has(name) ? 0 : 1));
    watch(backend.binding, 'tensorDataSync', () => traffic.readBacks++);
    watch(backend.binding, 'createTensor', (_shape, dtype, values) => {
      if (dtype === binding.TF_FLOAT) traffic.uploads.push(values.byteLength);
    });
    watch(
      tf.engine(),
      'disposeTensor',
      () => (traffic.peakBytes = Math.max(traffic.peakBytes, state.numBytes)),
    );
  }
  try {
    await work();
  } finally {
    for (const restore of undo.reverse()) restore();
  }
  return traffic;
}
