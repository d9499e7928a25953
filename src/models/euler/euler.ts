import { tabulate } from "../../base/arrays.js";
import { FoehnError } from "../../base/errors.js";
import { formatBytes, formatNumber } from "../../base/text.js";
import { isTable } from "../../base/validate.js";
import { anyOver, extremesOver, sumOver } from "../../grid/across.js";
import type { ElementMesh } from "../../grid/elements/element-mesh.js";
import { type Profile, lineThrough } from "../../grid/elements/line.js";
import { SiteSpace } from "../../grid/mesh/site-space.js";
import { Scope } from "../../numerics/formula/scope.js";
import { checkFinite, courantError } from "../../numerics/health.js";
import type { Background } from "../../numerics/weno/frames.js";
import { type WenoPlan, planWeno } from "../../numerics/weno/plan.js";
import { describeWeno } from "../../numerics/weno/scheme.js";
import { type Runtime, engineOf } from "../../runtime/runtime.js";
import { Workspace } from "../../runtime/workspace.js";
import type { Inlet } from "../inlet.js";
import { MeshBudget, errorMeasurements, errorVariable, errorsOn, ratio } from "../mesh-measures.js";
import { type Measurement, type Memory, Model, type Variable, remembered } from "../model.js";
import { ambientOf } from "./ambient.js";
import { Gas, VARIABLES, WINDS } from "./gas.js";
import { type AmbientMeans, meanHistory, startingMeans } from "./means.js";
import { centreOf, frontOf, groundPlaces } from "./measures.js";
import { type EulerOptions, type Settings, settingsOf } from "./options.js";
import { GasSolver } from "./solver.js";

/** In the order of the state. */
const CONSERVED = ["rho", "energy", "rho_u", "rho_w", "rho_v"];
const BUDGETED = CONSERVED.slice(0, 2);
const ADVICE = "The density or the pressure may have reached zero. Try a lower time.courant, or a lower scheme.centralWeight.";

const variableNamed = (name: string): Variable => VARIABLES.find((variable) => variable.name === name) as Variable;

/** The model of `euler`. */
export interface Euler extends Model<ElementMesh> {
  /** A variable at evenly spaced points of a line, 200 by default. Each has the value of its cell, or NaN if no cell is near. */
  profile(name: string, from: readonly number[], to: readonly number[], points?: number): Profile;
}

class EulerModel extends Model<ElementMesh> implements Euler {
  readonly variables: readonly Variable[];
  readonly prognostic: Model["prognostic"];
  readonly courantLimit: number;
  lastCourant: number = 0;
  private courant: number = 0;
  private readonly solver: GasSolver;
  private readonly ambient: AmbientMeans;
  private readonly budgets: readonly MeshBudget[];
  private readonly ground: Float64Array;
  private readonly exactDensity: ((time: number) => Float64Array) | undefined;
  private readonly scope: Scope<ElementMesh>;

  constructor(
    workspace: Workspace,
    plan: WenoPlan,
    options: EulerOptions,
    private readonly settings: Settings,
  ) {
    const [{ part }, { gravity, balanced, weno }, { define = {}, exact }] = [plan, settings, options];
    const space = new SiteSpace(workspace, part);
    super(space);
    const scope = (this.scope = new Scope(part, part.dimensions === 2 && isTable(define) ? { z: "y", ...define } : define));
    const airAt = ambientOf(scope, options.ambient ?? {}, gravity);
    const { ambient, state } = startingMeans(scope, options.initial ?? {}, airAt, settings);
    const background: Background = (z) => (balanced ? [airAt(z).density, airAt(z).pressure, gravity * z] : [0, 0, gravity * z]);
    this.solver = new GasSolver(space, plan, settings, background, ambient);
    this.prognostic = this.solver.state.map((field, index) => ({ name: CONSERVED[index], field }));
    this.prognostic.forEach(({ name, field }, index) => space.write(field, `The initial ${name}`, state[index]));
    [this.ambient, this.ground, this.courantLimit] = [ambient, groundPlaces(part), settings.courantLimit];
    this.exactDensity = exact?.rho === undefined ? undefined : meanHistory(scope, weno.order, "exact.rho", exact.rho);
    this.variables = [...VARIABLES.filter(({ name }) => name !== "v" || part.dimensions === 3), ...(this.exactDensity ? [errorVariable(variableNamed("rho"))] : [])];
    const [gas, volumes] = [this.gas(), this.ownAreas()];
    this.budgets = BUDGETED.map((name) => new MeshBudget(variableNamed(name), part, volumes, gas.variable(name)));
  }

  override get usualCourant(): number {
    return 0.9;
  }

  override get attributes(): Model["attributes"] {
    return { foehn_fluid: "air" };
  }

  profile(name: string, from: readonly number[], to: readonly number[], points: number = 200): Profile {
    return lineThrough(this.grid, from, to, points)(this.getField(name));
  }

  prepare(dt: number): number {
    return (this.courant = dt * this.solver.fastestRate());
  }

