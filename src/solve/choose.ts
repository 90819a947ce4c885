import { InputError } from '../errors.js';
import type { Device } from '../operators/device.js';
import { methodNames, methods, type MethodName } from './methods.js';
import { NamedSolver } from './named-solver.js';
import type { SolveOptions } from './options.js';
import type { Instance, Solver } from './problem.js';

/** The solver that the options ask for. A method that does not fit the problem is refused, with those that do. */
export async function chooseSolver<V>(
  kind: string,
  device: Device<V>,
  instance: Instance<V>,
  options: SolveOptions<V> & { tolerance: number },
): Promise<Solver> {
  const { method = 'auto', tolerance } = options;
  if (method === 'auto') return instance.auto?.({ tolerance }) ?? restartedMethod(device, instance);
  const lack = (name: MethodName): string | undefined =>
    methods[name].needs.find((need) => !need.isMet(instance, options))?.what;
  if (lack(method)) {
    const fitting = ['auto', ...methodNames.filter((name) => !lack(name))];
    throw new InputError(
      `method '${method}' does not fit this ${kind} problem: it needs ${lack(method)}. These fit: ${fitting.join(', ')}`,
    );
  }
  return NamedSolver.start(device, instance, method, options);
}

/** `auto` for a problem with no route of its own. */
export function restartedMethod<V>(device: Device<V>, instance: Instance<V>): Promise<Solver> {
  if (instance.inclusion) return NamedSolver.start(device, instance, 'fast-rfb', { restart: true, alpha: 5 });
  return NamedSolver.start(device, instance, 'accelerated-admm', { restart: true });
}
