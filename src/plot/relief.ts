// The shape of the ground on a map: contours, and light and shade.
import { extremes, tabulate } from "../base/arrays.js";
import type { Extent } from "./extent.js";
import { type Nodes, nearestNode } from "./nodes.js";
import { type Plane, centreOf, mapPlane } from "./planes.js";
import { type Range, roundValues } from "./ticks.js";

/** Samples between nodes, and along a side, of the ground whose contours are traced. */
const [FINER, MOST_SAMPLES] = [4, 400];
/** Longitudes and latitudes of Tibet, Antarctica and Greenland, and of three oceans. */
const [PLATEAUS, OCEANS] = [[[88, 33], [80, -80], [-40, 73]], [[-150, 0], [-35, 25], [80, -25]]];

export interface Contours {
  /** Of two points each. */
  readonly pieces: readonly (readonly (readonly number[])[])[];
  /** In metres. */
  readonly interval: number;
}

/** The lines at `most` round heights or fewer; undefined if the ground is flat. */
export function contoursOf(across: Nodes, up: Nodes, atNodes: Float64Array, most: number): Contours | undefined {
  const [lowest, highest] = extremes(atNodes);
  if (!(highest - lowest > 1e-9 * Math.abs(highest))) return undefined;
  const [columns, rows] = [across, up].map(({ places }) => Math.min(MOST_SAMPLES, FINER * places.length));
  const { x, y, resample } = mapPlane(across, up, columns, rows);
  return traced(x, y, resample(atNodes), [lowest, highest], most);
}

/** The same of even samples within a range, with x varying fastest. */
export function traced(x: Extent, y: Extent, ground: Float64Array, [lowest, highest]: Range, most: number): Contours {
  const [columns, { values, step }, pieces] = [x.cells, roundValues([lowest, highest], most), [] as number[][][]];
  // A line at the height of a plain would trace its round-off.
  for (const height of values.filter((value) => value > lowest + step / 20)) {
    for (let flat = 0; flat < ground.length - columns; flat++) {
      const over = Number(ground[flat] > height) + Number(ground[flat + 1] > height) + Number(ground[flat + columns] > height) + Number(ground[flat + columns + 1] > height);
      if (over % 4 === 0 || (flat + 1) % columns === 0) continue;
      const corners = [flat, flat + 1, flat + columns + 1, flat + columns].map((at) => [centreOf(x, at % columns), centreOf(y, Math.floor(at / columns)), ground[at] - height]);
      const crossings = corners.flatMap((from, k) => {
        const to = corners[(k + 1) % 4];
        const part = from[2] / (from[2] - to[2]);
        return from[2] > 0 === to[2] > 0 || Number.isNaN(part) ? [] : [[0, 1].map((axis) => from[axis] + part * (to[axis] - from[axis]))];
      });
      for (let k = 0; k + 1 < crossings.length; k += 2) pieces.push(crossings.slice(k, k + 2));
    }
  }
  return { pieces, interval: step };
}

/** The brightness of each sample of a surface, 1 where it is level. The light comes from the upper left, so a face in the lee of a wind along x is dark. */
export function lightOn({ x, y }: Plane, heights: Float64Array): Float64Array {
  const [columns, [dx, dy]] = [x.cells, [x, y].map(({ faces, cells }) => (faces[1] - faces[0]) / cells)];
  return tabulate(heights.length, (flat) => {
    const [west, south] = [flat - Number(flat % columns > 0), flat >= columns ? flat - columns : flat];
    const [east, north] = [(heights[west + 1] - heights[west]) / dx || 0, (heights[south + columns] - heights[south]) / dy || 0];
    return 0.3 + (0.7 * Math.max(0, 1 + 1.1 * east - 0.35 * north)) / Math.sqrt(1 + east * east + north * north);
  });
}

/** Whether the ground has the Earth's relief. No other planet of levels is given the Earth's coasts, whatever its size. */
export function isEarth(lon: Nodes, lat: Nodes, ground: Float64Array): boolean {
  const [high, low] = [PLATEAUS, OCEANS].map((places) => places.map(([east, north]) => ground[nearestNode(lat, north) * lon.places.length + nearestNode(lon, east)]));
  return Math.min(...high) > Math.max(...low) + 500;
}
