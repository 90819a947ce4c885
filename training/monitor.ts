/** Hears how a long job is going. Without one, the job is silent. */
export interface Monitor {
  /** `done` of the `total` units of `task` are finished. A task ends with `done` equal to `total`. */
  progress?(task: string, done: number, total: number): void;
  /** Something was left out or is doubtful, and the job goes on. */
  warn?(message: string): void;
}
