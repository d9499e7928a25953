// Where GME's observations come from: a truth that is run beside it, or a user's table.
import { tabulate } from "../../base/arrays.js";
import { invalidOption } from "../../base/errors.js";
import { asin } from "../../base/math.js";
import { listOf, quoted, suggestion } from "../../base/text.js";
import { checkKeys, isTable, nonNegative, positive, refuse, wholeNumber } from "../../base/validate.js";
import { DEGREE } from "../../grid/structured.js";
import { GmeCore } from "../../models/gme/core.js";
import { HEIGHT } from "../../models/hydrostatic/moment.js";
import { Setup } from "../../models/hydrostatic/setup.js";
import type { GmeTwin } from "./options.js";
import { type State, stateOf } from "./digital-filter.js";
import { type Observation, type ObservationTable, badRow, tableFrom, variableOf } from "../observations.js";
import { Random } from "../random.js";
import { HUMIDITY, type Placed, Soundings } from "./soundings.js";
import type { Report } from "./upper-air.js";

export const [SEA, SNOW] = ["sea_temperature", "snow_depth"];
export type TimedReport = Report & Pick<Observation, "time">;

const DRY = [{ name: "ps", units: "Pa" }, { name: HEIGHT, units: "m" }, { name: "u", units: "m s-1" }, { name: "v", units: "m s-1" }, { name: "temperature", units: "K" }];
const MOIST = [{ name: HUMIDITY, units: "1" }, { name: "q", units: "kg kg-1" }];
const GROUND = [{ name: SEA, units: "K" }, { name: SNOW, units: "m" }];
/** The least and the greatest value that makes sense in those units. */
const RANGES: Readonly<Record<string, readonly [number, number]>> = { temperature: [60, Infinity], [SEA]: [60, Infinity], [HUMIDITY]: [-0.5, 2], q: [-0.01, 0.2] };
const GOLDEN_TURN = 137.50776405003785;

/** The rows with the model's own names, once all are known to be good. `usualPressure` is that at the ground. */
export function reportsOf(given: ObservationTable | readonly Observation[], moist: boolean, usualPressure: number): TimedReport[] {
  const table = tableFrom(given);
  const reports = table.rows.map((row): TimedReport => {
    const { name } = variableOf(table, row, [...DRY, ...(moist ? MOIST : []), ...GROUND]);
    const { time, lon, lat, pressure, z, value, error } = row;
    const aloft = name !== "ps" && name !== SEA && name !== SNOW;
    const lacking = Object.entries({ lon, lat, ...(aloft && { pressure }) }).flatMap(([key, found]) => (found === undefined ? key : []));
    if (lacking.length > 0) throw badRow(table, row.source, `there is no ${listOf(lacking, "or")}. An observation of ${name} needs lon and lat${aloft ? ", and a pressure in hPa" : ""}.`);
    if (Math.abs(lat as number) > 90) throw badRow(table, row.source, `the latitude is ${lat}, which is beyond a pole.`);
    return { time, lon: lon as number, lat: lat as number, pressure, z, variable: name, value, error };
  });
  // One wild value is for quality control. If all are, the units are wrong.
  for (const { name, units } of [...DRY, ...MOIST, ...GROUND]) {
    const [low, high] = name === "ps" ? [usualPressure / 20, Infinity] : (RANGES[name] ?? [-Infinity, Infinity]);
    const rows = [...reports.keys()].filter((row) => reports[row].variable === name);
    const wild = rows.filter((row) => reports[row].value < low || reports[row].value > high);
    if (2 * wild.length > rows.length) throw badRow(table, table.rows[wild[0]].source, `${name} is ${reports[wild[0]].value}, and most of its values are like it. Give it in ${units === "1" ? "parts of 1" : units}.`);
  }
  return reports;
}

export class Twin {
  readonly truth: GmeCore;
  private readonly places: readonly (Placed & { readonly error: number })[];
  private readonly blunders: number;
  private readonly seed: number;

  constructor(options: GmeTwin, forecast: GmeCore, setup: Setup) {
    checkKeys("twin", options, ["initial", "stations", "levels", "errors", "blunders", "seed"]);
    const { initial, levels = [850, 500, 250], errors = { ps: 50, u: 1.5, v: 1.5, temperature: 0.7, ...(setup.moist && { [HUMIDITY]: 0.1 }) } } = options;
    if (!isTable(initial as unknown)) throw invalidOption("twin.initial", "A twin needs twin.initial, the first state of the truth.");
    if (!isTable(errors) || Object.keys(errors).length === 0) refuse("twin.errors", errors, "a table of errors by variable");
    if (!Array.isArray(levels)) refuse("twin.levels", levels, "a list of pressures");
    const known = [...DRY, ...(setup.moist ? MOIST : [])].map(({ name }) => name);
    const readings = Object.entries(errors).flatMap(([variable, error]) => {
      if (!known.includes(variable)) throw invalidOption("twin.errors", `twin.errors names ${quoted(variable)}, which cannot be observed. ${suggestion(variable, known)}`);
      return (variable === "ps" ? [undefined] : levels.map((level) => positive("twin.levels", level))).map((pressure) => ({ variable, pressure, error: positive(`twin.errors.${variable}`, error) }));
    });
    const count = wholeNumber("twin.stations", options.stations ?? 500, 1, 100_000);
    this.places = Array.from({ length: count }, (_, k) => ({ lon: (k * GOLDEN_TURN) % 360, lat: asin((2 * k + 1) / count - 1) / DEGREE })).flatMap((station) => readings.map((reading) => ({ ...station, ...reading })));
    [this.blunders, this.seed] = [nonNegative("twin.blunders", options.blunders ?? 0), wholeNumber("twin.seed", options.seed ?? 1, 0)];
    if (this.blunders > 1) refuse("twin.blunders", this.blunders, "from 0 to 1");
    this.truth = new GmeCore(forecast.diamonds, forecast.settings, new Setup({ ...setup.options, initial, physics: { ...setup.options.physics, moist: setup.moist } }));
  }

  reports(analysis: number): Report[] {
    const [truth, random] = [new Soundings(this.truth, this.places), new Random(this.seed, "stations", analysis)];
    return this.places.flatMap((place, row) => {
      const [noise, blunder, wild] = [random.normal(), random.uniform() < this.blunders, random.uniform(-20, 20)];
      const value = truth.valueOf(row) + place.error * (blunder ? wild + 20 * Math.sign(wild) : noise);
      return Number.isNaN(value) ? [] : { ...place, value };
    });
  }

  errorOfPs({ air: { surface, surfacePressure } }: GmeCore): Float64Array {
    const [own, truth] = [surfacePressure, this.truth.air.surfacePressure].map((field) => surface.read(field));
    return tabulate(own.length, (column) => own[column] - truth[column]);
  }

  /** The rms error of ps, of the wind as a vector and of the temperature. Layers count alike. */
  errorsOf(state: State): number[] {
    const [truth, { columns }] = [stateOf(this.truth), this.truth.cells];
    return [[3], [0, 1], [2]].map((unknowns) => {
      const [levels, squares] = [state[unknowns[0]].length / columns.count, new Float64Array(columns.count)];
      for (const unknown of unknowns) state[unknown].forEach((value, cell) => (squares[Math.floor(cell / levels)] += (value - truth[unknown][cell]) ** 2 / levels));
      return Math.sqrt(columns.mean((column) => squares[column]));
    });
  }
}
