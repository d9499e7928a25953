import type { Duration } from "../../base/duration.js";
import type { FieldReader } from "../../grid/field-reader.js";
import type { SolverOptions } from "../../numerics/elliptic/options.js";
import type { Definitions, FieldInput } from "../../numerics/formula/scope.js";
import type { SchemeOptions } from "../../numerics/mpdata/scheme.js";
import type { SandOptions } from "../../physics/sand-options.js";

export const EQUATIONS = ["boussinesq", "anelastic", "pseudo-incompressible", "compressible", "acoustic"] as const;
export const FORMS = ["ref", "gb", "is", "gbis"] as const;
export const STOPPING_RULES = ["absolute", "physical"] as const;
export const STARTS = ["potential-flow", "as-given"] as const;
export const ATMOSPHERES = ["ullrich", "jablonowski", "weisman-klemp"] as const;
export const MAP_KINDS = ["smooth", "nest"] as const;
export const BUOYANCIES = ["implicit", "explicit"] as const;
export const STRESSES = ["levels", "full"] as const;
export const MIXING_SCHEMES = ["forward", "trapezoidal"] as const;
export const TRANSPORTS = ["mpdata", "semi-lagrangian"] as const;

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

/**
 * The balanced state that the model departs from, as numbers or formulas in the height z. On a sphere they hold on the
 * equator, u falls as the cosine of latitude, and θ follows from the balance.
 */
export interface AmbientOptions {
  /** Instead of the rest: a baroclinic jet on the sphere, or a storm's sounding. */
  atmosphere?: (typeof ATMOSPHERES)[number];
  /** Potential temperature; 300 K by default. */
  theta?: number | string;
  /** N in 1/s, which makes θ rise from its value at the bottom of the grid. */
  buoyancyFrequency?: number;
  u?: number | string;
  v?: number | string;
  /** The mixing ratio in kg/kg, for moist air. */
  vapour?: number | string;
  /** In Pa at the bottom of the grid; 100,000 by default. */
  pressure?: number;
}

/** `tolerance` bounds δt times the divergence: 1e-7 by default, or 1e-5 in f32. `restart` is 2 by default, or 4 on a sphere. */
export interface PressureOptions extends SolverOptions {
  /**
   * With "physical", the tolerance is a share of the flow's own scale: by default 1e-5 of the
   * smaller of the Courant and Lipschitz numbers, or in compressible flow 1e-3 of δt times the true divergence.
   */
  stopping?: (typeof STOPPING_RULES)[number];
  /** Adds the variable `residual`: the root mean square over all steps of what the solver left. */
  keepResidual?: boolean;
}

/** Gathers the nodes of an axis round a centre. Formulas in t move them. */
export interface Refinement {
  /** "smooth" by default. A "nest" has one even spacing inside, and another outside. */
  kind?: (typeof MAP_KINDS)[number];
  /** The even spacing over that at the centre. */
  refinement: number | string;
  /** In the axis's own units; its middle by default. */
  centre?: number | string;
  /** A nest's share of the nodes; 0.3 by default. */
  nodes?: number;
}

/**
 * For x or longitude, and y or latitude. A formula gives the true coordinate from the two even ones and t. An array has it
 * for each column, with x fastest.
 */
export type GridMap = Partial<Record<"x" | "y", Refinement | string | ArrayLike<number> | FieldReader>>;

/** Draws the air toward a target, where a rate is above 0. In a formula z is the true height. */
export interface RelaxationOptions {
  /** Per second, for the wind. */
  rate?: FieldInput;
  /** For θ; `rate` by default. */
  thetaRate?: FieldInput;
  /** The targets in m/s and K, which may change in time; the ambient state by default. */
  u?: FieldInput;
  v?: FieldInput;
  w?: FieldInput;
  theta?: FieldInput;
}

