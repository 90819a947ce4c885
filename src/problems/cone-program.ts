import type * as tf from '@tensorflow/tfjs-core';
import { checkFunction, checkOptionNames, InputError } from '../errors.js';
import { checkCone, dualProjection, type Cone } from '../operators/cone.js';
import { callOne, lengths, type Device } from '../operators/device.js';
import { checkFilledMatrix, type LinearMap, type Matrix, type MatrixInput } from '../operators/matrix.js';
import { operatorNorm, randomDirection } from '../operators/norm.js';
import { checkVector, type Vector, type VectorInput } from '../operators/vector.js';
import {
  once,
  type Constant,
  type Instance,
  type Point,
  type Problem,
  type Solver,
  type StartInput,
} from '../solve/problem.js';
import { halpernRoute, type RouteBlock } from './halpern-route.js';
import { givenConstant } from './inclusion.js';
import { bilinearForms, saddleForms } from './saddle-forms.js';
import {
  checkProx,
  computesOn,
  naturalMeasure,
  proxTerm,
  startPart,
  termsOf,
  valueOf,
  type ProxInput,
  type Returned,
} from './terms.js';

/** The parts of: minimise costᵀx + ½xᵀQx + h(x) + f(x) subject to bound − Ax ∈ cone. Each term may be left out. */
export interface ConeProgramInput<V> {
  cost?: V extends Float64Array ? ArrayLike<number> : VectorInput;
  /** Q, symmetric and positive semidefinite. */
  quadratic?: MatrixInput<V>;
  /** h, convex with a Lipschitz gradient. Without `value` the result has no objective. */
  smooth?: { gradient(x: V): Returned<V>; value?(x: V): number | V; lipschitz?: number };
  /** The proximal map of f. */
  prox?: ProxInput<V>;
  /** A. */
  constraints: MatrixInput<V>;
  bound: V extends Float64Array ? ArrayLike<number> : VectorInput;
  /** With `cone.nonNegative` the constraint is Ax ≤ bound, and with `cone.zero` it is Ax = bound. */
  cone: Cone;
}

interface Program {
  input: ConeProgramInput<unknown>;
  constraints: Matrix;
  quadratic?: Matrix;
  smoothness?: Constant;
}

/**
 * A convex program with linear cone constraints (Boţ, Nguyen, Zong, (1.15)). The result's `y` holds
 * the multipliers, in the dual cone, and `residual` is the natural residual of the optimality
 * conditions, which also bounds the violation of the constraints.
 *
 * @example
 * // Minimise x₁ + x₂ over the unit disc: (1, x₁, x₂) lies in the second-order cone.
 * const disc = { constraints: [[0, 0], [-1, 0], [0, -1]], bound: [1, 0, 0], cone: cone.secondOrder(3) };
 * const { x, objective } = await solve(coneProgram({ cost: [1, 1], ...disc })); // objective −√2
 */
export function coneProgram(
  input: ConeProgramInput<Float64Array>,
): Problem<Float64Array, { y: Float64Array }>;
export function coneProgram(input: ConeProgramInput<tf.Tensor>): Problem<tf.Tensor1D, { y: tf.Tensor1D }>;
export function coneProgram(given: object): Problem<Vector> {
  checkOptionNames('coneProgram', given, [
    'cost',
    'quadratic',
    'smooth',
    'prox',
    'constraints',
    'bound',
    'cone',
  ]);
  const input = { ...given } as ConeProgramInput<unknown>;
  const { cost, smooth, bound } = input;
  const constraints = checkFilledMatrix('constraints', input.constraints);
  const { rows, columns } = constraints;
  checkVector('bound', bound, rows);
  const { size } = checkCone('cone', input.cone);
  if (size !== rows)
    throw new InputError(`cone must have size ${rows}, as constraints has rows, got ${size}`);
  if (cost !== undefined) checkVector('cost', cost, columns);
  const quadratic =
    input.quadratic === undefined ? undefined : checkFilledMatrix('quadratic', input.quadratic);
  if (quadratic && (quadratic.rows !== columns || quadratic.columns !== columns)) {
    throw new InputError(
      `quadratic must be ${columns}×${columns}, got ${quadratic.rows}×${quadratic.columns}`,
    );
  }
  if (smooth !== undefined) {
    checkOptionNames('smooth', smooth, ['gradient', 'value', 'lipschitz']);
    checkFunction('smooth.gradient', smooth.gradient);
    if (smooth.value !== undefined) checkFunction('smooth.value', smooth.value);
  }
  checkProx('prox', input.prox);
  const program = {
    input,
    constraints,
    quadratic,
    smoothness: givenConstant('smooth.lipschitz', smooth ? smooth.lipschitz : 0),
  };
  return {
    kind: 'coneProgram',
    computesOn: computesOn(constraints, quadratic, cost, bound),
    open: (device, start) => openProgram(device, program, start),
  };
}

