// What plumes on one level and in three dimensions have in common.
import type { Duration } from "../../base/duration.js";
import { invalidOption } from "../../base/errors.js";
import { formatNumber } from "../../base/text.js";
import { nonNegative, oneOf, refuse } from "../../base/validate.js";
import { Mesh } from "../../grid/mesh/mesh.js";
import { type StructuredGrid, checkGrid } from "../../grid/structured.js";
import type { LeastSquaresOptions } from "../../numerics/mesh/scheme.js";
import { type ResolvedScheme, type SchemeOptions, describeScheme, resolveModelScheme } from "../../numerics/mpdata/scheme.js";
import { MISSING_POLICIES, type MissingPolicy } from "./gaps.js";
import type { ReleaseHeights } from "./layers.js";
import type { Wind } from "./wind.js";

/** Where a plume is sampled. In three dimensions it has a `height` or a `pressure`, as a release has. */
export interface ReceptorOptions extends ReleaseHeights {
  /** Longitude and latitude in degrees. */
  position: readonly number[];
  /** Of the disc over which it takes the mean, in metres. A point by default. */
  radius?: number;
  /** It takes the mean over this time, which ends with a forward run. An instant by default. */
  window?: Duration;
}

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
  /** The diagnostic `sampled` is what this receptor finds. */
  receptor?: ReceptorOptions;
  /** MPDATA's options on a grid, and those of swept areas on a mesh. Without a limiter the scheme is linear, as that of `footprint` is. */
  scheme?: SchemeOptions & LeastSquaresOptions;
}

/** @internal */
export const PLUME_KEYS = ["wind", "source", "mass", "release", "halfLife", "diffusivity", "missing", "receptor", "scheme"] as const;

/** @internal */
export const NO_ADAPTIVE_RECEPTOR = "An adaptive mesh follows the plume, so its transport is not linear, and it takes no receptor and has no footprint. Leave --adaptive out, and use --refine or --mesh for finer cells.";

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
export function checkPlumeOptions(grid: StructuredGrid | Mesh, options: Pick<PlumeOptions, "missing" | "diffusivity">): void {
  if (!(grid instanceof Mesh)) checkGrid(grid);
  if (grid.radius === undefined) throw invalidOption("grid", "A plume needs a grid from windGrid or lonLatGrid, or a mesh on a sphere.");
  if (options.missing !== undefined) oneOf("missing", options.missing, MISSING_POLICIES);
  if (nonNegative("diffusivity", options.diffusivity ?? 0) > LARGEST_DIFFUSIVITY) refuse("diffusivity", options.diffusivity, `at most ${formatNumber(LARGEST_DIFFUSIVITY)} m2 s-1`);
}

/**
 * Without its limiter the infinite gauge amplifies waves that run across the axes, once the Courant numbers along two add up to
 * more than 2 - √2, or those along three to more than a half.
 */
const STABLE_ON_ONE_LEVEL = 0.58;
/** @internal */
export const STABLE_IN_LAYERS = 0.5;

/** @internal Whether it is the linear scheme of second order. */
export const undershoots = ({ nonoscillatory, variableSign, thirdOrder }: ResolvedScheme): boolean => !nonoscillatory && variableSign === "infinite-gauge" && !thirdOrder;

/** @internal */
export const describePlumeScheme = (scheme: ResolvedScheme): string => describeScheme(scheme) + (undershoots(scheme) ? ", no limiter (--scheme linear)" : scheme.passes === 1 ? " (--scheme upwind)" : "");

/** @internal One that keeps the sign, or else the linear one. */
export function plumeScheme(options: SchemeOptions, grid: StructuredGrid, layered: boolean, usualLimit?: number): ResolvedScheme {
  const scheme = resolveModelScheme({ ...options, courantLimit: options.courantLimit ?? usualLimit }, grid, !layered);
  if (!undershoots(scheme)) return checkPositive(scheme), scheme;
  const stable = layered ? STABLE_IN_LAYERS : STABLE_ON_ONE_LEVEL;
  const { courantLimit = stable } = options;
  return courantLimit <= stable ? { ...scheme, courantLimit } : refuse("courantLimit", courantLimit, `at most ${stable} without the limiter`);
}

/** @internal */
export function checkPositive({ passes, nonoscillatory }: Pick<ResolvedScheme, "passes" | "nonoscillatory">): void {
  if (passes > 1 && !nonoscillatory) throw invalidOption("nonoscillatory", "A plume needs the nonoscillatory option, which keeps it from going negative.");
}
