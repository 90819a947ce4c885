import { readFileSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';

/** Enough about a process for another one to tell whether it still runs. */
export interface ProcessIdentity {
  host: string;
  pid: number;
  /** On Linux, the boot and the container in which `pid` has its meaning. */
  namespace?: string;
  /** On Linux, the clock tick at which it started: a later process with the same pid has another. */
  started?: string;
}

export function ownIdentity(): ProcessIdentity {
  return { host: hostname(), pid: process.pid, namespace: ownNamespace(), started: startOf(process.pid) };
}

/** Whether a process runs, or `undefined` where that cannot be seen from here. */
export function isRunning({ host, pid, namespace, started }: ProcessIdentity): boolean | undefined {
  if (host !== hostname() || namespace !== ownNamespace()) return undefined;
  if (!pidExists(pid)) return false;
  const start = startOf(pid);
  return start === undefined ? undefined : start === started;
}

function pidExists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

function ownNamespace(): string | undefined {
  try {
    const boot = readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim();
    return `${boot} ${readlinkSync('/proc/self/ns/pid')}`;
  } catch {
    return undefined;
  }
}

/** Field 22 of proc_pid_stat(5), or 'ended' for a dead process that its parent has not collected. */
function startOf(pid: number): string | undefined {
  try {
    const stat = readFileSync(`/proc/${pid}/stat`, 'utf8');
    const fromThird = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    return fromThird[0] === 'Z' ? 'ended' : fromThird[19];
  } catch {
    return undefined;
  }
}
