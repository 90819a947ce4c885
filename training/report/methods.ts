import type { Run } from '../run/folder.js';
import type { Settings } from '../settings/settings.js';

/** Runs that differ only in their seed, their length and how they were recorded. */
export interface Method {
  name: string;
  /** The settings that they share, by the names of their flags. */
  settings: Map<string, string>;
  runs: Run[];
}

/** Settings that do not make a run one of another method. The data is told apart by its checksum. */
const INCIDENTAL = new Set<string>([
  'preset',
  'data',
  'seed',
  'iterations',
  'backend',
  'workers',
  'microBatch',
  'checkpointEvery',
  'keepCheckpoints',
  'logEvery',
  'scoreEvery',
  'scoreAverages',
  'fid',
  'fidSamples',
  'inception',
] satisfies (keyof Settings)[]);

function definingSettings({ settings, dataChecksum }: Run): Map<string, string> {
  const flags = Object.entries(settings)
    .filter(([key, value]) => !INCIDENTAL.has(key) && value !== undefined)
    .map(
      ([key, value]) =>
        [key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`), String(value)] as const,
    );
  return new Map([...flags.sort(), ['data checksum', dataChecksum.slice(0, 8)]]);
}

/** Sorts runs into methods. One is named for its optimizer, and for what sets it apart from others of that optimizer. */
export function groupByMethod(runs: readonly Run[]): Method[] {
  const groups = new Map<string, Method>();
  for (const run of runs) {
    const settings = definingSettings(run);
    const key = JSON.stringify([...settings]);
    if (!groups.has(key)) groups.set(key, { name: run.settings.optimizer, settings, runs: [] });
    groups.get(key)!.runs.push(run);
  }
  const methods = [...groups.values()];
  return methods.map(({ name, settings, runs: own }) => {
    const siblings = methods.filter((other) => other.name === name);
    const apart = [...settings].filter(([flag, value]) =>
      siblings.some((other) => other.settings.get(flag) !== value),
    );
    return {
      name: [name, ...apart.map((setting) => setting.join(' '))].join(', '),
      settings,
      runs: own.sort((a, b) => a.settings.seed - b.settings.seed),
    };
  });
}
