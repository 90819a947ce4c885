// The one matrix product behind every convolution and gradient. Its left factor is never copied: entry
// (i, k) lies at `a + rows[i] + depths[k]`, and those two tables of offsets can describe a transposed
// matrix or the patches of an image as well as a plain matrix.
import { addProduct, put } from './lanes';

/** The right factor is packed in panels of this many columns. */
const PANEL: usize = 8;
/** A panel of this depth stays in the first-level cache while a block of rows passes it. Any run divides it. */
const DEPTH_BLOCK: usize = 384;
const ROW_BLOCK: usize = 64;

function entry(table: usize, index: usize): usize {
  return load<usize>(table + 4 * index);
}

/** Packs the matrix whose entry (k, j) lies at `b + depths[k] + j · stride`, padding it with zeros. */
export function pack(b: usize, depths: usize, depth: usize, stride: usize, columns: usize, to: usize): void {
  for (let first: usize = 0; first < columns; first += PANEL) {
    const width = min(PANEL, columns - first);
    for (let k: usize = 0; k < depth; k++, to += 4 * PANEL) {
      const from = b + entry(depths, k) + first * stride;
      if (stride === 4 && width === PANEL) {
        v128.store(to, v128.load(from));
        v128.store(to, v128.load(from, 16), 16);
      } else {
        for (let j: usize = 0; j < PANEL; j++)
          store<f32>(to + 4 * j, j < width ? load<f32>(from + j * stride) : 0);
      }
    }
  }
}

function putRow(to: usize, left: v128, right: v128, room: usize): void {
  put(to, left, room);
  if (room > 16) put(to + 16, right, room - 16);
}

/**
 * Four rows times one panel. Eight sums, two vectors of the panel, four of the rows and one product fill
 * the fifteen vector registers that V8 has on x64; a larger tile spills. So does plain unrolling, as V8
 * moves all the loads of a block ahead of its arithmetic: the tests of `run` keep the steps apart.
 */
// prettier-ignore
function tile(
  a0: usize, a1: usize, a2: usize, a3: usize, depths: usize, depthsEnd: usize, run: usize, panel: usize,
  c: usize, o0: usize, o1: usize, o2: usize, o3: usize, room: usize, accumulate: bool,
): void {
  let l0 = f32x4.splat(0), l1 = l0, l2 = l0, l3 = l0, r0 = l0, r1 = l0, r2 = l0, r3 = l0;
  let left: v128, right: v128, x: v128;
  for (; depths < depthsEnd; depths += run * 4, panel += run * 4 * PANEL) {
    const at = load<usize>(depths), p0 = a0 + at, p1 = a1 + at, p2 = a2 + at, p3 = a3 + at;
    left = v128.load(panel); right = v128.load(panel, 16);
    x = v128.load32_splat(p0); l0 = addProduct(l0, x, left); r0 = addProduct(r0, x, right);
    x = v128.load32_splat(p1); l1 = addProduct(l1, x, left); r1 = addProduct(r1, x, right);
    x = v128.load32_splat(p2); l2 = addProduct(l2, x, left); r2 = addProduct(r2, x, right);
    x = v128.load32_splat(p3); l3 = addProduct(l3, x, left); r3 = addProduct(r3, x, right);
    if (run === 1) continue;
    left = v128.load(panel, 32); right = v128.load(panel, 48);
    x = v128.load32_splat(p0, 4); l0 = addProduct(l0, x, left); r0 = addProduct(r0, x, right);
    x = v128.load32_splat(p1, 4); l1 = addProduct(l1, x, left); r1 = addProduct(r1, x, right);
    x = v128.load32_splat(p2, 4); l2 = addProduct(l2, x, left); r2 = addProduct(r2, x, right);
    x = v128.load32_splat(p3, 4); l3 = addProduct(l3, x, left); r3 = addProduct(r3, x, right);
    if (run === 2) continue;
    left = v128.load(panel, 64); right = v128.load(panel, 80);
    x = v128.load32_splat(p0, 8); l0 = addProduct(l0, x, left); r0 = addProduct(r0, x, right);
    x = v128.load32_splat(p1, 8); l1 = addProduct(l1, x, left); r1 = addProduct(r1, x, right);
    x = v128.load32_splat(p2, 8); l2 = addProduct(l2, x, left); r2 = addProduct(r2, x, right);
    x = v128.load32_splat(p3, 8); l3 = addProduct(l3, x, left); r3 = addProduct(r3, x, right);
    if (run === 3) continue;
    left = v128.load(panel, 96); right = v128.load(panel, 112);
    x = v128.load32_splat(p0, 12); l0 = addProduct(l0, x, left); r0 = addProduct(r0, x, right);
    x = v128.load32_splat(p1, 12); l1 = addProduct(l1, x, left); r1 = addProduct(r1, x, right);
    x = v128.load32_splat(p2, 12); l2 = addProduct(l2, x, left); r2 = addProduct(r2, x, right);
    x = v128.load32_splat(p3, 12); l3 = addProduct(l3, x, left); r3 = addProduct(r3, x, right);
  }
  const c0 = c + o0, c1 = c + o1, c2 = c + o2, c3 = c + o3;
  if (accumulate) {
    l0 = f32x4.add(l0, v128.load(c0)); l1 = f32x4.add(l1, v128.load(c1));
    l2 = f32x4.add(l2, v128.load(c2)); l3 = f32x4.add(l3, v128.load(c3));
    if (room > 16) {
      r0 = f32x4.add(r0, v128.load(c0, 16)); r1 = f32x4.add(r1, v128.load(c1, 16));
      r2 = f32x4.add(r2, v128.load(c2, 16)); r3 = f32x4.add(r3, v128.load(c3, 16));
    }
  }
  putRow(c0, l0, r0, room); putRow(c1, l1, r1, room);
  putRow(c2, l2, r2, room); putRow(c3, l3, r3, room);
}

/**
 * C = A·B, or C += A·B, for a packed B. Row i of C starts at `c + outRows[i]`. `depths` comes in runs of
 * `run` adjacent floats, from 1 to 4.
 */
// prettier-ignore
export function multiply(
  a: usize, rows: usize, rowCount: usize, depths: usize, depth: usize, run: usize,
  b: usize, columns: usize, c: usize, outRows: usize, accumulate: bool,
): void {
  const last = rowCount - 1;
  for (let firstRow: usize = 0; firstRow < rowCount; firstRow += ROW_BLOCK) {
    const rowEnd = min(firstRow + ROW_BLOCK, rowCount);
    // At least once, since a product of depth zero still writes its zeros.
    for (let k: usize = 0; k === 0 || k < depth; k += DEPTH_BLOCK) {
      const depthsEnd = depths + 4 * min(k + DEPTH_BLOCK, depth);
      for (let j: usize = 0; j < columns; j += PANEL) {
        const panel = b + 4 * (j * depth + k * PANEL);
        for (let i = firstRow; i < rowEnd; i += 4) {
          // A last tile of fewer than four rows repeats the final one.
          const i1 = min(i + 1, last), i2 = min(i + 2, last), i3 = min(i + 3, last);
          tile(
            a + entry(rows, i), a + entry(rows, i1), a + entry(rows, i2), a + entry(rows, i3),
            depths + 4 * k, depthsEnd, run, panel,
            c + 4 * j, entry(outRows, i), entry(outRows, i1), entry(outRows, i2), entry(outRows, i3),
            4 * (columns - j), accumulate || k > 0,
          );
        }
      }
    }
  }
}
