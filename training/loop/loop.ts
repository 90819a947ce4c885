import { setImmediate } from 'node:timers/promises';
import * as tf from '@tensorflow/tfjs-core';
import type { Images } from '../data/images.js';
import { anyOf, type Group } from '../parallel/group.js';
import type { Checkpoint } from '../run/checkpoint-format.js';
import type { Losses } from '../run/metrics.js';
import type { Settings } from '../settings/settings.js';
import { Pace } from './pace.js';
import type { Recorder } from './recorder.js';
import { Trainer } from './trainer.js';

/** Where a run stands. The losses are recent means, and the distance is that of the last scoring. */
export interface Progress extends Partial<Losses> {
  iteration: number;
  iterations: number;
  pixelFrechet?: number;
  secondsLeft?: number;
}

/** All that a worker needs to take part in a run. */
export interface Job {
  settings: Settings;
  images: Images;
  checkpoint?: Checkpoint;
}

/** Whether there is another iteration. All workers get the same answer, whichever of them has the signal. */
async function goesOn(
  { iteration, settings }: Trainer,
  group: Group,
  signal?: AbortSignal,
): Promise<boolean> {
  if (iteration === settings.iterations) return false;
  // Signals come through the event loop, which the back ends on the CPU never turn.
  await setImmediate();
  return !(await anyOf(group, signal?.aborted ?? false));
}

/** Worker 0's loop, to the end or to the signal. Returns the median seconds of an iteration. */
export async function lead(
  trainer: Trainer,
  group: Group,
  recorder: Recorder,
  { signal, onProgress }: { signal?: AbortSignal; onProgress?(progress: Progress): void },
): Promise<number | null> {
  const { iterations, backend } = trainer.settings;
  const queuesWork = backend === 'webgpu' || backend === 'cuda';
  const pace = new Pace();
  for (let began = performance.now(); await goesOn(trainer, group, signal); began = performance.now()) {
    const hasRead = await recorder.observe(await trainer.step(group));
    pace.add(began);
    if (hasRead && queuesWork) pace.level();
    await recorder.record();

    const { iteration } = trainer;
    const { losses, pixelFrechet } = recorder;
    const secondsLeft = pace.forecast(iterations - iteration);
    onProgress?.({ iteration, iterations, ...losses.means(), pixelFrechet, secondsLeft });
  }
  await recorder.save();
  return pace.median();
}

/** The loop of every other worker, on the active back end. */
export async function follow(job: Job, group: Group, signal?: AbortSignal): Promise<void> {
  const trainer = new Trainer(job.settings, job.images, group.rank);
  try {
    if (job.checkpoint) await trainer.restore(job.checkpoint);
    while (await goesOn(trainer, group, signal)) tf.dispose(await trainer.step(group));
  } finally {
    trainer.dispose();
  }
}
