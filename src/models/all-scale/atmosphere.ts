// The balanced air that the options describe, as a function of place.
import { interpolator, sumOf, tabulate } from "../../base/arrays.js";
import { FoehnError, invalidOption } from "../../base/errors.js";
import { cos, exp, pow } from "../../base/math.js";
import { formatNumber } from "../../base/text.js";
import { checkArray, checkKeys, nonNegative, oneOf, positive, refuse } from "../../base/validate.js";
import type { Places } from "../../grid/space.js";
import { evaluator } from "../../numerics/formula/evaluator.js";
import { nameFinder } from "../../numerics/formula/expression.js";
import type { Scope } from "../../numerics/formula/scope.js";
import { HEAT_CAPACITY, KAPPA, REFERENCE_PRESSURE, densityOf, exnerOf } from "../../physics/air.js";
import type { Air, Atmosphere, Planet } from "../../physics/atmospheres/atmosphere.js";
import { jablonowskiAtmosphere } from "../../physics/atmospheres/jablonowski.js";
import { supercellAtmosphere, weismanKlemp } from "../../physics/atmospheres/supercell.js";
import { ullrichAtmosphere } from "../../physics/atmospheres/ullrich.js";
import { EPSILON, virtualFactor } from "../../physics/moisture.js";
import { ATMOSPHERES, type AllScaleOptions, type AmbientOptions, type Sounding } from "./options.js";

const QUADRATURE_INTERVALS = 4000;
/** Of the table of a sphere's mean state. */
const [MEAN_LEVELS, MEAN_LATITUDES] = [200, 12];
/** A sounding is extended downward by at most this many metres, with its lowest values. */
const LONGEST_EXTENSION = 1000;

export interface Profile extends Record<"theta" | "u" | "v" | "vapour", (z: number) => number> {
  /** Where the pressure is known. */
  readonly base: number;
  readonly pressure: number;
}

export interface AirByPlace {
  /** At a latitude in radians, which a box ignores. */
  readonly at: Atmosphere;
  readonly v: (z: number) => number;
  /** The base state of soundproof equations, if it is not the ambient one. On a sphere it is by default the mean over a level. */
  readonly mean?: Readonly<Record<"theta" | "density", (z: number) => number>>;
}

export const dryDensityOf = ({ exner, theta, vapour }: Air): number => densityOf(exner, theta * (1 + vapour / EPSILON));

export function soundingProfile(sounding: Sounding, [lowest, lid]: readonly number[]): Profile {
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
  if (sounding.vapour !== undefined) checkArray("sounding.vapour", sounding.vapour, [heights.length], 1);
  const [theta, u, v, vapour] = [sounding.theta, sounding.u, sounding.v, sounding.vapour ?? heights.map(() => 0)].map((values) => interpolator(heights, values));
  return { theta, u, v, vapour, base: heights[0], pressure: positive("sounding.pressure", sounding.pressure) };
}

export function formulaProfile(options: AmbientOptions, scope: Scope<Places>, base: number, gravity: number, boussinesq: boolean): Profile {
  const [theta, u, v, vapour] = (["theta", "u", "v", "vapour"] as const).map((key) => {
    const expression = scope.expression(`ambient.${key}`, options[key] ?? (key === "theta" ? 300 : 0));
    if ([...nameFinder()(expression)].some((name) => name !== "z")) refuse(`ambient.${key}`, options[key], "a number or a formula in z alone");
    const evaluate = evaluator(expression, ["z"]);
    return (z: number): number => evaluate({ position: [z], time: 0, flat: 0 });
  });
  const pressure = positive("ambient.pressure", options.pressure ?? REFERENCE_PRESSURE);
  if (options.buoyancyFrequency === undefined) return { theta, u, v, vapour, base, pressure };
  if (typeof options.theta === "string") throw invalidOption("ambient.buoyancyFrequency", "ambient.buoyancyFrequency and a formula for ambient.theta both set the stratification. Give one.");
  const stability = nonNegative("ambient.buoyancyFrequency", options.buoyancyFrequency) ** 2 / positive("gravity", gravity);
  return { theta: (z) => theta(base) * (boussinesq ? 1 + stability * (z - base) : exp(stability * (z - base))), u, v, vapour, base, pressure };
}

/** Hydrostatic balance from `low` to `high`: dπ/dz = -g / (cp θv). */
function exnerIn(profile: Profile, gravity: number, low: number, high: number): (z: number) => number {
  const [from, to] = [Math.min(low, profile.base), Math.max(high, profile.base)];
  const places = tabulate(QUADRATURE_INTERVALS + 1, (k) => from + ((to - from) * k) / QUADRATURE_INTERVALS);
  const falls = new Float64Array(places.length);
  for (let k = 1; k < places.length; k++) {
    const z = (places[k] + places[k - 1]) / 2;
    // A formula need not hold where a moving grid never comes.
    falls[k] = falls[k - 1] + (((places[k] - places[k - 1]) * gravity) / (HEAT_CAPACITY * profile.theta(z) * virtualFactor(profile.vapour(z))) || 0);
  }
  const fallTo = interpolator(places, falls);
  return (z) => exnerOf(profile.pressure) - fallTo(z) + fallTo(profile.base);
}

