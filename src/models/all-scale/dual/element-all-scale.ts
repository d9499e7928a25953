import { invalidOption } from "../../../base/errors.js";
import { checkKeys, refuse } from "../../../base/validate.js";
import { extremesOver, sumOver } from "../../../grid/across.js";
import { ChartVolumes } from "../../../grid/elements/chart.js";
import { type ElementMesh, checkConforming, columnHeight } from "../../../grid/elements/element-mesh.js";
import { volumesPartFor } from "../../../grid/elements/part.js";
import type { Field } from "../../../grid/space.js";
import { directionsOf } from "../../../numerics/elliptic/gcr.js";
import { VolumeAdvection, ringsFor } from "../../../numerics/volumes/advection.js";
import { resolveVolumeScheme } from "../../../numerics/volumes/scheme.js";
import { VolumeTables } from "../../../numerics/volumes/tables.js";
import { type Runtime, engineOf } from "../../../runtime/runtime.js";
import { Workspace } from "../../../runtime/workspace.js";
import type { Probed } from "../../elements/indicator.js";
import type { Measurement, Model, Variable } from "../../model.js";
import { Budgets } from "../budgets.js";
import { FlowModel } from "../flow-model.js";
import type { Carried } from "../process.js";
import { RESIDUAL, VARIABLES, dryVariable, dryVariables, extremesOf, fullPressure, momentsOf } from "../variables.js";
import { type ElementAllScaleOptions, MESH_SCHEME_KEYS, MESH_SOLVER_KEYS, SHARED_KEYS } from "./options.js";
import { MeshParts } from "./parts.js";
import { MeshSetting } from "./setting.js";

const DISPLACEMENT: Variable = { name: "displacement", units: "m", longName: "upward displacement of the isentropes" };
const SPEED: Variable = { name: "speed", units: "m s-1", longName: "wind speed" };
const PRESSURE: Variable = { name: "pressure", units: "Pa", longName: "pressure" };

class ElementAllScale extends FlowModel<ElementMesh, MeshParts> implements Probed {
  readonly variables: readonly Variable[];
  protected readonly budgets: Budgets;

  constructor(parts: MeshParts) {
    const { advection: { tables: { sites } }, setting, setting: { grid, ambient, planet }, state: { passive }, gas, pressure } = parts;
    super(sites, parts);
    const [tracers, layered] = [passive.map(({ name }) => name), extremesOver(grid, ambient.gradients.theta)[0] > 0];
    this.variables = [...dryVariables(setting), SPEED, ...[layered && DISPLACEMENT, planet && PRESSURE, pressure.squaredResidual && RESIDUAL].flatMap((variable) => variable || []), ...tracers.map((name) => ({ name, units: "1", longName: name }))];
    const lost = (name: string): number => sumOver(grid, Float64Array.from(sites.read(parts.carrier.losses.get(name) as Field)));
    this.budgets = new Budgets(setting, [...(gas ? ["rho"] : []), ...tracers], this.read, () => (gas ? this.read("rho") : ambient.weight), () => this.ownAreas(), () => true, lost);
  }

  override get usualCourant(): number {
    return this.parts.advection.scheme.nonoscillatory ? 0.7 : 0.4;
  }

  override get attributes(): Model["attributes"] {
    return { foehn_fluid: "air" };
  }

  get lastStep(): number {
    return this.parts.carrier.flow.lastStep;
  }

  get probeNames(): string[] {
    return [...new Set(["w", ...this.parts.carried.map(({ name }) => name)])];
  }

  probe(name: string): ReturnType<Probed["probe"]> {
    const { space, lastStep, parts: { advection, carried, carrier, state: { spare } } } = this;
    const { field, forcing } = carried.find((each) => each.name === name) as Carried;
    space.combine(spare, 1, field, forcing ? lastStep / 2 : 0, forcing ?? field);
    return { advection, values: Float64Array.from(space.read(spare)), inflow: carrier.inflowOf(field) };
  }

  override ownAreas(): Float64Array {
    return this.parts.setting.geometry.sizes.slice();
  }

