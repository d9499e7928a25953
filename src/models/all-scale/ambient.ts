// The ambient atmosphere at the model's nodes.
import { interpolator } from "../../base/arrays.js";
import { FoehnError, invalidOption } from "../../base/errors.js";
import { exp } from "../../base/math.js";
import { formatNumber } from "../../base/text.js";
import { checkArray, checkKeys, nonNegative, positive, refuse } from "../../base/validate.js";
import { extremesOver } from "../../grid/across.js";
import type { StructuredGrid } from "../../grid/structured.js";
import type { Levels } from "../../grid/terrain-following.js";
import { evaluator, nameFinder } from "../../numerics/formula/expression.js";
import type { Scope } from "../../numerics/formula/scope.js";
import { HEAT_CAPACITY, REFERENCE_PRESSURE, densityOf, exnerOf } from "../../physics/air.js";
import type { AllScaleOptions, AmbientOptions, Sounding } from "./options.js";

const QUADRATURE_INTERVALS = 4000;
/** A sounding is extended downward by at most this many metres, with its lowest values. */
const LONGEST_EXTENSION = 1000;

interface Profile extends Record<"theta" | "u" | "v", (z: number) => number> {
  /** Where the pressure is known. */
  readonly base: number;
  readonly pressure: number;
}

function soundingProfile(sounding: Sounding, [lowest, lid]: readonly number[]): Profile {
  const { heights } = sounding;
  if (!(heights?.length >= 2)) refuse("sounding", sounding, "the result of readSounding, or an object with heights, theta, u, v and pressure");
  for (const key of ["heights", "theta", "u", "v"] as const) checkArray(`sounding.${key}`, sounding[key], [heights.length], Number.MAX_VALUE);
  const level = heights.findIndex((height, k) => k > 0 && height <= heights[k - 1]);
  if (level > 0) throw new FoehnError("invalid-array", { level }, `The sounding is out of order: ${heights[level]} m follows ${heights[level - 1]} m. Sort it by height.`);
  const top = heights[heights.length - 1];
  if (top < lid * (1 - 1e-9)) throw new FoehnError("missing-data", { top, lid }, `The sounding is too shallow: it ends at ${formatNumber(top, 5)} m, and the lid is at ${formatNumber(lid, 5)} m. Lower the lid, or use a deeper sounding.`);
  if (heights[0] > lowest + LONGEST_EXTENSION) {
    throw new FoehnError("missing-data", { lowest }, `The sounding starts at ${formatNumber(heights[0], 5)} m, far above the lowest ground at ${formatNumber(lowest, 5)} m. Use one from lower ground, or count its heights from the ground.`);
  }
  const [theta, u, v] = [sounding.theta, sounding.u, sounding.v].map((values) => interpolator(heights, values));
  return { theta, u, v, base: heights[0], pressure: positive("sounding.pressure", sounding.pressure) };
}

function formulaProfile(options: AmbientOptions, scope: Scope, base: number, gravity: number, boussinesq: boolean): Profile {
  checkKeys("ambient", options, ["theta", "buoyancyFrequency", "u", "v", "pressure"]);
  const [theta, u, v] = (["theta", "u", "v"] as const).map((key) => {
    const expression = scope.expression(`ambient.${key}`, options[key] ?? (key === "theta" ? 300 : 0));
    if ([...nameFinder()(expression)].some((name) => name !== "z")) refuse(`ambient.${key}`, options[key], "a number or a formula in z alone");
    const evaluate = evaluator(expression, ["z"]);
    return (z: number): number => evaluate({ position: [z], time: 0, flat: 0 });
  });
  const pressure = positive("ambient.pressure", options.pressure ?? REFERENCE_PRESSURE);
  if (options.buoyancyFrequency === undefined) return { theta, u, v, base, pressure };
  if (typeof options.theta === "string") throw invalidOption("ambient.buoyancyFrequency", "ambient.buoyancyFrequency and a formula for ambient.theta both set the stratification. Give one.");
  const stability = nonNegative("ambient.buoyancyFrequency", options.buoyancyFrequency) ** 2 / positive("gravity", gravity);
  return { theta: (z) => theta(base) * (boussinesq ? 1 + stability * (z - base) : exp(stability * (z - base))), u, v, base, pressure };
}

export class Ambient {
  /** θ0: the potential temperature at the bottom of the grid. */
  readonly reference: number;
  readonly theta: Float64Array;
  readonly u: Float64Array;
  readonly v: Float64Array;
  /** The derivatives of those three with height. */
  readonly gradients: Readonly<Record<"theta" | "u" | "v", Float64Array>>;
  readonly exner: Float64Array;
  /** For Boussinesq flow that of the bottom of the grid. */
  readonly density: Float64Array;

  constructor(grid: StructuredGrid, { heights, thickness }: Levels, scope: Scope, gravity: number, options: AllScaleOptions) {
    if (options.sounding !== undefined && options.ambient !== undefined) throw invalidOption("ambient", "ambient and sounding both give the atmosphere. Leave one out.");
    const { first: bottom, spacing } = grid.axes[0];
    const [lowest, highest] = extremesOver(grid, heights);
    const boussinesq = options.equations === "boussinesq";
    const profile = options.sounding === undefined ? formulaProfile(options.ambient ?? {}, scope, bottom, gravity, boussinesq) : soundingProfile(options.sounding, [lowest, highest]);
    [this.theta, this.u, this.v] = (["theta", "u", "v"] as const).map((key) => {
      const values = heights.map(profile[key]);
      checkArray(`The ambient ${key}`, values, grid.shape, 1e6, grid.offsets);
      return values;
    });
    const [coldest] = extremesOver(grid, this.theta);
    if (coldest <= 0) refuse("The ambient theta", coldest, "above 0 K");
    // Over a node's own layer, so that a thin layer of a sounding is neither missed nor exaggerated.
    const gradient = (of: (z: number) => number): Float64Array =>
      heights.map((z, flat) => {
        const [low, high] = [Math.max(lowest, z - (thickness[flat] * spacing) / 2), Math.min(highest, z + (thickness[flat] * spacing) / 2)];
        return (of(high) - of(low)) / (high - low);
      });
    this.gradients = { theta: gradient(profile.theta), u: gradient(profile.u), v: gradient(profile.v) };
    this.reference = profile.theta(bottom);

    // Hydrostatic balance: dπ/dz = -g / (cp θ).
    const [from, to] = [Math.min(lowest, profile.base, bottom), Math.max(highest, profile.base)];
    const places = Float64Array.from({ length: QUADRATURE_INTERVALS + 1 }, (_, k) => from + ((to - from) * k) / QUADRATURE_INTERVALS);
    const falls = new Float64Array(places.length);
    for (let k = 1; k < places.length; k++) falls[k] = falls[k - 1] + ((places[k] - places[k - 1]) * gravity) / (HEAT_CAPACITY * profile.theta((places[k] + places[k - 1]) / 2));
    const fallTo = interpolator(places, falls);
    const exnerAt = (z: number): number => exnerOf(profile.pressure) - fallTo(z) + fallTo(profile.base);
    this.exner = heights.map((z) => exnerAt(boussinesq ? bottom : z));
    if (!(extremesOver(grid, this.exner)[0] > 0)) {
      const top = places.find((z) => exnerAt(z) <= 0) ?? highest;
      throw invalidOption("z", `This atmosphere ends at ${formatNumber(top, 3)} m, under the lid at ${formatNumber(highest)} m. Lower the lid, or make it more stable.`);
    }
    this.density = this.exner.map((exner, flat) => densityOf(exner, boussinesq ? this.reference : this.theta[flat]));
  }
}
