import type { Duration } from "../../base/duration.js";
import type { GmeOptions } from "../../models/gme/options.js";
import type { InitialOptions } from "../../physics/start/start.js";
import type { DigitalFilterOptions } from "./digital-filter.js";
import type { Observation, ObservationTable } from "../observations.js";
import type { OptimumInterpolationOptions } from "./optimum-interpolation.js";
import type { SeaAnalysisOptions, SnowAnalysisOptions } from "./surface-analyses.js";

/** When `gmeCycle` analyses, and how. */
export interface GmeAssimilation extends OptimumInterpolationOptions {
  /** Between analyses; 6 hours by default. */
  interval?: Duration;
  /** An observation counts if it is within this of an analysis; a quarter of the interval by default. */
  window?: Duration;
}

/** One more run, the truth, is observed with noise. */
export interface GmeTwin {
  /** The truth's first state. All else is that of the forecast. */
  initial: InitialOptions;
  /** Spread evenly over the globe; 500 by default. */
  stations?: number;
  /** In hPa; 850, 500 and 250 by default. */
  levels?: readonly number[];
  /** What is observed, each with its error. By default ps, u, v and temperature, and relative_humidity in moist air. */
  errors?: Readonly<Record<string, number>>;
  /** The share of observations that are wrong by 20 to 40 times their error; 0 by default. */
  blunders?: number;
  seed?: number;
}

export interface GmeCycleOptions extends GmeOptions {
  /** Rows with time, lon, lat, variable, value and error, and a pressure in hPa for variables aloft. */
  observations?: ObservationTable | readonly Observation[];
  /** Instead. */
  twin?: GmeTwin;
  assimilation?: GmeAssimilation;
  filter?: DigitalFilterOptions & {
    /** Filters the whole first state, and a twin's too. */
    start?: boolean;
    /** Filters the increments of each analysis; true by default. */
    increments?: boolean;
  };
  /** For observations of sea_temperature and of snow_depth. */
  sea?: SeaAnalysisOptions;
  snow?: SnowAnalysisOptions & {
    /** The first depth in metres: a number, or a formula in lon and lat. 0 by default. */
    initial?: number | string;
  };
}
