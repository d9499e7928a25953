import type { Duration } from "../../base/duration.js";
import type { FieldReader } from "../../grid/field-reader.js";
import type { StructuredGrid } from "../../grid/structured.js";
import type { Definitions, FieldInput } from "../../numerics/formula/scope.js";
import type { AmbientOptions, Sounding } from "../all-scale/options.js";

export const COUPLINGS = ["two-way", "one-way", "pressure-defect"] as const;
export const TIME_INTERPOLATIONS = ["linear", "quadratic"] as const;
export const DIRECT_SOLVES = ["modes", "transforms"] as const;

/** A finer domain inside another. */
export interface NestOptions {
  /** Its ends in metres, on faces of its parent; by default the parent's. z counts as over flat ground. */
  x?: readonly number[];
  y?: readonly number[];
  z?: readonly number[];
  /** Its cells in one of the parent's: a whole number for all axes, or one each for x, y and z. */
  ratio: number | readonly number[];
  /** The name of an earlier nest. The outer domain by default. */
  parent?: string;
  /** "two-way" by default, which inserts its means into the parent. "pressure-defect" corrects the parent's equations instead. */
  coupling?: (typeof COUPLINGS)[number];
  /** With "pressure-defect": how often the parent's pressure is solved again. 1 by default. */
  corrections?: number;
  /** Its steps in one of the parent's. 1 by default. */
  substeps?: number;
  /** Of its boundary values within a step of the parent. "linear" by default. */
  timeInterpolation?: (typeof TIME_INTERPOLATIONS)[number];
  /** As its parent by default. */
  hydrostatic?: boolean;
  /** It is spawned from its parent at this time, and shows the parent's fields until then. */
  start?: Duration;
}

/** The pressure solver of `nestedAnelastic`. */
export interface NestedSolverOptions {
  /** Flat ground's solver, which preconditions over terrain: vertical "modes", or horizontal "transforms". By default modes in a box of up to 64 levels. */
  direct?: (typeof DIRECT_SOLVES)[number];
  /** Bounds δt times the divergence of the mass flux, over the density at the bottom. 1e-7 by default, or 1e-5 in f32. */
  tolerance?: number;
  /** The k of GCR(k). 2 by default. */
  restart?: number;
  maxIterations?: number;
}

export interface NestedOptions {
  /** By name. A nest comes after its parent. */
  nests?: Readonly<Record<string, NestOptions>>;
  /** Domains exchange departures from the ambient air by default, and with false the whole θ and vapour. */
  perturbationMixing?: boolean;
  /** Works through each domain in tiles, which share their working memory: four strips, or so many along x and y. No bit changes. */
  virtual?: boolean | readonly number[];
  /** Also runs one domain that is everywhere as fine as `nest`, and records the nest's errors. Until `together` the two are one. */
  benchmark?: { nest: string; together?: Duration };
  ambient?: AmbientOptions;
  /** Instead of `ambient`. */
  sounding?: Sounding;
  /** d ln θ / dz of the base state in 1/m. By default the mean of the ambient air. */
  baseStability?: number;
  /**
   * The height of the ground: a number, a formula in x and y, or a function that gives the columns of any grid, which every
   * domain samples for itself. An array or a reader is over the outer columns with x fastest, and is interpolated.
   */
  terrain?: number | string | ArrayLike<number> | FieldReader | ((grid: StructuredGrid) => ArrayLike<number> | FieldReader);
  /** Departures from the ambient state in K, m/s and kg/kg. In a formula z is the true height. Arrays are over the outer cells. */
  initial?: { theta?: FieldInput; u?: FieldInput; v?: FieldInput; w?: FieldInput; vapour?: FieldInput };
  /** Passive tracers by name, as amounts per mass of air. */
  tracers?: Readonly<Record<string, FieldInput>>;
  /** Drops the vertical acceleration in the outer domain. */
  hydrostatic?: boolean;
  /** f in 1/s, in a box. */
  coriolis?: number;
  /** Carries vapour and cloud. */
  moist?: boolean;
  /** The ambient relative humidity from 0 to 1, as a number or a formula in z. It replaces the ambient vapour. */
  humidity?: number | string;
  /** In moist air: Kessler's warm rain, and cloud ice. */
  rain?: boolean;
  ice?: boolean;
  /** In m²/s, for momentum and for all that is carried. */
  viscosity?: number;
  /** Smagorinsky's constant, about 0.2. Off by default. */
  smagorinsky?: number;
  /** The weight of the Robert-Asselin filter. 0.05 by default. */
  filter?: number;
  /** Layers in metres under the lid and along the sides, across which the decay of departures rises to `rate` per second. */
  absorber?: { top?: number; sides?: number; rate?: number };
  solver?: NestedSolverOptions;
  /** MPDATA in the infinite gauge, or upwind with 1 pass. */
  scheme?: { passes?: number; nonoscillatory?: boolean };
  define?: Definitions;
}

export const NEST_KEYS = ["x", "y", "z", "ratio", "parent", "coupling", "corrections", "substeps", "timeInterpolation", "hydrostatic", "start"] as const;

export const NESTED_KEYS = [
  ...["nests", "perturbationMixing", "virtual", "benchmark", "ambient", "sounding", "baseStability", "terrain", "initial", "tracers", "hydrostatic", "coriolis"],
  ...["moist", "humidity", "rain", "ice", "viscosity", "smagorinsky", "filter", "absorber", "solver", "scheme", "define"],
] as (keyof NestedOptions)[];
