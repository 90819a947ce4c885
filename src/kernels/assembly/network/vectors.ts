import { addScaled } from './elementwise';
import { addProduct } from './lanes';

export function dot(a: usize, b: usize, count: usize): f32 {
  const end = count * 4;
  let even = f32x4.splat(0),
    odd = even;
  let i: usize = 0;
  for (; i + 32 <= end; i += 32) {
    even = addProduct(even, v128.load(a + i), v128.load(b + i));
    odd = addProduct(odd, v128.load(a + i, 16), v128.load(b + i, 16));
  }
  const lanes = f32x4.add(even, odd);
  let sum = f32x4.extract_lane(lanes, 0) + f32x4.extract_lane(lanes, 1);
  sum += f32x4.extract_lane(lanes, 2) + f32x4.extract_lane(lanes, 3);
  for (; i < end; i += 4) sum += load<f32>(a + i) * load<f32>(b + i);
  return sum;
}

/** y = Mx */
export function matrixTimesVector(matrix: usize, rows: usize, columns: usize, x: usize, y: usize): void {
  for (let r: usize = 0; r < rows; r++) store<f32>(y + 4 * r, dot(matrix + 4 * r * columns, x, columns));
}

/** y = Mᵀx */
export function vectorTimesMatrix(matrix: usize, rows: usize, columns: usize, x: usize, y: usize): void {
  memory.fill(y, 0, 4 * columns);
  for (let r: usize = 0; r < rows; r++) addScaled(y, matrix + 4 * r * columns, columns, load<f32>(x + 4 * r));
}

/** M += factor · xyᵀ */
export function addOuter(matrix: usize, rows: usize, columns: usize, x: usize, y: usize, factor: f32): void {
  for (let r: usize = 0; r < rows; r++)
    addScaled(matrix + 4 * r * columns, y, columns, factor * load<f32>(x + 4 * r));
}
