// Where a sheet lies on a canvas.
import type { ColourScale } from "../plot/colours.js";
import { aspectOf } from "../plot/extent.js";
import { Orthographic, type Point } from "../plot/orthographic.js";
import type { Box } from "../plot/svg.js";
import { type Range, shareOf } from "../plot/ticks.js";
import type { Sheet } from "./sheet.js";

/** A long, thin domain is stretched to this, or to fill a wider canvas. */
const WIDEST = 2;
const MARGINS = {
  globe: { left: 8, right: 8, top: 10, bottom: 8 },
  map: { left: 48, right: 18, top: 10, bottom: 24 },
  plane: { left: 62, right: 20, top: 10, bottom: 42 },
  line: { left: 72, right: 22, top: 14, bottom: 42 },
};
/** What a colour bar takes beside a picture, and below it. */
const BAR = { beside: 96, below: 58 };

/** All of a picture but its values. */
export interface Scene {
  readonly sheet: Sheet;
  readonly scale: ColourScale;
  /** Of the values. */
  readonly title: string;
  /** The middle of a globe. Without it a sphere is a map. */
  readonly centre?: readonly number[];
  readonly land: readonly (readonly number[])[];
  readonly marker?: readonly number[];
  /** Fills the canvas, with no axes and no colour bar. */
  readonly bare?: boolean;
}

const span = ([low, high]: Range): number => high - low;

export class Stage {
  readonly kind: keyof typeof MARGINS;
  readonly box: Box;
  /** Where the colour bar leaves the picture larger. */
  readonly bar: keyof typeof BAR | undefined;
  readonly globe: Orthographic | undefined;
  readonly ranges: readonly [Range, Range];

  constructor(
    readonly scene: Scene,
    readonly width: number,
    readonly height: number,
  ) {
    const { sheet: { x, y, radius }, centre, bare, scale } = scene;
    const kind = (this.kind = !y ? "line" : radius === undefined ? "plane" : centre ? "globe" : "map");
    const pad = kind === "globe" ? 6 : 0;
    const { left, right, top, bottom } = bare ? { left: pad, right: pad, top: pad, bottom: pad } : MARGINS[kind];
    const toScale = y ? aspectOf(x, y, kind === "map") : NaN;
    const fitted = (beside: number, below: number): Box => {
      const room = { width: Math.max(8, width - left - right - beside), height: Math.max(8, height - top - bottom - below) };
      const filling = room.width / room.height;
      const widest = bare ? filling : Math.max(WIDEST, filling);
      const aspect = kind === "globe" ? 1 : !y ? filling : Math.max(1 / WIDEST, Math.min(widest, toScale));
      const across = Math.round(Math.min(room.width, room.height * aspect));
      const up = Math.round(across / aspect);
      return { x: left + Math.round((room.width - across) / 2), y: top + Math.round((room.height - up) / 2), width: across, height: up };
    };
    const [beside, below] = [fitted(BAR.beside, 0), fitted(0, BAR.below)];
    this.bar = bare || !y ? undefined : beside.width > below.width ? "beside" : "below";
    const box = (this.box = this.bar ? { beside, below }[this.bar] : fitted(0, 0));
    const { width: across, height: up } = box;
    this.globe = kind === "globe" && centre ? new Orthographic(centre, { cx: box.x + across / 2, cy: box.y + up / 2, r: across / 2 }) : undefined;
    const margin = span(scale.range) / 12;
    this.ranges = [x.faces, y?.faces ?? [scale.range[0] - margin, scale.range[1] + margin]];
  }

  /** The pixel of a point, unless it is behind a globe. */
  place(point: readonly number[]): Point | undefined {
    const { box, ranges, globe } = this;
    return globe ? globe.place(point) : [box.x + shareOf(ranges[0], point[0]) * box.width, box.y + (1 - shareOf(ranges[1], point[1])) * box.height];
  }

  /** A longitude as the sheet counts it. */
  unwrapped([lon, lat]: readonly number[]): Point {
    return [lon - 360 * Math.floor((lon - this.ranges[0][0]) / 360), lat];
  }

  /** The point of the sheet at a pixel, if there is one. */
  at(left: number, top: number): Point | undefined {
    const { box, ranges, globe } = this;
    const point = globe ? this.unwrapped(globe.at(left, top)) : ([(left - box.x) / box.width, 1 - (top - box.y) / box.height].map((share, k) => ranges[k][0] + share * span(ranges[k])) as Point);
    return point.every((value, k) => value >= ranges[k][0] && value <= ranges[k][1]) ? point : undefined;
  }

  /** A length in pixels, along each axis of the sheet. */
  lengths(pixels: number): Point {
    const { box, ranges, kind } = this;
    const [across, up] = [(pixels * span(ranges[0])) / box.width, (pixels * span(ranges[1])) / box.height];
    return kind === "globe" ? [(360 / Math.PI) * (pixels / box.width), 0] : kind === "map" ? [up, up] : [across, up];
  }
}
