// TensorFlow's own ops, through the binding of tfjs-node and tfjs-node-gpu. Every op that is used in this
// folder has a CPU and a GPU kernel in libtensorflow 2.9, which those packages ship.
import * as tf from '@tensorflow/tfjs-core';

type Attribute = { name: string; type: number; value: unknown };

/** The members of `NodeJSKernelBackend` that a raw op needs. */
interface NodeBackend {
  isUsingGpuDevice: boolean;
  binding: Record<'TF_FLOAT' | 'TF_ATTR_FLOAT' | 'TF_ATTR_BOOL', number> & {
    createTensor(shape: number[], dtype: number, values: Float32Array): number;
    deleteTensor(handle: number): void;
    executeOp(name: string, attrs: Attribute[], inputs: number[], outputs: number): object[];
  };
  getInputTensorIds(tensors: tf.Tensor[]): number[];
  createOutputTensor(output: object): tf.Tensor;
}

/** A tensor, or a float32 scalar. */
type Operand = tf.Tensor | number;

const nodeBackend = (): NodeBackend => tf.backend() as unknown as NodeBackend;

export const onGpu = (): boolean => nodeBackend().isUsingGpuDevice;

const MOST_SCALARS = 64;

/** The handles of the scalars used last. A step uses the same few for every variable, and a GPU waits for each upload. */
const scalars = new Map<number, number>();

function scalarHandle({ binding }: NodeBackend, value: number): number {
  const handle = scalars.get(value) ?? binding.createTensor([], binding.TF_FLOAT, Float32Array.of(value));
  scalars.delete(value);
  scalars.set(value, handle);
  if (scalars.size > MOST_SCALARS) {
    const [[oldest, stale]] = scalars;
    scalars.delete(oldest);
    binding.deleteTensor(stale);
  }
  return handle;
}

/** Runs an op, whose numeric attributes are floats. TensorFlow infers those that are types from the inputs. */
export function rawOp(
  name: string,
  inputs: Operand[],
  attrs: Record<string, number | boolean> = {},
  outputs = 1,
): tf.Tensor[] {
  const backend = nodeBackend();
  const { binding } = backend;
  const attributes = Object.entries(attrs).map(([key, value]) => ({
    name: key,
    type: typeof value === 'boolean' ? binding.TF_ATTR_BOOL : binding.TF_ATTR_FLOAT,
    value,
  }));
  const handles = inputs.map((input) =>
    typeof input === 'number' ? scalarHandle(backend, input) : backend.getInputTensorIds([input])[0],
  );
  return binding
    .executeOp(name, attributes, handles, outputs)
    .map((output) => backend.createOutputTensor(output));
}

/** Runs an op that has one output and no attributes. */
export const apply = (name: string, ...inputs: Operand[]): tf.Tensor => rawOp(name, inputs)[0];
