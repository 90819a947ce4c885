import { isAbsolute, join } from 'node:path';
import envPaths from 'env-paths';

const NAME = 'tfjs-saddle';

/** Where downloads and statistics are kept: under XDG_CACHE_HOME if it is set, else where the platform says. */
export function cacheFolder(): string {
  const home = process.env.XDG_CACHE_HOME;
  return home && isAbsolute(home) ? join(home, NAME) : envPaths(NAME, { suffix: '' }).cache;
}
