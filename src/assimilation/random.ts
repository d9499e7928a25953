import { cos, log } from "../base/math.js";
import { wholeNumber } from "../base/validate.js";

/** The finaliser of MurmurHash3, in which each bit of the input changes half of the output's. */
function mixed(word: number): number {
  const once = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

const turned = (word: number, bits: number): number => (word << bits) | (word >>> (32 - bits));

/**
 * Random numbers that depend on a seed and on labels alone, in any JavaScript engine (xoshiro128**, Blackman and Vigna 2021).
 * Each occasion takes a stream with labels of its own, so a checkpoint has no generator to hold.
 */
export class Random {
  private readonly state: Int32Array;

  constructor(seed: number, ...labels: readonly (string | number)[]) {
    const key = JSON.stringify([wholeNumber("seed", seed, 0), ...labels]);
    this.state = Int32Array.of(1, 2, 3, 4).map((word) => {
      let hash = Math.imul(word, 0x9e3779b9);
      for (let at = 0; at < key.length; at++) hash = mixed(hash + key.charCodeAt(at));
      return hash;
    });
  }

  /** From `low` up to `high`, which is left out. */
  uniform(low: number = 0, high: number = 1): number {
    return low + ((high - low) * ((this.word() >>> 5) * 2 ** 26 + (this.word() >>> 6))) / 2 ** 53;
  }

  /** Box and Muller 1958. */
  normal(mean: number = 0, deviation: number = 1): number {
    return mean + deviation * Math.sqrt(-2 * log(1 - this.uniform())) * cos(this.uniform(0, 2 * Math.PI));
  }

  /** `count` different whole numbers below `total`, rising (Bentley and Floyd 1987). */
  subset(count: number, total: number): Int32Array {
    const chosen = new Set<number>();
    for (let last = total - wholeNumber("count", count, 0, total); last < total; last++) {
      const drawn = Math.floor(this.uniform(0, last + 1));
      chosen.add(chosen.has(drawn) ? last : drawn);
    }
    return Int32Array.from(chosen).sort();
  }

  private word(): number {
    const { state } = this;
    const [result, shifted] = [Math.imul(turned(Math.imul(state[1], 5), 7), 9), state[1] << 9];
    state[2] ^= state[0];
    state[3] ^= state[1];
    state[1] ^= state[2];
    state[0] ^= state[3];
    state[2] ^= shifted;
    state[3] = turned(state[3], 11);
    return result;
  }
}
