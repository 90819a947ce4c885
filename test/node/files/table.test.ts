import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../../src/errors.js';
import { tableOf } from '../../../src/node/files/table/read.js';
import { TextFile } from '../../../src/node/files/text.js';

const read = (text, options = {}) => tableOf(new TextFile('t.csv', text), options);
const rowsOf = ({ matrix: { rows, columns, values } }) =>
  Array.from({ length: rows }, (_, i) => [...values.subarray(i * columns, (i + 1) * columns)]);

test.each([
  ['commas', '1.5,-2\n1234,0.25'],
  ['tabs', '1.5\t-2\n1234\t.25\n'],
  ['aligned spaces', '   1.5   -2\n1234     2.5e-1\n'],
  ['semicolons and decimal commas', '1,5;-2\n1234;0,25\n'],
  ['a sep= line', 'sep=:\n1.5:-2\n1234:0.25\n'],
  ['quoted decimal commas', '"1,5",-2\n1234,"0,25"\n'],
  ['thousands by comma', '1.5,-2\n"1,234",0.25\n'],
  ['thousands by point', '1,5;-2\n1.234;0,25\n'],
  ['thousands by narrow space', '1,5;-2\n1\u202f234;0,25\n'],
  ['thousands by apostrophe', "1.5;-2\n1'234;0.25\n"],
  ['a Unicode minus, currency and percent', '$1.50,−2\n1234 €,25%\n'],
  ['accounting brackets', '1.5,(2)\n1234,0.25\n'],
  ['padding and quotes', '"1.5", "-2"\n 1234 , 0.25\n'],
  ['empty rows and columns', ',,,\n,1.5,,-2,,\n\n,1234,,0.25,,\n,,,\n'],
  ['a title with no header', 'Payoffs 2024\n\n1.5,-2\n1234,0.25\n'],
  ['a source line', '1.5,-2\n1234,0.25\n\nSource: made up\n'],
  ['numeric names from pandas', ',0,1\n0,1.5,-2\n1,1234,0.25\n'],
])('reads a table with %s', (_, text) => {
  expect(rowsOf(read(text))).toEqual([
    [1.5, -2],
    [1234, 0.25],
  ]);
});

test.each([
  ['an empty corner', ',a,b\nr,1,2\ns,3,4\n'],
  ['a named corner, titles and units', 'Report\nYear,2024\n\nwho,a,b\n-,kg,m\nr,1,2\ns,3,4\n'],
  ["R's short header", '"a" "b"\n"r" 1 2\n"s" 3 4\n'],
  ['a row of totals', 'who;a;b\nr;1;2\ns;3;4\nTotal;4;6\n'],
  ['a column of remarks', 'who,a,b,note\nr,1,2,fine\ns,3,4,\n'],
  ['the labels last', 'a,b,who\n1,2,r\n3,4,s\n'],
])('finds the names in a table with %s', (_, text) => {
  const table = read(text);
  expect(table).toMatchObject({ rowNames: ['r', 's'], columnNames: ['a', 'b'] });
  expect(rowsOf(table)).toEqual([
    [1, 2],
    [3, 4],
  ]);
});

test('reads one row, one column and one cell', () => {
  expect(['1,2,3', 'y\n1\n2', '7'].map((text) => rowsOf(read(text)))).toEqual([
    [[1, 2, 3]],
    [[1], [2]],
    [[7]],
  ]);
});

test('lets a later cell decide what 1.234 was', () => {
  expect(rowsOf(read('1.234;2\n3;0,5'))[0][0]).toBe(1234);
  expect(rowsOf(read('1.234;2\n3;0.5'))[0][0]).toBe(1.234);
});

test('names an ambiguous number, and takes the option that settles it', () => {
  const text = 'a;b\n1,234;2\n';
  expect(() => read(text)).toThrow(/t.csv, line 2: '1,234' is ambiguous.*--decimal/);
  expect(rowsOf(read(text, { decimal: 'comma' }))).toEqual([[1.234, 2]]);
  expect(rowsOf(read(text, { decimal: 'point' }))).toEqual([[1234, 2]]);
});

test('warns where a TSV never shows its decimal mark, or a labelled row counts its columns', () => {
  expect(read('1.234\t2\n').warnings).toEqual([expect.stringContaining('--decimal comma')]);
  expect(read('who,1,2,3\nr,5,6,7\n').warnings).toEqual([expect.stringContaining('--header')]);
});

test('takes numbers for names only when told to', () => {
  const text = '0,1,2\n7,3,4\n';
  expect(read(text).warnings).toEqual([expect.stringContaining('--header')]);
  expect(read(text, { header: true, rowLabels: true })).toMatchObject({
    columnNames: ['1', '2'],
    rowNames: ['7'],
  });
});

test.each([
  ['a short row', '1,2,3\n4,5\n6,7,8\n', /line 2: cell 3 is empty/],
  ['a long row', '1,2\n3,4,5\n6,7\n', /line 2: cell 3 holds '5'/],
  ['a missing first number', ',5,2\n3,4,5\n6,7,8\n', /line 1: cell 1 is empty/],
  ['a missing value in the first row', 'NA,NA,3\n4,5,6\n', /line 1: cell 1 is 'NA'/],
  ['a first row of missing values', 'NaN,NaN\n4,5\n6,7\n', /line 1: cell 1 is 'NaN'/],
  ['a slip in the first cell', '1O,2\n3,4\n', /line 1: cell 1 is '1O'/],
  ['a slip after a cell of two lines', '"a\nb",c\n1,2\n3,0x10\n', /line 4: cell 2 \('c'\) is '0x10'/],
  ['an overflow', '1,2\n3,1e999\n', /line 2: cell 2 is '1e999'/],
  ['two notations', '1.5;2\n3;4,5\n', /line 2: '4,5' needs a decimal comma.*line 1/],
  ['an open quote', 'a,b\n"1,2\n3,4\n', /line 2: a quotation mark/],
  ['no numbers', 'a,b\n', /no rows of numbers/],
])('refuses %s', (_, text, message) => {
  expect(() => read(text)).toThrow(message);
});

test('gives finite numbers or an InputError for any jumble of cells', () => {
  const piece = fc.constantFrom(...'1 2.5 -3 0 a b # " , , , ; \t \n \n \n . % ( )'.split(' '), ' ', '# ');
  fc.assert(
    fc.property(
      fc.array(piece, { maxLength: 30, size: 'max' }),
      fc.option(fc.boolean(), { nil: undefined }),
      (pieces, header) => {
        try {
          const { rows, columns, values } = read(pieces.join(''), { header }).matrix;
          return rows > 0 && rows * columns === values.length && values.every(Number.isFinite);
        } catch (error) {
          if (error instanceof InputError) return true;
          throw error;
        }
      },
    ),
    { seed: 1, numRuns: 2000 },
  );
});
