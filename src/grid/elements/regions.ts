import { invalidOption } from "../../base/errors.js";
import { cos } from "../../base/math.js";
import { checkKeys, finite, listOfLength, positive, refuse } from "../../base/validate.js";
import { boundsOf } from "../mesh/remap.js";
import { pointAt, wrapped } from "../mesh/surface.js";
import type { Vector } from "../mesh/vectors.js";
import { DEGREE } from "../structured.js";
import type { ElementMesh } from "./element-mesh.js";
import { endsOf } from "./generate.js";

const MOST_REGIONS = 100;

/** A rectangle or a circle. On a globe x and y are longitudes and latitudes in degrees. */
export interface MeshRegion {
  /** The ends of a rectangle. */
  x?: readonly number[];
  y?: readonly number[];
  /** Instead, a circle, whose radius is in metres. */
  centre?: readonly number[];
  radius?: number;
  /** As those of the whole mesh, which are the defaults. */
  spacing?: number;
  finest?: number;
}

/** @internal */
export interface Region extends Pick<MeshRegion, "spacing" | "finest"> {
  /** In metres, and 0 within it. */
  distance(x: number, y: number): number;
}

function regionOn(mesh: ElementMesh, label: string, region: MeshRegion): Region {
  checkKeys(label, region, ["x", "y", "centre", "radius", "spacing", "finest"]);
  const [{ surface, radius: planet }, round] = [mesh, (region.centre ?? region.radius) !== undefined];
  const [spacing, finest] = (["spacing", "finest"] as const).map((key) => (region[key] === undefined ? undefined : positive(`${label}.${key}`, region[key])));
  if (round === ((region.x ?? region.y) !== undefined)) throw invalidOption(label, `${label} needs either x and y, or centre and radius.`);
  if ((spacing ?? finest) === undefined) throw invalidOption(label, `${label} has no effect without spacing or finest.`);
  if (spacing !== undefined && finest !== undefined && finest > spacing) refuse(`${label}.finest`, finest, `at most its spacing of ${spacing}`);
  const radius = round ? positive(`${label}.radius`, region.radius) : 0;
  const ends = round ? listOfLength(`${label}.centre`, region.centre as number[], 2, "coordinates").map((place) => [finite(`${label}.centre`, place), place]) : (["x", "y"] as const).map((key) => endsOf(`${label}.${key}`, region[key] as number[]));
  const [[x, y], [width, height]] = [ends.map(([low, high]) => (low + high) / 2), ends.map(([low, high]) => (high - low) / 2)];
  const outside = planet === undefined ? boundsOf(mesh).some(([low, high], axis) => ends[axis][0] - radius > high || ends[axis][1] + radius < low) : Math.abs(y) + height > 90;
  if (outside) throw invalidOption(label, `${label} lies ${planet === undefined ? "outside the mesh" : "beyond a pole. Longitude comes first"}.`);
  const pointOf = (east: number, north: number): Vector => (planet === undefined ? [east, north, 0] : pointAt(east, north));
  const [centre, metres] = [pointOf(x, y), planet === undefined ? 1 : planet * DEGREE];
  const distance = (east: number, north: number): number => {
    if (round) return Math.max(0, surface.distance(centre, pointOf(east, north)) - radius);
    const across = Math.max(0, Math.abs(wrapped(east - x, planet === undefined ? 0 : 360)) - width) * (planet === undefined ? 1 : cos(north * DEGREE)), up = Math.max(0, Math.abs(north - y) - height);
    return metres * Math.sqrt(across * across + up * up);
  };
  return { spacing, finest, distance };
}

/** @internal */
export function regionsOn(mesh: ElementMesh, regions: readonly MeshRegion[]): Region[] {
  if (!Array.isArray(regions) || regions.length > MOST_REGIONS) refuse("regions", regions, `a list of at most ${MOST_REGIONS} tables`);
  return regions.map((region, index) => regionOn(mesh, `regions[${index}]`, region));
}
