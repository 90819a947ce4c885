// The program of a worker thread. It has a tfjs engine and a WebAssembly heap of its own.
import { parentPort, workerData } from 'node:worker_threads';
import { startBackend } from '../../src/node/backends/choose.js';
import { follow } from '../loop/loop.js';
import { SharedMemoryGroup } from './shared-memory.js';
import type { ThreadData } from './threads.js';

const { job, memory, rank } = workerData as ThreadData;
// It stays until worker 0 ends it, so that an exit of its own always means a death.
parentPort?.ref();
await startBackend(job.settings.backend);
await follow(job, new SharedMemoryGroup(memory, rank, job.settings.workers));
