import { expect, test } from 'vitest';
import { isLibsvm, libsvmOf } from '../../../src/node/files/libsvm.js';
import { TextFile } from '../../../src/node/files/text.js';

const file = (text) => new TextFile('t.svm', text);

test('reads pairs in any order, past comments, query ids and samples without features', () => {
  const { matrix, target } = libsvmOf(file('# made up\n+1 qid:4 3:2 1:-0.5 # first\n\n-1\n2.5\t2:1e3\n'));
  expect([...target]).toEqual([1, -1, 2.5]);
  expect(matrix).toEqual({
    rows: 3,
    columns: 3,
    rowIndices: Int32Array.of(0, 0, 2),
    columnIndices: Int32Array.of(2, 0, 1),
    values: Float64Array.of(2, -0.5, 1000),
  });
});

test('counts from 0 where the file does', () => {
  expect(libsvmOf(file('1 0:1 2:1\n'))).toMatchObject({ firstIndex: 0, matrix: { columns: 3 } });
});

test('is told from a table by its content', () => {
  const texts = ['1\n2 1:3\n', '1,2\n3,4\n', '2024-01-01 10:30,1,2\n', 'a 1:2\n'];
  expect(texts.map((text) => isLibsvm(file(text)))).toEqual([true, false, false, false]);
});

test.each([
  ['1 1:1\n1 99999999999:1\n', /line 2: the index '99999999999' is past the limit/],
  ['1 2:1 2:3\n', /line 1: the index 2 is given twice/],
  ['1 1:\n', /line 1: expected index:value/],
  ['1 -1:2\n', /line 1: expected index:value/],
  ['1 1:nan\n', /line 1: expected index:value/],
  ['1,2 1:1\n', /line 1: a line starts with one target/],
])('refuses %j', (text, message) => {
  expect(() => libsvmOf(file(text))).toThrow(message);
});
