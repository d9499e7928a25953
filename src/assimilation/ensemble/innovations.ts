// How far the observations lie from the forecast and from the analysis.
import { sumOf } from "../../base/arrays.js";
import { type Measurement, type Memory, remembered } from "../../models/model.js";
import { meanAt } from "../local-analysis.js";
import type { Observable, Sightings } from "./sightings.js";

const MEANINGS = {
  innovation_mean: "mean of observation less forecast",
  innovation_rms: "rms of observation less forecast",
  innovation_expected: "rms innovation that spread and errors foretell",
  residual_rms: "rms of observation less analysis",
};
const KEYS = Object.keys(MEANINGS) as (keyof typeof MEANINGS)[];

/** Of one variable, at the latest analysis that observed it. */
export class Innovations {
  private readonly latest: Record<keyof typeof MEANINGS | "observations", number> = { observations: 0, innovation_mean: 0, innovation_rms: 0, innovation_expected: 0, residual_rms: 0 };

  constructor(private readonly of: Observable) {}

  get numbers(): Memory["numbers"] {
    return [...KEYS, "observations" as const].map((key) => remembered(`${this.of.name}_${key}`, this.latest, key));
  }

  /** From what each member gives for the observations, before and after. */
  note({ values, errors, values: { length } }: Sightings, forecast: readonly Float64Array[], analysis: readonly Float64Array[]): void {
    const mean = (term: (row: number) => number): number => sumOf(length, term) / length;
    const centres = values.map((_, row) => meanAt(forecast, row));
    const variance = (row: number): number => forecast.reduce((sum, member) => sum + (member[row] - centres[row]) ** 2, 0) / (forecast.length - 1);
    Object.assign(this.latest, {
      observations: length,
      innovation_mean: mean((row) => values[row] - centres[row]),
      innovation_rms: Math.sqrt(mean((row) => (values[row] - centres[row]) ** 2)),
      innovation_expected: Math.sqrt(mean((row) => variance(row) + errors[row] ** 2)),
      residual_rms: Math.sqrt(mean((row) => (values[row] - meanAt(analysis, row)) ** 2)),
    });
  }

  /** NaN until there has been an observation. */
  measure(): Measurement[] {
    const { latest, of: { name, longName, units = "1" } } = this;
    return [
      { name: `${name}_observations`, units: "1", longName: `observations of ${longName}`, value: latest.observations },
      ...KEYS.map((key) => ({ name: `${name}_${key}`, units, longName: `${longName}: ${MEANINGS[key]}`, value: latest.observations > 0 ? latest[key] : NaN })),
    ];
  }
}
