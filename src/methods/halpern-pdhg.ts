import type { Space, Workspace } from '../space/space.js';
import { anchorWeight } from './anchoring.js';
import type { Resolvent } from './method.js';

/** One term ⟨Kx, y⟩ − g(y) of a saddle function, with a dual variable y of its own. */
export interface DualBlock<V> {
  apply(x: V): V;
  adjoint(y: V): V;
  /** The proximal map of g. */
  resolvent: Resolvent<V>;
  /** ‖y‖², where the block's inner product is not the plain one. */
  squaredNorm?(y: V): V;
}

/** min over x, max over y₁, y₂, … of f(x) + Σ ⟨Kᵢx, yᵢ⟩ − gᵢ(yᵢ). Its points are lists [x, y₁, y₂, …]. */
export interface BilinearSaddle<V> {
  /** The proximal map of f. */
  resolvent: Resolvent<V>;
  blocks: readonly DualBlock<V>[];
}

export interface HalpernPdhgState<V> {
  /** Iterations since the anchor was set. */
  readonly k: number;
  readonly z: readonly V[];
  readonly anchor: readonly V[];
  /** The z of the iteration before. */
  readonly before: readonly V[];
  /** T(before): the estimate of the solution, which unlike z respects the constraints. */
  readonly image: readonly V[];
}

/** The iteration as its restart rule sees it, so that a fused kernel can stand in for the recurrence. */
export interface HalpernIteration {
  /** Takes `count` steps with the step sizes [τ, σ₁, σ₂, …]. */
  advance(count: number, stepSizes: readonly number[]): void;
  /**
   * Three numbers for each part of the point, with Δ = image − before:
   * ‖Δ‖², ‖image − anchor‖², and ⟨KΔx, Δ⟩ (0 for x itself).
   */
  gauges(): number[] | Promise<number[]>;
  /** Starts again from the image, which becomes the anchor. */
  restart(): void;
}

/**
 * Reflected Halpern PDHG (Lu, Peng, Yang, arXiv 2507.14051):
 * z ← (k + 1)/(k + 2)·(2T(z) − z) + z₀/(k + 2), with T one PDHG step. It needs τ Σ σᵢ‖Kᵢ‖² < 1.
 */
export function halpernPdhgStep<V>(
  space: Space<V>,
  { resolvent, blocks }: BilinearSaddle<V>,
  { k, z, anchor }: HalpernPdhgState<V>,
  [tau, ...sigma]: readonly number[],
): HalpernPdhgState<V> {
  const [x, ...y] = z;
  const xImage = resolvent(space.shift(x, ...blocks.map((K, i) => [-tau, K.adjoint(y[i])] as const)), tau);
  const xReflected = space.shift(xImage, [1, xImage, x]);
  const yImage = blocks.map((K, i) =>
    K.resolvent(space.shift(y[i], [sigma[i], K.apply(xReflected)]), sigma[i]),
  );
  const reflected = [xReflected, ...yImage.map((part, i) => space.shift(part, [1, part, y[i]]))];
  const zNext = reflected.map((part, i) => space.shift(part, [anchorWeight(k), anchor[i], part]));
  return { k: k + 1, z: zNext, anchor, before: z, image: [xImage, ...yImage] };
}

/** {@link halpernPdhgStep} on a workspace. It frees only vectors made after it, so make the problem's own first. */
export class HalpernPdhg<V> implements HalpernIteration {
  private state: HalpernPdhgState<V>;
  private readonly since: number;

  constructor(
    private readonly space: Workspace<V>,
    private readonly saddle: BilinearSaddle<V>,
    start: readonly V[],
  ) {
    this.state = anchoredAt(start);
    this.since = space.mark();
  }

  /** The estimate [x, y₁, …], valid until the next step. */
  get point(): readonly V[] {
    return this.state.image;
  }

  advance(count: number, stepSizes: readonly number[]): void {
    for (let i = 0; i < count; i++) {
      this.state = halpernPdhgStep(this.space, this.saddle, this.state, stepSizes);
      this.space.sweep(this.state, this.since);
    }
  }

  gauges(): number[] | Promise<number[]> {
    const { space, saddle } = this;
    const { image, before, anchor } = this.state;
    const moves = image.map((part, i) => space.combine([1, part, before[i]]));
    const scalars = image.flatMap((part, i) => {
      const block = i > 0 ? saddle.blocks[i - 1] : undefined;
      const squared = (v: V): V => block?.squaredNorm?.(v) ?? space.dot(v, v);
      const length = squared(moves[i]);
      const coupling = block ? space.dot(moves[0], block.adjoint(moves[i])) : space.zerosLike(length);
      return [length, squared(space.combine([1, part, anchor[i]])), coupling];
    });
    return space.read(scalars);
  }

  restart(): void {
    this.state = anchoredAt(this.state.image);
  }
}

function anchoredAt<V>(z: readonly V[]): HalpernPdhgState<V> {
  return { k: 0, z, anchor: z, before: z, image: z };
}
