import type { Duration } from "../../base/duration.js";

/** @internal In the order in which they act, with the user's before the last. */
export const BUILT_IN_SCHEMES = ["heldSuarez", "condensation", "boundaryLayer", "dryAdjustment"] as const;

/** @internal The tracers that are water. */
export const [VAPOUR, CLOUD] = ["q", "cloud"];

/** The schemes that act on each column of a global model. */
export interface ColumnPhysicsOptions {
  /** Relaxation of temperature, and drag near the ground (Held and Suarez 1994). */
  heldSuarez?: boolean;
  /** The air carries the specific humidity `q`, which lightens it. By default if `condensation` or `initial.q` needs it. */
  moist?: boolean;
  /** Supersaturation turns to rain (Reed and Jablonowski 2012). */
  condensation?: boolean;
  /** It turns to the tracer `cloud` first, which can evaporate. */
  cloud?: boolean;
  /** Fluxes from a sea, and mixing below 850 hPa (Reed and Jablonowski 2012). */
  boundaryLayer?: boolean;
  /** Of that sea, in K: a number or a formula. By default that of the first air at the ground. */
  seaTemperature?: number | string;
  /** Mixes θ in unstable layers. */
  dryAdjustment?: boolean;
  /** The time between the calls of each scheme, by its name. Every step by default. */
  intervals?: Readonly<Record<string, Duration>>;
}

/** One column, from the top down, in SI units. A scheme may change `u`, `v`, `temperature` and `tracers`. */
export interface Column {
  readonly lon: number;
  readonly lat: number;
  /** Seconds since the start. */
  readonly time: number;
  readonly surfacePressure: number;
  /** Of each layer in Pa, and the difference across it. */
  readonly pressure: Float64Array;
  readonly thickness: Float64Array;
  readonly u: Float64Array;
  readonly v: Float64Array;
  readonly temperature: Float64Array;
  readonly tracers: Readonly<Record<string, Float64Array>>;
}

/** Rates of change per second, as formulas. */
export interface ColumnRates {
  u?: number | string;
  v?: number | string;
  temperature?: number | string;
  tracers?: Readonly<Record<string, number | string>>;
}

/** A user's physics: rates, which run as a kernel, or a function that advances one column by `dt` seconds. It must keep nothing between calls. */
export type ColumnScheme = ColumnRates | ((column: Column, dt: number) => void);
