import { join } from 'node:path';
import { appendFlushed } from '../run/atomic.js';
import { readRows, type WeightKind } from '../run/metrics.js';
import { checkVersion, formatVersion } from '../run/version.js';
import type { Scores } from './scorer.js';

const evaluationsFile = 'evaluations.jsonl';

/** What one call of `evaluate` found. */
export interface Evaluation {
  /** The iteration of the checkpoint that was scored. */
  iteration: number;
  samples: number;
  seed: number;
  realImages: number;
  /** The SHA-256 of the real images' pixels. */
  dataChecksum: string;
  weights: Partial<Record<WeightKind, Scores>>;
}

/** Adds to the run's record, so that a quick evaluation never replaces one that took hours. */
export function appendEvaluation(folder: string, evaluation: Evaluation): Promise<void> {
  const line = JSON.stringify({ version: formatVersion, ...evaluation });
  return appendFlushed(join(folder, evaluationsFile), `${line}\n`);
}

/** A run's evaluations, oldest first. */
export function readEvaluations(folder: string): Evaluation[] {
  const path = join(folder, evaluationsFile);
  const rows = readRows<Evaluation & { version: number }>(path);
  for (const { version } of rows) checkVersion(path, version);
  return rows;
}
