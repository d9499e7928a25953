// Kinetic energy on one level by scale, in m²/s².
import { sum, tabulate } from "../../base/arrays.js";
import { cos, log, sin } from "../../base/math.js";
import { positive, wholeNumber } from "../../base/validate.js";
import { Harmonics } from "../../numerics/harmonics.js";
import { ratio } from "../mesh-measures.js";
import type { Measurement } from "../model.js";
import type { Atlas } from "./atlas.js";
import { fromFirstRank, onFirstRank } from "./maps.js";
import type { Moment } from "./moment.js";

const MOST_DEGREES = 512;
/** The work goes as the square of the degree times the columns. */
const MOST_USUAL_DEGREES = 85;
const FIRST_OF_SLOPE = 10;

export interface KineticSpectra {
  /** By degree from 0, of a whole sphere. They add up to the mean kinetic energy. */
  readonly spherical: Float64Array | undefined;
  /** By latitude of the output, and then by waves along the model's longitudes from 0. */
  readonly zonal: Float64Array;
}

export class Spectra {
  readonly level: number;
  /** Undefined for a sector. */
  readonly degrees: number | undefined;
  readonly wavenumbers: Float64Array;
  private known: { moment: Moment; spectra: KineticSpectra } | undefined;

  /** By default up to the waves of four spacings. */
  constructor(
    private readonly atlas: Atlas,
    level: number,
    degrees: number | undefined,
  ) {
    const { moment: { columns, planet: { radius } }, rings: { grid: { axes: [, { cells, spacing }] } } } = atlas;
    const highest = wholeNumber("analysis.degrees", degrees ?? Math.max(6, Math.min(MOST_USUAL_DEGREES, Math.round((Math.PI * radius) / (2 * columns.plan.spacing)))), 6, MOST_DEGREES);
    const { lon, lat } = columns.plan.lattice ?? { lon: [0, 360], lat: [-90, 90] };
    this.level = positive("analysis.spectrum", level);
    this.degrees = (lon[1] - lon[0]) * (lat[1] - lat[0]) > 360 * 179.99 ? highest : undefined;
    const lowest = 360 / (cells * spacing);
    this.wavenumbers = tabulate(Math.min(Math.ceil(cells / 2), Math.floor(highest / lowest) + 1), (waves) => waves * lowest);
  }

  get now(): KineticSpectra {
    const { moment, sigma } = this.atlas;
    if (this.known?.moment !== moment) {
      const [u, v] = ["u", "v"].map((name) => moment.onLevel(name, this.level, sigma));
      this.known = { moment, spectra: { spherical: this.degrees === undefined ? undefined : this.spherical(u, v, this.degrees), zonal: this.zonal(u, v) } };
    }
    return this.known.spectra;
  }

  /** An icosahedral grid that left its mark would have a peak at degree 5. */
  measure(): Measurement[] {
    const { spherical } = this.now;
    if (!spherical) return [];
    const first = spherical.length > 1.5 * FIRST_OF_SLOPE ? FIRST_OF_SLOPE : 1;
    const [x, y] = [spherical.map((_, n) => n), spherical].map((values) => values.slice(first).map((value) => log(value || Number.MIN_VALUE)));
    const departures = x.map((value) => value - sum(x) / x.length);
    return [
      ratio("spectrum_slope", `slope of the spectrum from degree ${first} up`, sum(departures.map((value, k) => value * y[k])) / sum(departures.map((value) => value * value))),
      ratio("spectrum_fifth", "energy of degree 5 over the greater of degrees 3 and 7", spherical[5] / (Math.max(spherical[3], spherical[7] ?? 0) || 1)),
    ];
  }

  /** By sums over the columns (Majewski et al. 2002, §6c). */
  private spherical(east: Float64Array, north: Float64Array, highest: number): Float64Array {
    const { columns, columns: { plan: { whole }, area } } = this.atlas.moment;
    const [u, v, areas] = [east, north, columns.areas].map((values) => onFirstRank(columns, values));
    return fromFirstRank(columns, highest + 1, () => {
      const [harmonics, energies] = [new Harmonics(highest), new Float64Array(highest + 1)];
      const { potential, stream } = harmonics.analyse(whole.cells, (column) => {
        const [lon, lat] = whole.surface.position(whole.at(column));
        return [lon, lat, areas[column] / area, u[column], v[column]];
      });
      potential.forEach((divergent, at, _, n = harmonics.degrees[at >> 1]) => (energies[n] += ((n * (n + 1)) / 2) * (divergent ** 2 + stream[at] ** 2)));
      return energies;
    });
  }

  private zonal(east: Float64Array, north: Float64Array): Float64Array {
    const { wavenumbers: { length }, atlas: { rings, rings: { grid: { shape: [rows, width] } } } } = this;
    const [maps, turns] = [rings.ofWind(east, north), [cos, sin].map((wave) => tabulate(width, (k) => wave((2 * Math.PI * k) / width)))];
    return tabulate(rows * length, (flat) => {
      const [start, waves] = [Math.floor(flat / length) * width, flat % length];
      const amplitudes = maps.flatMap((map) => turns.map((turn) => turn.reduce((total, _, i) => total + map[start + i] * turn[(i * waves) % width], 0) / width));
      return amplitudes.reduce((total, amplitude) => total + amplitude * amplitude, 0) / (waves === 0 ? 2 : 1);
    });
  }
}
