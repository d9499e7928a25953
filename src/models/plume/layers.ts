// The layers of air round a wind's pressure levels, and how a release is shared among them.
import { bracketOf, tabulate } from "../../base/arrays.js";
import { invalidOption } from "../../base/errors.js";
import { formatNumber } from "../../base/text.js";
import { finite, positive, refuse } from "../../base/validate.js";
import { GridPart, partFor } from "../../grid/part.js";
import { type Layers, StructuredGrid } from "../../grid/structured.js";
import { GRAVITY } from "../../physics/air.js";
import { standardAir, standardHeight } from "../../physics/standard-atmosphere.js";
import type { Ranks } from "../../runtime/ranks.js";

export const HECTOPASCAL = 100;

/** Faces lie midway between levels, the lid half a spacing over the last, and the ground at sea level or at a level under it. */
export function layersAround(levels: readonly number[]): Layers {
  const heights = tabulate(levels.length, (k) => standardHeight(HECTOPASCAL * levels[k]));
  const last = levels.length - 1;
  const heightFaces = tabulate(last + 2, (k) => (k === 0 ? Math.min(0, heights[0]) : k > last ? 1.5 * heights[last] - 0.5 * heights[last - 1] : (heights[k - 1] + heights[k]) / 2));
  return { pressures: Float64Array.from(levels), pressureFaces: heightFaces.map((height) => standardAir(height).pressure / HECTOPASCAL), heights, heightFaces };
}

/** Of the air in each layer, in kg/m². */
export const airMasses = ({ pressures, pressureFaces }: Layers): Float64Array => pressures.map((_, k) => (HECTOPASCAL * (pressureFaces[k] - pressureFaces[k + 1])) / GRAVITY);

/** This rank's part of the layers over a map. Columns stay whole, so ranks share the latitudes. */
export function layeredPart(map: StructuredGrid, layers: Layers, ranks: Ranks | undefined): StructuredGrid {
  const cells = layers.pressures.length;
  const grid = new StructuredGrid([{ name: "pressure", cells, first: 0, spacing: 1, layers }, ...map.axes], [["wall", "wall"], ...map.boundary], map.radius);
  return ranks ? new GridPart(grid, ranks, [[0, cells], (partFor(map, ranks, "whole-rows") as GridPart).starts[0]]) : grid;
}

export interface ReleaseHeights {
  /** Metres above sea level: one height, or the two between which the release is even. */
  height?: number | readonly number[];
  /** The same as pressures in hPa, instead of `height`. */
  pressure?: number | readonly number[];
}

type Role = "release" | "receptor";

/** Each layer's share of a release or a receptor, and that in words. */
export interface Profile {
  readonly shares: Float64Array;
  readonly heights: string;
}

export function profileOf(options: ReleaseHeights, layers: Layers, role: Role = "release"): Profile {
  const range = releaseRange(options, layers, role);
  const [bottom, top] = range.map((height) => formatNumber(Math.round(height), 6));
  return { shares: releaseShares(range, layers), heights: bottom === top ? `at a height of ${top} m` : `from ${bottom} to ${top} m` };
}

/** The lowest and the highest point. */
function releaseRange({ height, pressure }: ReleaseHeights, { heights, heightFaces: [ground], pressures, pressureFaces }: Layers, role: Role): [number, number] {
  const flag = role === "release" ? "--" : "--receptor-";
  if ((height === undefined) === (pressure === undefined)) throw invalidOption("height", `A ${role} in three dimensions needs either ${flag}height in metres or ${flag}pressure in hPa, and not both.`);
  const [option, given] = height === undefined ? ["pressure", [pressure].flat()] : ["height", [height].flat()];
  if (given.length < 1 || given.length > 2) refuse(option, given, "one number, or two for the ends of a column");
  const top = heights.length - 1;
  const ends = given.map((value) => {
    const metres = option === "height" ? finite(option, value) : standardHeight(HECTOPASCAL * positive(option, value));
    if (metres >= ground - 1e-6 && metres <= heights[top] + 1e-6) return metres;
    const place = metres < ground ? "under the ground" : `above the wind's top level of ${formatNumber(pressures[top])} hPa`;
    const allowed = option === "height" ? `${Math.ceil(ground)} to ${Math.floor(heights[top])} m` : `${formatNumber(pressures[top], 6)} to ${formatNumber(pressureFaces[0], 6)} hPa`;
    throw invalidOption(option, `A ${role} at ${value} ${option === "height" ? "m" : "hPa"} is ${place}. Set ${flag}${option} within ${allowed}${metres < ground ? "" : ", or use a wind with higher levels"}.`);
  });
  return [Math.min(...ends), Math.max(...ends)];
}

/** Each layer's share of a release. That of a point goes to the two levels round it, so that its centre of mass is right. */
function releaseShares([bottom, top]: readonly number[], { heights, heightFaces }: Layers): Float64Array {
  if (top - bottom > 1e-3) return heights.map((_, k) => Math.max(0, Math.min(top, heightFaces[k + 1]) - Math.max(bottom, heightFaces[k])) / (top - bottom));
  const [low, high, share] = bracketOf(heights, bottom);
  return heights.map((_, k) => (k === low ? 1 - share : k === high ? share : 0));
}
