import { type Duration, parseDuration, toSeconds } from "../base/duration.js";
import { invalidOption } from "../base/errors.js";
import { quoted, suggestion } from "../base/text.js";
import { refuse } from "../base/validate.js";
import type { Grid, Model, StartDate } from "../models/model.js";
import type { Runtime } from "../runtime/runtime.js";
import type { LocalisationOptions } from "./metric.js";
import type { Observation, ObservationTable } from "./observations.js";
import type { Random } from "./random.js";

/** @internal */
export const MOST_MEMBERS = 500;

/** Builds a new model on that runtime. Members count from 1, and the truth of a twin experiment is 0. Each has draws of its own. */
export type MemberBuilder = (runtime: Runtime, random: Random, member: number) => Model<Grid> | Promise<Model<Grid>>;

/** A smooth random field with a Gaussian correlation. */
export interface Noise {
  /** Its standard deviation. */
  deviation: number;
  /** In metres: the distance at which the correlation is 0.61. */
  length: number;
  /** The same along z; `length` by default. */
  verticalLength?: number;
}

/** Observations of one more run, the truth. */
export interface TwinOptions {
  variables: readonly string[];
  /** Of the points, drawn anew each time; 0.1 by default. */
  share?: number;
  /** The standard deviation of the noise, as a share of the field's range; 0.05 by default. */
  relativeError?: number;
  /** Instead, for some variables: in their own units. */
  errors?: Readonly<Record<string, number>>;
}

/** The LETKF of an ensemble. */
export interface FilterOptions extends LocalisationOptions {
  /** Between analyses. A table's rows go to the nearest one; without it, each of its times has an analysis. */
  interval?: Duration;
  /** Of the first analysis. By default one interval in a twin experiment, and 0 for a table. */
  start?: Duration;
  /** Multiplies the forecast's covariance; 1 by default. */
  inflation?: number;
  /** The fields that an analysis changes. By default the "observed" ones, or "all" if an observed variable is derived from others. */
  update?: "observed" | "all" | readonly string[];
  /** Lets a model that can do so shed the fast waves after each analysis, which is the default. */
  rebalance?: boolean;
  /** In a twin experiment: also runs the same members without assimilation, and without rebalancing. */
  compare?: boolean;
}

export interface EnsembleOptions {
  /** Or the URL of a module whose default export that is, which lets each thread step whole members. */
  member: MemberBuilder | URL;
  /** 10 by default. */
  size?: number;
  /** Of all draws; 1 by default. */
  seed?: number;
  /** By prognostic field: what is added to each member's start. */
  noise?: Readonly<Record<string, Noise>>;
  /** The members' variables that get a mean, a spread and an error. All by default. */
  variables?: readonly string[];
  /** The members whose own fields are variables too. */
  keep?: readonly number[];
  twin?: TwinOptions;
  observations?: ObservationTable | readonly Observation[];
  filter?: FilterOptions;
}

/** @internal What a case adds to the options. */
export interface CaseParts {
  /** What another thread needs to build the same members. */
  readonly recipe?: unknown;
  /** Reads the observations once the model's date is known. */
  readonly table?: (start: StartDate | undefined) => Promise<ObservationTable>;
}

/** @internal In seconds. */
export function scheduleOf({ interval, start }: FilterOptions): { interval?: number; start?: number } {
  const isZero = start === 0 || (typeof start === "string" && parseDuration(start) === 0);
  return { interval: interval === undefined ? undefined : toSeconds("filter.interval", interval), start: start === undefined ? undefined : isZero ? 0 : toSeconds("filter.start", start) };
}

/** @internal `noun` says what the `known` are. */
export function namesAmong(option: string, names: readonly string[], known: readonly string[], noun: string): string[] {
  if (!Array.isArray(names) || names.length === 0) refuse(option, names, "a list of at least one name");
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) throw invalidOption(option, `${option}: the members have no ${noun} ${quoted(unknown)}. ${suggestion(String(unknown), known)}`);
  return [...new Set(names)];
}
