import * as tf from '@tensorflow/tfjs';
import { expect, test } from 'vitest';
import {
  cone,
  coneProgram,
  inclusion,
  InputError,
  matrixGame,
  prox,
  saddlePoint,
  separable,
  solve,
} from '../../src/index.js';
import { fittingProblem } from './fitting-problems.js';

const line = (more = {}) => inclusion({ operator: (z) => z, lipschitz: 1, start: [1, 2], ...more });
const program = (more) => coneProgram({ constraints: [[1, 1]], bound: [1], cone: cone.zero(1), ...more });
const admm = (options) =>
  solve(fittingProblem('inertial-admm').problem, { method: 'inertial-admm', ...options });
const sparse = { rows: 2, columns: 2, columnIndices: [0, 1], values: [1, 1] };

test.each([
  [() => solve({}), 'solve takes a problem made by a builder'],
  [() => solve(line(), null), 'takes its options as'],
  [() => solve(line(), { method: 'adam' }), /method must be one of auto, fogda, .* got 'adam'/],
  [() => solve(line(), { method: 'constructor' }), 'method must be one of'],
  [() => solve(line(), { tolerence: 1 }), "has no option 'tolerence'"],
  [() => solve(line(), { stepSize: 1 }), "method 'auto' has no option 'stepSize'"],
  [() => solve(line(), { tolerance: NaN }), 'tolerance must be a number of at least 0, got NaN'],
  [() => solve(line(), { maxIterations: 1.5 }), 'maxIterations must be a whole number'],
  [() => solve(line(), { restart: 'yes' }), 'restart must be true, false or a number'],
  [() => solve(line(), { signal: new AbortController() }), 'signal must be an AbortSignal'],
  [() => solve(line(), { start: [1] }), 'start must have 2 entries, got 1'],
  [() => solve(line(), { method: 'fogda', alpha: 2 }), 'alpha must be a number above 2, got 2'],
  [
    () => solve(line(), { method: 'fast-rfb', alpha: 10, c: 9.5 }),
    'c must lie between alpha/2 = 5 and alpha - 1 = 9, got 9.5',
  ],
  [() => solve(line(), { method: 'frb', stepSize: 0 }), 'stepSize must be a positive number'],
  [() => solve(line(), { method: 'momentum-fb', kappa: 1 }), 'kappa must lie between -1 and 1'],
  [() => solve(line(), { method: 'momentum-fb', kappa: 0.5, stepSize: 2 }), 'stepSize must be below'],
  [
    () => solve(line(), { method: 'deviations', relaxation: (n) => 1 + 2 * n }),
    'relaxation(1) must lie between',
  ],
  [() => solve(line(), { method: 'deviations', deviations: ({ p }) => p }), 'must return an object { u, v }'],
  [
    () => solve(line({ operatorResolvent: (v) => v }), { method: 'accelerated-dr', gamma: 1, eta0: 2 }),
    'eta0 must be at most gamma = 1',
  ],
  [() => admm({ inertia: 'constant', alpha: 0.5 }), 'for constant inertia'],
  [() => admm({ innerSolver: () => [] }), 'innerSolver must yield at least one'],

  [
    () => solve(line({ resolvent: prox.l1(1) }), { method: 'fogda' }),
    /not a penalty. These fit: auto, fast-rfb, deviations/,
  ],
  [() => solve(line({ resolvent: prox.box(0, 1) }), { method: 'anchored-popov' }), 'needs an equation'],
  [() => solve(line(), { method: 'accelerated-dr' }), 'needs operatorResolvent'],
  [() => solve(line(), { method: 'pdhg' }), "'pdhg' does not fit this inclusion problem"],
  [() => solve(matrixGame([[1]]), { method: 'forward-backward' }), 'needs a cocoercive operator'],

  [() => line({ start: [1, NaN] }), 'start[1] must be a finite number, got NaN'],
  [() => line({ start: [] }), 'start must have some entries'],
  [() => line({ operator: undefined }), 'operator must be a function'],
  [() => line({ resolvent: 'box' }), 'resolvent must be a built-in map'],
  [() => line({ lipschitz: -1 }), 'lipschitz must be a number of at least 0'],
  [() => line({ prox: prox.l1(1) }), "inclusion has no option 'prox'"],
  [
    () => solve(line({ operator: () => [1] })),
    'operator must return an array of 2 numbers, got an array of length 1',
  ],
  [() => solve(line({ operator: () => {} })), 'got undefined'],
  [() => solve(line({ operator: async (z) => z })), 'got a promise'],
  [
    () => solve(line({ start: tf.ones([2]), operator: () => [1, 2] })),
    'operator must return a tensor of shape [2]',
  ],
  [() => solve(line({ start: tf.ones([2]), operator: () => tf.scalar(1) })), 'got a tensor of shape []'],
  [() => solve(line({ start: tf.tensor([1, Infinity]) })), 'start[1] must be a finite number, got Infinity'],

  [() => program({ constraints: [[1, 1], [1]] }), 'constraints[1] must have 2 entries, got 1'],
  [() => program({ constraints: [[1, '1']] }), "constraints[0][1] must be a finite number, got '1'"],
  [() => program({ constraints: [] }), 'at least one row and one column'],
  [() => program({ constraints: tf.ones([2]) }), 'must have two axes'],
  [() => solve(program({ constraints: tf.tensor([[1, NaN]]) })), 'constraints[0][1] must be a finite number'],
  [
    () => program({ quadratic: { ...sparse, rowIndices: [0, 2] } }),
    'quadratic.rowIndices[1] must be a whole number from 0 to 1',
  ],
  [() => program({ quadratic: { ...sparse, rowStarts: [0, 2, 1] } }), 'quadratic.rowStarts must rise'],
  [
    () =>
      solve(
        program({
          constraints: { rows: 1, columns: 2, apply: ([a, b]) => [a + b], adjoint: ([y]) => [y, -y] },
        }),
      ),
    'must be the transpose',
  ],
  [() => program({ bound: [1, 2] }), 'bound must have 1 entries, got 2'],
  [() => program({ cone: cone.zero(2) }), 'cone must have size 1'],
  [
    () =>
      solve(
        program({
          quadratic: [
            [2, 1],
            [0, 2],
          ],
        }),
      ),
    'quadratic must be symmetric',
  ],
  [
    () =>
      solve(
        program({
          quadratic: [
            [1, 2],
            [2, 1],
          ],
        }),
      ),
    'must be positive semidefinite',
  ],
  [() => saddlePoint({ coupling: (x) => x, start: { x: [1], y: [1] } }), 'needs tensors in start'],
  [
    () => solve(saddlePoint({ coupling: tf.mul, start: { x: tf.ones([2]), y: tf.ones([2]) } })),
    'must return a scalar tensor',
  ],
  [() => separable({ f: prox.l1(1), g: prox.l1(1) }), 'cannot tell the size of x'],
  [
    () => separable({ f: prox.l1(1), g: prox.l1(1), L: [[1, 1]], r: [1, 2] }),
    'the rows of L and the entries of r must be as many',
  ],
  [() => solve(separable({ f: prox.l1(1), g: prox.l1(1), Q: [[1, 1]] })), 'give g its argmin'],
])('refuses with $1', async (attempt, message) => {
  const refusal = (async () => attempt())();
  await expect(refusal).rejects.toThrow(message);
  await expect(refusal).rejects.toBeInstanceOf(InputError);
});
