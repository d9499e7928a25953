import { formatDuration } from "../../base/duration.js";
import { counted, listOf } from "../../base/text.js";
import { Sparse } from "../../grid/mesh/sparse.js";
import type { Places } from "../../grid/space.js";
import type { Grid, Measurement, Model } from "../../models/model.js";
import { type Locator, locatorFor } from "./locate.js";
import { type Observation, type ObservationTable, badRow, tableFrom, variableOf } from "../observations.js";
import { type FilterOptions, scheduleOf } from "../options.js";
import { type Observable, type Sightings, type Source, observerOf, wholePlaces } from "./sightings.js";

type Located = NonNullable<ReturnType<Locator["locate"]>> & { readonly row: Observation; readonly of: Observable };

/** Times that differ by less than this share are the same. */
const SAME = 1e-9;

function sightingsOf(of: Observable, rows: readonly Located[]): Sightings {
  const operator = new Sparse(rows.length, (k, add) => rows[k].weights.forEach(([index, weight]) => add(index, weight)));
  const column = (key: "value" | "error"): Float64Array => Float64Array.from(rows, ({ row }) => row[key]);
  return { of, observe: observerOf(of.places, operator), places: rows.map(({ place }) => place), values: column("value"), errors: column("error") };
}

/** A user's observations. Each row is used, or counted under the reason why it is not. */
export function tableSource(model: Model<Grid>, observables: readonly Observable[], given: ObservationTable | readonly Observation[], filter: FilterOptions): Source {
  const [table, { interval, start = 0 }] = [tableFrom(given), scheduleOf(filter)];
  const [locators, byTime, named] = [new Map<Places, Locator | undefined>(), new Map<number, Located[]>(), new Set<Observable>()];
  let [outside, early] = [0, 0];
  for (const row of table.rows) {
    const of = variableOf(table, row, observables);
    if (!locators.has(of.places)) locators.set(of.places, locatorFor(model, wholePlaces(of.places)));
    const locator = locators.get(of.places);
    if (!locator) throw badRow(table, row.source, `${of.name} lies on the edges of the mesh, and has no value between them. Observe a variable of the cells.`);
    const lacking = locator.needs.filter((name) => row[name] === undefined);
    if (lacking.length > 0) throw badRow(table, row.source, `there is no ${listOf(lacking, "or")}. A position in this model has ${listOf(locator.needs)}.`);
    named.add(of);
    const [found, time] = [locator.locate(row), interval === undefined ? row.time : start + interval * Math.round((row.time - start) / interval)];
    if (!found) outside++;
    else if (row.time < 0 || time < start) early++;
    else (byTime.get(time) ?? (byTime.set(time, []).get(time) as Located[])).push({ ...found, row, of });
  }
  const [times, observed] = [[...byTime.keys()].sort((a, b) => a - b), observables.filter((each) => named.has(each))];
  const rowsAt = (time: number): Located[] => byTime.get(time) as Located[];
  const outOfRun = (end: number): number => times.reduce((count, time) => count + (time > end * (1 + SAME) ? rowsAt(time).length : 0), early);
  const count = (name: string, what: string, value: number): Measurement => ({ name: `observations_${name}`, units: "1", longName: `observations ${what}`, value });
  return {
    observed,
    timeOf: (analysis) => times[analysis] ?? Infinity,
    sightings: (analysis) => observed.map((of) => sightingsOf(of, rowsAt(times[analysis]).filter((each) => each.of === of))).filter(({ values }) => values.length > 0),
    describe(end) {
      const used = `${table.rows.length - outside - outOfRun(end)} of ${table.rows.length + table.missing} in ${table.name}`;
      const when = `at ${counted(times.filter((time) => time <= end * (1 + SAME)).length, "time")}${interval ? `, to the nearest ${formatDuration(interval)}` : ""}`;
      return `${used}, ${when}; ${outside} outside the domain, ${outOfRun(end)} outside the run, ${table.missing} with no value`;
    },
    measure: (end) => [count("outside_domain", "outside the domain", outside), count("outside_run", "before or after the run", outOfRun(end)), count("without_value", "with no value", table.missing)],
  };
}