export interface AllScaleOptions {
  /** "anelastic" by default. */
  equations?: Equations;
  /** "ref" by default. */
  form?: Form;
  /** "implicit" by default. "explicit" carries the whole θ, and needs steps under 1 / N. */
  buoyancy?: (typeof BUOYANCIES)[number];
  /** N² / g in 1/m of a base state for anelastic flow, whose θ divides the buoyancy and whose density weighs the flow. By default that is the ambient state. */
  baseStability?: number;
  /** Passes over the lagged terms and the pressure solve in a step. 1 by default, and 2 with a magnetic field. */
  outerIterations?: number;
  ambient?: AmbientOptions;
  /** Instead of `ambient`. */
  sounding?: Sounding;
  /** The height of the ground: a number, a formula in x, y and t, an array with x fastest, or a reader of one. The grid's bottom by default. */
  terrain?: number | string | ArrayLike<number> | FieldReader;
  /** The height of the lid, as a formula in x, y and t. The grid's top by default. */
  lid?: number | string;
  map?: GridMap;
  /** Makes the terrain sand down to `floor`, a height like it; by default its lowest point. */
  sand?: SandOptions & { floor?: number | string | ArrayLike<number> };
  /** The ratio of the spacing of levels at the lid to that at the ground. 1 by default. */
  stretch?: number;
  /** Departures from the ambient state, in K, m/s, Pa and kg/kg. In a formula z is the true height. */
  initial?: { theta?: FieldInput; u?: FieldInput; v?: FieldInput; w?: FieldInput; pressure?: FieldInput; vapour?: FieldInput };
  /** By default the initial wind is made to flow round the terrain. */
  start?: (typeof STARTS)[number];
  /** Passive tracers by name, as amounts per mass of air. */
  tracers?: Readonly<Record<string, FieldInput>>;
  /** 9.81 m/s² by default. */
  gravity?: number;
  /** In a box: f in 1/s. */
  coriolis?: number;
  /** On a sphere: Ω in 1/s; the Earth's by default. */
  rotation?: number;
  /** On a sphere: lets the radius grow with height, with the forces that go with that. */
  deep?: boolean;
  /** On a sphere: the heating and friction of Held and Suarez 1994. */
  heldSuarez?: boolean;
  /** Carries vapour, cloud and warm rain. */
  moist?: boolean;
  /** The field at the start in tesla, and μ in H/m; that of a vacuum by default. */
  magnetic?: { x?: FieldInput; y?: FieldInput; z?: FieldInput; permeability?: number };
  /**
   * Layers where departures decay at up to `rate` per second, in metres: under the lid, round the poles of a sphere, and
   * along the sides of a box, or its open ones if it has any.
   */
  absorber?: { top?: number; poles?: number; sides?: number; rate: number };
  relaxation?: RelaxationOptions;
  /** In m²/s, for momentum, heat and tracers. */
  viscosity?: number;
  /** Smagorinsky's constant, about 0.2. Off by default. */
  smagorinsky?: number;
  /** Mixing is a diffusion along the "levels" by default. In a box, "full" takes true gradients and the symmetric stress. */
  stress?: (typeof STRESSES)[number];
  /** "forward" by default. "trapezoidal" is of second order in time, costs three times as much, and halves the step that mixing allows. */
  mixingScheme?: (typeof MIXING_SCHEMES)[number];
  /** The drag coefficient of the ground, which is free-slip without it. */
  surfaceDrag?: number;
  /** Adds means over x and over the time from this on. */
  averageFrom?: Duration;
  solver?: PressureOptions;
  /** With the method "semi-lagrangian", `nonoscillatory` bounds its interpolation. */
  scheme?: Omit<SchemeOptions, "divergentFlow"> & { method?: (typeof TRANSPORTS)[number] };
  define?: Definitions;
}

export const ALL_SCALE_KEYS = [
  ...["equations", "form", "outerIterations", "ambient", "sounding", "terrain", "stretch", "initial", "start", "tracers"],
  ...["gravity", "coriolis", "absorber", "viscosity", "smagorinsky", "solver", "scheme", "define"],
  ...["lid", "map", "sand", "rotation", "deep", "heldSuarez", "moist", "magnetic", "surfaceDrag", "averageFrom", "relaxation", "stress", "mixingScheme", "buoyancy", "baseStability"],
] as (keyof AllScaleOptions)[];
