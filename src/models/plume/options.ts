// What plumes on one level and in three dimensions have in common.
import type { Duration } from "../../base/duration.js";
import { invalidOption } from "../../base/errors.js";
import { formatNumber } from "../../base/text.js";
import { nonNegative, oneOf, refuse } from "../../base/validate.js";
import { Mesh } from "../../grid/mesh/mesh.js";
import { type StructuredGrid, checkGrid } from "../../grid/structured.js";
import type { LeastSquaresOptions } from "../../numerics/mesh/scheme.js";
import { type ResolvedScheme, type SchemeOptions, resolveModelScheme } from "../../numerics/mpdata/scheme.js";
import { MISSING_POLICIES, type MissingPolicy } from "./gaps.js";
import type { Wind } from "./wind.js";

export interface PlumeOptions {
  wind: Wind;
  /** Longitude and latitude in degrees. */
  source: readonly number[];
  /** All that is released, in kilograms. 1 by default. */
  mass?: number;
  /** The mass is released evenly over this time. All at once by default. */
  release?: Duration;
  /** Of decay; none by default. */
  halfLife?: Duration;
  /** Horizontal eddy diffusivity in m²/s. 0 by default. */
  diffusivity?: number;
  /** By default an empty rim of a regional wind counts as outside, and any other gap stops the run. */
  missing?: MissingPolicy;
  /** MPDATA's options on a grid, and those of swept areas on a mesh. */
  scheme?: SchemeOptions & LeastSquaresOptions;
}

/** @internal */
export const PLUME_KEYS = ["wind", "source", "mass", "release", "halfLife", "diffusivity", "missing", "scheme"] as const;

/** The triangles of `adaptivePlume`. */
export interface PlumeAdaptation {
  /** Of the finest triangles, in metres, which is met to a factor of √2. By default half that of the grid that `windGrid` makes. */
  spacing?: number;
  /** The share of the plume, and of its deposit, that may lie outside them. 0.001 by default. */
  tolerance?: number;
  /** A plume that would need more triangles gets coarser ones, first where it is thin. An output file has room for so many in each record. 30 000 by default. */
  maxElements?: number;
}

/** @internal */
export const USUAL_TOLERANCE = 1e-3;

/** A hundred times the largest values that are used for the atmosphere. */
const LARGEST_DIFFUSIVITY = 1e8;

/** @internal */
export function checkPlumeOptions(grid: StructuredGrid | Mesh, options: Omit<PlumeOptions, "scheme">): void {
  if (!(grid instanceof Mesh)) checkGrid(grid);
  if (grid.radius === undefined) throw invalidOption("grid", "A plume needs a grid from windGrid or lonLatGrid, or a mesh on a sphere.");
  if (options.missing !== undefined) oneOf("missing", options.missing, MISSING_POLICIES);
  if (nonNegative("diffusivity", options.diffusivity ?? 0) > LARGEST_DIFFUSIVITY) refuse("diffusivity", options.diffusivity, `at most ${formatNumber(LARGEST_DIFFUSIVITY)} m2 s-1`);
}

/** @internal */
export function positiveScheme(options: SchemeOptions, grid: StructuredGrid, divergentFlow: boolean): ResolvedScheme {
  const scheme = resolveModelScheme(options, grid, divergentFlow);
  checkPositive(scheme);
  return scheme;
}

/** @internal */
export function checkPositive({ passes, nonoscillatory }: Pick<ResolvedScheme, "passes" | "nonoscillatory">): void {
  if (passes > 1 && !nonoscillatory) throw invalidOption("nonoscillatory", "A plume needs the nonoscillatory option, which keeps it from going negative.");
}
