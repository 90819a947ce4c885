import { describe, expect, test } from 'vitest';
import { InputError, quadraticProgram, solve } from '../../../src/index.js';
import { Random } from '../../../src/random.js';
import { expectInfeasible, expectNear, expectOptimal, expectUnbounded } from './check.js';
import { hs35, randomProgram, wyndor } from './programs.js';

const solved = (input, options = {}) => solve(quadraticProgram(input), { tolerance: 1e-9, ...options });

describe.each([true, false])('with factorize %s', (factorize) => {
  test('duals are the rates at which a maximum changes', async () => {
    const result = await solved({ ...wyndor, factorize });
    expectNear([...result.x, ...result.y, result.objective], [2, 6, 0, 1.5, 1, 36]);
  });

  test('duals are the rates at which a minimum changes', async () => {
    const result = await solved({ ...hs35, factorize });
    expectNear([...result.x, ...result.y, result.objective], [4 / 3, 7 / 9, 4 / 9, -2 / 9, 1 / 9]);
  });

  test('a concave maximisation has reduced costs at its bounds', async () => {
    const quadratic = [
      [-2, 0],
      [0, -2],
    ];
    const result = await solved({
      sense: 'maximize',
      cost: [6, -2],
      quadratic,
      lower: 0,
      upper: 1,
      factorize,
    });
    expectNear([...result.x, ...result.reducedCosts, result.objective], [1, 0, 4, -2, 5]);
  });

  test.each([
    ['no variables', { cost: [], constant: 3 }, 3],
    ['no rows', { cost: [1, -2], lower: -1, upper: 4 }, -9],
    [
      'no rows or bounds',
      {
        cost: [-2, -2],
        quadratic: [
          [2, 1],
          [1, 2],
        ],
      },
      -4 / 3,
    ],
    [
      'no cost',
      {
        cost: [0, 0],
        constraints: [
          [1, 1],
          [1, -1],
        ],
        rowLower: [2, 1],
        rowUpper: [2, 1],
      },
      0,
    ],
    [
      'an empty row and column',
      {
        cost: [1, 1],
        constraints: [
          [0, 0],
          [2, 0],
        ],
        rowLower: [-1, 4],
        lower: 1,
      },
      3,
    ],
    [
      'only fixed variables',
      { cost: [1, 2], constraints: [[0.1, 0.2]], rowUpper: 0.3, lower: 1, upper: 1 },
      3,
    ],
    ['a row that forces its variables', { cost: [-1, -3], constraints: [[1, 2]], rowUpper: 0, lower: 0 }, 0],
    [
      'a repeated equality',
      {
        cost: [1, 2],
        constraints: [
          [1, 1],
          [2, 2],
        ],
        rowLower: [1, 2],
        rowUpper: [1, 2],
        lower: 0,
      },
      1,
    ],
    ['1e20 for no bound', { cost: [1], constraints: [[1]], rowLower: 2, rowUpper: 1e20, lower: -1e30 }, 2],
    ['a solution far away', { cost: [1, 1], constraints: [[1e-6, 2e-6]], rowLower: 1e6, lower: 0 }, 5e11],
    ['large bounds that never bind', { ...wyndor, rowLower: -1e12, lower: -1e15, upper: 1e15 }, 36],
    [
      'a large bound beside a small one',
      {
        cost: [1, 2],
        constraints: [
          [1, 1],
          [1, -1],
        ],
        rowLower: [1, -1e12],
        lower: 0,
      },
      1,
    ],
    [
      'entries given twice',
      {
        cost: [1],
        constraints: { rows: 1, columns: 1, rowIndices: [0, 0], columnIndices: [0, 0], values: [1, 3] },
        rowLower: 2,
      },
      0.5,
    ],
  ])('solves a program with %s', async (_name, input, optimum) => {
    const result = await solved({ ...input, factorize });
    expectOptimal(input, result, 1.01e-9);
    expect(Math.abs(result.objective - optimum)).toBeLessThan(1e-7 * (1 + Math.abs(optimum)));
  });

  test.each([
    ['an empty row', { cost: [1], constraints: [[0]], rowLower: 1, lower: 0 }],
    ['rows without variables', { cost: [], constraints: [[]], rowLower: 1 }],
    ['a row against a bound', { cost: [1], constraints: [[2]], rowLower: 3, upper: 1 }],
    [
      'a narrow miss',
      {
        cost: [1, 1],
        constraints: [
          [1, 1],
          [1, 1],
        ],
        rowLower: [1.0001, -5],
        rowUpper: [5, 1],
      },
    ],
    [
      'a ray as well',
      {
        cost: [0, -1],
        constraints: [
          [1, 0],
          [1, 0],
        ],
        rowLower: [1, -1],
        rowUpper: [2, 0],
      },
    ],
  ])('proves infeasible a program with %s', async (_name, input) => {
    expectInfeasible(input, await solved({ ...input, factorize }));
  });

  test.each([
    ['no constraints', { cost: [1] }],
    [
      'a ray along a row',
      { sense: 'maximize', cost: [1, 1], constraints: [[1, -2]], rowLower: 3, rowUpper: 3 },
    ],
    [
      'a flat direction of Q',
      {
        cost: [1, 0],
        quadratic: [
          [1, 1],
          [1, 1],
        ],
      },
    ],
  ])('proves unbounded a program with %s', async (_name, input) => {
    expectUnbounded(input, await solved({ ...input, factorize }));
  });

  test('slight curvature is not taken for a ray', async () => {
    const result = await solved({ cost: [-1], quadratic: [[1e-12]], factorize });
    expect(result.x[0] / 1e12).toBeCloseTo(1, 6);
  });
});

