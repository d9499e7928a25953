// What lies under and over the values of a picture: land, coasts, axes and the colour bar.
import { ROCK_COLOUR } from "../plot/colours.js";
import { nodeMarks, solidsOf, ticksAlong } from "../plot/extent.js";
import { LAND_COLOUR, SEA_COLOUR } from "../plot/land.js";
import { type Point, graticule, ringPoints } from "../plot/orthographic.js";
import type { Box } from "../plot/svg.js";
import { type Axis, degreeTicks, linearTicks } from "../plot/ticks.js";
import type { Stage } from "./stage.js";

type Pen = CanvasRenderingContext2D;

export const FONT = "system-ui, sans-serif";

export function pathOf(lines: readonly (readonly Point[])[]): Path2D {
  const path = new Path2D();
  for (const line of lines) line.forEach(([left, top], k) => (k === 0 ? path.moveTo(left, top) : path.lineTo(left, top)));
  return path;
}

export function outlineOf({ box, globe }: Stage): Path2D {
  const path = new Path2D();
  if (globe) path.arc(globe.disc.cx, globe.disc.cy, globe.disc.r, 0, 2 * Math.PI);
  else path.rect(box.x, box.y, box.width, box.height);
  return path;
}

export function stroke(pen: Pen, path: Path2D, strokeStyle: string, lineWidth: number = 1, globalAlpha: number = 1): void {
  Object.assign(pen, { strokeStyle, lineWidth, globalAlpha, lineJoin: "round" }).stroke(path);
  pen.globalAlpha = 1;
}

function coastsOf(stage: Stage): Path2D {
  const { globe, ranges: [[west, east]], scene: { land } } = stage;
  const rings = land.map(ringPoints);
  if (globe) return pathOf(rings.flatMap((ring) => globe.visible(ring)));
  const turned = [-360, 0, 360, 720].flatMap((turn) => rings.filter((ring) => ring.some(([lon]) => lon + turn > west && lon + turn < east)).map((ring) => ring.map(([lon, lat]) => [lon + turn, lat])));
  return pathOf(turned.map((ring) => ring.map((point) => stage.place(point) as Point)));
}

/** It shows where a logarithmic scale leaves the picture clear. */
export function drawUnder(pen: Pen, stage: Stage): void {
  pen.clip(outlineOf(stage));
  Object.assign(pen, { fillStyle: SEA_COLOUR }).fill(outlineOf(stage));
  if (stage.kind === "map") Object.assign(pen, { fillStyle: LAND_COLOUR }).fill(coastsOf(stage), "evenodd");
}

function axesOf({ kind, box, ranges, scene: { sheet: { x, y }, title } }: Stage): Axis[] {
  const [across, up] = [Math.max(2, box.width / 70), Math.max(2, box.height / 40)];
  if (kind === "map") return [{ title: "", ticks: degreeTicks(ranges[0], "WE", across) }, { title: "", ticks: degreeTicks(ranges[1], "SN", up) }];
  return [{ title: x.title, ticks: ticksAlong(x, across) }, y ? { title: y.title, ticks: ticksAlong(y, up) } : { title, ticks: linearTicks(ranges[1], up) }];
}

function write(pen: Pen, text: string, left: number, top: number, textAlign: CanvasTextAlign = "center", room?: number): void {
  Object.assign(pen, { textAlign }).fillText(text, left, top, room);
}

function writeUpward(pen: Pen, text: string, left: number, top: number, room: number): void {
  pen.save();
  pen.translate(left, top);
  pen.rotate(-Math.PI / 2);
  write(pen, text, 0, 0, "center", room);
  pen.restore();
}

const widest = (pen: Pen, ticks: Axis["ticks"]): number => Math.max(0, ...ticks.map(({ text }) => pen.measureText(text).width));

function drawAxes(pen: Pen, stage: Stage, ink: string): void {
  const { x, y, width, height } = stage.box;
  const [across, up] = axesOf(stage);
  const marks: Point[][] = [];
  for (const { share, text } of across.ticks) {
    marks.push([[x + share * width, y + height], [x + share * width, y + height + 4]]);
    write(pen, text, x + share * width, y + height + 14);
  }
  for (const { share, text } of up.ticks) {
    marks.push([[x - 4, y + (1 - share) * height], [x, y + (1 - share) * height]]);
    write(pen, text, x - 7, y + (1 - share) * height, "right");
  }
  stroke(pen, pathOf(marks), ink, 1, 0.5);
  write(pen, across.title, x + width / 2, y + height + 31);
  writeUpward(pen, up.title, Math.max(9, x - 20 - widest(pen, up.ticks)), y + height / 2, stage.height);
}

