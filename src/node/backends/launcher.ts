import type { BackendName } from './names.js';

/** Makes one back end tfjs's active one and describes its device, or throws a `BackendError`. */
export type Launcher = (needs: { realGpu: boolean }) => Promise<string>;

/** A back end that cannot start here, with the way to make it. */
export class BackendError extends Error {
  override readonly name = 'BackendError';

  constructor(
    readonly backend: BackendName,
    readonly reason: string,
    readonly fix: string,
  ) {
    super(`The ${backend} back end cannot start: ${reason}.\nFix: ${fix}`);
  }
}

/** `tf.setBackend`, which reports a failure only by its value. */
export async function activate(registeredName: string): Promise<void> {
  const tf = await import('@tensorflow/tfjs');
  if (!(await tf.setBackend(registeredName)))
    throw new Error(`tfjs could not initialize '${registeredName}'`);
}
