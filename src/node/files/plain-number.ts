const FORTRAN = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:[de]([+-]?\d+)|([+-]\d+))?$/i;

/** `Number`, without its readings of blank text as 0 and of 0x, 0b and 0o as other bases. */
export function decimalNumber(text: string): number {
  const value = Number(text);
  if (value === 0 && text.trim() === '') return NaN;
  return Number.isInteger(value) && /^\s*0[box]/i.test(text) ? NaN : value;
}

/** A number as programs write it, Fortran's 1.5D+03 and 1.5+103 among them, or `inf`. Anything else is NaN. */
export function plainNumber(text: string): number {
  const value = decimalNumber(text);
  if (!Number.isNaN(value)) return value;
  const ascii = text.replaceAll('−', '-');
  if (/^[+-]?inf(inity)?$/i.test(ascii)) return ascii[0] === '-' ? -Infinity : Infinity;
  const parts = FORTRAN.exec(ascii);
  return parts ? Number(`${parts[1]}e${parts[2] ?? parts[3] ?? 0}`) : NaN;
}
