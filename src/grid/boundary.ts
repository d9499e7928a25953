import { invalidOption } from "../base/errors.js";
import { listOfLength, oneOf } from "../base/validate.js";

export const EDGES = ["periodic", "open", "inflow", "wall", "rigid", "polar", "extrapolated"] as const;

/**
 * - `periodic`: the axis wraps.
 * - `open`: the outside repeats the edge cell.
 * - `inflow`: a prescribed value comes in where the flow enters, and the field leaves freely elsewhere.
 * - `wall`: nothing crosses the end face.
 * - `rigid`: a wall through the centres of the edge cells, which therefore count half.
 * - `polar`: a pole on the end face, with longitude on a neighbouring periodic axis.
 * - `extrapolated`: the outside continues the field. Only `mpdata` and `transport` take it.
 */
export type Edge = (typeof EDGES)[number];

/** @internal The end of a rank's part, whose ghosts are another rank's cells. */
export const SHARED = "shared" as Edge;

/** One edge for both ends of an axis, or the low and the high one. */
export type AxisBoundary = Edge | readonly [Edge, Edge];
export type Ends = readonly [Edge, Edge];

/** The periodic axis that is longitude for the poles of `axis`, or -1. */
export function longitudeAxis(boundary: readonly Ends[], axis: number): number {
  return [axis - 1, axis + 1].find((other) => boundary[other]?.[0] === "periodic") ?? -1;
}

export function resolveBoundary(given: Edge | readonly AxisBoundary[], shape: readonly number[]): Ends[] {
  const perAxis = typeof given === "string" ? shape.map(() => given) : listOfLength("boundary", given, shape.length, "edges, one for each axis");
  const boundary = perAxis.map((entry, axis): Ends => {
    const name = `boundary[${axis}]`;
    const [low, high] = Array.isArray(entry) ? listOfLength(name, entry, 2, "edges, the low and the high one") : [entry, entry];
    return [oneOf(name, low, EDGES), oneOf(name, high, EDGES)];
  });
  boundary.forEach((ends, axis) => {
    const fail = (problem: string): never => {
      throw invalidOption("boundary", `boundary[${axis}] ${problem}`);
    };
    if (ends.includes("periodic") && ends[0] !== ends[1]) fail("is periodic at one end only. A periodic axis wraps at both.");
    if (ends.includes("rigid") && shape[axis] < 2) fail("is rigid, which needs at least 2 cells: the wall runs through cell centres.");
    if (!ends.includes("polar")) return;
    const longitude = longitudeAxis(boundary, axis);
    if (longitude < 0) fail("is polar, which needs a periodic axis beside it for longitude.");
    if (shape[longitude] % 2 !== 0) fail(`is polar, which needs an even number of longitudes, not ${shape[longitude]}.`);
    if (boundary.slice(0, axis).some((other) => other.includes("polar"))) fail("is polar, but only one axis can be latitude.");
  });
  return boundary;
}

/** How a quantity lies relative to the axis whose halo is filled. */
export type Placement =
  /** A scalar at cell centres. */
  | "scalar"
  /** A vector's component along the axis, at cell centres. */
  | "along"
  /** An eastward or northward wind, which changes sign across a pole and nowhere else. */
  | "horizontal"
  /** The advector's component on the axis's own faces. */
  | "normal"
  /** Another component of the advector. */
  | "tangential";

/** A ghost's value is `factor` times that at `index`, half-way round the globe if `turned`. */
export interface Image {
  index: number;
  factor: number;
  turned: boolean;
}

/** Follows an index through the edges until it is inside; a halo may be wider than a small grid. */
export function imageOf(ghost: number, cells: number, [low, high]: Ends, placement: Placement): Image {
  const onFaces = placement === "normal";
  if (low === "periodic") return { index: ((ghost % cells) + cells) % cells, factor: 1, turned: false };
  const last = onFaces ? cells : cells - 1;
  const image: Image = { index: ghost, factor: 1, turned: false };
  for (;;) {
    const atLow = image.index <= 0 && (image.index < 0 || onFaces);
    const atHigh = image.index >= last && (image.index > last || onFaces);
    if (!atLow && !atHigh) return image;
    const edge = atLow ? low : high;
    const end = atLow ? 0 : last;
    if (edge === "open" || edge === "inflow") return { ...image, index: end, factor: placement === "tangential" ? 0 : image.factor };
    if (edge === "extrapolated") return { ...image, index: end };
    if (edge !== "rigid" && image.index === end) return { ...image, factor: 0 };
    // Twice the mirror's distance outward from `end`, in cells.
    const outward = Number(!onFaces) - Number(edge === "rigid");
    image.index = 2 * end + (atLow ? -outward : outward) - image.index;
    if (onFaces || placement === "along" || (placement === "horizontal" && edge === "polar")) image.factor = -image.factor;
    if (edge === "polar") image.turned = !image.turned;
  }
}
