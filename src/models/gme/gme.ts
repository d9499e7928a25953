import { checkKeys } from "../../base/validate.js";
import { nodesOfDiamonds } from "../../grid/mesh/diamonds.js";
import { type Runtime, engineOf } from "../../runtime/runtime.js";
import { Workspace } from "../../runtime/workspace.js";
import { ensureRoomFor } from "../hydrostatic/checks.js";
import { HydrostaticModel } from "../hydrostatic/model.js";
import { HYDROSTATIC_KEYS } from "../hydrostatic/options.js";
import { Setup } from "../hydrostatic/setup.js";
import { GmeCore } from "./core.js";
import { BYTES_PER_NODE, Diamonds } from "./diamonds.js";
import type { GmeOptions } from "./options.js";
import { settingsOf } from "./settings.js";

/** Fields of layers without the tracers, with their copies. */
const REALS = 18;

/** @internal `cores` is how many the model will have. */
export function buildGme<Built>(runtime: Runtime, options: GmeOptions, cores: number, finish: (core: GmeCore, setup: Setup) => Built): Built {
  checkKeys("gme", options, [...HYDROSTATIC_KEYS, "grid", "dynamics"]);
  const [engine, { grid = {}, dynamics = {}, ...shared }] = [engineOf(runtime), options];
  const setup = new Setup(shared);
  const settings = settingsOf(grid, dynamics, setup.planet);
  const { intervals, levels: { count } } = settings;
  ensureRoomFor(engine, nodesOfDiamonds(intervals), count, cores * (REALS + setup.tracers.length), BYTES_PER_NODE);
  return Workspace.build(engine, (workspace) => finish(new GmeCore(new Diamonds(workspace, intervals, count, setup.planet, engine.ranks), settings, setup), setup));
}

/** The hydrostatic equations on ten diamonds of an icosahedron, with a split semi-implicit step (Majewski et al. 2002). */
export function gme(runtime: Runtime, options: GmeOptions = {}): HydrostaticModel {
  return buildGme(runtime, options, 1, (core, setup) => new HydrostaticModel(core, setup));
}
