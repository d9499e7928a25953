// The three builds of the kernels on one problem. They take turns, so each has a core to itself while it is timed.
import { messageOf } from "../base/errors.js";
import { formatNumber } from "../base/text.js";
import type { Case } from "../cases/registry.js";
import type { RuntimeOptions } from "../runtime/runtime.js";
import { Display } from "../view/display.js";
import { make } from "../view/dom.js";
import { Run } from "../view/run.js";
import type { Frame } from "../view/session.js";
import type { Page } from "./page.js";

const SIDE = 256;
const STEPS = 1000;
/** Untimed, while the browser compiles the loops. */
const WARM_UP_STEPS = 100;
const TURN_MILLISECONDS = 15;

const COURSE: Case = {
  name: "race",
  model: "transport",
  grid: { shape: [SIDE, SIDE], bounds: [[0, 1], [0, 1]], boundary: "wall" },
  flow: { streamFunction: "(sin(pi * x) * sin(pi * y))^2 / pi" },
  fields: { tracer: { initial: "2 + tanh(20 * (x - 0.5))" } },
  time: { steps: STEPS, step: 0.4 / SIDE },
};

const CONTENDERS: readonly (readonly [string, RuntimeOptions])[] = [
  ["WebAssembly, f64", {}],
  ["WebAssembly, f32", { precision: "f32" }],
  ["TypeScript, f64", { backend: "ts" }],
];

class Lane {
  readonly element: HTMLElement;
  /** Million cell-steps a second. */
  rate: number = 0;
  frame: Frame | undefined;
  run: Run | undefined;
  private readonly display: Display;
  private readonly bar: HTMLProgressElement;
  private readonly figure: HTMLElement = make("strong", {}, "–");
  private readonly remark: HTMLElement = make("p", { class: "hint" });
  private warm: Frame | undefined;

  constructor(
    name: string,
    private readonly runtime: RuntimeOptions,
  ) {
    const canvas = make("canvas", { "aria-hidden": "true" });
    this.display = new Display(canvas);
    this.bar = make("progress", { max: 1, value: 0, "aria-label": `Progress of ${name}` });
    this.element = make("li", { class: "card" }, canvas, make("h2", {}, name), this.bar, make("p", {}, this.figure, " million cell-steps/s"), this.remark);
  }

  async lineUp(): Promise<void> {
    this.run?.close();
    const run = (this.run = new Run((subject, frame) => this.display.take(subject, frame), () => {}));
    this.remark.textContent = (await run.open({ source: COURSE, runtime: this.runtime }, [])).notices.join(" ");
    [this.frame, this.warm, this.bar.value, this.figure.textContent] = [await run.show(), undefined, 0, "–"];
    this.display.draw({ bare: true });
  }

  async takeTurn(): Promise<void> {
    const { player } = this.run as Run;
    const warm = (this.warm ??= await player.advance({ steps: WARM_UP_STEPS }));
    const frame = (this.frame = await player.advance({ milliseconds: TURN_MILLISECONDS }));
    this.rate = (SIDE * SIDE * (frame.steps - warm.steps)) / (frame.wallSeconds - warm.wallSeconds) / 1e6;
    [this.bar.value, this.figure.textContent] = [frame.progress, formatNumber(this.rate, 3)];
    this.display.draw({ bare: true });
  }

  say(remark: string): void {
    this.remark.textContent ||= remark;
  }
}

export function racePage(): Page {
  const lanes = CONTENDERS.map(([name, runtime]) => new Lane(name, runtime));
  const verdict = make("p", { class: "verdict", role: "status" });
  let [left, racing] = [false, false];
  const lineUp = (): Promise<unknown> => Promise.all(lanes.map((lane) => lane.lineUp()));
  const report = (error: unknown): void => void (verdict.textContent = left ? "" : messageOf(error));
  let linedUp: Promise<unknown> | undefined = lineUp();
  linedUp.catch(report);

  const race = async (): Promise<void> => {
    verdict.textContent = "Racing…";
    await (linedUp ?? lineUp());
    for (let running = lanes; running.length > 0; running = lanes.filter(({ frame }) => !frame?.finished)) for (const lane of running) await lane.takeTurn();
    const [double, , plain] = await Promise.all(lanes.map(({ run }) => (run as Run).client.call("state")));
    for (const lane of lanes) lane.say(lane === lanes[2] ? "The same source, as JavaScript" : `${formatNumber(lane.rate / lanes[2].rate, 2)} times as fast as TypeScript`);
    verdict.textContent = double.stateHash === plain.stateHash ? "The two f64 runs ended with the same bits." : "The two f64 runs ended with different bits, which is a bug in foehn or in this browser.";
  };
  const click = async (): Promise<void> => {
    if (racing) return;
    [racing, start.ariaDisabled] = [true, "true"];
    await race().catch(report);
    [racing, linedUp, start.ariaDisabled, start.textContent] = [false, undefined, null, "Race again"];
  };
  const start: HTMLElement = make("button", { type: "button", class: "primary", click }, "Start the race");
  const lead = make(
    "div",
    { class: "lead" },
    make("h1", { tabindex: -1 }, "One source, three builds"),
    make("p", {}, `Each winds up a front on ${SIDE} × ${SIDE} cells for ${STEPS} steps of MPDATA, on one thread of your machine. They take turns of equal length, so none slows another.`),
    make("div", { class: "own" }, start, verdict),
  );
  const leave = (): void => {
    left = true;
    for (const { run } of lanes) run?.close();
  };
  return { title: "Race", element: make("div", { class: "race" }, lead, make("ul", { class: "cards" }, ...lanes.map(({ element }) => element))), leave };
}
