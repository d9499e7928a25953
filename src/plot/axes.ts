import type { ColourScale } from "./colours.js";
import { type Box, INK, element, label, pathThrough, raster, sideLabel } from "./svg.js";
import type { Axis } from "./ticks.js";

export const stroke = (points: readonly (readonly [number, number])[], colour: string = INK): string => element("path", { d: pathThrough(points), stroke: colour, fill: "none" });

/** Ticks along the left or the right side of a box, and a title beyond them. */
export function sideAxis(box: Box, { title, ticks }: Axis, side: -1 | 1): string {
  const x = side < 0 ? box.x : box.x + box.width;
  const marks = ticks.map(({ share, text }) => {
    const y = box.y + (1 - share) * box.height;
    return stroke([[x, y], [x + 5 * side, y]]) + label(text, x + 8 * side, y + 5, { "text-anchor": side < 0 ? "end" : "start" });
  });
  const room = Math.min(76, 9 * Math.max(0, ...ticks.map(({ text }) => text.length)));
  return marks.join("") + sideLabel(title, x + side * (room + 21) + 5, box.y + box.height / 2);
}

export function outline(box: Box): string {
  return element("rect", { ...box, fill: "none", stroke: INK });
}

/** A box with labelled axes below and to the left of it. */
export function frame(box: Box, horizontal: Axis, vertical: Axis): string {
  const bottom = box.y + box.height;
  const marks = horizontal.ticks.map(({ share, text }) => {
    const x = box.x + share * box.width;
    return stroke([[x, bottom], [x, bottom + 5]]) + label(text, x, bottom + 21, { "text-anchor": "middle" });
  });
  return outline(box) + marks.join("") + label(horizontal.title, box.x + box.width / 2, bottom + 43, { "text-anchor": "middle" }) + sideAxis(box, vertical, -1);
}

export function colourBar(scale: ColourScale, box: Box, title: string): string {
  return raster(box, (_, row) => scale.shade(1 - row / box.height)) + outline(box) + sideAxis(box, { title, ticks: scale.ticks() }, 1);
}

export const MARGIN = { left: 110, top: 64, right: 150, bottom: 58 } as const;

export function heading(title: string, caption: string): string {
  return label(title, MARGIN.left, 28, { "font-size": 19 }) + label(caption, MARGIN.left, 50, { fill: "#555555" });
}
