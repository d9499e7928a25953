import { DEGREE } from "../grid/structured.js";
import { type Range, type Tick, linearTicks, titled } from "./ticks.js";

/** Evenly spaced cells between two end faces, and the part of them that is shown. */
export interface Extent {
  readonly title: string;
  readonly cells: number;
  readonly faces: Range;
  readonly shown: Range;
  /** What the labels count in; 1 by default. */
  readonly unit?: number;
}

/** An extent in metres, which is labelled in kilometres if it is long. */
export function lengthExtent(name: string, cells: number, faces: Range): Extent {
  const unit = faces[1] - faces[0] > 5000 ? 1000 : 1;
  return { title: titled(name, unit > 1 ? "km" : "m"), cells, faces, shown: faces, unit };
}

export const lengthTicks = ({ shown: [low, high], unit = 1 }: Extent, most: number): Tick[] => linearTicks([low / unit, high / unit], most);

/** A map is true to scale along its middle latitude, or along 60° if that is nearer to the equator. */
export function parallelScale([south, north]: Range): number {
  return Math.max(0.5, Math.cos(((south + north) / 2) * DEGREE));
}
