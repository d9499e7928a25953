// What TypeScript and the kernels of physics agree on.

/** Tetens's formula as Klemp and Wilhelmson (1978) use it: q = (scale / p) exp(rate (T - melting) / (T - offset)), in Pa and K. */
export const TETENS_SCALE: f64 = 380;
export const TETENS_RATE: f64 = 17.27;
export const TETENS_MELTING: f64 = 273;
export const TETENS_OFFSET: f64 = 36;

/** The addresses of the fields of warm rain. */
export enum RainSlot {
  Density,
  GroundDensity,
  Mass,
  Thickness,
  Exner,
  Theta,
  Vapour,
  Cloud,
  Rain,
  Fallen,
  Size,
}

/** The addresses of the fields of saltation. */
export enum SaltationSlot {
  U,
  V,
  W,
  /** The height of that wind above the ground. */
  Level,
  SlopeX,
  SlopeY,
  FluxX,
  FluxY,
  Size,
}

/** Held and Suarez (1994): temperatures in K, and rates per day. */
export const FORCED_EQUATOR: f64 = 315;
export const FORCED_CONTRAST: f64 = 60;
export const FORCED_STABILITY: f64 = 10;
export const FORCED_STRATOSPHERE: f64 = 200;
export const FORCED_LAYER_TOP: f64 = 0.7;
export const FORCED_RATE_ALOFT: f64 = 0.025;
export const FORCED_RATE_AT_GROUND: f64 = 0.25;
