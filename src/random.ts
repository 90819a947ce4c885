/** Murmur3's finaliser: a bijection of 32-bit words that spreads every input bit. */
function mix(word: number): number {
  let x = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35);
  return x ^ (x >>> 16);
}

/**
 * A seeded generator (sfc32). tfjs's random ops read seed 0 as "unseeded" and cannot save their state.
 *
 * Any list of whole numbers is a seed, and different lists give unrelated streams. So
 * `new Random(seed, iteration, worker)` is a stream that can be had again with no state saved.
 */
export class Random {
  private readonly words = Int32Array.of(0x243f6a88, 0x13198a2e, 0x299f31d0, 1);

  constructor(...seed: number[]) {
    for (const part of seed) {
      this.words[0] ^= mix(part | 0);
      this.words[1] ^= mix(Math.floor(part / 2 ** 32) | 0);
      for (let i = 0; i < 12; i++) this.word();
    }
  }

  /** Uniform on [0, 1). */
  uniform(): number {
    return this.word() / 2 ** 32;
  }

  /** Uniform on 0, …, count − 1. */
  integer(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  /** Standard normal, by Box and Muller's transform. */
  normal(): number {
    return Math.sqrt(-2 * Math.log(1 - this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }

  /** 0, …, count − 1 in a random order, by Fisher and Yates's shuffle. */
  permutation(count: number): Uint32Array {
    const order = new Uint32Array(count);
    for (let i = 0; i < count; i++) {
      const j = this.integer(i + 1);
      order[i] = order[j];
      order[j] = i;
    }
    return order;
  }

  private word(): number {
    const s = this.words;
    const result = (s[0] + s[1] + s[3]) | 0;
    s[0] = s[1] ^ (s[1] >>> 9);
    s[1] = s[2] + (s[2] << 3);
    s[2] = ((s[2] << 21) | (s[2] >>> 11)) + result;
    s[3] += 1;
    return result >>> 0;
  }
}