test.each(['auto', 'pdhg'])('crossed bounds are infeasible at once for %s, and named', async (method) => {
  const result = await solved({ cost: [1, 1], lower: [0, 2], upper: 1 }, { method });
  expect(result).toMatchObject({
    status: 'infeasible',
    iterations: 0,
    message: expect.stringMatching(/Variable 1 /),
  });
});

test('a start from an earlier result needs no iteration', async () => {
  for (const input of [wyndor, hs35]) {
    expect(await solved(input, { start: await solved(input), tolerance: 1e-7 })).toMatchObject({
      status: 'converged',
      iterations: 0,
    });
  }
});

test('a run gives the same bits every time, and stops exactly at its limit', async () => {
  const problem = quadraticProgram(randomProgram(4, { curved: true, size: 40 }));
  const run = () => solve(problem, { tolerance: 0, maxIterations: 77 });
  const [first, second] = [await run(), await run()];
  expect(first.iterations).toBe(77);
  expect({ ...second, seconds: 0 }).toEqual({ ...first, seconds: 0 });
});

test.each([
  ['pdhg', wyndor, 36],
  ['fast-rfb', wyndor, 36],
  ['fast-rfb', hs35, 1 / 9],
  ['fbf', hs35, 1 / 9],
])('the named method %s solves the Lagrangian', async (method, input, optimum) => {
  const result = await solved(input, { method, tolerance: 1e-6 });
  expectOptimal(input, result, 1.01e-6);
  expect(result.objective).toBeCloseTo(optimum, 3);
});

describe('convexity', () => {
  const withQ =
    (quadratic, rest = {}) =>
    () =>
      quadraticProgram({ cost: Array(quadratic.rows ?? quadratic.length).fill(0), quadratic, ...rest });

  /** A sum of squares of random sums, whose factor fills in, less `dent` times one more square. */
  function largeMatrix(size, dent) {
    const random = new Random(size);
    const matrix = { rows: size, columns: size, rowIndices: [], columnIndices: [], values: [] };
    const addSquare = (nodes, weight) => {
      for (const i of nodes) {
        for (const j of nodes) {
          matrix.rowIndices.push(i);
          matrix.columnIndices.push(j);
          matrix.values.push(weight);
        }
      }
    };
    for (let i = 0; i < size; i++)
      addSquare([i, random.integer(size), random.integer(size), random.integer(size)], 1);
    addSquare([1, 2, 3, 4, 5, 6], -dent);
    return matrix;
  }

  test.each([
    [
      'a negative diagonal',
      [
        [1, 0],
        [0, -1e-12],
      ],
    ],
    [
      'a product of two variables',
      [
        [0, 1],
        [1, 0],
      ],
    ],
    [
      'convex pairs only',
      [
        [1, -0.51, -0.51],
        [-0.51, 1, -0.51],
        [-0.51, -0.51, 1],
      ],
    ],
    [
      'a fault hidden by units',
      [
        [1e12, 1.001],
        [1.001, 1e-12],
      ],
    ],
  ])('refuses Q with %s', (_name, quadratic) => {
    expect(withQ(quadratic)).toThrow(/not convex/);
  });

  test('refuses to maximise a convex function', () => {
    expect(withQ([[1]], { sense: 'maximize' })).toThrow(/negative semidefinite/);
  });

  test('accepts a singular Q that was rounded to float32', () => {
    const v = Array.from({ length: 30 }, (_, i) => Math.sin(i + 1));
    expect(withQ(v.map((a) => v.map((b) => Math.fround(a * b))))).not.toThrow();
  });

  test.each([300, 12_000])('tells a sparse Q of size %d from one with a dent', (size) => {
    expect(withQ(largeMatrix(size, 0))).not.toThrow();
    expect(withQ(largeMatrix(size, 0.5))).toThrow(/not convex/);
  });
});

test.each([
  [{ cost: [1], uper: 1 }, /uper/],
  [{ cost: [1, NaN] }, /cost\[1\]/],
  [{}, /cost must be an array/],
  [{ cost: [1], sense: 'max' }, /'minimize' or 'maximize'/],
  [{ cost: [1], constant: Infinity }, /constant/],
  [{ cost: [1], lower: [0, 0] }, /lower must have 1 entries/],
  [{ cost: [1], upper: [NaN] }, /upper\[0\]/],
  [{ cost: [1], lower: Infinity }, /-Infinity for no bound/],
  [{ cost: [1], constraints: [[1, 2]], rowUpper: 1 }, /must have 1 columns/],
  [{ cost: [1], constraints: [[1]] }, /needs rowLower, rowUpper/],
  [{ cost: [1], rowUpper: 1 }, /without constraints/],
  [{ cost: [1, 1], quadratic: [[1, 0]] }, /must have 2 rows/],
  [
    {
      cost: [1, 1],
      quadratic: [
        [2, 1],
        [0, 2],
      ],
    },
    /symmetric.*both triangles/,
  ],
  [
    {
      cost: [1],
      constraints: { rows: 1e9, columns: 1, rowIndices: [], columnIndices: [], values: [] },
      rowUpper: 1,
    },
    /too large/,
  ],
])('refuses %j', (input, message) => {
  expect(() => quadraticProgram(input)).toThrow(InputError);
  expect(() => quadraticProgram(input)).toThrow(message);
});
