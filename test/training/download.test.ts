import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { cacheFolder } from '../../training/cache.js';
import { loadImages } from '../../training/data/load.js';
import { cachedDownload } from '../../training/download.js';
import { scratch } from '../command-line.js';

const content = Buffer.from(Array.from({ length: 100_000 }, (_, i) => i % 251));
const patience = { attempts: 3, pauseSeconds: 0, stallSeconds: 60 };

const whole = (_, response) => response.end(content);
const status = (code) => (_, response) => response.writeHead(code).end();
const cutOff = (_, response) =>
  response
    .writeHead(200, { 'content-length': content.length })
    .write(content.subarray(0, 50_000), () => response.socket.end());
const rest = (request, response) =>
  response.writeHead(206).end(content.subarray(parseInt(request.headers.range?.slice(6) ?? '0')));

/** Serves the answers in turn on loopback, and then the last one again. */
async function serve(...answers) {
  const requests = [];
  const server = createServer((request, response) =>
    (answers[requests.push(request) - 1] ?? answers.at(-1))(request, response),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const origin = `http://127.0.0.1:${server.address().port}`;
  const checksum = createHash('md5').update(content).digest('hex');
  const file = {
    url: `${origin}/set.tar.gz`,
    bytes: content.length,
    algorithm: 'md5',
    checksum,
    flag: '--data',
  };
  const monitor = { warn: vi.fn(), progress: vi.fn() };
  return {
    origin,
    requests,
    monitor,
    download: (changes) => cachedDownload(file, monitor, { ...patience, ...changes }),
  };
}

const expectContent = (path) => expect(readFileSync(path).equals(content)).toBe(true);

beforeEach(() => void vi.stubEnv('XDG_CACHE_HOME', scratch()).stubEnv('SADDLE_MIRROR', undefined));

test('a file is downloaded once, with progress, to the cache under XDG_CACHE_HOME', async () => {
  const { download, requests, monitor } = await serve(whole);
  expect(await download()).toBe(join(process.env.XDG_CACHE_HOME, 'tfjs-saddle', 'set.tar.gz'));
  expectContent(await download());
  expect(requests).toHaveLength(1);
  expect(monitor.progress).toHaveBeenLastCalledWith('Downloading set.tar.gz', 100_000, 100_000);
});

test.each([
  ['cut off halfway', cutOff, /damaged \(cut off/],
  ['of the wrong content', (_, response) => response.end(Buffer.alloc(100_000)), /damaged \(its md5/],
])('a download %s is named as damaged, and nothing is cached', async (_, answer, message) => {
  const { download, requests } = await serve(answer);
  await expect(download()).rejects.toThrow(message);
  expect(requests).toHaveLength(3);
  expect(readdirSync(cacheFolder())).toEqual([]);
});

test.each([
  ['serves the rest', [cutOff, rest]],
  ['ignores the range', [cutOff, whole]],
  ['is busy at first', [status(503), whole]],
  ['redirects', [(_, response) => response.writeHead(302, { location: '/moved' }).end(), whole]],
])('a download succeeds if the server %s', async (_, answers) => {
  const { download, requests } = await serve(...answers);
  expectContent(await download());
  expect(requests).toHaveLength(2);
});

test.each([
  ['before its headers', () => {}],
  ['in the body', (_, response) => response.write('x')],
])('a server that stalls %s is given up on', async (_, answer) => {
  const { download } = await serve(answer);
  await expect(download({ stallSeconds: 0.05 })).rejects.toThrow(/nothing arrived for 0.05 s/);
});

test.each([
  ['a missing file', status(404), /answered 404.*--data/],
  ['an answer that is too long', (_, response) => response.end(Buffer.alloc(200_000)), /more than/],
])('%s is not tried again', async (_, answer, message) => {
  const { download, requests } = await serve(answer);
  await expect(download()).rejects.toThrow(message);
  expect(requests).toHaveLength(1);
});

test('a damaged file in the cache is replaced, and an abandoned part is removed', async () => {
  const { download, monitor } = await serve(whole);
  mkdirSync(cacheFolder());
  for (const name of ['set.tar.gz', 'old.partial']) writeFileSync(join(cacheFolder(), name), 'cut');
  utimesSync(join(cacheFolder(), 'old.partial'), 0, 0);
  expectContent(await download());
  expect(monitor.warn).toHaveBeenCalledExactlyOnceWith(expect.stringContaining('is damaged'));
  expect(readdirSync(cacheFolder())).toEqual(['set.tar.gz']);
});

test('two downloads at once both succeed', async () => {
  const { download } = await serve(whole);
  for (const path of await Promise.all([download(), download()])) expectContent(path);
});

test('a cache that cannot be written is named with the way out', async () => {
  const { download } = await serve(whole);
  writeFileSync(cacheFolder(), '');
  await expect(download()).rejects.toThrow(/Set XDG_CACHE_HOME/);
});

test('cifar10 asks SADDLE_MIRROR for the official archive', async () => {
  const { origin, requests } = await serve(status(404));
  vi.stubEnv('SADDLE_MIRROR', `${origin}/files/`);
  await expect(loadImages('cifar10')).rejects.toThrow(/answered 404/);
  expect(requests[0].url).toBe('/files/cifar-10-binary.tar.gz');
});
