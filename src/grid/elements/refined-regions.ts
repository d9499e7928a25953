// The parts of a mesh that are to be split.
import { invalidOption } from "../../base/errors.js";
import { checkKeys, finite, listOfLength, positive, refuse, wholeNumber } from "../../base/validate.js";
import { wrapped } from "../mesh/surface.js";
import { type Vector, norm, plus } from "../mesh/vectors.js";
import { type Elements, meanOf } from "./elements.js";
import { endsOf } from "./generate.js";
import { allOf, barycentric, boxAround, leastOf } from "./locate.js";

const [MOST_REGIONS, MOST_LEVELS] = [100, 12];
/** Corners are drawn in by this share, so that an element which only touches a region is not in it. */
const INSET = 1e-6;

/** What all of its keys have in common. */
export interface RefinedRegion {
  /** The ends of a box, along any of the axes. In two dimensions z is another name for y. */
  x?: readonly number[];
  y?: readonly number[];
  z?: readonly number[];
  /** A circle or a ball. */
  centre?: readonly number[];
  radius?: number;
  /** Any other shape, which is sought at the corners and the centre of each element. In two dimensions z is y. */
  where?: (x: number, y: number, z: number) => boolean | number;
  /** How often its elements are halved. 1 by default. */
  levels?: number;
}

/** @internal */
export interface Wish {
  readonly label: string;
  readonly levels: number;
  reaches(elements: Elements, element: number): boolean;
}

/** `middle` is that of the mesh, to which places are brought back where it wraps. */
function wishOf({ dimensions, period }: Elements, middle: Vector, label: string, region: RefinedRegion): Wish {
  checkKeys(label, region, ["x", "y", "z", "centre", "radius", "where", "levels"]);
  const { where, levels = 1 } = region, round = (region.centre ?? region.radius) !== undefined;
  if (dimensions === 2 && region.y && region.z) throw invalidOption(`${label}.z`, `In two dimensions ${label}.z is another name for ${label}.y. Leave one out.`);
  if (where !== undefined && typeof where !== "function") refuse(`${label}.where`, where, "a function of the place");
  const keys = dimensions === 2 ? (["x", region.z ? "z" : "y"] as const) : (["x", "y", "z"] as const);
  const ends = keys.map((key) => (region[key] === undefined ? [-Infinity, Infinity] : endsOf(`${label}.${key}`, region[key])));
  const [x, y, z = 0] = round ? listOfLength(`${label}.centre`, region.centre as number[], dimensions, "coordinates").map((place) => finite(`${label}.centre`, place)) : middle;
  const [centre, radius]: [Vector, number] = [[x, y, z], round ? positive(`${label}.radius`, region.radius) : Infinity];

  const clamped = (point: Vector): Vector => point.map((place, axis) => (axis < dimensions ? Math.max(ends[axis][0], Math.min(ends[axis][1], place)) : 0)) as unknown as Vector;
  const inBall = (point: Vector): Vector => ((distance): Vector => (distance > radius ? plus(centre, plus(point, centre, -1), ((1 - INSET) * radius) / distance) : point))(norm(plus(point, centre, -1)));
  const holds = (point: Vector): boolean => {
    if (ends.some(([low, high], axis) => point[axis] < low || point[axis] > high) || norm(plus(point, centre, -1)) > radius) return false;
    const answer = where ? where(point[0], point[1], point[dimensions - 1]) : true;
    if (Number.isNaN(answer)) throw invalidOption(`${label}.where`, `${label}.where gives NaN at (${point.slice(0, dimensions).join(", ")}).`);
    return Boolean(answer);
  };
  const reaches = (elements: Elements, element: number): boolean => {
    const [outline, [east, north, up]] = [elements.outline(element), plus(elements.centre(element), middle, -1)];
    const [own, mean] = [plus(middle, [wrapped(east, period[0]), wrapped(north, period[1]), up]), meanOf(outline)];
    const corners = outline.map((corner) => plus(own, plus(corner, mean, -1), 1 - INSET));
    if (holds(own) || corners.some(holds)) return true;
    // A box or a ball may lie between the corners.
    const nearest = clamped(inBall(own)), [low, high] = boxAround(corners);
    if (nearest.some((place, axis) => place < low[axis] || place > high[axis]) || !holds(nearest)) return false;
    return elements.shapeOf(element).simplices.some((simplex) => leastOf(barycentric(simplex.map((corner) => corners[corner]))(...nearest)) > -1e-12);
  };
  return { label, levels: wholeNumber(`${label}.levels`, levels, 1, MOST_LEVELS), reaches };
}

/** @internal */
export function wishesOn(elements: Elements, name: string, regions: readonly RefinedRegion[]): Wish[] {
  if (!Array.isArray(regions) || regions.length > MOST_REGIONS) refuse(name, regions, `a list of at most ${MOST_REGIONS} tables`);
  const [low, high] = boxAround(allOf(elements.points)), [east, north] = elements.period;
  const middle = meanOf([low, [east ? low[0] + east : high[0], north ? low[1] + north : high[1], high[2]]]);
  return regions.map((region, index) => wishOf(elements, middle, `${name}[${index}]`, region));
}
