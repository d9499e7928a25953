import { checkKeys } from "../../base/validate.js";
import { BARE_BYTES_PER_CELL, checkMeshSize } from "../../grid/mesh/assemble.js";
import { diamondNodes } from "../../grid/mesh/diamonds.js";
import { cellsAtLevel, icosahedralNodes, voronoiMesh } from "../../grid/mesh/icosahedron.js";
import { meshPartFor } from "../../grid/mesh/mesh-part.js";
import { type Runtime, engineOf } from "../../runtime/runtime.js";
import { Workspace } from "../../runtime/workspace.js";
import { ensureRoomFor } from "../hydrostatic/checks.js";
import { HydrostaticModel } from "../hydrostatic/model.js";
import { HYDROSTATIC_KEYS } from "../hydrostatic/options.js";
import { Setup } from "../hydrostatic/setup.js";
import { FimCore } from "./core.js";
import { type FimOptions, resolveFim } from "./options.js";
import { FimState } from "./state.js";
import { tiledOrder } from "./tiling.js";

/** With the one that a part always has more, the four rings on which a step of the limited transport depends. */
const RINGS = 3;
const REALS_PER_CELL = 38;
const TITLES: Readonly<Record<string, string>> = { flat: "projected", scvt: "SCVT", hr95: "HR95" };

/** A global model of flow-following layers on an icosahedral grid (Bao et al. 2012). */
export function fim(runtime: Runtime, options: FimOptions = {}): HydrostaticModel {
  const engine = engineOf(runtime);
  checkKeys("fim", options, [...HYDROSTATIC_KEYS, "grid", "dynamics"]);
  const setup = new Setup(options);
  const scheme = resolveFim(options, setup.planet);
  const [{ level, points, tiling, tiles, layers }, side] = [scheme, 2 ** scheme.level];
  ensureRoomFor(engine, cellsAtLevel(level), layers, REALS_PER_CELL + 3 * setup.tracers.length, BARE_BYTES_PER_CELL);
  checkMeshSize(cellsAtLevel(level));
  const mesh = voronoiMesh(points === "bisected" || points === "flat" ? diamondNodes(side, points) : icosahedralNodes(level, points), setup.planet.radius, `${TITLES[points] ?? points} mesh of level ${level}`, tiling === "hilbert" ? undefined : tiledOrder(side, tiles));
  return Workspace.build(engine, (workspace) => new HydrostaticModel(new FimCore(new FimState(workspace, meshPartFor(mesh, engine.ranks, RINGS), scheme, setup.planet), setup), setup));
}
