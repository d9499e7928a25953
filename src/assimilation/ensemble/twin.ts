import { formatDuration } from "../../base/duration.js";
import { invalidOption } from "../../base/errors.js";
import { formatNumber, listOf } from "../../base/text.js";
import { checkKeys, positive, refuse } from "../../base/validate.js";
import { extremesOver } from "../../grid/across.js";
import { Sparse } from "../../grid/mesh/sparse.js";
import { placesOn } from "../metric.js";
import { type FilterOptions, type TwinOptions, namesAmong, scheduleOf } from "../options.js";
import { Random } from "../random.js";
import { type Observable, type Sightings, type Source, observerOf, wholePlaces } from "./sightings.js";

/** Sparse and noisy observations of the truth, at points of its own grid (Chew et al. 2021, section 5.2). */
export function twinSource(observables: readonly Observable[], options: TwinOptions, filter: FilterOptions, seed: number): Source {
  checkKeys("twin", options, ["variables", "share", "relativeError", "errors"]);
  const names = namesAmong("twin.variables", options.variables, observables.map(({ name }) => name), "variable");
  const observed = names.map((name) => observables.find((each) => each.name === name) as Observable);
  const [share, relativeError, { errors = {} }] = [positive("twin.share", options.share ?? 0.1), positive("twin.relativeError", options.relativeError ?? 0.05), options];
  if (share > 1) refuse("twin.share", share, "at most 1");
  checkKeys("twin.errors", errors, names);
  const fixed = new Map(Object.entries(errors).map(([name, error]) => [name, positive(`twin.errors.${name}`, error)]));
  if (options.relativeError !== undefined && fixed.size === names.length) throw invalidOption("twin.relativeError", "twin.relativeError has no effect, because twin.errors has all variables.");
  const { interval, start = interval as number } = scheduleOf(filter);
  if (interval === undefined) throw invalidOption("filter.interval", "A twin experiment needs filter.interval, the time between its analyses.");

  const sight = (of: Observable, truth: ArrayLike<number>, analysis: number): Sightings | [] => {
    const [whole, [least, greatest]] = [wholePlaces(of.places), extremesOver(of.places, truth)];
    const error = fixed.get(of.name) ?? relativeError * (greatest - least);
    // A uniform field has no range to take a share of.
    if (!(error > 0)) return [];
    const points = new Random(seed, "points", analysis).subset(Math.ceil(share * whole.cells), whole.cells);
    const [observe, noise] = [observerOf(of.places, new Sparse(points.length, (row, add) => add(points[row], 1))), new Random(seed, "errors", of.name, analysis)];
    return { of, observe, places: Array.from(points, placesOn(whole)), values: observe(truth).map((value) => noise.normal(value, error)), errors: new Float64Array(points.length).fill(error) };
  };
  return {
    observed,
    timeOf: (analysis) => start + analysis * interval,
    sightings: (analysis, truth) => truth(observed).flatMap((values, k) => sight(observed[k], values, analysis)),
    describe: () => `${listOf(names)} of a twin at ${formatNumber(100 * share)} % of the points, every ${formatDuration(interval)} from ${formatDuration(start)}`,
    measure: () => [],
  };
}
