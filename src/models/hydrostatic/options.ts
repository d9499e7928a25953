import type { Duration } from "../../base/duration.js";
import type { Definitions } from "../../numerics/formula/scope.js";
import type { ColumnPhysicsOptions, ColumnScheme } from "../../physics/columns/options.js";
import type { PlanetOptions } from "../../physics/planet.js";
import type { InitialOptions, OrographyOptions } from "../../physics/start/start.js";

/** @internal */
export const INTERPOLATIONS = ["linear", "limited", "quadratic"] as const;
export type Interpolation = "linear" | "limited" | "quadratic";

/** The grid on which a model gives its variables. */
export interface HydrostaticOutput {
  /** In degrees; about that of the columns by default. */
  spacing?: number;
  /** In hPa. */
  levels?: readonly number[];
  /** Makes each level follow the ground: it lies at its pressure times ps / planet.surfacePressure. */
  sigma?: boolean;
  /** The edges of a region, in degrees. */
  lon?: readonly number[];
  lat?: readonly number[];
  /** Between layers. Each core has its own by default. */
  interpolation?: Interpolation;
}

/** A vortex is the region of a map of the output round its extreme. */
export interface TrackOptions {
  /** "ps" by default. */
  variable?: string;
  /** "min" by default. */
  extreme?: "min" | "max";
  /** For a variable of layers: a pressure in hPa, or else a layer of the model, from 1 at the top. */
  level?: number;
  layer?: number;
  /** The value at its edge. By default halfway from the extreme to the mean of its row. */
  contour?: number;
  /** The latitudes between which the extreme is sought. */
  lat?: readonly number[];
}

/** What is recorded besides fields and budgets. */
export interface HydrostaticAnalysis {
  /** Starts the time means, which have a sample every `averageEvery`: 6 hours by default. */
  averageFrom?: Duration;
  averageEvery?: Duration;
  /** The pressure in hPa at which spectra of kinetic energy are taken, and their highest degree. */
  spectrum?: number;
  degrees?: number;
  /** Series by name, each at a longitude and a latitude, and in the lowest layer unless a pressure in hPa follows. */
  points?: Readonly<Record<string, readonly number[]>>;
  track?: TrackOptions;
  /** How far u is from its zonal mean, and that from its first. */
  symmetry?: boolean;
}

/** What the three cores share. */
export interface HydrostaticOptions {
  planet?: PlanetOptions;
  initial?: InitialOptions;
  terrain?: OrographyOptions;
  /** Passive tracers, each with its first mixing ratio. */
  tracers?: Readonly<Record<string, number | string>>;
  physics?: ColumnPhysicsOptions;
  /** The user's own physics, by name. */
  schemes?: Readonly<Record<string, ColumnScheme>>;
  output?: HydrostaticOutput;
  analysis?: HydrostaticAnalysis;
  define?: Definitions;
}

/** @internal */
export const HYDROSTATIC_KEYS = ["planet", "initial", "terrain", "tracers", "physics", "schemes", "output", "analysis", "define"] as const;

/** @internal */
export const MOST_LAYERS = 200;
