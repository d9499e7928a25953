import { invalidOption } from "../../base/errors.js";
import { checkKeys } from "../../base/validate.js";
import { Mesh } from "../../grid/mesh/mesh.js";
import { partFor } from "../../grid/part.js";
import { Space } from "../../grid/space.js";
import type { StructuredGrid } from "../../grid/structured.js";
import { MeshAdvection } from "../../numerics/mesh/advection.js";
import { resolveLeastSquares } from "../../numerics/mesh/scheme.js";
import { Advection } from "../../numerics/mpdata/advection.js";
import { type Runtime, engineOf } from "../../runtime/runtime.js";
import { Workspace } from "../../runtime/workspace.js";
import type { Model } from "../model.js";
import { CarriedRelease, TRACER } from "./carried-release.js";
import type { Carrier } from "./carrier.js";
import { GridCarrier } from "./grid-carrier.js";
import { MeshCarrier } from "./mesh-carrier.js";
import { PLUME_KEYS, type PlumeOptions, checkPlumeOptions, positiveScheme } from "./options.js";

function onGrid(workspace: Workspace, grid: StructuredGrid, options: PlumeOptions): Carrier<StructuredGrid> {
  const scheme = positiveScheme(options.scheme ?? {}, grid, true);
  // Polar rows and diffusion take a whole circle of latitude at once.
  return new GridCarrier(new Advection(new Space(workspace, partFor(grid, workspace.engine.ranks, "whole-rows"), (layout, engine) => Advection.cellsNeeded(layout, engine, scheme, 14)), scheme), options);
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
