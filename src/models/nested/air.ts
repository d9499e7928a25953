// The ambient air, and the base state of constant stability that weighs the flow (Clark and Hall 1991, section 2.2).
import { tabulate } from "../../base/arrays.js";
import { FoehnError, invalidOption } from "../../base/errors.js";
import { exp, log, pow } from "../../base/math.js";
import { formatNumber } from "../../base/text.js";
import { nonNegative, refuse } from "../../base/validate.js";
import type { StructuredGrid } from "../../grid/structured.js";
import { evaluator } from "../../numerics/formula/evaluator.js";
import { nameFinder } from "../../numerics/formula/expression.js";
import { Scope } from "../../numerics/formula/scope.js";
import { GRAVITY, HEAT_CAPACITY, KAPPA, REFERENCE_PRESSURE, densityOf } from "../../physics/air.js";
import { saturationVapour } from "../../physics/moisture.js";
import { type AirByPlace, airOf } from "../all-scale/atmosphere.js";
import { facesOf } from "./grid.js";
import type { NestedOptions } from "./options.js";

const CHECKED_HEIGHTS = 200;
/** A base state whose ln θ rises by less counts as neutral, since its pressure would drown in round-off. */
const LEAST_RISE = 1e-5;

export const pressureOf = (exner: number): number => REFERENCE_PRESSURE * pow(exner, 1 / KAPPA);

function humidityOf({ humidity, ambient }: NestedOptions, scope: Scope): ((z: number) => number) | undefined {
  if (humidity === undefined) return undefined;
  if (ambient?.vapour !== undefined) throw invalidOption("humidity", "humidity and ambient.vapour both give the vapour. Leave one out.");
  const expression = scope.expression("humidity", humidity);
  if ([...nameFinder()(expression)].some((name) => name !== "z")) refuse("humidity", humidity, "a number or a formula in z alone");
  const evaluate = evaluator(expression, ["z"]);
  return (z) => {
    const share = evaluate({ position: [z], time: 0, flat: 0 });
    return share >= 0 && share <= 1 ? share : refuse(`humidity at z = ${formatNumber(z)} m`, share, "from 0 to 1");
  };
}

export class Air {
  /** d ln θ / dz of the base state, and its density at the bottom. */
  readonly stability: number;
  readonly bottomDensity: number;
  private readonly ambient: AirByPlace;
  private readonly humidity: ((z: number) => number) | undefined;
  private readonly bottom: { readonly z: number; readonly theta: number; readonly exner: number };

  /** `lowest` is the least height of the ground. */
  constructor(options: NestedOptions, grid: StructuredGrid, lowest: number) {
    const [[z, lid], scope, { ambient, sounding }] = [facesOf(grid.axes[0]), new Scope(grid, options.define), options];
    this.humidity = humidityOf(options, scope);
    this.ambient = airOf({ ambient, sounding, moist: options.moist && !this.humidity }, scope, GRAVITY, undefined, z, [lowest, lid], [lowest, lid]);
    for (const height of tabulate(CHECKED_HEIGHTS + 1, (k) => lowest + ((lid - lowest) * k) / CHECKED_HEIGHTS)) this.at(height);
    this.bottom = { z, ...this.at(z) };
    const stability = nonNegative("baseStability", options.baseStability ?? Math.max(0, log(this.at(lid).theta / this.bottom.theta) / (lid - z)));
    this.stability = stability * (lid - z) < LEAST_RISE ? 0 : stability;
    this.bottomDensity = densityOf(this.bottom.exner, this.bottom.theta);
    if (!(this.baseExner(lid) > 0)) throw invalidOption("baseStability", `The base state has no air left at the lid, at ${formatNumber(lid)} m. Lower the lid, or raise baseStability.`);
  }

  at(z: number): Record<"theta" | "exner" | "vapour" | "u" | "v", number> {
    const { theta, exner, u, vapour } = this.ambient.at(0, z);
    const v = this.ambient.v(z);
    if (theta > 0 && exner > 0 && vapour >= 0 && Number.isFinite(theta + u + v + vapour)) {
      return { theta, exner, u, v, vapour: this.humidity ? this.humidity(z) * saturationVapour(pressureOf(exner), exner * theta) : vapour };
    }
    const problem = theta > 0 && exner <= 0 ? "has no pressure left. Lower the lid" : `has θ = ${formatNumber(theta)} K, a wind of (${u}, ${v}) m/s and a vapour of ${vapour}. Check its formulas`;
    throw new FoehnError("invalid-array", { z }, `At z = ${formatNumber(z)} m the ambient air ${problem}.`);
  }

  baseTheta(z: number): number {
    return this.bottom.theta * exp(this.stability * (z - this.bottom.z));
  }

  /** The mass of the base state above a height, in kg/m². Its differences give densities that any finer levels average to. */
  massAbove(z: number): number {
    return pressureOf(this.baseExner(z)) / GRAVITY;
  }

  /** exp(-∫ g / C² dz). A pressure that varies so exerts no force, since ∇p + g p / C² = s ∇(p / s). */
  nullMode(z: number): number {
    return pow(this.baseExner(z) / this.bottom.exner, 1 / KAPPA - 1);
  }

  private baseExner(z: number): number {
    const { bottom, stability } = this;
    return bottom.exner - (GRAVITY / HEAT_CAPACITY) * (stability > 0 ? (1 / bottom.theta - 1 / this.baseTheta(z)) / stability : (z - bottom.z) / bottom.theta);
  }
}
