// Where the warm or cold air is.
import { extremesOver, sumsOver } from "../../grid/across.js";
import type { ElementMesh } from "../../grid/elements/element-mesh.js";
import { boundsOf } from "../../grid/mesh/remap.js";
import { unit } from "../../grid/mesh/vectors.js";
import { facesOf } from "../../numerics/weno/faces.js";
import { faceCorners } from "../../numerics/weno/frames.js";
import { faceRule } from "../../numerics/weno/rules.js";
import type { Measurement } from "../model.js";

/** The departure of potential temperature that marks a front, in K. */
const FRONT = -1;
/** A wall is ground if its normal points down by more than this. */
const LEVEL = 0.5;

const metres = (name: string, longName: string, value: number): Measurement => ({ name, units: "m", longName, value });

/** For each site that stands on the ground its x, and for the others NaN. */
export function groundPlaces(part: ElementMesh): Float64Array {
  const { whole, dimensions } = part, { outer, elementOf } = facesOf(whole);
  const facesDown = (face: number): boolean => unit(faceRule(faceCorners(whole, face), 1)[0].area)[dimensions - 1] < -LEVEL;
  const grounded = new Set(outer.filter(facesDown).map((face) => elementOf[face]));
  return new Float64Array(part.cells).map((_, site) => (grounded.has(part.numberOf(site)) ? part.points[3 * site] : NaN));
}

/** The largest x at which the ground is that cold, between the last cell that is and the next. Without one it is the mesh's least x. */
export function frontOf(part: ElementMesh, ground: Float64Array, theta: Float64Array): Measurement {
  const extremesWhere = (values: Float64Array, test: (x: number, site: number) => boolean): number[] => extremesOver(part, ground.map((x, site) => (test(x, site) ? values[site] : NaN)));
  const [, behind] = extremesWhere(ground, (_, site) => theta[site] <= FRONT);
  const [[west, east]] = boundsOf(part.whole), same = 1e-9 * (east - west);
  const [ahead] = extremesWhere(ground, (x) => x > behind + same);
  const [[cold], [warm]] = [behind, ahead].map((place) => extremesWhere(theta, (x) => Math.abs(x - place) <= same));
  const place = behind === -Infinity ? west : ahead === Infinity ? behind : behind + ((ahead - behind) * (FRONT - cold)) / (warm - cold);
  return metres("front", "largest x at which theta_prime is -1 K on the ground", place);
}

/** The mean place, weighted by the departure of potential temperature. It is 0 where that sums to nothing. */
export function centreOf(part: ElementMesh, volumes: Float64Array, theta: Float64Array): Measurement[] {
  const axes = part.dimensions === 2 ? ["x", "z"] : ["x", "y", "z"];
  const [total, ...moments] = sumsOver(part, 1 + axes.length, (sums, site) => {
    sums[0] += volumes[site] * theta[site];
    for (let axis = 0; axis < axes.length; axis++) sums[axis + 1] += volumes[site] * theta[site] * part.points[3 * site + axis];
  });
  return axes.map((name, axis) => metres(`centre_${name}`, `${name} of the centre of theta_prime`, total === 0 ? 0 : moments[axis] / total));
}
