import { DEGREE } from "../grid/structured.js";
import type { Point } from "./orthographic.js";
import type { Box } from "./svg.js";
import { type Range, type Tick, degreeTicks, linearTicks, shareOf, titled } from "./ticks.js";

/** Evenly spaced cells between two end faces, and the part of them that is shown. */
export interface Extent {
  readonly title: string;
  readonly cells: number;
  readonly faces: Range;
  readonly shown: Range;
  /** What the labels count in; 1 by default. */
  readonly unit?: number;
  /** The letters of the labels, if it is in degrees. */
  readonly degrees?: "WE" | "SN";
  /** The labels leave out their sign, so that a quantity can fall along the axis. */
  readonly unsigned?: boolean;
  /** Where the nodes lie, if a map has gathered them. */
  readonly nodes?: readonly number[];
}

/** An extent in metres, which is labelled in kilometres if it is long. */
export function lengthExtent(name: string, cells: number, faces: Range): Extent {
  const unit = faces[1] - faces[0] > 5000 ? 1000 : 1;
  return { title: titled(name, unit > 1 ? "km" : "m"), cells, faces, shown: faces, unit };
}

export function ticksAlong({ shown: [low, high], unit = 1, degrees, unsigned }: Extent, most: number): Tick[] {
  if (unsigned) return linearTicks([low, high], most).map(({ share, text }) => ({ share, text: text.replace("−", "") }));
  return degrees ? degreeTicks([low, high], degrees, most) : linearTicks([low / unit, high / unit], most);
}

/** The nodes to mark: all, or every second, third and so on, to keep to `most`. */
export function markedNodes({ nodes = [] }: Extent, most: number): number[] {
  return nodes.filter((_, k) => k % Math.ceil(nodes.length / most) === 0);
}

/** Marks along the top and the right of a box, which crowd where the nodes do. */
export function nodeMarks(box: Box, x: Extent, y?: Extent): Point[][] {
  const [right, length] = [box.x + box.width, 6];
  const lefts = markedNodes(x, box.width / 8).map((node) => box.x + shareOf(x.shown, node) * box.width);
  const tops = y ? markedNodes(y, box.height / 8).map((node) => box.y + (1 - shareOf(y.shown, node)) * box.height) : [];
  return [...lefts.map((left): Point[] => [[left, box.y - length], [left, box.y]]), ...tops.map((top): Point[] => [[right, top], [right + length, top]])];
}

/** Width over height at true scale. Degrees against metres have none, and get a shape that suits. */
export function aspectOf(x: Extent, y: Extent, onMap: boolean): number {
  return x.degrees && !y.degrees ? 2.2 : ((x.shown[1] - x.shown[0]) / (y.shown[1] - y.shown[0])) * (onMap ? parallelScale(y.shown) : 1);
}

/** A map is true to scale along its middle latitude, or along 60° if that is nearer to the equator. */
export function parallelScale([south, north]: Range): number {
  return Math.max(0.5, Math.cos(((south + north) / 2) * DEGREE));
}

/** The outlines of what lies under the ground of a section, and over its lid. */
export function solidsOf({ x, y, ground, lid }: { x: Extent; y?: Extent; ground?: Float64Array; lid?: Float64Array }): number[][][] {
  const [left, right] = x.faces;
  return [ground, lid].flatMap((heights, top) => {
    if (!heights || !y) return [];
    const edge = y.faces[top];
    return [[[left, edge], ...Array.from(heights, (height, column) => [left + (column / (heights.length - 1)) * (right - left), Number.isNaN(height) ? edge : height]), [right, edge]]];
  });
}
