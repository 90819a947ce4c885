import { truncateSync } from 'node:fs';
import { dirname } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { quoted, readText } from '../../../src/node/files/text.js';
import { written } from './written.js';

const text = 'café,€\n1,2\n';
const utf16 = (content) => Buffer.from(content, 'utf16le');

test.each([
  ['UTF-8 with a byte-order mark', `\ufeff${text}`],
  ['UTF-16', utf16(`\ufeff${text}`)],
  ['UTF-16 without a mark', utf16(text)],
  ['big-endian UTF-16', utf16(`\ufeff${text}`).swap16()],
  ['Windows-1252', Buffer.from('caf\xe9,\x80\n1,2\n', 'latin1')],
  ['mixed line ends and a Ctrl-Z', 'café,€\r\n1,2\r\x1a'],
  ['gzip under any name', gzipSync(text)],
])('reads %s', async (_, content) => {
  expect((await readText(written('a.txt', content))).text).toBe(text);
});

test('says so when it has to assume a code page', async () => {
  const { warnings } = await readText(written('a.txt', Buffer.from('a\nb\xe9\n', 'latin1')));
  expect(warnings).toEqual([expect.stringMatching(/line 2: .*Windows-1252/)]);
});

test.each([
  ['a workbook', 'PK\x03\x04rest', /workbook.*Save the sheet as CSV/],
  ['binary data', Buffer.from([1, 2, 0, 0, 0, 7]), /binary/],
  ['an endless line', 'x'.repeat(21e6), /line 1: the line is past the limit/],
  ['a blank file', ' \n\n', /is empty/],
  ['a cut-off gzip file', gzipSync(text).subarray(0, 20), /cut-off gzip/],
])('refuses %s', async (_, content, message) => {
  await expect(readText(written('a.txt', content))).rejects.toThrow(message);
});

test('refuses a folder, a missing file and a file past the limit', async () => {
  const path = written('large.txt', '');
  truncateSync(path, 501e6);
  await expect(readText(path)).rejects.toThrow(/limit of 500 MB/);
  await expect(readText(dirname(path))).rejects.toThrow(/is a folder/);
  await expect(readText(`${path}.gone`)).rejects.toThrow(/does not exist/);
});

test('quotes a file without its terminal codes or its full length', () => {
  expect(quoted(`\x1b[2J${'x'.repeat(99)}`)).toBe(`' [2J${'x'.repeat(36)}…'`);
});
