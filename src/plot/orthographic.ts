// A globe seen from afar.
import { DEGREE } from "../grid/structured.js";
import { type Extent, markedNodes } from "./extent.js";

export type Point = [number, number];
type Line = readonly (readonly number[])[];

export const GRATICULE_DEGREES = 30;
const MOST_MERIDIANS = 64;

const steps = (from: number, to: number, by: number): number[] => Array.from({ length: Math.floor((to - from) / by) + 1 }, (_, k) => from + k * by);

/** Where a map has gathered the nodes, the lines run through them. */
export function graticule(x: Extent, y: Extent): Line[] {
  const lons = x.nodes ? markedNodes(x, MOST_MERIDIANS) : steps(-180, 179, GRATICULE_DEGREES);
  const lats = y.nodes ? markedNodes(y, MOST_MERIDIANS / 2) : steps(GRATICULE_DEGREES - 90, 89, GRATICULE_DEGREES);
  return [...lons.map((east) => steps(-90, 90, 2).map((north) => [east, north])), ...lats.map((north) => steps(-180, 180, 2).map((east) => [east, north]))];
}

export const ringPoints = (ring: readonly number[]): Line => steps(0, ring.length - 2, 2).map((k) => [ring[k], ring[k + 1]]);

export class Orthographic {
  private readonly sine: number;
  private readonly cosine: number;

  /** `centre` is the longitude and latitude that face the viewer, and `disc` is in pixels. */
  constructor(
    readonly centre: readonly number[],
    readonly disc: { readonly cx: number; readonly cy: number; readonly r: number },
  ) {
    [this.sine, this.cosine] = [Math.sin(centre[1] * DEGREE), Math.cos(centre[1] * DEGREE)];
  }

  /** The pixel of a place, if it lies further than `margin` radii in front of the rim. */
  place([lon, lat]: readonly number[], margin: number = 0): Point | undefined {
    const { sine, cosine, disc: { cx, cy, r } } = this;
    const [east, ring, axial] = [(lon - this.centre[0]) * DEGREE, Math.cos(lat * DEGREE), Math.sin(lat * DEGREE)];
    const forward = ring * Math.cos(east);
    return forward * cosine + axial * sine > margin ? [cx + r * ring * Math.sin(east), cy - r * (axial * cosine - forward * sine)] : undefined;
  }

  /** The longitude and latitude at a pixel; NaN off the disc. */
  at(left: number, top: number): Point {
    const { sine, cosine, disc: { cx, cy, r } } = this;
    const across = (left - cx) / r;
    const up = (cy - top) / r;
    const front = Math.sqrt(1 - across * across - up * up);
    return [this.centre[0] + Math.atan2(across, front * cosine - up * sine) / DEGREE, Math.asin(Math.max(-1, Math.min(1, front * sine + up * cosine))) / DEGREE];
  }

  /** The parts of a line that face the viewer. */
  visible(line: Line): Point[][] {
    const parts: Point[][] = [[]];
    for (const pixel of line.map((point) => this.place(point))) void (pixel ? parts[parts.length - 1].push(pixel) : parts.push([]));
    return parts.filter(({ length }) => length > 0);
  }
}
