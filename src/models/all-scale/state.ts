import { FlowSlot } from "../../../assembly/all-scale/records.js";
import { invalidOption } from "../../base/errors.js";
import { quoted } from "../../base/text.js";
import { boolean, checkKeys, checkName, isTable, oneOf, refuse, wholeNumber } from "../../base/validate.js";
import { anyOver, extremesOver } from "../../grid/across.js";
import type { Field, Places, Space } from "../../grid/space.js";
import type { Advectee } from "../../numerics/mpdata/advection.js";
import { EPSILON } from "../../physics/moisture.js";
import { RESERVED_NAME } from "../model.js";
import { explicitBuoyancy } from "./explicit-buoyancy.js";
import { curvature, flowForces } from "./flow-forces.js";
import type { Forces } from "./forces.js";
import { heldSuarez } from "./friction.js";
import { Gas } from "./gas.js";
import { Heating } from "./heating.js";
import { type AllScaleOptions, BUOYANCIES } from "./options.js";
import type { Carried, Flow, Process } from "./process.js";
import { Profiles } from "./profiles.js";
import { relaxation } from "./relaxation.js";
import type { Scene } from "./scene.js";
import { VARIABLES, pascalsPerPhi } from "./variables.js";

/** Names that some option gives to a variable, a diagnostic or a stored field. */
const TAKEN_NAME = /^(phi|[xyz]|lon|lat|ps|u_850|q[vcr]|b[xyz]|water|rainfall|fallen|sand|drag|eddy_flux|iterations|evaluations|carried_mass|mass_mismatch|residual|horn_length|(forcing|flow|residual|integral|magnetic|sand|dune)_\w+|\w+_(min|max|total|drift|mean|deviation|zonal|true|slope))$/;

function checkTogether({ equations, compressible }: Scene, { initial = {}, solver = {}, moist = false, tracers = {} }: AllScaleOptions): void {
  checkKeys("initial", initial, ["theta", "u", "v", "w", "pressure", "vapour"]);
  if (initial.pressure !== undefined && !compressible) throw invalidOption("initial.pressure", "initial.pressure acts in compressible flow only. Elsewhere the wind settles the pressure.");
  if (equations === "acoustic" && (solver.stopping ?? solver.keepResidual) !== undefined) throw invalidOption("solver", "The acoustic equations solve for no pressure after the start, so stopping and keepResidual have no effect.");
  if (boolean("moist", moist) && (equations === "boussinesq" || equations === "acoustic")) throw invalidOption("moist", "Moist air needs the anelastic, pseudo-incompressible or compressible equations.");
  if (initial.vapour !== undefined && !moist) throw invalidOption("initial.vapour", "initial.vapour acts in moist air only. Set moist, or leave it out.");
  if (!isTable(tracers)) refuse("tracers", tracers, "a table of fields by name");
  for (const name of Object.keys(tracers)) {
    checkName(name);
    if (RESERVED_NAME.test(name) || TAKEN_NAME.test(name) || VARIABLES.some((variable) => variable.name === name)) throw invalidOption(`tracers.${name}`, `The name ${quoted(name)} is taken. Choose another for the tracer.`);
  }
}

/** Makes a field that the flow carries. A `horizontal` one changes sign across a pole. */
export type AdvecteeMaker = (name: string, horizontal: boolean) => Advectee;

/** The fields of the air and the forces on them, which are the same on a grid and on a mesh. */
export class State implements Flow {
  readonly profiles: Profiles;
  readonly forces: Forces;
  readonly outerIterations: number;
  /** The wind and θ′, and the passive tracers. */
  readonly fields: readonly Carried[];
  readonly wind: readonly Carried[];
  readonly passive: readonly Carried[];
  readonly phi: Carried;
  /** φ′ as transport left it. */
  readonly transportedPhi: Field | undefined;
  readonly heating: Heating | undefined;
  /** The ambient θ, if transport carries it with θ′. */
  readonly carriedTheta: Field | undefined;
  /** At the start. */
  readonly vapour: () => Float64Array;
  /** Those that need no more of the grid. */
  readonly processes: readonly Process[];
  private readonly start: (name: keyof NonNullable<AllScaleOptions["initial"]>) => Float64Array;

