import { join } from 'node:path';
import { test } from 'vitest';

/** A path inside the public data sets, which are not part of the repository. */
export const dataPath = (...parts) => join(process.env.SADDLE_DATA ?? '', ...parts);

/** `test`, where SADDLE_DATA names the data folder; a reported skip elsewhere. */
export const testWithData = process.env.SADDLE_DATA ? test : test.skip;

if (!process.env.SADDLE_DATA)
  console.warn('SKIPPED: tests on the public data sets. Set SADDLE_DATA to run them.');
