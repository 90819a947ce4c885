import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { blocksOf, pages } from './pages.js';

const anchorsOf = (text) =>
  Array.from(text.matchAll(/^#+ (.*)$/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} -]/gu, '')
      .replaceAll(' ', '-'),
  );

describe.each(pages)('$path', ({ path, text }) => {
  test('its links lead to files and headings that exist', () => {
    const links = Array.from(text.matchAll(/\]\((?!https?:)([^)\s]+)\)/g), ([, link]) => link);
    const broken = links.filter((link) => {
      const [file, anchor] = link.split('#');
      const target = file ? join(dirname(path), file) : path;
      return !existsSync(target) || (anchor && !anchorsOf(readFileSync(target, 'utf8')).includes(anchor));
    });
    expect(broken).toEqual([]);
  });

  test('the files of the repository that it names exist', () => {
    const named =
      text.match(/(?<![\w./-])(src|models|training|cli|bench|test|examples|\.ci)\/[\w./-]*\w/g) ?? [];
    expect(named.filter((file) => !existsSync(file))).toEqual([]);
  });

  test('no command or program stands in a block that the tests do not run', () => {
    const others = blocksOf(text, '', 'text', 'ts', 'bash', 'console');
    expect(others.filter(({ code }) => /npx tfjs-saddle|from 'tfjs-saddle/.test(code))).toEqual([]);
  });
});
