import { finite, refuse } from "../../base/validate.js";
import type { SolverOptions } from "../../numerics/elliptic/options.js";
import type { Definitions, FieldInput } from "../../numerics/formula/scope.js";
import type { AmbientOptions, Sounding } from "../all-scale/options.js";

export const RETURN_PRESSURES = ["half", "full"] as const;
export const FLUX_METHODS = ["predictor", "iterated"] as const;

/** A switch to pseudo-incompressible flow and back, which sheds sound. */
export interface BlendingOptions {
  /** Whether the run begins with one. It does by default, unless `initial.pressure` is given. */
  start?: boolean;
  /** The pseudo-incompressible steps of a switch; 1 by default. */
  steps?: number;
  /** Further steps over which α rises evenly; none by default. */
  ramp?: number;
  /** The pressure that the flow returns with: that of one more half step (the default), or that of the last full step. */
  pressure?: (typeof RETURN_PRESSURES)[number];
}

/** How the advecting flux P v at the middle of a step is found. */
export interface FluxOptions {
  /** By an implicit half step (the default), or as the mean of the old and the new flux, by iteration. */
  method?: (typeof FLUX_METHODS)[number];
  /** The change of the Courant number at which the iteration ends: 1e-6 by default, or 1e-4 in f32. */
  tolerance?: number;
  /** 30 by default. */
  maxIterations?: number;
}

export interface BlendedOptions {
  /** The hydrostatic background. Rotation takes its wind to be geostrophic. */
  ambient?: Pick<AmbientOptions, "theta" | "buoyancyFrequency" | "u" | "v" | "pressure">;
  /** Instead of `ambient`. Its vapour is not used. */
  sounding?: Sounding;
  /** Departures from the background at the cells, in K, m/s and Pa. */
  initial?: Partial<Record<"theta" | "u" | "v" | "w" | "pressure", FieldInput>>;
  /** Removes the divergence of P times the initial departure of the wind. */
  project?: boolean;
  /** From 0, pseudo-incompressible, to 1, compressible, which is the default. Sound travels at c / √α. */
  alpha?: number;
  /** Drops the vertical acceleration. The background must be stable. */
  hydrostatic?: boolean;
  /**
   * Of the vertical acceleration where α > 0, from 0, trapezoidal, to 1, backward. It damps vertical sound, which
   * would grow in long steps. By default it rises from 0 at N Δt = 0.5 to 1 at 5.5.
   */
  offCentring?: number;
  /** 9.81 m/s² by default. */
  gravity?: number;
  /** f in 1/s. */
  coriolis?: number;
  /** R, 287 J/(kg K) by default, and γ = cp / cv, 1.4 by default. */
  gasConstant?: number;
  gamma?: number;
  blending?: BlendingOptions;
  flux?: FluxOptions;
  /** `tolerance` bounds the error in half a step's relative change of P: 1e-10 by default, or 1e-6 in f32. */
  solver?: Pick<SolverOptions, "method" | "restart" | "tolerance" | "maxIterations">;
  /** Places by name, as x and z or as x, y and z. The pressure is followed at the node nearest to each. */
  probes?: Readonly<Record<string, readonly number[]>>;
  /** Takes the same steps in pseudo-incompressible flow too, and measures the probes against that. */
  reference?: boolean;
  define?: Definitions;
}

/** @internal */
export const BLENDED_KEYS = ["ambient", "sounding", "initial", "project", "alpha", "hydrostatic", "offCentring", "gravity", "coriolis", "gasConstant", "gamma", "blending", "flux", "solver", "probes", "reference", "define"] as const;

/** @internal */
export const checkShare = (option: string, value: number): number => (finite(option, value) >= 0 && value <= 1 ? value : refuse(option, value, "from 0 to 1"));
