import type { SolverOptions } from "../../numerics/elliptic/options.js";
import type { Definitions, FieldInput } from "../../numerics/formula/scope.js";
import type { SchemeOptions } from "../../numerics/mpdata/scheme.js";

export const EQUATIONS = ["boussinesq", "anelastic", "pseudo-incompressible", "compressible", "acoustic"] as const;
export const FORMS = ["ref", "gb", "is", "gbis"] as const;
export const STOPPING_RULES = ["absolute", "physical"] as const;
export const STARTS = ["potential-flow", "as-given"] as const;

/** "compressible" treats sound implicitly, and "acoustic" explicitly, in much shorter steps. */
export type Equations = (typeof EQUATIONS)[number];

/**
 * The perturbation forms of Smolarkiewicz et al. 2019. "is" transports the departure from the ambient wind, with the
 * shear implicit. "gb" makes all of the buoyancy implicit, also its horizontal part under rotation. "gbis" does both.
 */
export type Form = (typeof FORMS)[number];

/** An atmosphere by levels, between which it is linear. `readSounding` makes one from a file. */
export interface Sounding {
  /** In metres, rising. */
  readonly heights: readonly number[];
  /** Potential temperature in K, and the eastward and northward wind in m/s. */
  readonly theta: readonly number[];
  readonly u: readonly number[];
  readonly v: readonly number[];
  /** The mixing ratio of water vapour in kg/kg, if it is known. */
  readonly vapour?: readonly number[];
  /** In Pa, at the first height. */
  readonly pressure: number;
}

/** The balanced state that the model departs from, as numbers or formulas in the height z. */
export interface AmbientOptions {
  /** Potential temperature; 300 K by default. */
  theta?: number | string;
  /** N in 1/s, which makes θ rise from its value at the bottom of the grid. */
  buoyancyFrequency?: number;
  u?: number | string;
  v?: number | string;
  /** In Pa at the bottom of the grid; 100,000 by default. */
  pressure?: number;
}

/** `tolerance` bounds δt times the divergence: 1e-7 by default, or 1e-5 in f32. `restart` is 2 by default. */
export interface PressureOptions extends SolverOptions {
  /**
   * With "physical", the tolerance is a share of the flow's own scale: by default 1e-5 of the
   * smaller of the Courant and Lipschitz numbers, or in compressible flow 1e-3 of δt times the true divergence.
   */
  stopping?: (typeof STOPPING_RULES)[number];
  /** Adds the variable `residual`: the root mean square over all steps of what the solver left. */
  keepResidual?: boolean;
}

export interface AllScaleOptions {
  /** "anelastic" by default. */
  equations?: Equations;
  /** "ref" by default. */
  form?: Form;
  /** Passes over the lagged terms and the pressure solve in a step. 1 by default. */
  outerIterations?: number;
  ambient?: AmbientOptions;
  /** Instead of `ambient`. */
  sounding?: Sounding;
  /** The height of the ground: a number, a formula in x and y, or an array with x fastest. The grid's bottom by default. */
  terrain?: number | string | ArrayLike<number>;
  /** The ratio of the spacing of levels at the lid to that at the ground. 1 by default. */
  stretch?: number;
  /** Departures from the ambient state, in K, m/s and Pa. In a formula z is the true height. */
  initial?: { theta?: FieldInput; u?: FieldInput; v?: FieldInput; w?: FieldInput; pressure?: FieldInput };
  /** By default the initial wind is made to flow round the terrain. */
  start?: (typeof STARTS)[number];
  /** Passive tracers by name, as amounts per mass of air. */
  tracers?: Readonly<Record<string, FieldInput>>;
  /** 9.81 m/s² by default. */
  gravity?: number;
  /** f in 1/s. */
  coriolis?: number;
  /** Layers under the lid and along the sides, in metres, where departures decay at up to `rate` per second. */
  absorber?: { top?: number; sides?: number; rate: number };
  /** In m²/s, for momentum, heat and tracers. */
  viscosity?: number;
  /** Smagorinsky's constant, about 0.2. Off by default. */
  smagorinsky?: number;
  solver?: PressureOptions;
  scheme?: Omit<SchemeOptions, "divergentFlow">;
  define?: Definitions;
}

export const ALL_SCALE_KEYS = [
  ...["equations", "form", "outerIterations", "ambient", "sounding", "terrain", "stretch", "initial", "start", "tracers"],
  ...["gravity", "coriolis", "absorber", "viscosity", "smagorinsky", "solver", "scheme", "define"],
] as (keyof AllScaleOptions)[];
