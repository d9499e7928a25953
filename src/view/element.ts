import { FoehnError, messageOf } from "../base/errors.js";
import { wholeNumber } from "../base/validate.js";
import type { Case } from "../cases/registry.js";
import type { Point } from "../plot/orthographic.js";
import { GLOBE_CENTRE } from "../plot/views.js";
import { OF_THE_CASE, OF_THE_FIELD, OF_THE_PICTURE, OF_THE_RUNTIME, numberOf, openingOf, rangeOf, sliceOf, viewOptionsOf } from "./attributes.js";
import { Chrome } from "./chrome.js";
import { Display, type Manner, type Reading, type Subject } from "./display.js";
import { listen } from "./gestures.js";
import { Run } from "./run.js";
import type { Description, Frame } from "./session.js";
import { isOfSphere } from "./sheet.js";

const DEFAULT_PACE = 15;
/** Of the picture's shorter side. */
const BRUSH_SHARE = 0.08;
const CURSOR_PIXELS = 5;

/** What a view is running. */
export type ViewDescription = Pick<Description, "case" | "summary" | "cells" | "variables" | "addable" | "notices">;
/** How far a view's run has come. */
export type ViewProgress = Pick<Frame, "time" | "steps" | "progress" | "finished" | "wallSeconds" | "diagnostics">;

/** The `detail` of each event. They all bubble. */
export interface ViewEvents {
  "foehn-ready": ViewDescription;
  "foehn-frame": ViewProgress;
  "foehn-play": null;
  "foehn-pause": null;
  "foehn-end": ViewProgress;
  "foehn-error": FoehnError;
  "foehn-pick": Reading;
  "foehn-paint": Case;
}

/** Servers that render pages import this too, and have no elements. */
const Base = (globalThis.HTMLElement ?? class {}) as typeof HTMLElement;

/** `<foehn-view>`: runs a case in a worker and draws it. */
export class FoehnView extends Base {
  /** @internal */
  static readonly observedAttributes: readonly string[] = [...OF_THE_CASE, ...OF_THE_RUNTIME, ...OF_THE_FIELD, ...OF_THE_PICTURE, "paused"];
  /** The files that the case names. A change counts from the next `load` or `reset`. */
  readonly files: Map<string, Blob> = new Map();
  private readonly chrome: Chrome;
  private readonly display: Display;
  private run: Run | undefined;
  private opening: Promise<ViewDescription> | undefined;
  private opensSoon: boolean = false;
  private loaded: Case | string | undefined;
  /** The case with what has been painted. */
  private painted: Case | undefined;
  private manner: Manner = {};
  private hover: { at: Point; marked: boolean } | undefined;
  private wanted: boolean = false;
  private onScreen: boolean = false;
  private broken: boolean = false;
  private drawsSoon: boolean = false;
  private unwatch: (() => void) | undefined;

  constructor() {
    super();
    const quietly = (action: () => Promise<unknown>) => (): void => void action().catch(() => {});
    const toggle = (): void => (this.wanted ? this.pause() : this.play());
    this.chrome = new Chrome(this.attachShadow({ mode: "open" }), { Play: toggle, Step: quietly(() => this.step()), Reset: quietly(() => this.reset()) });
    this.display = new Display(this.chrome.canvas);
    listen(this.chrome.canvas, {
      toggle,
      stage: () => this.display.stage,
      brush: () => this.brush,
      dab: (pixel) => void this.dab(pixel).catch((error: unknown) => (this.chrome.notice.textContent = messageOf(error))),
      pick: (pixel) => [this.display.readingAt(pixel)].forEach((reading) => reading && this.emit("foehn-pick", reading)),
      hover: (at, marked) => ((this.hover = at && { at, marked }), this.redraw()),
      turn: (centre, done) => ((this.manner = { ...this.manner, centre, rough: !done }), this.redraw()),
    });
  }

  /** Settles when the present run shows its first frame. */
  get ready(): Promise<ViewDescription> {
    return this.opening ?? Promise.reject(new FoehnError("disposed", {}, "The view is not in a page, or has no case."));
  }

  /** It stays true while the view waits off screen. */
  get playing(): boolean {
    return this.wanted;
  }

  /** @internal */
  get subject(): Subject | undefined {
    return this.display.subject;
  }

  /** After the end it starts again, with what was painted. */
  play(): void {
    if (this.broken || this.run?.player.frame?.finished) this.open(this.broken ? undefined : this.painted);
    this.want(true);
  }

