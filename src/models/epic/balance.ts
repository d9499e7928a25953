// A zonal atmosphere in gradient balance, from one sounding and a wind, on a fine grid in pressure (Dowling et al. 2006, §3.2).
import { bracketOf, interpolator, tabulate } from "../../base/arrays.js";
import { invalidOption } from "../../base/errors.js";
import { exp, log, sin } from "../../base/math.js";
import { formatNumber } from "../../base/text.js";
import { checkKeys, finite, listOfLength, positive, refuse } from "../../base/validate.js";
import { DEGREE } from "../../grid/structured.js";
import { GAUSS_POINTS } from "../../numerics/quadrature.js";
import type { Formulas } from "../../physics/columns/formulas.js";
import type { PlanetConstants } from "../../physics/planet.js";
import { standardAir, standardHeight } from "../../physics/standard-atmosphere.js";
import type { InitialState } from "../../physics/start/states.js";
import type { Lattice } from "./lattice.js";
import type { PlanetSounding, ZonalWind } from "./options.js";

const FINE_LEVELS = 100;

/** A table by its rising first column. */
function sortedTable([first, second]: readonly string[], places: unknown, values: unknown): number[][] {
  if (!Array.isArray(places) || places.length < 2) return refuse(first, places, "a list of two numbers or more");
  const [x, y] = [places.map((place) => finite(first, place)), listOfLength(second, values as number[], places.length, `numbers, one for each of ${first}`).map((value) => finite(second, value))];
  const turn = x.findIndex((place, k) => k > 0 && !((place - x[k - 1]) * (x[x.length - 1] - x[0]) > 0));
  if (turn >= 0) throw invalidOption(first, `${first} is not monotonic: ${x[turn]} follows ${x[turn - 1]}. Sort it, and drop repeats.`);
  return x[0] < x[1] ? [x, y] : [x.reverse(), y.reverse()];
}

/** Cubic pieces with a continuous slope, so that the vorticity has no steps. It is constant beyond the ends. */
function smoothCurve([x, y]: number[][]): (place: number) => number {
  const slopes = x.map((_, k) => {
    const [low, high] = [Math.max(0, k - 1), Math.min(x.length - 1, k + 1)];
    return (y[high] - y[low]) / (x[high] - x[low]);
  });
  return (place) => {
    const [low, high, t] = bracketOf(x, place);
    const [rise, run] = [y[high] - y[low], x[high] - x[low]];
    return y[low] + t * rise + t * (1 - t) * ((1 - t) * (slopes[low] * run - rise) - t * (slopes[high] * run - rise));
  };
}

/** A formula in some of `lat`, `pressure` and `u`. Its pressure is given in Pa. */
function formulaOf(formulas: Formulas, label: string, input: unknown, allowed: readonly string[]): (lat: number, pressure: number, u: number) => number {
  const [evaluate, values, [atLat, atPressure, atU]] = [formulas.compile(label, input, allowed), new Float64Array(formulas.names.length), ["lat", "pressure", "u"].map((name) => formulas.names.indexOf(name))];
  return (lat, pressure, u) => {
    [values[atLat], values[atPressure], values[atU]] = [lat, pressure / 100, u];
    const value = evaluate(values);
    if (!Number.isFinite(value)) throw invalidOption(label, `${label} gives ${value} at lat = ${formatNumber(lat)} and ${formatNumber(pressure / 100)} hPa. Check its formula.`);
    return value;
  };
}

function temperatureOf(sounding: PlanetSounding | undefined, formulas: Formulas, top: number, bottom: number): (pressure: number) => number {
  if (sounding === undefined) return (pressure) => standardAir(standardHeight(pressure)).temperature;
  checkKeys("sounding", sounding, ["pressure", "temperature", "lat"]);
  if (sounding.pressure === undefined && !Array.isArray(sounding.temperature)) {
    const formula = formulaOf(formulas, "sounding.temperature", sounding.temperature, ["pressure"]);
    return (pressure) => formula(0, pressure, 0);
  }
  const [levels, temperatures] = sortedTable(["sounding.pressure", "sounding.temperature"], sounding.pressure, sounding.temperature);
  const [highest, lowest] = [positive("sounding.pressure", levels[0]), levels[levels.length - 1]];
  if (100 * highest > 1.05 * top || 100 * lowest < 0.9 * bottom) {
    const [given, needed] = [[highest, lowest], [top / 100, bottom / 100]].map((ends) => ends.map((end) => formatNumber(end)).join(" to "));
    throw invalidOption("sounding.pressure", `The sounding reaches from ${given} hPa, and the model from ${needed} hPa. Extend it, or change levels.top or planet.surfacePressure.`);
  }
  const along = interpolator(levels.map((level) => log(100 * level)), temperatures.map((temperature) => (temperature > 0 ? temperature : refuse("sounding.temperature", temperature, "above 0, in kelvins"))));
  return (pressure) => along(log(pressure));
}

