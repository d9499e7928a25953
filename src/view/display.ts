// The picture of a view: the latest frame, its scale, and what lies under the pointer.
import { formatDuration } from "../base/duration.js";
import { formatNumber } from "../base/text.js";
import type { Variable } from "../models/model.js";
import { ColourScale } from "../plot/colours.js";
import type { Point } from "../plot/orthographic.js";
import { type Range, superscripted, titled } from "../plot/ticks.js";
import { Painter } from "./painter.js";
import { scaleFor } from "./scale.js";
import type { Frame } from "./session.js";
import { type Sheet, cellAt } from "./sheet.js";
import type { Scene, Stage } from "./stage.js";

/** What is drawn. */
export interface Subject extends Pick<Scene, "land" | "marker"> {
  readonly backward?: boolean;
  readonly sheet: Sheet;
  readonly variable: Variable;
}

export interface Manner extends Pick<Scene, "centre" | "bare"> {
  /** Without it the scale follows the values. */
  readonly range?: Range;
  readonly rough?: boolean;
}

/** A point of the picture. */
export interface Reading {
  /** By name: x, y and z in metres, or lon and lat in degrees. */
  readonly position: Readonly<Record<string, number>>;
  readonly value: number;
}

function describePlace([name, value]: readonly [string, number]): string {
  if (name === "lon" && value > 180) return describePlace([name, value - 360]);
  if (name === "lon" || name === "lat") return `${Math.abs(value).toFixed(1)}°${(name === "lon" ? "WE" : "SN")[Number(value >= 0)]}`;
  if (name === "pressure") return `${formatNumber(value)} hPa`;
  return `${name} = ${Math.abs(value) >= 5000 ? `${formatNumber(value / 1000, 3)} km` : `${formatNumber(value, 3)} m`}`;
}

export class Display {
  readonly painter: Painter;
  private shown: { subject: Subject; frame: Frame } | undefined;
  private scene: Scene | undefined;
  private automatic: ColourScale | undefined;

  constructor(canvas: HTMLCanvasElement) {
    this.painter = new Painter(canvas);
  }

  get stage(): Stage | undefined {
    return this.painter.stage;
  }

  get subject(): Subject | undefined {
    return this.shown?.subject;
  }

  /** The variable and the time, in words. */
  get caption(): string {
    return this.shown ? `${this.shown.subject.variable.longName} ${this.shown.subject.backward ? "going back" : "after"} ${formatDuration(this.shown.frame.time)}${this.cut}` : "";
  }

  private get cut(): string {
    const cut = this.shown?.frame.cut;
    if (!cut) return "";
    return cut.lowest ? ", at the ground" : `, ${this.subject?.sheet.heights ? "on the level from" : "at"} ${describePlace([cut.name, cut.value])}`;
  }

  take(subject: Subject, frame: Frame): void {
    if (subject.variable.name !== this.subject?.variable.name) this.automatic = undefined;
    this.shown = { subject: frame.sheet ? { ...subject, sheet: frame.sheet } : subject, frame };
  }

  draw({ range, centre, bare, rough }: Manner, cursor?: { at: Point; radius: number }): void {
    if (!this.shown) return;
    const { subject: { sheet, variable, land, marker }, frame: { values } } = this.shown;
    const [last, logarithmic, sandy] = [this.scene, Boolean(variable.logarithmic), sheet.light !== undefined];
    const fixed = range && (last?.scale.range.join() === range.join() && last.scale.logarithmic === logarithmic && last.scale.sandy === sandy ? last.scale : new ColourScale(range, logarithmic, sandy));
    const scene: Scene = { sheet, land, marker, centre, bare, title: titled(variable.longName, variable.units) + this.cut, scale: fixed ?? (this.automatic = scaleFor(values, logarithmic, this.automatic, sandy)) };
    if (!last || Object.entries(scene).some(([key, value]) => value !== last[key as keyof Scene])) this.scene = scene;
    this.painter.draw(this.scene as Scene, values, { rough, cursor });
  }

  readingAt(pixel: Point): Reading | undefined {
    const point = this.stage?.at(...pixel);
    if (!point || !this.shown) return undefined;
    const { subject: { sheet: { x, y, heights } }, frame: { values, cut } } = this.shown;
    const cell = (y ? cellAt(y, point[1]) * x.cells : 0) + cellAt(x, point[0]);
    const position = { [x.name]: point[0], ...(y && { [y.name]: point[1] }), ...(cut && { [cut.name]: heights?.[cell] ?? cut.value }) };
    if ("lon" in position) position.lon -= 360 * Math.round(position.lon / 360);
    const value = values[cell];
    return Number.isNaN(value) ? undefined : { position, value };
  }

  describe({ position, value }: Reading): string {
    const units = this.subject?.variable.units ?? "1";
    return `${formatNumber(value)}${units === "1" ? "" : ` ${superscripted(units)}`} at ${Object.entries(position).map(describePlace).join(", ")}`;
  }

  picture(title: string): Promise<Blob> | undefined {
    return this.shown && this.scene && this.painter.picture(this.scene, this.shown.frame.values, title, this.caption);
  }

  clear(): void {
    this.shown = this.scene = this.automatic = undefined;
    this.painter.clear();
  }
}
