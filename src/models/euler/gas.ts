// The variables that follow from the conserved fields. They are computed for records only, never in a step.
import { Conserved, GAMMA } from "../../../assembly/euler/records.js";
import { tabulate } from "../../base/arrays.js";
import { exnerOf } from "../../physics/air.js";
import type { Variable } from "../model.js";
import { densityAt, thetaOf } from "./ambient.js";
import type { AmbientMeans } from "./means.js";
import type { Settings } from "./options.js";

export const WINDS = ["u", "w", "v"] as const;

export const VARIABLES: readonly Variable[] = [
  { name: "theta_prime", units: "K", longName: "departure of potential temperature" },
  { name: "theta", units: "K", longName: "potential temperature" },
  { name: "u", units: "m s-1", longName: "wind along x" },
  { name: "v", units: "m s-1", longName: "wind along y" },
  { name: "w", units: "m s-1", longName: "upward wind" },
  { name: "rho", units: "kg m-3", longName: "density" },
  { name: "pressure", units: "Pa", longName: "pressure" },
  { name: "p_prime", units: "Pa", longName: "departure of pressure" },
  { name: "exner_prime", units: "1", longName: "departure of the Exner function" },
  { name: "energy", units: "J m-3", longName: "internal, kinetic and potential energy" },
  { name: "height", units: "m", longName: "height of the centroid", steady: true },
];

/** One state of the gas, from its fields as kernels hold them. All but the density and the energy are of second order. */
export class Gas {
  readonly density: Float64Array;
  readonly energy: Float64Array;
  readonly winds: readonly Float64Array[];
  readonly pressure: Float64Array;

  constructor(
    fields: readonly ArrayLike<number>[],
    private readonly ambient: AmbientMeans,
    private readonly settings: Settings,
  ) {
    const [{ balanced, gravity }, { length }] = [settings, ambient.height];
    const [density, energy] = [fields[Conserved.Density], fields[Conserved.Energy]];
    this.density = tabulate(length, (site) => density[site] + (balanced ? ambient.density[site] : 0));
    this.energy = tabulate(length, (site) => energy[site] + (balanced ? ambient.energy[site] : 0));
    this.winds = fields.slice(Conserved.MomentumX).map((momentum) => this.density.map((rho, site) => momentum[site] / rho));
    // The ambient state's own ρ g z is known to full order.
    const [excessDensity, excessEnergy] = balanced || gravity === 0 ? [density, energy] : [this.density.map((rho, site) => rho - ambient.density[site]), this.energy.map((all, site) => all - ambient.energy[site])];
    this.pressure = this.density.map((rho, site) => {
      const internal = excessEnergy[site] - gravity * ambient.height[site] * excessDensity[site] - rho * kineticOf(this.winds, site);
      return (balanced || gravity > 0 ? ambient.pressure[site] : 0) + (GAMMA - 1) * internal;
    });
  }

  variable(name: string): Float64Array {
    const { density, energy, pressure, winds, ambient } = this;
    if (name === "theta_prime") return density.map((rho, site) => thetaOf(rho, pressure[site]) - thetaOf(ambient.density[site], ambient.pressure[site]));
    if (name === "theta") return this.variable("theta_prime").map((departure, site) => ambient.theta[site] + departure);
    if (name === "p_prime") return pressure.map((p, site) => p - ambient.pressure[site]);
    if (name === "exner_prime") return pressure.map((p, site) => exnerOf(p) - exnerOf(ambient.pressure[site]));
    const stored: Record<string, Float64Array> = { rho: density, energy, pressure, height: ambient.height, u: winds[0], w: winds[1], v: winds[2] };
    return stored[name];
  }

  /** What the conserved fields gain if `values` are added to theta or to a wind, and the pressure stays. */
  gainsFrom(name: string, values: Float64Array): Float64Array[] {
    const { density, pressure, winds, ambient: { height }, settings: { gravity } } = this;
    const after = name === "theta" ? density.map((rho, site) => (values[site] === 0 ? rho : densityAt(thetaOf(rho, pressure[site]) + values[site], pressure[site]))) : density;
    const faster = winds.map((wind, axis) => (WINDS[axis] === name ? wind.map((speed, site) => speed + values[site]) : wind));
    const mass = after.map((rho, site) => rho - density[site]);
    const energy = mass.map((gain, site) => gravity * height[site] * gain + after[site] * kineticOf(faster, site) - density[site] * kineticOf(winds, site));
    return [mass, energy, ...faster.map((wind, axis) => wind.map((speed, site) => after[site] * speed - density[site] * winds[axis][site]))];
  }
}

function kineticOf(winds: readonly Float64Array[], site: number): number {
  return winds.reduce((sum, wind) => sum + wind[site] ** 2 / 2, 0);
}
