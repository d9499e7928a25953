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
import { PLUME_KEYS, type PlumeOptions, checkPlumeOptions, plumeScheme } from "./options.js";
import { Receptor, siteOf } from "./receptor.js";

/** @internal `fields` are those that its owner adds. */
export function carrierOnGrid(workspace: Workspace, grid: StructuredGrid, options: PlumeOptions, fields: number): GridCarrier {
  const scheme = plumeScheme(options.scheme ?? {}, grid, false);
  // Polar rows and diffusion take a whole circle of latitude at once.
  return new GridCarrier(new Advection(new Space(workspace, partFor(grid, workspace.engine.ranks, "whole-rows"), (layout, engine) => Advection.cellsNeeded(layout, engine, scheme, 14 + fields)), scheme), options);
}

/** @internal */
export function carrierOnMesh(workspace: Workspace, mesh: Mesh, options: PlumeOptions, fields: number): MeshCarrier {
  const scheme = resolveLeastSquares(options.scheme ?? {});
  if (scheme.limiter === "dukowicz-kodis") throw invalidOption("limiter", 'A plume needs the limiter "zalesak" or "thuburn", which keeps it from going negative, or "none" for a linear scheme.');
  return new MeshCarrier(new MeshAdvection(workspace, mesh, scheme, true, 30 + fields), options);
}

/** A release carried by the wind at one level, on a longitude-latitude grid or on a mesh. */
export function plume<On extends StructuredGrid | Mesh>(runtime: Runtime, grid: On, options: PlumeOptions): Model<On> {
  const engine = engineOf(runtime);
  checkKeys("plume", options, PLUME_KEYS);
  checkPlumeOptions(grid, options);
  if (options.wind?.levels) throw invalidOption("wind", "This wind has several levels. Use plume3d, or read one level.");
  const site = options.receptor && siteOf(grid, options.wind, options.receptor);
  return Workspace.build(engine, (workspace) => {
    const carrier = grid instanceof Mesh ? carrierOnMesh(workspace, grid, options, site ? 1 : 0) : carrierOnGrid(workspace, grid, options, site ? 1 : 0);
    if (carrier instanceof MeshCarrier) carrier.surroundings.checkSource();
    return new CarriedRelease(carrier as Carrier<StructuredGrid | Mesh> as Carrier<On>, options, TRACER, site && new Receptor(carrier, options.wind, site));
  });
}
