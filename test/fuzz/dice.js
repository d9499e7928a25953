import { random } from "../support/tools.js";

/** FOEHN_FUZZ multiplies the trials of the quick run, and FOEHN_SEED is the seed of the first. */
export const [SCALE, FIRST_SEED] = [process.env.FOEHN_FUZZ ?? 1, process.env.FOEHN_SEED ?? 0].map(Number);
export const LONG = SCALE > 1;

export class Dice {
  constructor(seed) {
    // Neighbouring seeds must not start alike.
    this.next = random(Math.imul(seed ^ (seed >>> 13), 2654435761));
  }

  below(count) {
    return Math.floor(this.next() * count);
  }

  pick(items) {
    return items[this.below(items.length)];
  }

  /** Applies one of the `changes`, or less often several. */
  some(changes, start) {
    let value = start;
    do value = this.pick(changes)(value, this) ?? value;
    while (this.next() < 0.35);
    return value;
  }
}
