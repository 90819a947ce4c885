/** The workers that train one model together: threads of one process, or MPI ranks. */
export interface Group {
  /** This worker's number, from 0. Worker 0 alone writes. */
  readonly rank: number;
  readonly size: number;
  /** Replaces `values` by their sum over the workers, which all get the same bits. */
  allReduce(values: Float32Array): Promise<void>;
}

export const alone: Group = { rank: 0, size: 1, allReduce: async () => {} };

/** The indices from `start` up to, but not including, `end`. */
export interface Range {
  start: number;
  end: number;
}

/** Cuts a range into `count` consecutive parts whose lengths differ by at most one. */
export function split({ start, end }: Range, count: number): Range[] {
  const cut = (part: number): number => start + Math.floor(((end - start) * part) / count);
  return Array.from({ length: count }, (_, part) => ({ start: cut(part), end: cut(part + 1) }));
}

/** Whether any worker says yes. */
export async function anyOf(group: Group, vote: boolean): Promise<boolean> {
  const votes = Float32Array.of(Number(vote));
  await group.allReduce(votes);
  return votes[0] > 0;
}
