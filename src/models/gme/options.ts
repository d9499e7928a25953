import type { HydrostaticOptions } from "../hydrostatic/options.js";

/** @internal */
export const COORDINATES = ["sigma", "hybrid"] as const;
/** @internal */
export const CLIPS = ["none", "positive", "monotone"] as const;
/** What interpolation is held to: nothing, 0 and above, or the range of the values round the point. */
export type GmeClip = "none" | "positive" | "monotone";

/** The columns and layers of `gme`. */
export interface GmeGrid {
  /** Along each edge of the icosahedron: a multiple of 4. There are 10 intervals² + 2 columns. */
  intervals?: number;
  /** Instead, in metres. By default 16 intervals, which on the Earth is 480 km. */
  spacing?: number;
  /** 20 by default. */
  layers?: number;
  /** With s = k / layers, interface k lies at s ps for "sigma" (the default), and at p₀ (s - s²) + s² ps for "hybrid". */
  coordinate?: "sigma" | "hybrid";
  /** Instead of those two: interfaces at a + b ps, from the top down. `a` is in Pa, and 0 by default. */
  a?: readonly number[];
  b?: readonly number[];
}

/** The diffusion and the semi-implicit step of `gme`. */
export interface GmeDynamics {
  /** K₄ in m⁴/s. By default 5.8e20 / intervals³ on the Earth. */
  diffusion?: number;
  /** The same for ps. By default a tenth of that rule. */
  pressureDiffusion?: number;
  /** The strength of the time filter; 0.05 by default. */
  asselin?: number;
  /** The weight of the new level in gravity waves, from 0.5 to 1. Under 0.75, the default, steps must be short. */
  implicitWeight?: number;
  /** How many vertical modes are implicit; 5 by default. */
  modes?: number;
  /** Of the air about which they are taken, in K; 300 by default. */
  referenceTemperature?: number;
  /** The fall in the residual of each Helmholtz problem; 1e-3 by default. */
  tolerance?: number;
  /** Of tracers; "monotone" by default. */
  clip?: GmeClip;
  /** Restores the global mass of air and of each tracer after every step. */
  fixer?: boolean;
}

export interface GmeOptions extends HydrostaticOptions {
  grid?: GmeGrid;
  dynamics?: GmeDynamics;
}