export interface Balanced {
  readonly state: InitialState;
  /** The geopotential of a gas giant's bottom, if the abyssal wind is not that of the air. */
  readonly abyss: ((lat: number) => number) | undefined;
}

export function balancedState(lattice: Lattice, planet: PlanetConstants, formulas: Formulas, top: number, sounding: PlanetSounding | undefined, wind: ZonalWind = {}): Balanced {
  checkKeys("wind", wind, ["lat", "speed", "u", "abyssal"]);
  const [{ surfacePressure, rotation, gasConstant }, [south, north]] = [planet, lattice.lat];
  const temperature = temperatureOf(sounding, formulas, top, surfacePressure);
  const origin = finite("sounding.lat", sounding?.lat ?? (south + north) / 2);
  if (origin < south || origin > north) refuse("sounding.lat", origin, `from ${south} to ${north}`);
  const table = (wind.lat ?? wind.speed) === undefined ? (): number => 0 : smoothCurve(sortedTable(["wind.lat", "wind.speed"], wind.lat, wind.speed));
  const formula = formulaOf(formulas, "wind.u", wind.u ?? "u", ["lat", "pressure", "u"]);
  const speed = (lat: number, pressure: number): number => formula(lat, pressure, table(lat));

  const lats = [...new Set([origin, ...tabulate(lattice.rows, (row) => lattice.latOf(row))])].sort((a, b) => a - b);
  const start = lats.indexOf(origin);
  const panels = lats.map((lat, k) => {
    const from = lats[k + Math.sign(start - k)];
    return GAUSS_POINTS.map(([place, weight]) => {
      const at = from + place * (lat - from);
      return { at, length: weight * (lat - from) * DEGREE * lattice.meridianRadius(at) * sin(at * DEGREE), radius: lattice.circleRadius(at) };
    });
  });
  /** ∂Φ/∂y = -u (f + u sin φ / r), outward from the sounding. */
  const balancing = (u: (lat: number) => number): Float64Array => {
    const geopotential = new Float64Array(lats.length);
    const fall = (k: number): number => panels[k].map(({ at, length, radius }) => [u(at), length, radius]).reduce((sum, [value, length, radius]) => sum + length * value * (2 * rotation + value / radius), 0);
    for (const way of [1, -1]) for (let k = start + way; k >= 0 && k < lats.length; k += way) geopotential[k] = geopotential[k - way] - fall(k);
    return geopotential;
  };
  const gap = log((2 * surfacePressure) / top) / FINE_LEVELS;
  const logs = tabulate(FINE_LEVELS + 1, (n) => log(top) + n * gap);
  const fine = Array.from({ length: FINE_LEVELS + 2 }, (_, n) => top * exp((n - 0.5) * gap)).map((pressure) => balancing((lat) => speed(lat, pressure)));
  const atBottom = interpolator(lats, balancing((lat) => speed(lat, surfacePressure)));
  const warmings = lats.map((_, k) => interpolator(logs, logs.map((__, n) => (fine[n][k] - fine[n + 1][k]) / (gasConstant * gap))));

  const state: InitialState = (_, lat) => {
    const [[low, high, share], tabled] = [bracketOf(lats, lat), table(lat)];
    const at = (pressure: number): { u: number; v: number; temperature: number } => {
      const height = log(pressure);
      const warmth = temperature(pressure) + (1 - share) * warmings[low](height) + share * warmings[high](height);
      if (!(warmth > 0)) throw invalidOption("wind", `Balance needs a temperature of ${formatNumber(warmth)} K at lat = ${formatNumber(lat)} and ${formatNumber(pressure / 100)} hPa. Give the sounding in kelvins, or weaken the wind's shear.`);
      return { u: formula(lat, pressure, tabled), v: 0, temperature: warmth };
    };
    return { pressure: surfacePressure, geopotential: atBottom(lat), at };
  };
  const abyssal = wind.abyssal === undefined ? undefined : formulaOf(formulas, "wind.abyssal", wind.abyssal, ["lat", "u"]);
  return { state, abyss: abyssal && interpolator(lats, balancing((lat) => abyssal(lat, surfacePressure, speed(lat, surfacePressure)))) };
}
