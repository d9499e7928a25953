import { invalidOption } from "../../base/errors.js";
import { formatNumber } from "../../base/text.js";
import { checkKeys } from "../../base/validate.js";
import { extremesOver } from "../../grid/across.js";
import { partFor } from "../../grid/part.js";
import { Space } from "../../grid/space.js";
import { type StructuredGrid, checkGrid } from "../../grid/structured.js";
import { jacobianOf } from "../../grid/terrain-following.js";
import { gcrFields, transformsPlanes } from "../../numerics/elliptic/preconditioners.js";
import { Advection } from "../../numerics/mpdata/advection.js";
import { resolveModelScheme } from "../../numerics/mpdata/scheme.js";
import { type Runtime, engineOf } from "../../runtime/runtime.js";
import { Workspace } from "../../runtime/workspace.js";
import type { Measurement, Model, Variable } from "../model.js";
import { Budgets } from "./budgets.js";
import { FlowModel } from "./flow-model.js";
import { GridParts } from "./grid-parts.js";
import { ALL_SCALE_KEYS, type AllScaleOptions } from "./options.js";
import { derived, evenVolumes, measureFlow, variablesOf } from "./report.js";
import { Setting } from "./setting.js";

const timesEach = (factors: Float64Array) => (value: number, flat: number): number => value * factors[flat];

class AllScale extends FlowModel<StructuredGrid, GridParts> {
  readonly variables: readonly Variable[];
  protected readonly budgets: Budgets;

  constructor(parts: GridParts) {
    const { advection: { space }, setting, state: { passive }, gas, processes, pressure, carrier, motion } = parts;
    super(space, parts);
    const [own, tracers] = [variablesOf(setting, pressure.squaredResidual !== undefined), passive.map(({ name }) => name)];
    this.variables = [...own, ...processes.flatMap(({ variables = [] }) => variables), ...tracers.map((name) => ({ name, units: "1", longName: name }))];
    const mass = (): Float64Array => (gas ? this.read("rho").map(timesEach(jacobianOf(setting.levels))) : motion ? Float64Array.from(space.read(motion.mass)) : setting.now.weight);
    const closed = (name: string): boolean => !this.grid.boundary.flat().includes("open") && (carrier.conserves || name === "rho");
    this.budgets = new Budgets(setting, [...(gas ? ["rho"] : []), ...(this.stored("qv") ? ["water"] : []), ...tracers], this.read, mass, () => evenVolumes(space.grid), closed);
  }

  override ownAreas(): Float64Array {
    return evenVolumes(this.space.grid).map(timesEach(jacobianOf(this.parts.setting.now.geometry)));
  }

  override startAreas(): Float64Array {
    return evenVolumes(this.space.grid).map(timesEach(jacobianOf(this.parts.setting.levels)));
  }

  protected measureFlow(): Measurement[] {
    const { space, read, parts: { setting, carrier, motion } } = this;
    const flow = measureFlow(setting, read, carrier.flow.lastStep);
    if (!motion) return flow;
    const [least, greatest] = extremesOver(space.grid, Float64Array.from(space.read(motion.mass)).map(timesEach(setting.now.weight.map((weight) => 1 / weight))));
    return [...flow, { name: "mass_mismatch", units: "1", longName: "largest relative gap between the carried mass and that of the geometry", value: Math.max(1 - least, greatest - 1) }];
  }

  protected describeEdges(): Record<string, string> {
    const { levels: { groundRange, lid }, maps, moves } = this.parts.setting;
    const [lowest, highest] = groundRange.map((height) => formatNumber(Number(height.toFixed(1))));
    const levels = [`ground at ${lowest === highest ? lowest : `${lowest} to ${highest}`} m`, `top at ${formatNumber(lid)} m`, ...maps.map((map) => map && `mapped in ${map.name}`), moves && "moving"];
    return { levels: levels.filter(Boolean).join(", ") };
  }

  protected derived(name: string): Float64Array {
    return derived(this.parts.setting, name, this.read, this.stored);
  }
}

/** Stratified flow in a box or a slice from `boxGrid`, or on a `sphereGrid`, over terrain, from Boussinesq to fully compressible. */
export function allScale(runtime: Runtime, grid: StructuredGrid, options: AllScaleOptions = {}): Model {
  const engine = engineOf(runtime);
  checkGrid(grid);
  checkKeys("allScale", options, ALL_SCALE_KEYS);
  if (grid.axes[0].name !== "z") throw invalidOption("grid", "The all-scale model needs a grid from boxGrid or sphereGrid.");
  const { tracers = {}, scheme: given = {}, solver = {} } = options;
  checkKeys("scheme", given, ["method", "passes", "nonoscillatory", "variableSign", "thirdOrder", "courantLimit"]);
  const { method, ...variant } = given;
  const idle = method === "semi-lagrangian" && (["passes", "variableSign", "thirdOrder"] as const).find((key) => variant[key] !== undefined);
  if (idle) throw invalidOption(idle, `${idle} is for MPDATA, and the method is semi-Lagrangian.`);
  if (method === "semi-lagrangian" && options.equations === "acoustic") throw invalidOption("method", "The acoustic equations need MPDATA.");
  const scheme = resolveModelScheme(variant, grid, false);
  if (scheme.variableSign === "none") throw invalidOption("variableSign", 'The wind changes sign, so the all-scale model needs 2 passes or more with variableSign "infinite-gauge" or "abs".');
  const axes = grid.shape.length;
  const extra = (grid.radius === undefined ? 0 : 20) + (options.moist ? 13 : 0) + (options.magnetic ? 40 : 0) + (options.stress === "full" ? 15 : 0);
  const fields = 24 + axes * (axes + 6) + gcrFields(solver) + Object.keys(tracers ?? {}).length + extra;
  // Under a sphere or a map both cuts cost a transform, so the blocks may as well be compact.
  const inSlabs = transformsPlanes(solver) && grid.radius === undefined && options.map === undefined;
  return Workspace.build(engine, (workspace) => {
    const space = new Space(workspace, partFor(grid, engine.ranks, inSlabs ? "slabs" : "compact"), (layout) => Advection.cellsNeeded(layout, engine, scheme, fields));
    return new AllScale(new GridParts(new Advection(space, scheme), new Setting(space.grid, options), options));
  });
}
