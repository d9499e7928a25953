// Some columns of an analysis, with the levels under the ground filled in.
import { FoehnError } from "../../base/errors.js";
import { log, pow } from "../../base/math.js";
import { formatNumber } from "../../base/text.js";
import { type Bilinear, bilinearAt } from "../../numerics/lon-lat.js";
import type { PlanetConstants } from "../planet.js";
import type { AnalysisField, AnalysisFile } from "./analysis.js";

/** Under the lowest level the air warms at this share of the adiabatic rate: 6.5 K/km on Earth. */
export const LAPSE_SHARE = 2 / 3;

export const warmed = (temperature: number, pressureRatio: number, { kappa }: PlanetConstants): number => temperature * pow(pressureRatio, LAPSE_SHARE * kappa);

type Axes = Pick<AnalysisFile, "lon" | "lat" | "pressures">;

export const placeIn = ({ lon, lat }: Axes, column: number): string => `lon = ${formatNumber(lon[column % lon.length])}, lat = ${formatNumber(lat[Math.floor(column / lon.length)])}`;

/** Where an entry of a field over `columns` lies. */
export function whereIn(axes: Axes, columns: Int32Array, flat: number): string {
  const level = Math.floor(flat / columns.length);
  return `${axes.pressures ? `at ${formatNumber(axes.pressures[level] / 100)} hPa` : `in layer ${level}`} in the column at ${placeIn(axes, columns[flat % columns.length])}`;
}

/** Refuses a map over `columns` that lacks a value. */
export function withoutGaps(axes: Axes, name: AnalysisField, columns: Int32Array, values: Float64Array): Float64Array {
  const gap = values.findIndex((value) => !Number.isFinite(value));
  if (gap >= 0) throw new FoehnError("missing-data", { field: name }, `The analysis has no ${name} in the column at ${placeIn(axes, columns[gap])}. Fill the gap.`);
  return values;
}

/** Its fields go by level from the top down, and then by its columns. */
export class Excerpt {
  readonly u: Float64Array;
  readonly v: Float64Array;
  readonly temperature: Float64Array;
  readonly q: Float64Array | undefined;
  readonly height: Float64Array | undefined;
  private readonly places: Map<number, number> | undefined;

  constructor(
    readonly analysis: AnalysisFile,
    readonly columns: Int32Array,
    planet: PlanetConstants,
    moist: boolean,
  ) {
    const [{ lon, lat, pressures = [] }, { length }] = [analysis, columns];
    this.places = length < lon.length * lat.length ? new Map(Array.from(columns, (column, place) => [column, place])) : undefined;
    const ratioAt = (flat: number, level: number = Math.floor(flat / length)): number => pressures[level] / pressures[level - 1];
    [this.u, this.v] = (["u", "v"] as const).map((name) => this.filled(name, (above) => above) as Float64Array);
    this.q = moist ? this.filled("q", (above) => above)?.map((value) => Math.max(0, value)) : undefined;
    const temperature = (this.temperature = this.filled("temperature", (above, flat) => warmed(above, ratioAt(flat), planet)) as Float64Array);
    this.height = analysis.pressures && this.filled("height", (above, flat) => above - (planet.gasConstant / planet.gravity) * ((temperature[flat] + temperature[flat - length]) / 2) * log(ratioAt(flat)));
  }

  /** For a place between its columns. */
  bilinearAt(lon: number, lat: number): Bilinear {
    const { analysis, places } = this;
    return bilinearAt(analysis.lon, analysis.lat, lon, lat, places && ((column): number => places.get(column) as number));
  }

  /** Each column's levels under the ground continue those above. */
  private filled(name: AnalysisField, extend: (above: number, flat: number) => number): Float64Array | undefined {
    const { analysis, columns, columns: { length } } = this;
    const values = analysis.read(name, columns);
    for (let flat = 0; values && flat < values.length; flat++) {
      if (Number.isFinite(values[flat])) continue;
      if (!analysis.pressures || flat < length || Number.isFinite(values[flat + length])) {
        throw new FoehnError("missing-data", { field: name }, `The analysis has no ${name} ${whereIn(analysis, columns, flat)}, which is not under the ground. Fill the gap, or leave that level out.`);
      }
      values[flat] = extend(values[flat - length], flat);
    }
    return values;
  }
}
