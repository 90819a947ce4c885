import { InputError } from '../../errors.js';
import { EntryList, type TripletMatrix } from './entry-list.js';
import { NumberList } from './number-list.js';
import { plainNumber } from './plain-number.js';
import { quoted, readText, type TextFile } from './text.js';

const LARGEST_INDEX = 10e6;

/** What {@link readLibsvm} returns. */
export interface LibsvmFile {
  /** One sample a row. */
  matrix: TripletMatrix;
  /** The first number of each line. */
  target: Float64Array;
  /** The file's index of the first column: 1, or 0 if the file uses that index. */
  firstIndex: 0 | 1;
}

/**
 * Reads samples in the sparse format of LIBSVM and SVMlight, gzipped or not: on each line a target,
 * then `index:value` pairs. A fault is an `InputError` that gives the file, the line and the cause.
 *
 * @example
 * const { matrix, target } = await readLibsvm('examples/data/reviews.svm');
 * const { x } = await solve(lasso(matrix, target, 0.5));
 */
export async function readLibsvm(path: string): Promise<LibsvmFile> {
  return libsvmOf(await readText(path));
}

/** @internal Whether one of the first lines is a number followed by nothing but pairs. */
export function isLibsvm({ text }: TextFile): boolean {
  const lines = text
    .slice(0, 1e5)
    .split('\n')
    .filter((line) => /^\s*[^\s#]/.test(line));
  const first = lines.map((line) => line.trim().split(/\s+/, 3)).find((fields) => fields.length > 1);
  return (
    first !== undefined &&
    /^[+−-]?[\d.]/.test(first[0]) &&
    /^(qid|-?\d+):[^:;]*$/.test(first[1]) &&
    !/:.*,.*,/.test(first[1])
  );
}

/** @internal */
export function libsvmOf(file: TextFile): LibsvmFile {
  const entries = new EntryList();
  const target = new NumberList(Float64Array);
  let [least, largest] = [1, -1];
  file.eachLine((text, line) => {
    const [label, ...pairs] = text.split('#', 1)[0].trim().split(/\s+/);
    if (label === '') return;
    const indices = pairs
      .filter((pair) => !pair.startsWith('qid:'))
      .map((pair) => {
        const [index, value] = pairOf(file, line, pair);
        entries.add(target.length, index, value);
        [least, largest] = [Math.min(least, index), Math.max(largest, index)];
        return index;
      });
    checkDistinct(file, line, indices);
    const value = plainNumber(label);
    if (!Number.isFinite(value))
      throw file.error(line, `a line starts with one target number, got ${quoted(label)}`);
    target.push(value);
  });
  if (largest < 0) throw new InputError(`${file.path} has no index:value pairs.`);
  const firstIndex = least === 0 ? 0 : 1;
  return {
    matrix: entries.toMatrix(target.length, largest + 1 - firstIndex, firstIndex),
    target: target.view(),
    firstIndex,
  };
}

function pairOf(file: TextFile, line: number, pair: string): [index: number, value: number] {
  const colon = pair.indexOf(':');
  const [digits, value] = [pair.slice(0, Math.max(colon, 0)), plainNumber(pair.slice(colon + 1))];
  if (!/^\d+$/.test(digits) || !Number.isFinite(value)) {
    throw file.error(line, `expected index:value, a whole number and a finite one, got ${quoted(pair)}`);
  }
  if (Number(digits) > LARGEST_INDEX) {
    const cause = `the index ${quoted(digits)} is past the limit of ${LARGEST_INDEX / 1e6} million`;
    throw file.error(line, `${cause}. Number the features 1, 2, 3, …`);
  }
  return [Number(digits), value];
}

function checkDistinct(file: TextFile, line: number, indices: number[]): void {
  const twice = indices.sort((a, b) => a - b).find((index, i) => index === indices[i + 1]);
  if (twice !== undefined) throw file.error(line, `the index ${twice} is given twice`);
}
