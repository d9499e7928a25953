// The parts of a view around its picture.
import { formatDuration } from "../base/duration.js";
import { icon, make, setAttributes } from "./dom.js";
import type { Frame } from "./session.js";

const STYLE = `
:host { display: block; aspect-ratio: 4 / 3; min-height: 280px; width: 100%; font: 14px/1.4 system-ui, sans-serif; position: relative; --accent: var(--foehn-accent, #1f8fb0); }
:host([bare]) { min-height: 0; }
:host([hidden]), [hidden], :host([bare]) .bar, .probe:empty, .notice:empty { display: none !important; }
.frame { position: absolute; inset: 0; display: flex; flex-direction: column; }
.picture { flex: 1; min-height: 0; position: relative; }
canvas { position: absolute; width: 100%; height: 100%; border-radius: 6px; outline-offset: -2px; }
canvas.turns { cursor: grab; touch-action: pan-y; }
canvas.paints { cursor: crosshair; touch-action: none; }
:focus-visible { outline: 2px solid var(--accent); }
.probe { position: absolute; top: 16px; left: 50%; translate: -50%; width: max-content; max-width: 90%; padding: 3px 10px; border-radius: 12px; background: #15202bd9; color: #fff; font-size: 13px; pointer-events: none; }
.status { position: absolute; inset: 0; display: grid; place-items: center; padding: 16px; overflow: auto; }
.status p { margin: 0; opacity: 0.75; }
.failure { max-width: 34em; padding: 14px 18px; border-radius: 8px; border-left: 4px solid #d9534f; background: #2a1618; color: #fbecec; overflow-wrap: anywhere; }
.failure p { opacity: 1; }
.notice { margin: 0; padding: 2px 8px; font-size: 12px; opacity: 0.8; }
.bar { display: flex; align-items: center; gap: 2px; padding: 4px 8px 4px 4px; }
button { display: grid; place-items: center; width: 38px; height: 38px; flex: none; padding: 0; border: 0; border-radius: 50%; background: none; color: inherit; cursor: pointer; }
button:hover { background: color-mix(in srgb, currentColor 12%, transparent); }
button:first-child { background: var(--accent); color: var(--foehn-on-accent, #fff); margin-right: 2px; }
button[aria-disabled] { opacity: 0.4; cursor: default; }
.track { flex: 1; height: 4px; margin: 0 10px; border-radius: 2px; overflow: hidden; background: color-mix(in srgb, currentColor 16%, transparent); }
.track div { height: 100%; background: var(--accent); transform-origin: left; scale: 0 1; }
.time { min-width: 6em; text-align: right; }
.time, .probe { font-variant-numeric: tabular-nums; }
`;

const ICONS = {
  Play: "M8 5v14l11-7z",
  Pause: "M6.5 5h4v14h-4zM13.5 5h4v14h-4z",
  Step: "M6 6v12l9-6zM16 6h2.5v12H16z",
  Reset: "M12 5V2L7 6l5 4V7a5.5 5.5 0 1 1-5.5 5.5h-2A7.5 7.5 0 1 0 12 5z",
};

let sheet: CSSStyleSheet | undefined;

export class Chrome {
  readonly canvas: HTMLCanvasElement = make("canvas", { tabindex: 0, role: "img", part: "canvas" });
  readonly probe: HTMLElement = make("output", { class: "probe" });
  readonly notice: HTMLElement = make("p", { class: "notice", role: "status" });
  private readonly status: HTMLElement = make("div", { class: "status", role: "alert" });
  private readonly time: HTMLElement = make("span", { class: "time", title: "Model time" });
  private readonly progress: HTMLElement = make("div");
  private readonly buttons: readonly HTMLButtonElement[];

  constructor(root: ShadowRoot, actions: Readonly<Record<"Play" | "Step" | "Reset", () => unknown>>) {
    if (!sheet) (sheet = new CSSStyleSheet()).replaceSync(STYLE);
    root.adoptedStyleSheets = [sheet];
    this.buttons = (["Play", "Step", "Reset"] as const).map((name) => make("button", { type: "button", title: name, "aria-label": name, click: actions[name] }, icon(ICONS[name])));
    const bar = make("div", { class: "bar", part: "bar" }, ...this.buttons, make("div", { class: "track" }, this.progress), this.time);
    root.append(make("div", { class: "frame" }, make("div", { class: "picture" }, this.canvas, this.probe, this.status), this.notice, bar));
  }

  showPlaying(playing: boolean): void {
    const name = playing ? "Pause" : "Play";
    setAttributes(this.buttons[0], { title: name, "aria-label": name });
    this.buttons[0].replaceChildren(icon(ICONS[name]));
  }

  showFrame(frame: Frame | undefined): void {
    this.time.textContent = frame ? formatDuration(frame.time) : "";
    this.progress.style.scale = `${frame?.progress ?? 0} 1`;
    setAttributes(this.buttons[1], { "aria-disabled": (!frame || frame.finished) && "true" });
  }

  /** A page can put its own remedy under a failure, in the slot of that name. */
  showStatus(text: string, failed: boolean = false): void {
    this.status.hidden = text === "";
    this.status.replaceChildren(failed ? make("div", { class: "failure" }, make("p", {}, text), make("slot", { name: "remedy" })) : make("p", {}, text));
  }
}