  /** Stops stepping until `play`. */
  pause(): void {
    this.want(false);
  }

  /** Pauses, and takes that many steps. */
  async step(steps: number = 1): Promise<ViewProgress> {
    wholeNumber("steps", steps, 0);
    this.pause();
    const run = await this.opened();
    return progressOf(await run.player.advance({ steps, measure: true }).catch((error: unknown) => (this.fail(run, error), Promise.reject(error))));
  }

  /** Goes back to the start, without what was painted. */
  reset(): Promise<ViewDescription> {
    this.open();
    return this.ready;
  }

  /** Runs a case that is given as data, by name, or as one of `files`. */
  load(source: Case | string): Promise<ViewDescription> {
    this.loaded = source;
    if (this.autoplays) this.want(true);
    return this.reset();
  }

  /** The present step, and the hash that the command line prints after it. */
  async state(): Promise<{ steps: number; stateHash: string }> {
    return (await this.opened()).client.call("state");
  }

  /** The records so far as NetCDF. It needs the attribute `record`. */
  async output(): Promise<Blob> {
    const { bytes, notice } = await (await this.opened()).client.call("output");
    if (notice) this.chrome.notice.textContent = notice;
    return new Blob([bytes], { type: "application/x-netcdf" });
  }

  /** The present frame as a PNG. */
  async picture(): Promise<Blob> {
    const { case: { name = "case" } } = await this.ready;
    this.draw();
    return this.display.picture(name) as Promise<Blob>;
  }