async function openProgram<V>(device: Device<V>, program: Program, given: StartInput): Promise<Instance<V>> {
  const { input, smoothness } = program;
  const { smooth } = input;
  const A = await device.linear(program.constraints);
  const bound = await device.vector('bound', input.bound, [A.rows]);
  const cost = await startPart(device, 'cost', input.cost, device.zeros(A.columns));
  const curvature =
    program.quadratic && (await quadraticBlock(device, await device.linear(program.quadratic)));
  const f = proxTerm(device, 'prox', input.prox);
  const projection = dualProjection(input.cone);
  const start = {
    x: await startPart(device, 'start.x', given.x, device.zeros(A.columns)),
    y: await startPart(device, 'start.y', given.y, device.zeros(A.rows)),
  };
  const terms = termsOf(f);

  // For PDHG the linear terms go into the proximal maps; Algorithm 3 has them in the coupling.
  const { bilinear } = bilinearForms(device, A, {
    start,
    proxX: (v, step) => f.resolvent(device.shift(v, [-step, cost]), step),
    proxY: (v, step) => device.map(projection, device.shift(v, [-step, bound]), step),
    terms,
  });
  const forms = saddleForms(device, {
    start,
    gradientX(x, y) {
      const linear = device.shift(A.adjoint(y), [1, cost]);
      const gradient = curvature ? device.shift(linear, [1, curvature.adjoint(x)]) : linear;
      return smooth
        ? device.shift(gradient, [1, callOne(device, 'smooth.gradient', [x], (v) => smooth.gradient(v))])
        : gradient;
    },
    gradientY: (x) => device.combine([1, A.apply(x), bound]),
    proxX: f.resolvent,
    proxY: (v, step) => device.map(projection, v, step),
    terms,
    lipschitz:
      smoothness &&
      once(async () => {
        // The norm of [[h, a], [a, 0]], which is below the paper's √((h + a)² + a²).
        const half = ((await smoothness()) + (curvature?.norm ?? 0) ** 2) / 2;
        return half + Math.hypot(half, await bilinear.norm());
      }),
  });

  const smoothValue = valueOf(device, 'smooth.value', smooth?.value?.bind(smooth));
  const objective = ({ x }: Point<V>): V => {
    const value = device.shift(device.dot(cost, x), [1, f.value!(x)]);
    const sum = curvature ? device.shift(value, [0.5, curvature.squaredNorm!(x)]) : value;
    return smoothValue ? device.shift(sum, [1, smoothValue(x)]) : sum;
  };
  const measure = naturalMeasure(device, forms.inclusion, f.value && (!smooth || smoothValue) && objective);
  if (smooth) return { ...forms, measure };
  const further = curvature ? [{ ...curvature, start: start.x }] : [];
  const auto = (): Promise<Solver> => halpernRoute(device, { measure }, bilinear, ...further);
  return { ...forms, bilinear: curvature ? undefined : bilinear, measure, auto };
}

/** ½xᵀQx as max over w of wᵀQx − ½wᵀQw: a dual block in the inner product of Q, which needs no factor of Q. */
async function quadraticBlock<V>(device: Device<V>, Q: LinearMap<V>): Promise<Omit<RouteBlock<V>, 'start'>> {
  const norm = await operatorNorm(device, Q);
  const probe = randomDirection(device, [Q.columns]);
  const [skew, size] = await lengths(
    device,
    device.combine([1, Q.apply(probe), Q.adjoint(probe)]),
    Q.apply(probe),
  );
  if (skew > 1e-4 * size) throw new InputError('quadratic must be symmetric: give both of its triangles');
  const reflect = (v: V): V => device.combine([norm, v], [-1, Q.apply(v)]);
  // ‖Q‖·I − Q is longer than Q only where Q has a negative eigenvalue.
  if ((await operatorNorm(device, { ...Q, apply: reflect, adjoint: reflect })) > 1.006 * norm) {
    throw new InputError('quadratic must be positive semidefinite, but it has a negative eigenvalue');
  }
  return {
    apply: (x) => x,
    adjoint: Q.apply,
    resolvent: (v, step) => device.combine([1 / (1 + step), v]),
    squaredNorm: (w) => device.dot(w, Q.apply(w)),
    norm: Math.sqrt(norm),
  };
}