function withMeans(at: Atmosphere, low: number, high: number): AirByPlace {
  const heights = tabulate(MEAN_LEVELS, (k) => low + ((high - low) * k) / (MEAN_LEVELS - 1));
  const latitudes = tabulate(MEAN_LATITUDES, (k) => ((k + 0.5) * Math.PI) / (2 * MEAN_LATITUDES));
  const rings = Array.from(heights, (z) => Array.from(latitudes, (latitude) => at(latitude, z)));
  const mean = (of: (air: Air) => number): ((z: number) => number) =>
    interpolator(heights, rings.map((ring) => sumOf(ring.length, (k) => cos(latitudes[k]) * of(ring[k])) / sumOf(ring.length, (k) => cos(latitudes[k]))));
  return { at, v: () => 0, mean: { theta: mean(({ theta }) => theta), density: mean(dryDensityOf) } };
}

/** A base state of constant stability, which starts as the air at the bottom. */
function withBaseState(air: AirByPlace, stability: number, gravity: number, bottom: number, lid: number): AirByPlace {
  const ground = air.at(0, bottom);
  const first = air.mean?.theta(bottom) ?? ground.theta;
  const theta = (z: number): number => first * exp(stability * (z - bottom));
  const exner = (z: number): number => ground.exner - (gravity / HEAT_CAPACITY) * (stability > 0 ? (1 / first - 1 / theta(z)) / stability : (z - bottom) / first);
  if (!(exner(lid) > 0)) {
    const top = tabulate(QUADRATURE_INTERVALS + 1, (k) => bottom + ((lid - bottom) * k) / QUADRATURE_INTERVALS).find((z) => !(exner(z) > 0)) ?? lid;
    throw invalidOption("baseStability", `The base state ends at ${formatNumber(top, 3)} m, under the lid at ${formatNumber(lid)} m. Lower the lid, or raise baseStability.`);
  }
  return { ...air, mean: { theta, density: (z) => densityOf(exner(z), theta(z)) } };
}

/** `bottom` is where a formula's pressure holds. `nodes` is the range of heights at the start, and `reach` one that holds wherever they may move. */
export function airOf(options: AllScaleOptions, scope: Scope<Places>, gravity: number, planet: Planet | undefined, bottom: number, nodes: readonly number[], reach: readonly number[]): AirByPlace {
  const [air, { baseStability, equations = "anelastic" }] = [balancedAir(options, scope, gravity, planet, bottom, nodes, reach), options];
  if (baseStability === undefined) return air;
  if (equations !== "anelastic") throw invalidOption("baseStability", `baseStability is for the anelastic equations, and these are ${equations}.`);
  return withBaseState(air, nonNegative("baseStability", baseStability), gravity, bottom, nodes[1]);
}

function balancedAir(options: AllScaleOptions, scope: Scope<Places>, gravity: number, planet: Planet | undefined, bottom: number, nodes: readonly number[], reach: readonly number[]): AirByPlace {
  const { ambient = {}, sounding, moist = false } = options;
  if (sounding !== undefined && options.ambient !== undefined) throw invalidOption("ambient", "ambient and sounding both give the atmosphere. Leave one out.");
  checkKeys("ambient", ambient, ["atmosphere", "theta", "buoyancyFrequency", "u", "v", "vapour", "pressure"]);
  if (!moist && ambient.vapour !== undefined) throw invalidOption("ambient.vapour", "ambient.vapour acts in moist air only. Set moist, or leave it out.");
  const name = ambient.atmosphere === undefined ? undefined : oneOf("ambient.atmosphere", ambient.atmosphere, ATMOSPHERES);
  const stray = name && Object.entries(ambient).find(([key, value]) => key !== "atmosphere" && value !== undefined);
  if (stray) throw invalidOption(`ambient.${stray[0]}`, `ambient.atmosphere and ambient.${stray[0]} both give the atmosphere. Leave one out.`);
  if (name === "ullrich" || name === "jablonowski") {
    if (!planet) throw invalidOption("ambient.atmosphere", `The atmosphere "${name}" needs a sphere.`);
    return withMeans(name === "ullrich" ? ullrichAtmosphere(planet, moist) : jablonowskiAtmosphere(planet), reach[0], reach[1]);
  }
  const given: Profile = name
    ? { ...weismanKlemp(planet ?? { radius: Infinity, rotation: 0, gravity, deep: false }), v: () => 0, base: 0, pressure: REFERENCE_PRESSURE }
    : sounding === undefined
      ? formulaProfile(ambient, scope, bottom, gravity, options.equations === "boussinesq")
      : soundingProfile(sounding, nodes);
  const profile = moist ? given : { ...given, vapour: (): number => 0 };
  const [low, high] = [Math.min(reach[0], bottom, planet ? 0 : bottom), reach[1]];
  const exner = exnerIn(profile, gravity, low, high);
  if (!planet) return { at: (_, z) => ({ theta: profile.theta(z), exner: exner(z), u: profile.u(z), vapour: profile.vapour(z) }), v: profile.v };
  if (ambient.v !== undefined) throw invalidOption("ambient.v", "No northward wind is balanced on a sphere. Give it in initial.v.");
  return withMeans(supercellAtmosphere(planet, profile, REFERENCE_PRESSURE * pow(exner(0), 1 / KAPPA)), reach[0], reach[1]);
}
