/** Bad input or usage. The message names the cause and the fix; the command line exits with status 2. */
export class InputError extends Error {
  override readonly name = 'InputError';
}

/** Refuses a parameter that is not a finite number for which `holds` is true. `rule` completes "NAME must …". */
export function checkNumber(
  name: string,
  value: unknown,
  rule: string,
  holds: (x: number) => boolean,
): number {
  if (typeof value === 'number' && Number.isFinite(value) && holds(value)) return value;
  throw new InputError(`${name} must ${rule}, got ${describe(value)}`);
}

/** Refuses anything but a finite number above zero. */
export function checkPositive(name: string, value: unknown): number {
  return checkNumber(name, value, 'be a positive number', (x) => x > 0);
}

/** Refuses anything but a whole number of at least `least`. */
export function checkCount(name: string, value: unknown, least = 1): number {
  return checkNumber(
    name,
    value,
    `be a whole number of at least ${least}`,
    (x) => Number.isSafeInteger(x) && x >= least,
  );
}

/** Refuses anything but a record with the given keys, so that a misspelt option is not ignored. */
export function checkOptionNames(caller: string, options: unknown, names: readonly string[]): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw new InputError(`${caller} takes its options as { ${names.join(', ')} }, got ${String(options)}`);
  }
  const unknown = Object.entries(options).find(
    ([name, value]) => value !== undefined && !names.includes(name),
  )?.[0];
  if (unknown !== undefined) {
    throw new InputError(`${caller} has no option '${unknown}'. Its options are ${names.join(', ')}`);
  }
}

/** Refuses anything but a function. */
export function checkFunction<F>(name: string, value: F): NonNullable<F> {
  if (typeof value === 'function') return value;
  throw new InputError(`${name} must be a function, got ${describe(value)}`);
}

/** A value as a refusal names it: short, whatever its size. */
export function describe(value: unknown): string {
  if (typeof value === 'string') return `'${value}'`;
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  if (value instanceof Promise) return 'a promise';
  if ('shape' in value && Array.isArray(value.shape)) return `a tensor of shape [${value.shape.join(', ')}]`;
  return 'length' in value ? `an array of length ${String(value.length)}` : 'an object';
}

/** The message of whatever was thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
