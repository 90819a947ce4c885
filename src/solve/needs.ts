import type { Need } from './plan.js';

export const operator: Need = {
  what: 'the form 0 ∈ F(z) + M(z), with a Lipschitz operator F and a resolvent of M',
  isMet: ({ inclusion }) => inclusion !== undefined,
};

export const projection: Need = {
  what: 'M to be a constraint, not a penalty',
  isMet: ({ inclusion }) => inclusion?.projects === true,
};

export const equation: Need = {
  what: 'an equation F(z) = 0, with no constraint or penalty',
  isMet: ({ inclusion }) => inclusion?.resolvent === undefined,
};

export const cocoercivity: Need = {
  what: 'a cocoercive operator, such as the gradient of a convex function',
  isMet: ({ inclusion }) => inclusion?.cocoercive === true,
};

export const operatorResolvent: Need = {
  what: 'operatorResolvent, the resolvent of F',
  isMet: ({ inclusion }) => inclusion?.operatorResolvent !== undefined,
};

export const saddle: Need = {
  what: 'a saddle point problem',
  isMet: (instance) => instance.saddle !== undefined,
};

export const bilinear: Need = {
  what: 'a saddle point problem whose coupling is a matrix',
  isMet: (instance) => instance.bilinear !== undefined,
};

export const firstBlock: Need = {
  what: 'a separable problem whose step in x can be solved: a prox with no matrix before it, or argmin',
  isMet: ({ admm }) => admm !== undefined,
};

export const exactSecondBlock: Need = {
  what: 'an exact step for g: a prox with no matrix before it, or argmin',
  isMet: ({ admm }) => admm?.g.argmin !== undefined,
};

export const inexactSecondBlock: Need = {
  what: 'the form f(x) + g(Lx), with a prox of g or the option innerSolver',
  isMet: ({ admm }, options) =>
    admm?.composite === true && Boolean(admm.g.argmin ?? (options as { innerSolver?: unknown }).innerSolver),
};