function fillRamp(pen: Pen, { scene: { scale } }: Stage, { x, y, width, height }: Box): void {
  const ramp = width > height ? pen.createLinearGradient(x, 0, x + width, 0) : pen.createLinearGradient(0, y + height, 0, y);
  for (let stop = 0; stop <= 32; stop++) ramp.addColorStop(stop / 32, `rgb(${scale.shade(stop / 32).slice(0, 3).join(" ")})`);
  Object.assign(pen, { fillStyle: ramp }).fillRect(x, y, width, height);
}

function drawBarBelow(pen: Pen, stage: Stage): void {
  const { kind, box, width: room, scene: { scale, title } } = stage;
  const width = Math.min(room - 64, Math.max(260, Math.min(420, box.width)));
  const x = Math.max(32, Math.min(room - 32 - width, box.x + (box.width - width) / 2));
  const y = box.y + box.height + (kind === "globe" ? 32 : kind === "map" ? 48 : 66);
  write(pen, title, x + width / 2, y - 11, "center", room - 16);
  for (const { share, text } of scale.ticks(Math.max(3, width / 56))) {
    pen.fillRect(x + share * (width - 1), y + 10, 1, 4);
    write(pen, text, x + share * width, y + 23);
  }
  fillRamp(pen, stage, { x, y, width, height: 10 });
}

function drawBarBeside(pen: Pen, stage: Stage): void {
  const { box, height: room, scene: { scale, title } } = stage;
  const height = Math.min(box.height, 420);
  const [x, y, ticks] = [box.x + box.width + 22, box.y + (box.height - height) / 2, scale.ticks(Math.max(3, height / 40))];
  for (const { share, text } of ticks) {
    pen.fillRect(x + 12, y + (1 - share) * (height - 1), 4, 1);
    write(pen, text, x + 19, y + (1 - share) * height, "left");
  }
  writeUpward(pen, title, Math.min(stage.width - 8, x + 32 + widest(pen, ticks)), y + height / 2, room);
  fillRamp(pen, stage, { x, y, width: 12, height });
}

function drawGeography(pen: Pen, stage: Stage): void {
  const { globe, scene: { marker, bare, sheet: { x, y } } } = stage;
  if (globe) stroke(pen, pathOf(graticule(x, y ?? x).flatMap((line) => globe.visible(line))), "#000", 1, 0.14);
  const coasts = coastsOf(stage);
  // A pale edge keeps the coast visible on dark colours.
  stroke(pen, coasts, "#fff", bare ? 1 : 2, 0.35);
  stroke(pen, coasts, "#333", bare ? 0.5 : 0.8, 0.8);
  const source = marker && stage.place(stage.unwrapped(marker));
  if (!source) return;
  const triangle = new Path2D(`M${source[0]} ${source[1] - 7}l6 10h-12Z`);
  Object.assign(pen, { fillStyle: "#00b5d8" }).fill(triangle);
  stroke(pen, triangle, "#222");
}

/** A pale edge keeps the line and the name visible on dark colours. An outline starts at its upper left. */
function drawNest(pen: Pen, name: string, outline: readonly Point[]): void {
  const [path, [left, top]] = [pathOf([[...outline, outline[0]]]), outline[0]];
  stroke(pen, path, "#fff", 3, 0.8);
  Object.assign(pen, { font: `12px ${FONT}`, fillStyle: "#222" }).strokeText(name, left + 5, top + 15);
  stroke(pen, path, "#222", 1.3);
  pen.fillText(name, left + 5, top + 15);
}

export function drawOver(pen: Pen, stage: Stage, ink: string): void {
  const { kind, box, globe, scene: { bare, sheet } } = stage;
  const placed = (line: readonly (readonly number[])[]): Point[] => line.map((point) => stage.place(point) as Point);
  pen.save();
  pen.clip(outlineOf(stage));
  if (sheet.radius !== undefined) drawGeography(pen, stage);
  const contours = pathOf(sheet.contours?.flatMap((line) => (globe ? globe.visible(line) : [placed(line)])) ?? []);
  if (!sheet.light) stroke(pen, contours, "#fff", bare ? 1 : 2, 0.3);
  stroke(pen, contours, "#3d2f1f", bare ? 0.5 : 0.8, sheet.light ? 0.5 : 0.8);
  Object.assign(pen, { fillStyle: ROCK_COLOUR }).fill(pathOf(solidsOf(sheet).map(placed)));
  for (const { name, outline } of sheet.nests ?? []) drawNest(pen, bare ? "" : name, placed(outline));
  pen.restore();
  if (!bare || kind === "globe") stroke(pen, outlineOf(stage), ink, 1, 0.35);
  if (bare) return;
  Object.assign(pen, { fillStyle: ink, font: `12px ${FONT}`, textBaseline: "middle" });
  if (kind !== "globe") drawAxes(pen, stage, ink);
  if (kind !== "globe") stroke(pen, pathOf(nodeMarks(box, sheet.x, sheet.y)), ink, 1, 0.5);
  if (stage.bar) (stage.bar === "below" ? drawBarBelow : drawBarBeside)(pen, stage);
}
