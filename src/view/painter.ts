// Draws frames on a 2-D canvas. What does not change from one to the next is kept in two layers.
import type { Point } from "../plot/orthographic.js";
import { FONT, drawOver, drawUnder, outlineOf, pathOf, stroke } from "./decoration.js";
import { Raster } from "./raster.js";
import { type Scene, Stage } from "./stage.js";

/** Pixels across a globe before it is scaled to fit, at rest and while it is dragged. */
const GLOBE_PIXELS = 520;
const ROUGH_GLOBE_PIXELS = 260;
const LINE_COLOUR = "#1f8fb0";
const MOST_PIXEL_RATIO = 2;

export interface Touches {
  /** Trades sharpness for speed. */
  readonly rough?: boolean;
  /** A ring, such as the brush. */
  readonly cursor?: { readonly at: Point; readonly radius: number };
}

/** The size of a picture in CSS pixels, and the colour of its text. */
interface Look {
  readonly width: number;
  readonly height: number;
  readonly ratio: number;
  readonly ink: string;
}

const lookOf = (canvas: HTMLCanvasElement): Look => ({ width: canvas.clientWidth, height: canvas.clientHeight, ratio: Math.min(MOST_PIXEL_RATIO, devicePixelRatio), ink: getComputedStyle(canvas).color });
const penOf = (canvas: HTMLCanvasElement): CanvasRenderingContext2D => canvas.getContext("2d") as CanvasRenderingContext2D;

export class Painter {
  stage: Stage | undefined;
  private readonly raster: Raster = new Raster();
  private readonly layers: readonly HTMLCanvasElement[] = [0, 1].map(() => document.createElement("canvas"));
  private look: string = "";

  constructor(readonly canvas: HTMLCanvasElement) {}

  /** The layers are drawn again when `scene` is another object. */
  draw(scene: Scene, values: Float32Array, { rough, cursor }: Touches = {}, look: Look = lookOf(this.canvas)): void {
    const { canvas, raster, layers: [under, over] } = this;
    const [stage, { ratio }] = [this.stageFor(scene, look), look];
    if (!stage) return;
    const [pen, { box }] = [penOf(canvas), stage];
    pen.clearRect(0, 0, canvas.width, canvas.height);
    if (isClear(scene)) pen.drawImage(under, 0, 0);
    pen.save();
    pen.scale(ratio, ratio);
    pen.clip(outlineOf(stage));
    if (stage.kind === "line") {
      const [left, right] = scene.sheet.x.faces;
      const every = Math.ceil(values.length / (4 * box.width));
      const points = Array.from({ length: Math.ceil(values.length / every) }, (_, k) => stage.place([left + ((k * every + 0.5) / values.length) * (right - left), values[k * every]]) as Point);
      stroke(pen, pathOf([points]), LINE_COLOUR, 2);
    } else {
      if (stage.globe) raster.globe(scene.sheet, values, scene.scale, stage.globe.centre, Math.min(Math.round(box.width * ratio), rough ? ROUGH_GLOBE_PIXELS : GLOBE_PIXELS));
      else raster.plane(scene.sheet, values, scene.scale);
      pen.drawImage(raster.canvas, box.x, box.y, box.width, box.height);
    }
    if (cursor) {
      const ring = new Path2D();
      ring.arc(...cursor.at, cursor.radius, 0, 2 * Math.PI);
      stroke(pen, ring, "#000", 3, 0.6);
      stroke(pen, ring, "#fff", 1.5);
    }
    pen.restore();
    pen.drawImage(over, 0, 0);
  }

  /** A frame on white, under a heading, as a PNG. */
  picture(scene: Scene, values: Float32Array, title: string, caption: string): Promise<Blob> {
    const [width, height, top, ratio] = [900, scene.centre ? 760 : 600, 60, MOST_PIXEL_RATIO];
    const [body, page] = [new Painter(document.createElement("canvas")), Object.assign(document.createElement("canvas"), { width: width * ratio, height: (height + top) * ratio })];
    body.draw({ ...scene, bare: false }, values, {}, { width, height, ratio, ink: "#222" });
    const pen = penOf(page);
    pen.scale(ratio, ratio);
    Object.assign(pen, { fillStyle: "#fff" }).fillRect(0, 0, width, height + top);
    pen.drawImage(body.canvas, 0, top, width, height);
    Object.assign(pen, { fillStyle: "#222", font: `19px ${FONT}` }).fillText(title, 24, 30);
    Object.assign(pen, { fillStyle: "#555", font: `14px ${FONT}` }).fillText(caption, 24, 51);
    return new Promise((resolve) => page.toBlob((blob) => resolve(blob as Blob)));
  }

  /** Gives the pixels back at once. */
  clear(): void {
    for (const canvas of [this.canvas, ...this.layers]) canvas.width = 0;
    [this.stage, this.look] = [undefined, ""];
  }

  private stageFor(scene: Scene, { width, height, ratio, ink }: Look): Stage | undefined {
    const { canvas, layers } = this;
    const look = [width, height, ratio, ink].join();
    if (width === 0 || height === 0) return undefined;
    if (this.stage?.scene === scene && this.look === look) return this.stage;
    const stage = (this.stage = new Stage(scene, width, height));
    this.look = look;
    for (const each of [canvas, ...layers]) Object.assign(each, { width: Math.round(width * ratio), height: Math.round(height * ratio) });
    const [under, over] = layers.map(penOf);
    for (const pen of [under, over]) pen.scale(ratio, ratio);
    if (isClear(scene)) drawUnder(under, stage);
    drawOver(over, stage, ink);
    return stage;
  }
}

/** Whether the values may leave some of a sphere uncovered. */
function isClear({ sheet: { radius, x, y }, scale }: Scene): boolean {
  return radius !== undefined && (scale.logarithmic || x.faces[1] - x.faces[0] < 359.9 || (y !== undefined && y.faces[1] - y.faces[0] < 179.9));
}
