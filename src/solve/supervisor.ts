import { lengths, type Device } from '../operators/device.js';
import { guessLipschitz } from '../operators/lipschitz.js';
import type { Instance, Point } from './problem.js';
import { forwardBackwardGap } from './residuals.js';

/** Start again from this point, with this Lipschitz constant. */
export interface Order<V> {
  from: Point<V>;
  lipschitz: number;
}

interface Survey {
  /** The fixed-point error. */
  error: number;
  /** ‖ΔF‖/‖Δz‖ along the next step; 0 where it was not taken or is only rounding. */
  slope: number;
}

const REVIEW_EVERY = 20;
const SUFFICIENT_DECAY = 0.2;
const NECESSARY_DECAY = 0.8;
const LONGEST_EPOCH = 0.36;
const MOST_SETBACKS = 40;

/**
 * Looks at a run now and then, and orders two kinds of restart: those that the user asked for, and
 * a step back with a larger constant where the operator proves steeper than it was guessed to be.
 */
export class Supervisor<V> {
  /** The point with the smallest error so far, which its driver must keep alive. */
  best?: Point<V>;
  private bestError = Infinity;
  private iterations = 0;
  private epoch = 0;
  private errorAtStart = NaN;
  private lastError = Infinity;
  private setbacks = 0;

  constructor(
    private readonly device: Device<V>,
    private readonly instance: Instance<V>,
    private readonly restart: boolean | number,
    private readonly watchesSlope: boolean,
  ) {}

  /** Counts an iteration, and says whether a review is due. */
  tick(): boolean {
    this.iterations++;
    return ++this.epoch % REVIEW_EVERY === 0 || this.epoch === this.restart;
  }

  async review(point: Point<V>, lipschitz: number): Promise<Order<V> | undefined> {
    const { error, slope } = await this.survey(point, lipschitz);
    if (error < this.bestError) [this.best, this.bestError] = [point, error];
    if (this.iterations === 0) this.errorAtStart = error;

    const tooSteep = this.watchesSlope && !(slope <= lipschitz && error < Infinity);
    if (tooSteep && this.best && this.setbacks++ < MOST_SETBACKS) {
      // Far from the best point, after a blow-up, the slope says little about the constant needed there.
      const raised = Math.min(Math.max(1.5 * lipschitz, 1.2 * slope || Infinity), 16 * lipschitz);
      return this.order(this.best, this.bestError, raised);
    }
    const isOver = this.epochIsOver(error);
    this.lastError = error;
    if (!isOver) return undefined;
    this.setbacks = 0;
    const flatter = this.watchesSlope && slope < lipschitz / 8;
    return this.order(point, error, flatter ? await this.lowered(point, lipschitz) : lipschitz);
  }

  private epochIsOver(error: number): boolean {
    if (this.restart !== true || this.epoch === 0) return this.epoch === this.restart;
    return (
      error <= SUFFICIENT_DECAY * this.errorAtStart ||
      (error <= NECESSARY_DECAY * this.errorAtStart && error > this.lastError) ||
      this.epoch >= LONGEST_EPOCH * this.iterations
    );
  }

  private order(from: Point<V>, error: number, lipschitz: number): Order<V> {
    [this.epoch, this.errorAtStart, this.lastError] = [0, error, Infinity];
    return { from, lipschitz };
  }

  /** A nonlinear operator may be much flatter near its solution than where the run began. */
  private async lowered(point: Point<V>, lipschitz: number): Promise<number> {
    const form = this.instance.inclusion!;
    const local = await guessLipschitz(this.device, form.operator, form.pack(point));
    return local < lipschitz / 2 ? Math.max(local, lipschitz / 8) : lipschitz;
  }

  private async survey(point: Point<V>, lipschitz: number): Promise<Survey> {
    const { device, instance } = this;
    const form = instance.inclusion;
    if (!form) return { error: (await instance.measure(point)).residual, slope: 0 };
    const z = form.pack(point);
    const force = form.operator(z);
    const gap = forwardBackwardGap(device, form, z, force, 1 / lipschitz);
    if (!this.watchesSlope) return { error: (await lengths(device, gap))[0], slope: 0 };
    const change = device.combine([1, form.operator(device.shift(z, [-0.5 / lipschitz, gap])), force]);
    const [error, rise, size, strength] = await lengths(device, gap, change, z, force);
    const run = (0.5 * error) / lipschitz;
    const isRounding = run <= 1e3 * device.roundoff * size || rise <= 1e3 * device.roundoff * strength;
    return { error, slope: isRounding && rise < Infinity ? 0 : rise / run };
  }
}
