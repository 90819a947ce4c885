import { workerData } from 'node:worker_threads';
import { type FirstPass, runFirstPass } from './first-pass.js';

runFirstPass(workerData as FirstPass);
