import { appendFileSync, cpSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { InputError } from '../../src/errors.js';
import { train } from '../../training/index.js';
import { readRun } from '../../training/run/folder.js';
import { contents, finalState, freshOut, noiseFile, small } from './small-run.js';

const options = { ...small, iterations: 6, dSteps: 2, logEvery: 2, checkpointEvery: 2 };

/** All that a run ends with, other than its older checkpoints. */
async function outcome(out) {
  const files = Object.entries(contents(out)).filter(([name]) => !name.startsWith('checkpoints'));
  return { files: Object.fromEntries(files), metrics: readRun(out).metrics, state: await finalState(out) };
}

const whole = freshOut();
beforeAll(() => train({ ...options, out: whole }));

function copyOfWhole() {
  const out = freshOut();
  cpSync(whole, out, { recursive: true });
  return { out, checkpoint: (iteration) => join(out, 'checkpoints', `0000000${iteration}.safetensors`) };
}

async function resume(out, more) {
  const warnings = [];
  const result = await train({
    out,
    resume: true,
    monitor: { warn: (text) => warnings.push(text) },
    ...more,
  });
  return { ...result, warnings: warnings.join('\n') };
}

test('3 iterations, a resume and 3 more leave what 6 leave, bit for bit', async () => {
  const out = freshOut();
  await train({ ...options, iterations: 3, out });
  await resume(out, { iterations: 6 });
  expect(await outcome(out)).toEqual(await outcome(whole));
});

test.each([0, 4])('a run that is stopped at iteration %i saves, and resumes to the same end', async (at) => {
  const [out, controller] = [freshOut(), new AbortController()];
  const stop = ({ iteration }) => iteration === at && controller.abort();
  const stopped = await train({
    ...options,
    out,
    signal: controller.signal,
    onStart: stop,
    onProgress: stop,
  });
  expect(stopped).toMatchObject({ status: 'stopped', iterations: at });
  expect((await finalState(out)).iteration).toBe(at);
  await resume(out);
  expect(await outcome(out)).toEqual(await outcome(whole));
});

test('damaged checkpoints are passed over with a warning, and a torn row is dropped', async () => {
  const { out, checkpoint } = copyOfWhole();
  const bytes = readFileSync(checkpoint(6));
  bytes[bytes.length >> 1] ^= 1;
  writeFileSync(checkpoint(6), bytes);
  truncateSync(checkpoint(4), 5);
  appendFileSync(join(out, 'metrics.jsonl'), '{"iteration":8,"discrim');
  expect((await resume(out)).warnings).toMatch(
    /00000006.safetensors is damaged.*\n.*00000004.safetensors is damaged/,
  );
  expect(await outcome(out)).toEqual(await outcome(whole));
});

test('a run with no whole checkpoint is refused, and one with none at all starts afresh', async () => {
  const { out, checkpoint } = copyOfWhole();
  for (const iteration of [2, 4, 6]) truncateSync(checkpoint(iteration), 0);
  await expect(resume(out)).rejects.toThrow(/every checkpoint .* is damaged/);
  rmSync(join(out, 'checkpoints'), { recursive: true });
  expect((await resume(out)).warnings).toContain('starts afresh');
  expect(await outcome(out)).toEqual(await outcome(whole));
});

test("a job script's one command starts the run, and changes nothing once it is done", async () => {
  const out = freshOut();
  await resume(out, { ...options, preset: 'tiny' });
  const before = contents(out);
  const again = await resume(out, { ...options, preset: 'tiny' });
  expect(again).toMatchObject({ status: 'done', iterations: 6, secondsPerIteration: null });
  expect(contents(out)).toEqual(before);
});

test.each([
  [{ data: noiseFile(1) }, 'not what this run was trained on'],
  [{ generatorWidth: 3 }, 'cannot change --generator-width from 2 to 3'],
  [{ preset: 'small' }, 'cannot change --preset'],
  [{ optimizer: 'adam' }, 'cannot change --optimizer'],
  [{ iterations: 5 }, 'at least 6'],
  [{ resume: false }, 'already holds a run'],
])('a resume that changes the run is refused (%#), and writes nothing', async (change, message) => {
  const { out } = copyOfWhole();
  const error = await resume(out, change).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(message);
  expect(contents(out)).toEqual(contents(whole));
});

test('the same images may have moved, and a change of arithmetic is warned of', async () => {
  const { out } = copyOfWhole();
  const data = noiseFile();
  expect((await resume(out, { data, microBatch: 2 })).warnings).toContain('microBatch changes from 4 to 2');
  expect(readRun(out).settings).toMatchObject({ data, microBatch: 2 });
});
