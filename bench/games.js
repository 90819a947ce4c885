// Times `auto` on a game with uniform payoffs, to a duality gap of 1e-6, beside the simplex and
// interior-point methods of native HiGHS. Where HiGHS runs out of time, its figures are bounds.
//
//   node bench/games.js [SIZE = 1000] [SECONDS FOR EACH METHOD OF HIGHS = 120]
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { matrixGame, solve } from '../dist/src/index.js';
import { Random } from '../dist/src/random.js';
import { medianSeconds, peer, printTable } from './harness.js';

const [size = 1000, limit = 120] = process.argv.slice(2).map(Number);
const random = new Random(1);
const A = { rows: size, columns: size, values: new Float64Array(size * size).map(() => random.uniform()) };

let ours;
const run = async () => (ours = await solve(matrixGame(A), { tolerance: 1e-6 }));
const seconds = await medianSeconds(run, { repeats: 3, warmUp: 0 });
const table = [
  {
    solver: 'auto',
    seconds,
    value: ours.objective.toFixed(7),
    iterations: ours.iterations,
    gap: ours.residual,
  },
];

const folder = mkdtempSync(join(tmpdir(), 'game-'));
try {
  writeFileSync(join(folder, 'payoffs'), A.values);
  for (const method of ['simplex', 'ipm']) {
    const theirs = JSON.parse(peer('game_highs.py', [join(folder, 'payoffs'), size, method, limit]));
    const figure = (x) => (theirs.finished ? x : `over ${x.toPrecision(3)}`);
    table.push({
      solver: `HiGHS ${method}`,
      seconds: figure(theirs.seconds),
      value: theirs.finished ? theirs.value.toFixed(7) : '',
      'times slower': figure(theirs.seconds / seconds),
    });
  }
} finally {
  rmSync(folder, { recursive: true });
}
printTable(table);