  protected measureFlow(): Measurement[] {
    const { space, read, parts: { setting, setting: { grid, geometry: { rims, dimensions }, open, planet, compressible }, carrier: { flow }, pressure: { operator, complete } } } = this;
    const shown = this.variables.filter(({ name }) => ["w", "u", "v", "theta_prime", DISPLACEMENT.name].includes(name));
    const measurements = shown.flatMap((variable) => {
      const values = read(variable.name);
      return [...extremesOf(grid, variable, values), ...momentsOf(variable, values, (value) => this.mean(value))];
    });
    if (!compressible) {
      const { spare } = this.parts.state;
      const wind = ["u", "w", "v"].slice(0, dimensions).map(read);
      operator.flux.components.forEach((field, k) => space.writeUnchecked(field, wind[k].map((speed) => -speed)));
      operator.divergence(spare, operator.flux);
      complete?.(spare);
      measurements.push({ name: "divergence_max", units: "1", longName: "largest divergence times the step", value: flow.lastStep * space.largestMagnitude(spare) });
    }
    const pressure = read("p_prime");
    const drag = sumOver(grid, setting.overRim((face, node) => (!open[face] && rims[dimensions * face + 1] < 0 ? pressure[node] * rims[dimensions * face] : 0)));
    return planet ? measurements : [...measurements, { name: "drag", units: dimensions > 2 ? "N" : "N m-1", longName: "pressure force on the terrain along x", value: drag }];
  }

  protected describeEdges(): Record<string, string> {
    return { edges: this.parts.setting.hasOpenSides ? "walls and open sides" : "walls" };
  }

  protected derived(name: string): Float64Array {
    const { setting, setting: { ambient } } = this.parts;
    // Szmelter et al. 2015, eq. 25.
    if (name === DISPLACEMENT.name) return this.read("theta_prime").map((theta, node) => -theta / ambient.gradients.theta[node]);
    if (name === SPEED.name) return ["u", "v", "w"].map(this.read).reduce((sums, wind) => sums.map((sum, node) => sum + wind[node] ** 2), new Float64Array(setting.grid.cells)).map(Math.sqrt);
    if (name === PRESSURE.name) return fullPressure(ambient, this.read);
    return dryVariable(setting, ambient, name, this.stored, (phi) => {
      const level = this.mean((node) => phi[node]);
      return phi.map((value) => value - level);
    });
  }

  private mean(value: (node: number) => number): number {
    const { grid, geometry: { sizes } } = this.parts.setting;
    return sumOver(grid, sizes.map((size, node) => size * value(node))) / sumOver(grid, sizes);
  }
}

/** Stratified flow on the median dual of a mesh in a slice, in a box or from `octahedralMesh`, from Boussinesq to compressible. */
export function elementAllScale(runtime: Runtime, mesh: ElementMesh, options: ElementAllScaleOptions = {}): Model<ElementMesh> {
  const engine = engineOf(runtime);
  checkConforming(mesh, "The all-scale model on the median dual");
  checkKeys("elementAllScale", options, [...SHARED_KEYS, "boundaries", "solver", "scheme"]);
  const { solver = {}, scheme: given = {}, tracers, equations } = options;
  checkKeys("solver", solver, MESH_SOLVER_KEYS);
  checkKeys("scheme", given, MESH_SCHEME_KEYS);
  if (mesh.centring !== "node") refuse("mesh", String(mesh), "one with values on its nodes");
  if (mesh.radius !== undefined && !(mesh.volumes() instanceof ChartVolumes)) refuse("A mesh on a globe", String(mesh), "the result of octahedralMesh");
  if (equations === "acoustic") throw invalidOption("equations", 'On a mesh sound is implicit. Use "compressible".');
  const taken = Object.keys(tracers ?? {}).find((name) => /^(mesh|left)(_|$)/.test(name) || [DISPLACEMENT, SPEED, PRESSURE, ...VARIABLES].some((variable) => variable.name === name));
  if (taken) throw invalidOption(`tracers.${taken}`, `The name "${taken}" is taken. Choose another for the tracer.`);
  const [scheme, height] = [resolveVolumeScheme(given, true), columnHeight(mesh)];
  return Workspace.build(engine, (workspace) => {
    // The other fields move with the density's fluxes, which reach as far again.
    const part = volumesPartFor(mesh, engine.ranks, (equations === "compressible" ? 2 : 1) * ringsFor(scheme), height);
    const perNode = (6 + 6 * mesh.dimensions) * (part.faces.length / part.mesh.cells) + 90 + 2 * directionsOf(solver) + 3 * Object.keys(tracers ?? {}).length;
    const setting = new MeshSetting(part, height, options);
    const weight = setting.widening.map((factor, node) => factor * (setting.compressible ? 1 : setting.ambient.weight[node]));
    const tables = new VolumeTables(workspace, part, scheme, mesh.volumes().facets.length > 0 ? "inflow" : "open", () => weight, perNode);
    return new ElementAllScale(new MeshParts(new VolumeAdvection(tables, scheme), setting, height, options));
  });
}
