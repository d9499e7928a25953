// A run's numbers, each with its course so far.
import { extremes } from "../base/arrays.js";
import { formatNumber } from "../base/text.js";
import { shareOf, superscripted, widened } from "../plot/ticks.js";
import { icon, make, setAttributes } from "../view/dom.js";
import type { ViewDescription, ViewProgress } from "../view/element.js";
import { cellsOf } from "./words.js";

const MOST_POINTS = 120;
const SPARK = { width: 72, height: 20 };

function sparkline(points: readonly ViewProgress[], index: number): SVGElement {
  const known = points.map(({ time, diagnostics }) => [time, diagnostics?.[index]?.value ?? NaN]).filter(([, value]) => Number.isFinite(value));
  const [times, values] = [0, 1].map((k) => widened(extremes(known.map((point) => point[k]))));
  const line = icon(known.map(([time, value], k) => `${k ? "L" : "M"}${(SPARK.width * shareOf(times, time)).toFixed(1)} ${(1 + (SPARK.height - 2) * (1 - shareOf(values, value))).toFixed(1)}`).join(""));
  setAttributes(line, { ...SPARK, viewBox: `0 0 ${SPARK.width} ${SPARK.height}` });
  return line;
}

export class Diagnostics {
  readonly element: HTMLElement;
  private readonly speed: HTMLElement = make("p", { class: "speed" });
  private readonly rows: HTMLElement = make("tbody");
  private readonly summary: HTMLElement = make("dl");
  private readonly repeat: HTMLElement = make("div", { class: "repeat" });
  private points: ViewProgress[] = [];
  private cells: number = 0;

  constructor() {
    this.element = make("div", { class: "diagnostics" }, this.speed, make("table", {}, this.rows), this.repeat, make("h2", {}, "Set-up"), this.summary);
  }

  clear(): void {
    this.points = [];
    for (const part of [this.speed, this.rows, this.summary, this.repeat]) part.replaceChildren();
  }

  describe({ summary, cells }: ViewDescription): void {
    const [title, ...lines] = summary.split("\n");
    const pairs = [["model", title], ...lines.map((line) => /^\s*(\S+)\s+(.*)/.exec(line)?.slice(1) ?? [])];
    this.summary.replaceChildren(...pairs.flatMap(([name, text]) => [make("dt", {}, name), make("dd", {}, text)]));
    this.cells = cells;
    this.draw();
  }

  take(progress: ViewProgress): void {
    if (!progress.diagnostics) return;
    if (progress.steps < (this.points.at(-1)?.steps ?? 0)) this.points = [];
    if (this.points.length >= MOST_POINTS) this.points = this.points.filter((_, k) => k % 2 === 0);
    this.points.push(progress);
    this.draw();
  }

  /** For a run that stands still. */
  showHash(state?: { stateHash: string; command: string }): void {
    this.repeat.replaceChildren(
      make("h2", {}, "The same bits on the command line"),
      ...(state
        ? [make("p", { class: "hint" }, "With the downloaded case, this command prints the stateHash below."), make("code", {}, state.command), make("code", { class: "hash" }, state.stateHash)]
        : [make("p", { class: "hint" }, "Pause to see the hash of the state.")]),
    );
  }

  draw(): void {
    const last = this.points.at(-1);
    if (this.element.hidden || !last) return;
    const rate = last.wallSeconds > 0 ? `, ${formatNumber((this.cells * last.steps) / last.wallSeconds / 1e6, 3)} million cell-steps a second` : "";
    this.speed.textContent = `Step ${last.steps} on ${cellsOf(this.cells)}${rate}`;
    this.rows.replaceChildren(
      ...(last.diagnostics ?? []).map(({ name, longName, units, value }, index) =>
        make("tr", {}, make("th", { scope: "row", title: name }, longName), make("td", {}, formatNumber(value), units !== "1" && make("small", {}, ` ${superscripted(units)}`)), make("td", {}, sparkline(this.points, index))),
      ),
    );
  }
}
