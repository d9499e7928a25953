import type { Duration } from "../../base/duration.js";
import { invalidOption } from "../../base/errors.js";
import { formatNumber } from "../../base/text.js";
import { checkKeys, nonNegative, oneOf, refuse } from "../../base/validate.js";
import { Mesh } from "../../grid/mesh/mesh.js";
import { partFor } from "../../grid/part.js";
import { Space } from "../../grid/space.js";
import { type StructuredGrid, checkGrid } from "../../grid/structured.js";
import { MeshAdvection } from "../../numerics/mesh/advection.js";
import { type LeastSquaresOptions, resolveLeastSquares } from "../../numerics/mesh/scheme.js";
import { Advection } from "../../numerics/mpdata/advection.js";
import { type ResolvedScheme, type SchemeOptions, resolveModelScheme } from "../../numerics/mpdata/scheme.js";
import { type Runtime, engineOf } from "../../runtime/runtime.js";
import { Workspace } from "../../runtime/workspace.js";
import type { Grid, Model, Variable } from "../model.js";
import { CarriedRelease } from "./carried-release.js";
import type { Carrier } from "./carrier.js";
import { MISSING_POLICIES, type MissingPolicy } from "./gaps.js";
import { GridCarrier } from "./grid-carrier.js";
import { MeshCarrier } from "./mesh-carrier.js";
import type { Wind } from "./wind.js";

export interface PlumeOptions {
  wind: Wind;
  /** Longitude and latitude in degrees. */
  source: readonly number[];
  /** All that is released, in kilograms. 1 by default. */
  mass?: number;
  /** The mass is released evenly over this time. All at once by default. */
  release?: Duration;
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

const TRACER: Variable = { name: "tracer", units: "kg m-2", longName: "mass of tracer per area", logarithmic: true };
/** A hundred times the largest values that are used for the atmosphere. */
const LARGEST_DIFFUSIVITY = 1e8;

/** @internal */
export function checkPlumeOptions(grid: StructuredGrid | Mesh, options: PlumeOptions): void {
  if (!(grid instanceof Mesh)) checkGrid(grid);
  if (grid.radius === undefined) throw invalidOption("grid", "A plume needs a grid from windGrid or lonLatGrid, or a mesh on a sphere.");
  if (options.missing !== undefined) oneOf("missing", options.missing, MISSING_POLICIES);
  if (nonNegative("diffusivity", options.diffusivity ?? 0) > LARGEST_DIFFUSIVITY) refuse("diffusivity", options.diffusivity, `at most ${formatNumber(LARGEST_DIFFUSIVITY)} m2 s-1`);
}

/** @internal */
export function positiveScheme(options: SchemeOptions, grid: StructuredGrid, divergentFlow: boolean): ResolvedScheme {
  const scheme = resolveModelScheme(options, grid, divergentFlow);
  if (scheme.passes > 1 && !scheme.nonoscillatory) throw invalidOption("nonoscillatory", "A plume needs the nonoscillatory option, which keeps it from going negative.");
  return scheme;
}

function onGrid(workspace: Workspace, grid: StructuredGrid, options: PlumeOptions): Carrier<StructuredGrid> {
  const scheme = positiveScheme(options.scheme ?? {}, grid, true);
  return new GridCarrier(new Advection(new Space(workspace, partFor(grid, workspace.engine.ranks), (layout, engine) => Advection.cellsNeeded(layout, engine, scheme, 14)), scheme), options);
}

function onMesh(workspace: Workspace, mesh: Mesh, options: PlumeOptions): Carrier<Mesh> {
  const scheme = resolveLeastSquares(options.scheme ?? {});
  if (scheme.limiter !== "zalesak" && scheme.limiter !== "thuburn") throw invalidOption("limiter", 'A plume needs the limiter "zalesak" or "thuburn", which keeps it from going negative.');
  return new MeshCarrier(new MeshAdvection(workspace, mesh, scheme, true, 30), options);
}

/** A release carried by the wind at one level, on a longitude-latitude grid or on a mesh. */
export function plume<On extends StructuredGrid | Mesh>(runtime: Runtime, grid: On, options: PlumeOptions): Model<On> {
  const engine = engineOf(runtime);
  checkKeys("plume", options, PLUME_KEYS);
  checkPlumeOptions(grid, options);
  if (options.wind?.levels) throw invalidOption("wind", "This wind has several levels. Use plume3d, or read one level.");
  return Workspace.build(engine, (workspace) => new CarriedRelease((grid instanceof Mesh ? onMesh(workspace, grid, options) : onGrid(workspace, grid, options)) as Carrier<On>, options, TRACER));
}
