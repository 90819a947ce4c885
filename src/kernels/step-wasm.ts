import type { BackendWasm } from '@tensorflow/tfjs-backend-wasm';
import * as tf from '@tensorflow/tfjs-core';
import { base64 } from './generated/step.js';
import { SaddleAdam, type SaddleAdamAttrs, SaddleCombine, type SaddleCombineAttrs } from './step.js';

type Passes = Record<'combine' | 'adam', (...args: number[]) => void>;

const instances = new WeakMap<object, Passes | null>();

/**
 * Whether the active back end has the fused kernel `name`. Those for `wasm` are small enough to be
 * registered here on first use, so that optimizers are fast with no set-up.
 */
export function hasStepKernel(name: string): boolean {
  const backend = tf.backend();
  const backendName = tf.getBackend();
  if (backendName !== 'wasm') return tf.getKernel(name, backendName) !== undefined;
  if (!instances.has(backend)) {
    instances.set(backend, instantiate(backend as BackendWasm));
    for (const config of kernels) if (!tf.getKernel(config.kernelName, 'wasm')) tf.registerKernel(config);
  }
  return instances.get(backend) !== null;
}

/** Null where the module cannot run: without SIMD, or on the shared memory of the threaded build. */
function instantiate(backend: BackendWasm): Passes | null {
  try {
    const { memory } = (backend.wasm as unknown as { asm: { memory: WebAssembly.Memory } }).asm;
    const module = new WebAssembly.Module(Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0)));
    return new WebAssembly.Instance(module, { env: { memory } }).exports as Passes;
  } catch {
    return null;
  }
}

function address(backend: BackendWasm, x: tf.TensorInfo | undefined): number {
  return x ? backend.getMemoryOffset(x.dataId) : 0;
}

const combine: tf.KernelFunc = ({ inputs, attrs, backend }) => {
  const wasm = backend as BackendWasm;
  const { scales } = attrs as SaddleCombineAttrs;
  const { shape } = inputs.a0!;
  const out = wasm.makeOutput(shape, 'float32');
  // prettier-ignore
  instances.get(wasm)!.combine(
    address(wasm, out), 4 * tf.util.sizeFromShape(shape), address(wasm, inputs.base),
    scales[0], address(wasm, inputs.a0), address(wasm, inputs.b0),
    scales[1], address(wasm, inputs.a1), address(wasm, inputs.b1),
    scales[2], address(wasm, inputs.a2), address(wasm, inputs.b2),
  );
  return out;
};

const adam: tf.KernelFunc = ({ inputs, attrs, backend }) => {
  const wasm = backend as BackendWasm;
  const { beta1, beta2, epsilon, mScale, vScale } = attrs as SaddleAdamAttrs;
  const { shape } = inputs.gradient!;
  const outs = [0, 1, 2].map(() => wasm.makeOutput(shape, 'float32'));
  // prettier-ignore
  instances.get(wasm)!.adam(
    address(wasm, outs[0]), address(wasm, outs[1]), address(wasm, outs[2]), 4 * tf.util.sizeFromShape(shape),
    address(wasm, inputs.gradient), address(wasm, inputs.m), address(wasm, inputs.v),
    beta1, beta2, epsilon, mScale, vScale,
  );
  return outs;
};

const kernels: tf.KernelConfig[] = [
  { kernelName: SaddleCombine, backendName: 'wasm', kernelFunc: combine },
  { kernelName: SaddleAdam, backendName: 'wasm', kernelFunc: adam },
];
