// The temperature of the sea and the depth of snow (Majewski et al. 2002, table 3b). The paper gives no formulas, so the
// weights are those of Cressman (1959).
import { bracketOf } from "../../base/arrays.js";
import { type Duration, toSeconds } from "../../base/duration.js";
import { checkKeys, finite, nonNegative, positive, refuse } from "../../base/validate.js";
import { UNIT_SPHERE, pointAt } from "../../grid/mesh/surface.js";
import { DEGREE } from "../../grid/structured.js";
import { planetOf } from "../../physics/planet.js";
import type { Verdict } from "./boxes.js";
import { checkedLatitude } from "./optimum-interpolation.js";

/** One observation at the ground, with its place in degrees. */
export interface SurfaceReport {
  lon: number;
  lat: number;
  value: number;
  /** The previous analysis at its place. */
  guess: number;
  /** For the sea, in seconds, and for snow, in metres; 0 by default. */
  age?: number;
  z?: number;
}

/** An analysis of a field at the ground, which can be evaluated anywhere. */
export interface SurfaceAnalysis {
  /** For each report. "analysis" means that those round it disagree. */
  readonly verdicts: readonly Verdict[];
  /** The new value, from the previous one at a place of height `z`. */
  at(lon: number, lat: number, previous: number, z?: number): number;
}

export interface SeaAnalysisOptions {
  /** In metres; 500 km by default. */
  reach?: number;
  /** The age at which a report stops counting; 7 days by default. */
  memory?: Duration;
  /** The most that a report may differ from the previous analysis, in K; 5 by default. Against its neighbours half of it holds. */
  limit?: number;
}

export interface SnowAnalysisOptions {
  /** In metres: 300 km by default, and 800 m upward. */
  reach?: number;
  verticalReach?: number;
  /** The most that a report may differ from the previous analysis, in metres; 1.5 by default. */
  limit?: number;
}

/** @internal */
export const SEA_MEMORY = "7d";
/** That of the previous analysis, where a fresh report at the place has 1. */
const GUESS_WEIGHT = 0.25;
const DEEPEST_SNOW = 15;

const cressman = (distance: number, reach: number): number => Math.max(0, (reach * reach - distance * distance) / (reach * reach + distance * distance));

/** Returns what lists the reports within `angle` radians of a place, with their weights. */
function finder(reports: readonly SurfaceReport[], angle: number): (lon: number, lat: number) => { index: number; weight: number }[] {
  if (!Array.isArray(reports)) refuse("reports", reports, "a list");
  const sorted = reports.map((report: SurfaceReport, index) => {
    checkKeys(`reports[${index}]`, report, ["lon", "lat", "value", "guess", "age", "z"]);
    for (const key of ["lon", "value", "guess"] as const) finite(`reports[${index}].${key}`, report[key]);
    nonNegative(`reports[${index}].age`, report.age ?? 0);
    finite(`reports[${index}].z`, report.z ?? 0);
    return { index, lat: checkedLatitude(`reports[${index}].lat`, report.lat), at: pointAt(report.lon, report.lat) };
  }).sort((a, b) => a.lat - b.lat);
  const lats = sorted.map(({ lat }) => lat);
  return (lon, lat) => {
    const [here, first, last] = [pointAt(lon, lat), bracketOf(lats, lat - angle / DEGREE)[0], bracketOf(lats, lat + angle / DEGREE)[1]];
    return sorted.slice(first, last + 1).map(({ index, at }) => ({ index, weight: cressman(UNIT_SPHERE.distance(here, at), angle) })).filter(({ weight }) => weight > 0);
  };
}

function weighed(found: readonly { index: number; weight: number }[], share: (index: number) => number, value: (index: number) => number): [total: number, weight: number] {
  return found.reduce(([total, sum], { index, weight }) => [total + weight * share(index) * value(index), sum + weight * share(index)], [0, 0]);
}

/** Corrects the previous analysis by the reports' departures from it, weighted by distance and age. */
export function seaTemperatureAnalysis(reports: readonly SurfaceReport[], options: SeaAnalysisOptions = {}, radius: number = planetOf().radius): SurfaceAnalysis {
  checkKeys("sea", options, ["reach", "memory", "limit"]);
  const [near, memory, limit] = [finder(reports, positive("sea.reach", options.reach ?? 500e3) / positive("radius", radius)), toSeconds("sea.memory", options.memory ?? SEA_MEMORY), positive("sea.limit", options.limit ?? 5)];
  const [departure, freshness] = [(index: number): number => reports[index].value - reports[index].guess, (index: number): number => Math.max(0, 1 - (reports[index].age ?? 0) / memory)];
  const verdicts = reports.map(({ lon, lat }, own): Verdict => {
    if (Math.abs(departure(own)) > limit) return "guess";
    const others = near(lon, lat).filter(({ index }) => index !== own && Math.abs(departure(index)) <= limit);
    const [total, weight] = weighed(others, freshness, departure);
    return others.length > 1 && Math.abs(departure(own) - total / weight) > limit / 2 ? "analysis" : "used";
  });
  return {
    verdicts,
    at(lon, lat, previous): number {
      const [total, weight] = weighed(near(lon, lat), (index) => (verdicts[index] === "used" ? freshness(index) : 0), departure);
      return previous + total / (weight + GUESS_WEIGHT);
    },
  };
}

/** The mean of the reports, weighted by distance and by the difference in height. Far from all it fades into the previous analysis. */
export function snowDepthAnalysis(reports: readonly SurfaceReport[], options: SnowAnalysisOptions = {}, radius: number = planetOf().radius): SurfaceAnalysis {
  checkKeys("snow", options, ["reach", "verticalReach", "limit"]);
  const [near, rise, limit] = [finder(reports, positive("snow.reach", options.reach ?? 300e3) / positive("radius", radius)), positive("snow.verticalReach", options.verticalReach ?? 800), positive("snow.limit", options.limit ?? 1.5)];
  const verdicts = reports.map(({ value, guess }): Verdict => (value < 0 || value > DEEPEST_SNOW || Math.abs(value - guess) > limit ? "guess" : "used"));
  return {
    verdicts,
    at(lon, lat, previous, z = 0): number {
      const [total, weight] = weighed(near(lon, lat), (index) => (verdicts[index] === "used" ? cressman((reports[index].z ?? 0) - z, rise) : 0), (index) => reports[index].value);
      return weight >= GUESS_WEIGHT ? total / weight : previous + (total - weight * previous) / GUESS_WEIGHT;
    },
  };
}
