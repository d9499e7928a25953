// What a global model gives at the places of observations. Every rank gets all of it, and holds only the columns round them.
import { bracketOf, tabulate } from "../../base/arrays.js";
import { exp, log } from "../../base/math.js";
import type { Sparse } from "../../grid/mesh/sparse.js";
import { UNIT_SPHERE, pointAt } from "../../grid/mesh/surface.js";
import { dot } from "../../grid/mesh/vectors.js";
import type { Core } from "../../models/hydrostatic/core.js";
import { HEIGHT, Moment } from "../../models/hydrostatic/moment.js";
import { saturationVapour } from "../../physics/moisture.js";
import type { Observation } from "../observations.js";

export type Placed = Pick<Observation, "variable" | "pressure" | "z"> & { readonly lon: number; readonly lat: number };

export const HUMIDITY = "relative_humidity";

/** All ranks must ask for the same things in the same order. */
export class Soundings {
  readonly moment: Moment;
  private readonly weights: Sparse;
  /** The columns that any place needs, and the position of each in that list. */
  private readonly wanted: Int32Array;
  private readonly places: ReadonlyMap<number, number>;
  private readonly fetched: Map<string, Float64Array> = new Map();

  constructor(
    core: Core,
    private readonly rows: readonly Placed[],
  ) {
    this.moment = new Moment(core, "linear");
    this.weights = core.cells.columns.plan.interpolation(rows.length, (row) => pointAt(rows[row].lon, rows[row].lat));
    this.wanted = Int32Array.from(new Set(this.weights.columns.subarray(0, this.weights.start[rows.length])));
    this.places = new Map(Array.from(this.wanted, (column, place) => [column, place]));
  }

  /** In the row's own variable. NaN under the ground, and above the highest level. */
  valueOf(row: number): number {
    const { variable, z } = this.rows[row];
    if (variable === "ps") return this.atGround(row, "ps") * (z === undefined ? 1 : exp((this.atGround(row, "ground") - z) / this.scaleHeight(row)));
    if (variable === HUMIDITY) return this.aloft(row, "q") / this.saturation(row);
    if (variable !== "u" && variable !== "v") return this.aloft(row, variable);
    const [{ whole }, axis] = [this.moment.columns.plan, UNIT_SPHERE[variable === "u" ? "east" : "north"](pointAt(this.rows[row].lon, this.rows[row].lat))];
    return this.aloft(row, "u", (column) => dot(UNIT_SPHERE.east(whole.at(column)), axis)) + this.aloft(row, "v", (column) => dot(UNIT_SPHERE.north(whole.at(column)), axis));
  }

  saturation(row: number): number {
    return saturationVapour(100 * (this.rows[row].pressure as number), this.aloft(row, "temperature"));
  }

  /** R T / g in the lowest layer. */
  scaleHeight(row: number): number {
    const [{ levels, planet: { gasConstant, gravity } }, temperature] = [this.moment, this.fetch("temperature")];
    return (gasConstant / gravity) * this.across(row, (place) => temperature[(place + 1) * levels - 1]);
  }

  /** `own` is any array on this rank's columns that goes by that name. */
  atGround(row: number, name: string, own?: ArrayLike<number>): number {
    const values = this.fetch(name, own);
    return this.across(row, (place) => values[place]);
  }

  /** Linear in log p. Under the lowest level only the height goes on changing. */
  private aloft(row: number, name: string, factor: (column: number) => number = () => 1): number {
    const [{ levels }, pressure, pressures, values] = [this.moment, 100 * (this.rows[row].pressure as number), this.fetch("pressure"), this.fetch(name)];
    const [surface, rise] = [this.atGround(row, "ps"), name === HEIGHT ? this.scaleHeight(row) : 0];
    if (pressure > surface || pressure < this.across(row, (place) => pressures[place * levels])) return NaN;
    return this.across(row, (place) => {
      const [low, high] = bracketOf(pressures.subarray(place * levels, (place + 1) * levels), pressure).map((level) => place * levels + level);
      const share = pressure >= pressures[high] ? 1 : Math.max(0, log(pressure / pressures[low]) / log(pressures[high] / pressures[low]) || 0);
      return factor(this.wanted[place]) * (values[low] + share * (values[high] - values[low]) - rise * Math.max(0, log(pressure / pressures[high])));
    });
  }

  private across(row: number, value: (place: number) => number): number {
    let total = 0;
    this.weights.each(row, (column, weight) => (total += weight * value(this.places.get(column) as number)));
    return total;
  }

  private fetch(name: string, given?: ArrayLike<number>): Float64Array {
    if (!this.fetched.has(name)) {
      const [{ moment: { columns }, wanted }, own] = [this, Float64Array.from(given ?? this.moment.values(name))];
      const levels = own.length / columns.count;
      const cells = new Int32Array(wanted.length * levels).map((_, at) => wanted[Math.floor(at / levels)] * levels + (at % levels));
      this.fetched.set(name, columns.cells(levels).part?.share.fetch(own, cells) ?? tabulate(cells.length, (at) => own[cells[at]]));
    }
    return this.fetched.get(name) as Float64Array;
  }
}