  constructor(
    readonly space: Space<Places>,
    readonly spare: Field,
    readonly setting: Scene,
    private readonly advectee: AdvecteeMaker,
    options: AllScaleOptions,
  ) {
    checkTogether(setting, options);
    const [{ grid, ambient, planet, dimensions }, { initial = {}, tracers = {}, magnetic }] = [setting, options];
    const [lagsWind, relaxes] = [planet !== undefined || magnetic !== undefined, boolean("heldSuarez", options.heldSuarez ?? false)];
    const lags = setting.baroclinic || lagsWind || options.moist;
    this.outerIterations = wholeNumber("outerIterations", options.outerIterations ?? (magnetic ? 2 : 1), 1, 10);
    if (this.outerIterations > 1 && !lags) throw invalidOption("outerIterations", `outerIterations has no effect, because the ${setting.equations} equations lag nothing.`);

    const profiles = (this.profiles = new Profiles(space, setting));
    const drifts = dimensions === 2 && ((initial.v ?? options.relaxation?.v) !== undefined || anyOver(grid, ambient.v.some((wind) => wind !== 0)));
    const forces = (this.forces = flowForces(space, setting, profiles, drifts, lagsWind));
    if (lags) forces.slots[FlowSlot.Lagged + 3] = space.field();
    const start = (this.start = (name): Float64Array => setting.values(`initial.${name}`, initial[name] ?? 0));
    this.fields = (["u", "v", "w", "theta"] as const).flatMap((name, slot) => (name === "v" && dimensions === 2 && !forces.coupled ? [] : this.stateField(name, slot, start(name))));
    this.wind = this.fields.slice(0, -1);
    this.passive = Object.entries(tracers).map(([name, input]) => {
      const carried = advectee(name, false);
      space.write(carried.field, `tracers.${name}`, setting.values(`tracers.${name}`, input));
      return Object.assign(carried, { offset: forces.zero });
    });
    this.phi = advectee("phi", false);
    this.transportedPhi = setting.equations === "compressible" ? space.field() : undefined;
    this.vapour = (): Float64Array => start("vapour").map((added, flat) => added + ambient.vapour[flat]);
    this.heating = relaxes || options.moist ? new Heating(this) : undefined;
    this.carriedTheta = oneOf("buoyancy", options.buoyancy ?? "implicit", BUOYANCIES) === "explicit" ? profiles.of(({ theta }) => theta) : undefined;
    const processes = [planet && curvature(space, setting, profiles, forces), relaxes && heldSuarez(this), options.relaxation && relaxation(this, options.relaxation), this.carriedTheta && explicitBuoyancy(this, this.carriedTheta)];
    this.processes = processes.filter((process): process is Process => Boolean(process));
  }

  /** The fastest wind at the start, and 1 m/s at least. */
  get fastest(): number {
    const { space, wind, setting: { grid, ambient } } = this;
    return Math.max(1, ...wind.map(({ field }) => space.largestMagnitude(field)), ...[ambient.u, ambient.v].map((speeds) => extremesOver(grid, speeds.map(Math.abs))[1]));
  }

  /** Compressible air as it starts, under the Jacobian G. */
  gasUnder(jacobian: Field): Gas {
    const { setting, setting: { ambient }, start } = this;
    const [perPhi, vapour] = [pascalsPerPhi(setting, ambient), this.vapour()];
    const phi = start("pressure").map((pascals, flat) => pascals / perPhi[flat]);
    this.space.writeUnchecked(this.phi.field, phi);
    const lightness = start("theta").map((theta, flat) => (1 + theta / ambient.theta[flat]) * ((EPSILON + vapour[flat]) / (EPSILON + ambient.vapour[flat])));
    return new Gas(this, this.advectee("rho", false), jacobian, lightness, phi);
  }

  private stateField(name: string, slot: number, departure: Float64Array): Carried {
    const { space, forces: { slots, zero } } = this;
    const advectee = this.advectee(name === "theta" ? "theta_prime" : name, slot < 2);
    const [offset, forcing] = [slot < 3 ? slots[FlowSlot.Offset + slot] : zero, space.field()];
    space.write(advectee.field, `initial.${name}`, departure);
    space.combine(advectee.field, 1, advectee.field, 1, offset);
    [slots[FlowSlot.State + slot], slots[FlowSlot.Forcing + slot]] = [advectee.field, forcing];
    return Object.assign(advectee, { offset, forcing, horizontal: slot < 2 });
  }
}