  /** @internal */
  connectedCallback(): void {
    const seen = new IntersectionObserver((entries) => ((this.onScreen = entries[entries.length - 1].isIntersecting), this.steer()));
    const [sized, listening] = [new ResizeObserver(() => this.redraw()), new AbortController()];
    for (const observer of [seen, sized]) observer.observe(this.chrome.canvas);
    document.addEventListener("visibilitychange", () => this.steer(), listening);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.redraw(), listening);
    this.unwatch = (): void => (seen.disconnect(), sized.disconnect(), listening.abort());
    this.want(this.autoplays);
    if (this.loaded !== undefined || this.hasAttribute("case") || this.hasAttribute("src")) this.open();
  }

  /** @internal */
  disconnectedCallback(): void {
    this.unwatch?.();
    this.run?.close();
    this.display.clear();
    this.run = this.opening = this.painted = this.unwatch = undefined;
    this.opensSoon = this.onScreen = false;
  }

  /** @internal */
  attributeChangedCallback(name: string, before: string | null, now: string | null): void {
    if (before === now || !this.unwatch) return;
    if (name === "case" || name === "src") this.loaded = undefined;
    if (name === "paused") this.want(now === null);
    else if (OF_THE_CASE.includes(name)) void ((this.opening || name !== "set") && this.open());
    else if (OF_THE_RUNTIME.includes(name)) void (this.opening && this.open(this.painted));
    else void this.opened().then((run) => this.present(run, name).catch((error: unknown) => this.fail(run, error, false)), () => {});
  }

  private get autoplays(): boolean {
    return !this.hasAttribute("paused") && !matchMedia("(prefers-reduced-motion: reduce)").matches;
  }

  private get brush(): number {
    const box = this.display.stage?.box;
    return box && this.hasAttribute("paint") && this.run?.description?.addable.length ? BRUSH_SHARE * Math.min(box.width, box.height) : 0;
  }

  private async opened(): Promise<Run> {
    const { opening } = this;
    await this.ready;
    return opening === this.opening ? (this.run as Run) : this.opened();
  }

  /** Changes that are made together open one run. */
  private open(replay?: Case): void {
    this.painted = replay;
    if (this.opensSoon || !this.unwatch) return;
    this.run?.close();
    const run: Run = (this.run = new Run((subject, frame) => this.take(subject, frame), (error) => this.fail(run, error)));
    [this.opensSoon, this.broken, this.chrome.notice.textContent] = [true, false, ""];
    this.chrome.showStatus("Setting up…");
    this.chrome.showFrame(undefined);
    this.display.clear();
    const start = async (): Promise<ViewDescription> => {
      if (run === this.run) this.opensSoon = false;
      const { painted } = this;
      const [opening, files] = await openingOf(this, painted ?? this.loaded);
      const { case: given, summary, cells, variables, addable, notices } = await run.open(painted ? { ...opening, set: [] } : opening, [...this.files, ...files]);
      this.chrome.notice.textContent = notices.join(" ");
      await this.present(run);
      const description = { case: given, summary, cells, variables, addable, notices };
      this.emit("foehn-ready", description);
      return description;
    };
    this.opening = Promise.resolve().then(start);
    this.opening.catch((error: unknown) => this.fail(run, error));
  }

  /** Follows the attributes, after the one that is named has changed. */
  private async present(run: Run, changed?: string): Promise<void> {
    if (changed === undefined || OF_THE_FIELD.includes(changed)) await run.show(this.getAttribute("variable") ?? undefined, sliceOf(this));
    const [{ subject }, { description }] = [this.display, run];
    if (!subject || !description || run !== this.run) return;
    const { view = description.view, centre } = viewOptionsOf(this, isOfSphere(subject.sheet));
    const turned = changed === undefined || changed === "centre" ? undefined : this.manner.centre;
    this.manner = {
      range: rangeOf(this, Boolean(subject.variable.logarithmic)),
      centre: view === "globe" && subject.sheet.radius !== undefined ? (turned ?? centre ?? description.centre ?? description.marker ?? GLOBE_CENTRE) : undefined,
      bare: this.hasAttribute("bare"),
    };
    run.player.pace = numberOf(this, "pace", 0) ?? DEFAULT_PACE;
    if (!this.broken) this.chrome.showStatus("");
    this.redraw();
    this.steer();
  }

  private take(subject: Subject, frame: Frame): void {
    this.display.take(subject, frame);
    this.redraw();
    this.emit("foehn-frame", progressOf(frame));
    if (!frame.finished || !this.wanted) return;
    this.emit("foehn-end", progressOf(frame));
    if (this.hasAttribute("loop") && frame.steps > 0) this.open(this.painted);
    else this.pause();
  }

  private async dab(pixel: Point): Promise<void> {
    const { run, brush, display: { stage, subject } } = this;
    const at = stage?.at(...pixel);
    if (!run?.description || !stage || !at || this.broken) return;
    const [{ addable }, ended] = [run.description, run.player.frame?.finished];
    const to = this.getAttribute("paint") || (addable.find((name) => name === subject?.variable.name) ?? addable[0]);
    this.emit("foehn-paint", (this.painted = await run.client.call("paint", { to, at, radii: stage.lengths(brush), strength: numberOf(this, "strength") })));
    if (this.wanted) return;
    await run.player.advance({ steps: 0 });
    if (ended) this.want(true);
  }

  private want(playing: boolean): void {
    if (playing === this.wanted) return;
    this.chrome.showPlaying((this.wanted = playing));
    this.steer();
    this.emit(playing ? "foehn-play" : "foehn-pause", null);
  }

  private steer(): void {
    this.run?.player.keepRunning(this.wanted && this.onScreen && !document.hidden && !this.broken);
  }

  /** A run that is not `broken` goes on once the attribute at fault is put right. */
  private fail(run: Run, error: unknown, broken: boolean = true): void {
    if (run !== this.run) return;
    const failure = error instanceof FoehnError ? error : new FoehnError("worker-failed", {}, messageOf(error));
    this.broken ||= broken;
    if (broken) this.pause();
    this.chrome.showStatus(failure.message, true);
    this.emit("foehn-error", failure);
  }

  private redraw(): void {
    if (this.drawsSoon) return;
    this.drawsSoon = true;
    requestAnimationFrame(() => ((this.drawsSoon = false), this.draw()));
  }

  private draw(): void {
    const { chrome, display, hover, brush, manner } = this;
    display.draw(manner, hover && (hover.marked || brush > 0) ? { at: hover.at, radius: brush || CURSOR_PIXELS } : undefined);
    const reading = hover && !manner.rough ? display.readingAt(hover.at) : undefined;
    chrome.probe.ariaLive = hover?.marked && !this.wanted ? "polite" : "off";
    chrome.probe.textContent = reading ? display.describe(reading) : "";
    chrome.showFrame(this.run?.player.frame);
    chrome.canvas.className = brush > 0 ? "paints" : manner.centre ? "turns" : "";
    chrome.canvas.ariaLabel = display.caption;
  }

  private emit<Type extends keyof ViewEvents>(type: Type, detail: ViewEvents[Type]): void {
    this.dispatchEvent(new CustomEvent(type, { detail, bubbles: true, composed: true }));
  }
}

function progressOf({ time, steps, progress, finished, wallSeconds, diagnostics }: Frame): ViewProgress {
  return { time, steps, progress, finished, wallSeconds, diagnostics };
}
