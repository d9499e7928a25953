// The gas, and the hydrostatic atmosphere that the blended model departs from.
import { extremes, sumOf, tabulate } from "../../base/arrays.js";
import { invalidOption } from "../../base/errors.js";
import { pow } from "../../base/math.js";
import { formatNumber } from "../../base/text.js";
import { boolean, checkKeys, finite, nonNegative, positive, refuse } from "../../base/validate.js";
import type { Scope } from "../../numerics/formula/scope.js";
import { GAUSS_POINTS } from "../../numerics/quadrature.js";
import { GAS_CONSTANT, GRAVITY, REFERENCE_PRESSURE } from "../../physics/air.js";
import { type Profile, formulaProfile, soundingProfile } from "../all-scale/atmosphere.js";
import type { BlendedOptions } from "./options.js";

/** Of the quadrature from where a sounding starts to the bottom of the grid. */
const PIECES = 200;

export class Background {
  readonly gravity: number;
  readonly coriolis: number;
  readonly hydrostatic: boolean;
  readonly gasConstant: number;
  readonly gamma: number;
  readonly heatCapacity: number;
  /** By level of cells of the whole grid. `p` is P = ρ Θ, and `chiSlope` the derivative of 1 / Θ. */
  readonly theta: Float64Array;
  readonly u: Float64Array;
  readonly v: Float64Array;
  readonly exner: Float64Array;
  readonly p: Float64Array;
  readonly chiSlope: Float64Array;
  /** By level of nodes. `nodeP` is the mean of the cells. */
  readonly nodeExner: Float64Array;
  readonly nodeP: Float64Array;
  readonly nodeCompliance: Float64Array;
  /** The greatest N of the stable layers, and the greatest |N| of the unstable ones. */
  readonly buoyancyFrequency: number;
  readonly growthRate: number;

  constructor(options: BlendedOptions, scope: Scope) {
    const grid = scope.grid.whole;
    const [centres, faces, wraps] = [grid.centres(0), grid.faces(0), grid.boundary[0][0] === "periodic"];
    this.gravity = nonNegative("gravity", options.gravity ?? GRAVITY);
    this.coriolis = finite("coriolis", options.coriolis ?? 0);
    this.hydrostatic = boolean("hydrostatic", options.hydrostatic ?? false);
    this.gasConstant = positive("gasConstant", options.gasConstant ?? GAS_CONSTANT);
    this.gamma = finite("gamma", options.gamma ?? 1.4);
    if (!(this.gamma > 1 && this.gamma <= 2)) refuse("gamma", this.gamma, "above 1 and at most 2");
    this.heatCapacity = (this.gasConstant * this.gamma) / (this.gamma - 1);
    if (wraps && this.gravity > 0) throw invalidOption("gravity", "Air cannot rest under gravity where the vertical is periodic. Set gravity to 0, or give the grid a ground and a lid.");

    const profile = this.profileOf(options, scope, faces);
    const sampled = (key: "theta" | "u" | "v", heights: Float64Array): Float64Array =>
      heights.map((z) => {
        const value = profile[key](z);
        if (Number.isFinite(value) && (key !== "theta" || value > 0)) return value;
        throw invalidOption(`ambient.${key}`, `The ambient ${key} is ${formatNumber(value)} at z = ${formatNumber(z)} m. It must be ${key === "theta" ? "above 0" : "finite"} from the bottom to the lid.`);
      });
    [this.theta, this.u, this.v] = [sampled("theta", centres), sampled("u", centres), sampled("v", centres)];
    const nodeTheta = sampled("theta", faces);
    this.chiSlope = centres.map((_, level) => (this.gravity > 0 ? (1 / nodeTheta[level + 1] - 1 / nodeTheta[level]) / grid.width(0) : 0));
    [this.exner, this.nodeExner] = this.balance(profile, centres, faces);
    this.p = this.exner.map((exner) => (REFERENCE_PRESSURE / this.gasConstant) * pow(exner, 1 / (this.gamma - 1)));
    const last = centres.length - 1;
    this.nodeP = faces.map((_, level) => (this.p[Math.max(0, level - 1)] + this.p[Math.min(last, level)]) / 2);
    this.nodeCompliance = this.nodeP.map((p) => p / ((this.gamma - 1) * this.exnerOfP(p)));
    const [least, greatest] = extremes(centres.map((_, level) => this.stability(level)));
    [this.buoyancyFrequency, this.growthRate] = [Math.sqrt(Math.max(0, greatest)), Math.sqrt(Math.max(0, -least))];

    const neutral = this.chiSlope.findIndex((slope) => !(slope < 0));
    if (this.hydrostatic && neutral >= 0) throw invalidOption("hydrostatic", `Hydrostatic flow needs gravity and an ambient theta that rises with height, which it does not at z = ${formatNumber(centres[neutral])} m.`);
    const blocked = grid.axes.findIndex(({ name }, axis) => axis > 0 && grid.boundary[axis][0] === "wall" && this[name === "x" ? "u" : "v"].some((speed) => speed !== 0));
    if (blocked > 0) throw invalidOption("ambient", `The ambient wind blows through the walls at the ends of ${grid.axes[blocked].name}. Make those sides periodic, or that wind 0.`);
  }

