import { Worker } from 'node:worker_threads';
import { messageOf } from '../../src/errors.js';
import type { Job } from '../loop/loop.js';
import { alone, type Group } from './group.js';
import { groupMemory, SharedMemoryGroup } from './shared-memory.js';

export interface ThreadData {
  job: Job;
  memory: SharedArrayBuffer;
  rank: number;
}

/** Runs `lead` as worker 0, beside a thread for each other worker of the job. */
export async function withThreads<T>(job: Job, lead: (group: Group) => Promise<T>): Promise<T> {
  const size = job.settings.workers;
  if (size === 1) return lead(alone);
  const memory = groupMemory(size);
  const group = new SharedMemoryGroup(memory, 0, size);
  const threads: Worker[] = [];
  try {
    for (let rank = 1; rank < size; rank++) {
      const workerData: ThreadData = { job, memory, rank };
      const died = (cause: string): void =>
        group.fail(new Error(`worker ${rank} died (${cause}). --resume goes on from the last checkpoint.`));
      // Some of Node's own flags, such as --input-type, are errors in a thread that runs a file.
      const thread = new Worker(new URL('thread.js', import.meta.url), { workerData, execArgv: [] });
      thread.on('error', (error) => died(messageOf(error)));
      thread.on('exit', (status) => died(`exit status ${status}`));
      threads.push(thread);
    }
    return await lead(group);
  } finally {
    await Promise.all(threads.map((thread) => thread.terminate()));
  }
}
