import { formatDuration } from "../../base/duration.js";
import { FoehnError, invalidOption } from "../../base/errors.js";
import { type Memory, remembered } from "../model.js";

/** Sums something over the last `seconds` of a run: a receptor's window going forward, and a release going backward. */
export class FinalSpan {
  sum: number = 0;
  /** The end of the run to which the sum belongs; 0 while there is nothing in it. */
  end: number = 0;
  /** How far the run has come. */
  reached: number = 0;

  constructor(
    private readonly run: { readonly endOfRun: number },
    private readonly what: string,
    readonly seconds: number,
  ) {}

  get numbers(): Memory["numbers"] {
    return (["sum", "end", "reached"] as const).map((key) => remembered(`span_${key}`, this, key));
  }

  /** The seconds between `from` and `to` that count. */
  within(from: number, to: number): number {
    const { endOfRun } = this.run;
    if (endOfRun === Infinity && this.seconds > 0) throw invalidOption("duration", `${this.what} takes up the end of the run, so the run needs a duration.`);
    this.reached = to;
    return Math.max(0, Math.min(to, endOfRun) - Math.max(from, endOfRun - this.seconds));
  }

  add(value: number): void {
    this.sum += value;
    this.end = this.run.endOfRun;
  }

  /** A resumed run may have another end only if that leaves the sum right. */
  checkEnd(): void {
    const { end, reached, run: { endOfRun } } = this;
    if (end === endOfRun || (end === 0 && reached * (1 - 1e-9) <= Math.max(0, endOfRun - this.seconds))) return;
    throw new FoehnError("cannot-resume", {}, `${this.what} takes up the last ${formatDuration(this.seconds)} of the run, so the end can no longer move there. Keep the earlier --duration, or start anew with --force.`);
  }
}
