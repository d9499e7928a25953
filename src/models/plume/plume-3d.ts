import { invalidOption } from "../../base/errors.js";
import { checkKeys, refuse } from "../../base/validate.js";
import { Mesh } from "../../grid/mesh/mesh.js";
import { Space } from "../../grid/space.js";
import type { StructuredGrid } from "../../grid/structured.js";
import { Advection } from "../../numerics/mpdata/advection.js";
import type { ResolvedScheme, SchemeOptions } from "../../numerics/mpdata/scheme.js";
import { type Runtime, engineOf } from "../../runtime/runtime.js";
import { Workspace } from "../../runtime/workspace.js";
import type { Model } from "../model.js";
import { LayeredCarrier } from "./layered-carrier.js";
import { COURANT_LIMIT, LayeredRelease, type Vertical, verticalOf } from "./layered-release.js";
import { type ReleaseHeights, layeredPart } from "./layers.js";
import { PLUME_KEYS, type PlumeOptions, checkPlumeOptions, plumeScheme } from "./options.js";
import { Receptor, siteOf } from "./receptor.js";
import { VERTICAL_KEYS, type VerticalOptions } from "./vertical-processes.js";
import { checkWind } from "./wind.js";

export interface Plume3dOptions extends Omit<PlumeOptions, "scheme">, ReleaseHeights, VerticalOptions {
  scheme?: SchemeOptions;
}

/** Besides those of MPDATA. */
const FIELDS = 24;

function schemeOf(options: SchemeOptions, map: StructuredGrid): ResolvedScheme {
  const scheme = plumeScheme(options, map, true, COURANT_LIMIT);
  if (scheme.divergentFlow) throw invalidOption("divergentFlow", "In three dimensions the wind is made free of divergence. Leave divergentFlow out.");
  if (scheme.courantLimit > COURANT_LIMIT) refuse("courantLimit", scheme.courantLimit, `at most ${COURANT_LIMIT} in three dimensions`);
  return scheme;
}

/** @internal */
export function checkMap(map: StructuredGrid | Mesh): void {
  if (map instanceof Mesh) throw invalidOption("mesh", "A plume in three dimensions runs on the wind's grid, not on a mesh. Leave --mesh out, or --height and --pressure for one level.");
}

/** @internal `fields` are those that its owner adds. */
export function carrierInLayers(workspace: Workspace, map: StructuredGrid, options: Plume3dOptions, vertical: Vertical, fields: number): LayeredCarrier {
  const scheme = schemeOf(options.scheme ?? {}, map);
  const space = new Space(workspace, layeredPart(map, vertical.layers, workspace.engine.ranks), (layout, engine) => Advection.cellsNeeded(layout, engine, scheme, FIELDS + fields));
  return new LayeredCarrier(new Advection(space, scheme), map, options, vertical.shares, vertical.processes);
}

/** A release carried through all pressure levels of a wind. `map` is its longitude-latitude grid, over which the model's grid has a layer for each level. */
export function plume3d(runtime: Runtime, map: StructuredGrid, options: Plume3dOptions): Model {
  const engine = engineOf(runtime);
  checkMap(map);
  checkKeys("plume3d", options, [...PLUME_KEYS, "height", "pressure", ...VERTICAL_KEYS]);
  checkPlumeOptions(map, options);
  checkWind(options.wind);
  const { levels } = options.wind;
  if (!levels) throw invalidOption("wind", 'A plume in three dimensions needs a wind with levels. Read it with level: "all", or use plume for one level.');
  const [vertical, site] = [verticalOf(levels, options), options.receptor && siteOf(map, options.wind, options.receptor)];
  return Workspace.build(engine, (workspace) => {
    const carrier = carrierInLayers(workspace, map, options, vertical, site ? 1 : 0);
    return new LayeredRelease(carrier, options, vertical, site && new Receptor(carrier, options.wind, site));
  });
}
