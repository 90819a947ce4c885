/**
 * The default tolerance for a residual that grows with the data, whose size is `scale`. It is the usual
 * one, unless that is so loose that any point would pass, or so tight that rounding forbids it.
 */
export function scaledTolerance(usual: number, roundoff: number, scale: number): number {
  return scale > 0 ? Math.max(Math.min(usual, 100 * usual * scale), 16 * roundoff * scale) : usual;
}
