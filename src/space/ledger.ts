/** The vectors that a workspace has made and not yet freed, oldest first. */
export class Ledger<V extends object> {
  private readonly live: V[] = [];
  private readonly reachable: V[] = [];
  private liveCount = 0;
  private reachableCount = 0;

  constructor(
    private readonly isVector: (value: object) => value is V,
    private readonly free: (vector: V) => void,
  ) {}

  add(vector: V): V {
    this.live[this.liveCount++] = vector;
    return vector;
  }

  mark(): number {
    return this.liveCount;
  }

  // Both lists are overwritten in place, since this runs at every iteration and must not allocate.
  sweep(roots: unknown, since: number): void {
    this.reachableCount = 0;
    this.visit(roots);
    let kept = since;
    for (let i = since; i < this.liveCount; i++) {
      const vector = this.live[i];
      if (this.isReachable(vector)) this.live[kept++] = vector;
      else this.free(vector);
    }
    this.liveCount = kept;
  }

  private isReachable(vector: V): boolean {
    for (let i = 0; i < this.reachableCount; i++) if (this.reachable[i] === vector) return true;
    return false;
  }

  private visit(value: unknown): void {
    if (typeof value !== 'object' || value === null) return;
    if (this.isVector(value)) this.reachable[this.reachableCount++] = value;
    else if (Array.isArray(value)) for (const item of value) this.visit(item);
    else if (!ArrayBuffer.isView(value)) {
      for (const key in value) this.visit((value as Record<string, unknown>)[key]);
    }
  }
}
