// TensorFlow's own ops, through the binding of tfjs-node and tfjs-node-gpu. Every op that is used in this
// folder has a CPU and a GPU kernel in libtensorflow 2.9, which those packages ship.
import * as tf from '@tensorflow/tfjs-core';

type Attribute = { name: string; type: number; value: unknown };

/** The members of `NodeJSKernelBackend` that a raw op needs. */
interface NodeBackend {
  isUsingGpuDevice: boolean;
  binding: Record<'TF_ATTR_FLOAT' | 'TF_ATTR_BOOL', number>;
  executeMultipleOutputs(name: string, attrs: Attribute[], inputs: tf.Tensor[], outputs: number): tf.Tensor[];
}

const nodeBackend = (): NodeBackend => tf.backend() as unknown as NodeBackend;

export const onGpu = (): boolean => nodeBackend().isUsingGpuDevice;

/** Runs an op, whose numeric attributes are floats. TensorFlow infers the attributes that are types from the inputs. */
export function rawOp(
  name: string,
  inputs: tf.Tensor[],
  attrs: Record<string, number | boolean> = {},
  outputs = 1,
): tf.Tensor[] {
  const backend = nodeBackend();
  const { TF_ATTR_BOOL, TF_ATTR_FLOAT } = backend.binding;
  const attributes = Object.entries(attrs).map(([key, value]) => ({
    name: key,
    type: typeof value === 'boolean' ? TF_ATTR_BOOL : TF_ATTR_FLOAT,
    value,
  }));
  return backend.executeMultipleOutputs(name, attributes, inputs, outputs);
}

/** Runs an op that has one output and no attributes. */
export const apply = (name: string, ...inputs: tf.Tensor[]): tf.Tensor => rawOp(name, inputs)[0];
