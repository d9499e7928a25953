// Combines the results of segments so that the rounding does not depend on their order, or on who computed which.
// Each term is sliced at fixed powers of two, and the slices of one size add exactly (Demmel and Nguyen 2015).
import type { Ranks } from "../runtime/ranks.js";
import type { Table, Workspace } from "../runtime/workspace.js";

/** From one size of slice to the next. It leaves room for 2²⁸ terms, and three slices keep 52 bits of the largest. */
const RATIO = 2 ** 26;
/** The units of the slices, from just above the least double up to 2⁹⁶². */
const UNITS = new Float64Array(79).fill(2 ** 8 * Number.MIN_VALUE);
for (let size = 1; size < UNITS.length; size++) UNITS[size] = UNITS[size - 1] * RATIO;
/** Adding this many units and taking them away again rounds to a whole number of them. */
const ROUNDER = 1.5 * 2 ** 52;
/** A partial sum is the size of its highest slice, and then the three slices. */
export const PARTIAL = 4;

export function partialSum(terms: Float64Array, first: number, end: number, partial: Float64Array): void {
  let [largest, top, high, middle, low] = [0, 2, 0, 0, 0];
  for (let at = first; at < end; at++) if (Math.abs(terms[at]) > largest) largest = Math.abs(terms[at]);
  while (top + 1 < UNITS.length && 2 * largest >= UNITS[top + 1]) top++;
  const a = ROUNDER * UNITS[top];
  const b = ROUNDER * UNITS[top - 1];
  const c = ROUNDER * UNITS[top - 2];
  for (let at = first; at < end; at++) {
    const upper = terms[at] + a - a;
    const second = terms[at] - upper + b - b;
    high += upper;
    middle += second;
    low += terms[at] - upper - second + c - c;
  }
  partial[0] = top;
  partial[1] = high;
  partial[2] = middle;
  partial[3] = low;
}

/** The sum of partial sums that lie one after another. */
export function totalOf(partials: Float64Array): number {
  let [top, total] = [0, 0];
  for (let at = 0; at < partials.length; at += PARTIAL) top = Math.max(top, partials[at]);
  for (let slice = 1; slice < PARTIAL; slice++) {
    let exact = 0;
    for (let at = 0; at < partials.length; at += PARTIAL) {
      const own = slice - (top - partials[at]);
      // A NaN must survive, however small the terms beside it.
      exact += own > 0 ? partials[at + own] : 0 * partials[at + 1];
    }
    total += exact;
  }
  return total;
}

/** The sum of every rank's terms. */
export function sumOfTerms(terms: Float64Array, ranks: Ranks | undefined): number {
  const [own, all] = [new Float64Array(PARTIAL), new Float64Array(PARTIAL * (ranks?.size ?? 0))];
  partialSum(terms, 0, terms.length, own);
  ranks?.gather(own, all);
  return totalOf(ranks ? all : own);
}

export class Fold {
  /** A kernel writes one double here for each of this rank's items. */
  readonly table: Table;
  private readonly own: Float64Array = new Float64Array(PARTIAL);
  private readonly all: Float64Array;

  constructor(
    private readonly workspace: Workspace,
    readonly count: number,
    private readonly ranks: Ranks | undefined,
  ) {
    this.table = workspace.doubles(count);
    this.all = ranks ? new Float64Array(PARTIAL * ranks.size) : this.own;
  }

  sum(): number {
    partialSum(this.workspace.engine.doubles, this.table.index, this.table.index + this.count, this.own);
    this.ranks?.gather(this.own, this.all);
    return totalOf(this.all);
  }

  largest(): number {
    const { table: { index }, workspace: { engine: { doubles } } } = this;
    let own = -Infinity;
    for (let at = index; at < index + this.count; at++) own = Math.max(own, doubles[at]);
    return this.ranks ? this.ranks.largest(own) : own;
  }
}
