/** Hears how a long job is going. Without one, the job is silent. */
export interface Monitor {
  /** `done` of the `total` units of `task` are finished. A task ends with `done` equal to `total`. */
  progress?(task: string, done: number, total: number): void;
  /** Something was left out or is doubtful, and the job goes on. */
  warn?(message: string): void;
}

/** Runs `work`, which reports how many of `total` units it has done. The task ends even if the work fails. */
export async function withProgress<T>(
  monitor: Monitor,
  task: string,
  total: number,
  work: (report: (done: number) => void) => Promise<T>,
): Promise<T> {
  try {
    return await work((done) => done < total && monitor.progress?.(task, done, total));
  } finally {
    monitor.progress?.(task, total, total);
  }
}