  get stratified(): boolean {
    return this.chiSlope.some((slope) => slope !== 0);
  }

  /** N² */
  stability(level: number): number {
    return -this.gravity * this.theta[level] * this.chiSlope[level];
  }

  exnerOfP(p: number): number {
    return pow((p * this.gasConstant) / REFERENCE_PRESSURE, this.gamma - 1);
  }

  /** p′ in Pa, from π̄ and π′. */
  pascals(exner: number, departure: number): number {
    const power = this.heatCapacity / this.gasConstant;
    return REFERENCE_PRESSURE * pow(exner, power) * (pow(1 + departure / exner, power) - 1);
  }

  /** The reverse. It is NaN where the pressure would be negative. */
  departure(exner: number, pascals: number): number {
    const power = this.heatCapacity / this.gasConstant;
    return pascals === 0 ? 0 : exner * (pow(1 + pascals / (REFERENCE_PRESSURE * pow(exner, power)), 1 / power) - 1);
  }

  private profileOf({ ambient, sounding }: BlendedOptions, scope: Scope, faces: Float64Array): Profile {
    if (ambient !== undefined && sounding !== undefined) throw invalidOption("ambient", "ambient and sounding both give the atmosphere. Leave one out.");
    if (sounding !== undefined) return soundingProfile(sounding, [faces[0], faces[faces.length - 1]]);
    checkKeys("ambient", ambient ?? {}, ["theta", "buoyancyFrequency", "u", "v", "pressure"]);
    return formulaProfile(ambient ?? {}, scope, faces[0], this.gravity, false);
  }

  /** π̄ at the centres and at the faces, from dπ/dz = -g / (cp Θ). */
  private balance({ theta, base, pressure }: Profile, centres: Float64Array, faces: Float64Array): [Float64Array, Float64Array] {
    const fall = (from: number, to: number): number => GAUSS_POINTS.reduce((sum, [place, weight]) => sum + (weight * (to - from) * this.gravity) / (this.heatCapacity * theta(from + place * (to - from))), 0);
    const [atFaces, piece] = [new Float64Array(faces.length), (faces[0] - base) / PIECES];
    atFaces[0] = pow(pressure / REFERENCE_PRESSURE, this.gasConstant / this.heatCapacity) - sumOf(PIECES, (k) => fall(base + k * piece, base + (k + 1) * piece));
    const atCentres = tabulate(centres.length, (level) => {
      const exner = atFaces[level] - fall(faces[level], centres[level]);
      atFaces[level + 1] = exner - fall(centres[level], faces[level + 1]);
      return exner;
    });
    const top = atFaces.findIndex((exner) => !(exner > 0));
    if (top >= 0) throw invalidOption("ambient", `The ambient atmosphere ends below ${formatNumber(faces[top], 3)} m, and the lid is at ${formatNumber(faces[faces.length - 1])} m. Lower the lid, or make the air more stable.`);
    return [atCentres, atFaces];
  }
}
