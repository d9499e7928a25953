// The first atmosphere on the ζ surfaces.
import { FORCED_STRATOSPHERE } from "../../../assembly/physics/records.js";
import { interpolator, tabulate } from "../../base/arrays.js";
import { FoehnError } from "../../base/errors.js";
import { exp, log, pow } from "../../base/math.js";
import { REFERENCE_PRESSURE } from "../../physics/air.js";
import type { PlanetConstants } from "../../physics/planet.js";
import type { StartColumn } from "../../physics/start/start.js";
import { allOrNone } from "../../runtime/ranks.js";
import type { Setup } from "../hydrostatic/setup.js";
import type { Band, Lattice } from "./lattice.js";
import { Levels, type ThetaProfile } from "./levels.js";
import type { EpicLevels } from "./options.js";
import type { Swirl } from "./vortices.js";

/** The mean atmosphere is that of at most so many rows, at so many longitudes. */
const [SAMPLED_ROWS, SAMPLED_LONGITUDES] = [24, 4];
const TROPOPAUSE = 25_000;

/** On the rank's cells: Δp, θ under each layer, and the wind and the tracers at the centres. */
export interface FirstState extends Record<"thickness" | "theta" | "u" | "v", Float64Array> {
  readonly tracers: readonly Float64Array[];
}

const exnerOf = (pressure: number, { kappa }: PlanetConstants): number => pow(pressure / REFERENCE_PRESSURE, kappa);
const thetaOf = (column: StartColumn, planet: PlanetConstants): ThetaProfile => (pressure) => column.at(pressure).virtualTemperature / exnerOf(pressure, planet);

/** Every rank samples the same columns. */
export function levelsFor(options: EpicLevels, interfaces: readonly number[], lattice: Lattice, { start, planet, options: { physics } }: Setup): Levels {
  const count = Math.min(SAMPLED_ROWS, lattice.rows);
  const places = Array.from({ length: count * SAMPLED_LONGITUDES }, (_, index) => {
    const [row, lon] = [Math.round((Math.floor(index / SAMPLED_LONGITUDES) * (lattice.rows - 1)) / (count - 1)), lattice.lonOf(((index % SAMPLED_LONGITUDES) * lattice.longitudes) / SAMPLED_LONGITUDES)];
    return { lon: lon - 360 * Math.round(lon / 360), lat: lattice.latOf(row), area: lattice.areaOf(row) };
  });
  const samples = start.at(places).map((column, index) => ({ area: places[index].area, bottom: column.surfacePressure, theta: thetaOf(column, planet) }));
  const total = samples.reduce((sum, { area }) => sum + area, 0);
  const mean: ThetaProfile = (pressure) => samples.reduce((sum, { area, theta }) => sum + area * theta(pressure), 0) / total;
  // Held-Suarez forcing cools the stratosphere, which would lift its isentropes through the top.
  const cooled: ThetaProfile = (pressure) =>
    pressure < TROPOPAUSE ? Math.min(mean(pressure), mean(TROPOPAUSE) + FORCED_STRATOSPHERE * (1 / exnerOf(pressure, planet) - 1 / exnerOf(TROPOPAUSE, planet))) : mean(pressure);
  return new Levels(options, interfaces, physics?.heldSuarez ? cooled : mean, (share) => Math.min(...samples.map(({ theta, bottom }) => theta(share * bottom))));
}

/**
 * A vortex moves the interfaces above the seam, by ∂M/∂θ = Π, and changes θ on the others, by ∂Φ/∂Π = -θ. One that reaches the
 * lowest layer changes the bottom's pressure. Returns the profile through the new interfaces, unless they cross.
 */
function displaced(pressures: readonly number[], theta: ThetaProfile, { stream }: Swirl, { layers, seam }: Levels, planet: PlanetConstants): { bottom: number; theta: ThetaProfile } | undefined {
  const [exners, thetas] = [pressures.map((pressure) => exnerOf(pressure, planet)), pressures.map(theta)];
  const centres = pressures.slice(1).map((pressure, k) => Math.sqrt(pressure * pressures[k]));
  const jump = (k: number): number => (k === 0 ? 0 : (stream[k - 1] - (stream[k] ?? 0)) / planet.heatCapacity);
  const moved = exners.map((exner, k) => exner + (k === layers ? jump(k) / thetas[k] : k > 0 && k < seam ? (2 * jump(k)) / (thetas[k - 1] - thetas[k + 1]) : 0));
  const warmed = thetas.map((value, k) => value + (k >= seam && k < layers ? jump(k) / (exnerOf(centres[k], planet) - exnerOf(centres[k - 1], planet)) : 0));
  // The σ layers follow the bottom.
  for (let k = seam; k < layers; k++) moved[k] *= moved[layers] / exners[layers];
  if (!moved.every((exner, k) => k === 0 || exner > moved[k - 1])) return undefined;
  // Between interfaces the air keeps the shape of its first profile.
  const logs = moved.map((exner) => log(REFERENCE_PRESSURE) + log(exner) / planet.kappa);
  const [origin, warming] = [interpolator(logs, pressures.map(log)), interpolator(logs, warmed.map((value, k) => value - thetas[k]))];
  return { bottom: exp(logs[layers]), theta: (pressure) => theta(exp(origin(log(pressure)))) + warming(log(pressure)) };
}

/** All ranks must call it. */
export function firstState(band: Band, levels: Levels, setup: Setup, first: readonly StartColumn[], swirlAt: (lon: number, lat: number) => Swirl | undefined): FirstState {
  const [{ columns, lattice }, { layers, sigmas }] = [band, levels];
  const [thickness, theta, u, v, ...tracers] = Array.from({ length: 4 + setup.tracers.length }, () => tabulate(columns.count * layers, () => 0));
  let near: number[] = [];
  const fill = (start: StartColumn, column: number): void => {
    const refusal = (problem: string, remedy: string): FoehnError => new FoehnError("invalid-array", { column: columns.numberOf(column) }, `${problem} in ${columns.describe(column)}. ${remedy}`);
    // Each row starts from the same guess, whichever rank has it.
    if (column % lattice.longitudes === 0) near = [...sigmas];
    let profile = thetaOf(start, setup.planet);
    let pressures = levels.place(start.surfacePressure, profile, near);
    if (typeof pressures === "string") throw refusal(pressures, pressures.includes("cross") ? "Raise the top of the model or thicken its top layer, or weaken the terrain or the wind's shear." : levels.remedy);
    const swirl = swirlAt(...band.placeOf(column));
    if (swirl) {
      const changed = displaced(pressures, profile, swirl, levels, setup.planet);
      pressures = changed ? levels.place(changed.bottom, (profile = changed.theta), [...near]) : "The levels cross";
      if (typeof pressures === "string") throw refusal(`${pressures} inside a vortex`, "Weaken it, or spread it over more depth.");
    }
    for (let k = 0, cell = column * layers; k < layers; k++, cell++) {
      const air = start.at(Math.sqrt(pressures[k] * pressures[k + 1]));
      thickness[cell] = pressures[k + 1] - pressures[k];
      // Above the seam it is diagnosed.
      if (k + 1 >= levels.seam) theta[cell] = profile(pressures[k + 1]);
      u[cell] = air.u + (swirl?.u[k] ?? 0);
      v[cell] = air.v + (swirl?.v[k] ?? 0);
      tracers.forEach((tracer, index) => (tracer[cell] = air.tracers[index]));
    }
  };
  allOrNone(columns.ranks, () => first.forEach(fill));
  return { thickness, theta, u, v, tracers };
}
