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
  throw new InputError(
    `${name} must ${rule}, got ${typeof value === 'string' ? `'${value}'` : String(value)}`,
  );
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

/** The message of whatever was thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