  step(dt: number): void {
    this.solver.step(dt);
    this.lastCourant = this.courant;
  }

  courantError(advise: (factor: number) => string): FoehnError {
    return courantError(this.solver.rates, this.courant / this.solver.fastestRate(), this.courantLimit, advise);
  }

  override checkHealth(): void {
    for (const { name, field } of this.prognostic) checkFinite(name, field, ADVICE);
  }

  measure(): Measurement[] {
    const [{ space, space: { grid }, exactDensity }, gas, volumes] = [this, this.gas(), this.ownAreas()];
    const theta = gas.variable("theta_prime");
    const extremes = ["theta_prime", ...WINDS.slice(0, grid.dimensions), "pressure"].flatMap((name): Measurement[] => {
      const [{ units, longName }, [least, greatest]] = [variableNamed(name), extremesOver(grid, name === "theta_prime" ? theta : gas.variable(name))];
      return [{ name: `${name}_min`, units, longName: `least ${longName}`, value: least }, { name: `${name}_max`, units, longName: `greatest ${longName}`, value: greatest }];
    });
    return [
      ...extremes,
      ...(this.settings.gravity > 0 ? [frontOf(grid, this.ground, theta), ...centreOf(grid, volumes, theta)] : []),
      ...this.budgets.flatMap((budget, index) => budget.measure(gas.variable(BUDGETED[index]))),
      ...(exactDensity ? errorMeasurements("rho", "density", errorsOn(grid, gas.density, exactDensity(this.time), volumes)) : []),
      ratio("fallbacks", "states at Gauss points that fell back to the cell's mean", sumOver(grid, Float64Array.from(space.read(this.solver.fallbacks)))),
      ratio("courant", "Courant number of the last step", this.lastCourant),
    ];
  }

  describe(): [string, Record<string, string>] {
    const { gravity, balanced, weno } = this.settings;
    const { facets: { outer }, elements: { period } } = this.grid.primary;
    const edges = [outer.length > 0 && "slip walls", period.some((length) => length > 0) && "periodic"].filter(Boolean).join(" and ");
    const physics = `${gravity > 0 ? `gravity ${formatNumber(gravity)} m/s2` : "no gravity"}, ${balanced ? "well-balanced" : "plain"} form`;
    return ["Compressible Euler equations", { physics, edges, scheme: `${describeWeno(weno)}; HLLC; SSP Runge-Kutta 3` }];
  }

  override get effort(): string {
    return `${formatBytes(this.solver.reconstruction.matrixBytes)} of matrices for the stencils`;
  }

  override inlets(): Inlet[] {
    const { space, space: { grid }, solver: { state }, scope, settings: { weno } } = this;
    return ["theta", ...WINDS.slice(0, grid.dimensions)].map((name) => ({
      name,
      scope: { sampler: (label, input) => meanHistory(scope, weno.order, label, input) },
      add: (label, values): void => {
        const gas = this.gas(), gains = gas.gainsFrom(name, values);
        const after = gas.density.map((rho, site) => rho + gains[0][site]);
        if (anyOver(grid, after.some((rho) => !(rho > 0 && rho < Infinity)))) throw new FoehnError("invalid-array", { name: label }, `${label} takes theta down to 0 K or less. Take less away.`);
        const sums = state.map((field, index) => ((before): Float64Array => tabulate(grid.cells, (site) => before[site] + gains[index][site]))(space.read(field)));
        // The energy is the first to overflow, so it is checked before any other field changes.
        space.write(state[1], label, sums[1]);
        state.forEach((field, index) => space.writeUnchecked(field, sums[index]));
        this.budgets.forEach((budget, index) => budget.noteAdded(gains[index]));
      },
    }));
  }

  memory(): Memory {
    return { fields: [["fallback_counts", this.solver.fallbacks]], numbers: [remembered("last_courant", this, "lastCourant"), ...this.budgets.map(({ number }) => number)] };
  }

  override valuesOf(name: string): Float64Array {
    const exact = name === "rho_error" && this.exactDensity?.(this.time);
    return exact ? this.gas().density.map((rho, site) => rho - exact[site]) : this.gas().variable(name).slice();
  }

  private gas(): Gas {
    return new Gas(this.solver.state.map((field) => this.space.read(field)), this.ambient, this.settings);
  }
}

/**
 * Solves the compressible Euler equations with gravity by WENO finite volumes (Tsoutsanis and Drikakis 2016), between slip
 * walls. The values lie on the mesh's elements, and its last axis is the height.
 */
export function euler(runtime: Runtime, mesh: ElementMesh, options: EulerOptions = {}): Euler {
  const [engine, settings] = [engineOf(runtime), settingsOf(mesh, options)];
  const plan = planWeno(engine, mesh.centring === "element" ? mesh : mesh.onElements(), settings.weno);
  return Workspace.build(engine, (workspace) => new EulerModel(workspace, plan, options, settings));
}
