import { createRequire } from 'node:module';
import { cpus } from 'node:os';
import type { KernelBackend } from '@tensorflow/tfjs-core';
import { messageOf } from '../../errors.js';
import { activate, BackendError, type Launcher } from './launcher.js';
import { findPeer, requireWithOurTfjs, tryInChild } from './peers.js';

const packages = { cuda: '@tensorflow/tfjs-node-gpu', native: '@tensorflow/tfjs-node' };
type Name = keyof typeof packages;

interface NodeBackend extends KernelBackend {
  isUsingGpuDevice: boolean;
  binding: { TF_Version: string };
}

const installCuda =
  'install the NVIDIA driver, CUDA 11.2 and cuDNN 8.1 (not CUDA 12 or cuDNN 9), for example with ' +
  '`conda install -c conda-forge cudatoolkit=11.2 cudnn=8.1.0 && export LD_LIBRARY_PATH=$CONDA_PREFIX/lib`; ' +
  'or use the webgpu back end, which needs no CUDA';

/** The command that builds a package's binding again. */
export const rebuild = (name: Name): string => `npm rebuild ${packages[name]} --build-addon-from-source`;

/** Whether the user has installed a back end's package, and so expects it to be used. */
export const isInstalled = (name: string): boolean => name in packages && !!findPeer(packages[name as Name]);

function locate(name: Name): string {
  const file = findPeer(packages[name]);
  if (file) return file;
  throw new BackendError(name, `${packages[name]} is not installed`, `npm install ${packages[name]}`);
}

/** Both packages download libtensorflow and their binding as they are installed, which often fails. */
function unloadable(name: Name, message: string): BackendError {
  const reason = /tfjs_binding\.node\) can not/.test(message)
    ? 'its binding was not built'
    : message.split('\n')[0];
  return new BackendError(name, `${packages[name]} does not load (${reason})`, rebuild(name));
}

/** Loads one of the two packages, and returns its back end. */
export async function loadTensorFlow(name: Name): Promise<NodeBackend> {
  const file = locate(name);
  process.env.TF_CPP_MIN_LOG_LEVEL ??= '3';
  // TensorFlow turns oneDNN on only for the newest processors. Without it, convolutions' gradients are
  // two to five times slower.
  if (name === 'native' && process.arch === 'x64') process.env.TF_ENABLE_ONEDNN_OPTS ??= '1';
  // Both packages call these two, which Node 22 warns about and Node 23 removed (tensorflow/tfjs#8609).
  const util = createRequire(import.meta.url)('node:util') as Record<string, unknown>;
  util.isArray = Array.isArray;
  util.isNullOrUndefined = (value: unknown) => value == null;
  try {
    requireWithOurTfjs(file);
  } catch (error) {
    throw unloadable(name, messageOf(error));
  }
  const backend = await loaded();
  if (!backend) throw unloadable(name, 'it registered no back end');
  return backend;
}

/** The two packages register under one name, and a process can hold only one of them. */
async function loaded(): Promise<NodeBackend | undefined> {
  const tf = await import('@tensorflow/tfjs');
  return (tf.findBackend('tensorflow') as NodeBackend | null) ?? undefined;
}

/** The name of the GPU that TensorFlow finds. Without one, tfjs-node-gpu runs on the CPU and says nothing. */
async function findGpu(): Promise<string> {
  locate('cuda');
  const { answer, log, failure } = await tryInChild<boolean | string>(
    `async (url) => (await import(url)).loadTensorFlow('cuda')
      .then((backend) => backend.isUsingGpuDevice, (error) => error.reason ?? error.message)`,
    [import.meta.url],
    { TF_CPP_MIN_LOG_LEVEL: '0', TF_FORCE_GPU_ALLOW_GROWTH: 'true' },
  );
  if (answer === undefined) throw unloadable('cuda', failure);
  if (typeof answer === 'string') throw new BackendError('cuda', answer, rebuild('cuda'));
  // The binding takes the last device that TensorFlow lists.
  if (answer) return [...log.matchAll(/device: \d+, name: ([^,]+)/g)].at(-1)?.[1] ?? 'an NVIDIA GPU';
  const missing = new Set(
    [...log.matchAll(/Could not load dynamic library '(.+?)'/g)].map((match) => match[1]),
  );
  const why = missing.size > 0 ? `cannot load ${[...missing].join(', ')}` : 'finds no GPU';
  throw new BackendError('cuda', `TensorFlow ${why}, and falls back to the CPU`, installCuda);
}

/** TensorFlow's C library on an NVIDIA GPU. */
export const launchCuda: Launcher = async () => {
  const present = await loaded();
  const device = present ? 'an NVIDIA GPU' : await findGpu();
  const backend = present ?? (await loadTensorFlow('cuda'));
  if (!backend.isUsingGpuDevice) {
    const fix = `load ${packages.cuda} and not ${packages.native}; \`tfjs-saddle doctor\` checks CUDA`;
    throw new BackendError('cuda', 'this process already runs TensorFlow on the CPU', fix);
  }
  await activate('tensorflow');
  return `${device}, TensorFlow ${backend.binding.TF_Version}`;
};

/** TensorFlow's C library on the CPU. */
export const launchNative: Launcher = async () => {
  const backend = (await loaded()) ?? (await loadTensorFlow('native'));
  if (backend.isUsingGpuDevice) {
    throw new BackendError(
      'native',
      'this process already runs TensorFlow on a GPU',
      'use the cuda back end',
    );
  }
  await activate('tensorflow');
  return `${cpus()[0]?.model.trim() ?? 'the CPU'}, TensorFlow ${backend.binding.TF_Version}`;
};
