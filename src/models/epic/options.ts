import type { Duration } from "../../base/duration.js";
import type { PlanetOptions } from "../../physics/planet.js";
import type { HydrostaticOptions } from "../hydrostatic/options.js";

/** @internal The first of each is the default. */
export const EPIC_CHOICES = {
  bottom: ["solid", "gas"],
  spacing: ["mixed", "pressure", "log-pressure"],
  stepper: ["adams-bashforth", "leapfrog"],
  vertical: ["exact", "direct"],
  thetaAdvection: ["third-order", "upwind"],
} as const;

/** A planet that may be oblate, and may have no ground. */
export interface EpicPlanet extends PlanetOptions {
  /** `radius` is then the equator's, and latitudes are planetographic. */
  polarRadius?: number;
  /** A "solid" ground, or the "gas" of a giant planet, whose geopotential balances the abyssal wind. */
  bottom?: "solid" | "gas";
}

/** The longitude-latitude grid of `epic`. */
export interface EpicGrid {
  /** In metres, 480 km by default. */
  spacing?: number;
  /** Instead: cells round a circle, and rows. */
  longitudes?: number;
  latitudes?: number;
  /** The edges of a sector in degrees. It is periodic in longitude, and has a wall at any edge but a pole. */
  lon?: readonly number[];
  lat?: readonly number[];
  /** 24 by default. */
  layers?: number;
}

/** The undisturbed interfaces, and the coordinate ζ. Pressures are in hPa. */
export interface EpicLevels {
  /** Even in "pressure" or "log-pressure", or "mixed": the first, with the top layer halved again and again. */
  spacing?: "mixed" | "pressure" | "log-pressure";
  top?: number;
  /** Instead, from the top down. */
  interfaces?: readonly number[];
  /** How many layers follow the bottom alone. By default those in the lowest tenth of the mass, and at least one. */
  sigmaLayers?: number;
  /** ζ₀ and ζ₁ in K. By default 0.8 of the coldest θ above those layers, and what keeps ζ₀ + (ζ₁ - ζ₀) σ under 0.9 θ. */
  zeta0?: number;
  zeta1?: number;
  /** How fast ζ turns into θ above them; 50 by default. */
  alpha?: number;
}

/** T(p) at one latitude. */
export interface PlanetSounding {
  /** In hPa. */
  pressure?: readonly number[];
  /** In K: one for each pressure, or a formula in `pressure`. */
  temperature: readonly number[] | number | string;
  /** By default the middle of the grid. */
  lat?: number;
}

/** An eastward wind in m/s, with which the sounding is brought into gradient balance. */
export interface ZonalWind {
  /** A table, through which a smooth curve is laid. */
  lat?: readonly number[];
  speed?: readonly number[];
  /** A formula in `lat`, `pressure` and the table's `u`. */
  u?: number | string;
  /** Under a gas giant's lowest layer: a formula in `lat` and that wind's `u` at the bottom, which is the default. */
  abyssal?: number | string;
}

/** A streamfunction that is added to the first state. */
export interface EpicVortex {
  lon: number;
  lat: number;
  /** Its eastward and northward semi-axes in metres. */
  size: readonly number[];
  /** ΔM in m²/s², or else the greatest geostrophic speed in m/s. An anticyclone has either above 0. */
  amplitude?: number;
  speed?: number;
  /** A formula in `r`, the distance from the centre in semi-axes; "exp(-r^2)" by default. */
  profile?: string;
  /** A Gaussian round a pressure in hPa, `depth` scale heights thick; or else a weight for each layer from the top. */
  pressure?: number;
  depth?: number;
  weights?: readonly number[];
}

/** The stepper and the damping of `epic`. */
export interface EpicDynamics {
  stepper?: "adams-bashforth" | "leapfrog";
  /** The leapfrog's time filter; 0.06 by default. */
  asselin?: number;
  /** ζ̇ from the "exact" change of pressure (the default), or by the "direct" formula of the paper. */
  vertical?: "exact" | "direct";
  /** Of θ in the σ layers: "third-order" (the default), or the paper's "upwind". */
  thetaAdvection?: "third-order" | "upwind";
  /** The least mass of a layer, as a share of its first mean; 0.02 by default. */
  floor?: number;
  /** Of the hyperviscosity: 2, 4, 6 or 8 (the default). */
  order?: number;
  /** In units of 2^(8 - n) Δyⁿ / (2400 Δt), 0.5 by default; or else its `viscosity` in mⁿ/s. */
  hyperviscosity?: number;
  viscosity?: number;
  /** Gives it to the mass, θ and the tracers too. By default unless there is terrain, whose imprint on the mass it would wear down. */
  smoothScalars?: boolean;
  /** In units of Δy² / (30 Δt); 0.5 by default. */
  divergenceDamping?: number;
  /** The top layers in which winds relax to their zonal mean, and the time that this takes in the highest; 1d by default. */
  spongeLayers?: number;
  spongeTime?: Duration;
}

/** The detached-eddy model of Spalart and Allmaras. Without this table it runs only under Held-Suarez forcing, once an hour. */
export interface EpicTurbulence {
  /** True by default, once there is such a table. */
  enabled?: boolean;
  /** The molecular one in m²/s; 1.5e-5 by default. */
  viscosity?: number;
  /** Of a solid ground, in metres. Without it the ground is slippery, and drag is left to the physics. */
  roughness?: number;
  /** The time between calls; every step by default. */
  interval?: Duration;
}

export interface EpicOptions extends HydrostaticOptions {
  planet?: EpicPlanet;
  grid?: EpicGrid;
  levels?: EpicLevels;
  sounding?: PlanetSounding;
  wind?: ZonalWind;
  vortices?: readonly EpicVortex[];
  dynamics?: EpicDynamics;
  turbulence?: EpicTurbulence;
}
