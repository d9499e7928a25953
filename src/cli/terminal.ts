import { formatDuration } from "../base/duration.js";
import { formatNumber } from "../base/text.js";
import { launchOf } from "../runtime/launcher.node.js";
import type { Simulation } from "../simulation/simulation.js";

export enum Status {
  Done = 0,
  Failed = 1,
  BadInput = 2,
  /** A signal's number is added, as shells do. */
  Signalled = 128,
}

/** Text from files must not steer the terminal. */
export function printable(text: string): string {
  return text.replace(/(?!\n)\p{Cc}/gu, "\uFFFD");
}

export function printJson(value: unknown): void {
  console.log(JSON.stringify(value, undefined, 2));
}

/** Rows with their columns aligned. */
export function columns(rows: readonly (readonly string[])[]): string {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  return printable(rows.map((row) => row.map((cell, column) => cell.padEnd(widths[column])).join("  ").trimEnd()).join("\n"));
}

const BAR = 20;

/** A launcher gives its ranks a terminal even where its own output goes to a log. */
const onTerminal = (): boolean => process.stderr.isTTY && !launchOf();

/** One line on standard error: rewritten in place on a terminal, and repeated now and then in a log. */
export class ProgressLine {
  private readonly start: number = performance.now();
  private readonly first: { steps: number; progress: number };
  private shownAt: number = this.start;
  private open: boolean = false;

  constructor(private readonly simulation: Simulation) {
    this.first = { steps: simulation.steps, progress: simulation.progress };
  }

  update(): void {
    if (this.simulation.finished || performance.now() - this.shownAt >= (onTerminal() ? 100 : 5000)) this.show();
  }

  private show(): void {
    const { simulation: { progress, steps, time, model }, first } = this;
    const seconds = ((this.shownAt = performance.now()) - this.start) / 1000;
    const left = progress < 1 && progress > first.progress ? `, ${formatDuration(Math.ceil((seconds * (1 - progress)) / (progress - first.progress)))} to go` : "";
    const rate = formatNumber((model.space.grid.whole.cells * (steps - first.steps)) / seconds / 1e6, 3);
    const line = `${String(Math.floor(100 * progress)).padStart(3)}% [${"#".repeat(Math.floor(BAR * progress)).padEnd(BAR)}] ${formatDuration(time)}, step ${steps}, ${rate} M cell-steps/s${left}`;
    this.open = onTerminal();
    process.stderr.write(this.open ? `\r${line.slice(0, (process.stderr.columns || 100) - 1)}\x1b[K` : `${line}\n`);
  }

  end(): void {
    if (this.open) process.stderr.write("\n");
    this.open = false;
  }
}
