// What TypeScript and EPIC's kernels agree on. A line is one level of a circle of latitude, and a row is all its levels.
// u lies on the eastern face of its cell, v on the northern face, vorticity between the two, and an interface under its layer.

/** At each end of a line, and of a rank's rows. */
export const GHOST_COLUMNS = 2;
export const GHOST_ROWS = 4;

/** A thread's scratch: planes as large as a row, and then single lines. */
export const EPIC_PLANES = 8;
export const EPIC_LINES = 8;

export enum EpicSlot {
  Levels,
  Longitudes,
  LineStep,
  RowStep,
  /** The first and the last row of the whole grid, which may lie far outside this rank's memory. */
  South,
  North,
  /** The interface on top of the σ layers. */
  Seam,
  /** Doubles, by `Ring` for each row, by `Level` for each level, and by `EpicConstant`. */
  Rings,
  Layers,
  Constants,
  Scratch,
  ScratchSize,
  /** Addresses, by `Held`. */
  Fields,
}

export enum Held {
  /** g h Δζ, in Pa. */
  Thickness,
  Theta,
  U,
  V,
  /** The first two after the horizontal transport. */
  Carried,
  CarriedTheta,
  /** The change of θ that physics has made and the dynamics has not yet taken in. */
  Heating,
  /** The mass that rose through each interface in the step, in Pa. */
  Upward,
  /** On interfaces: p, σ and g̃. */
  Pressure,
  Sigma,
  Share,
  /** In layers. */
  Geopotential,
  Exner,
  LayerTheta,
  Kinetic,
  Pv,
  /** Mass fluxes for the Coriolis force. During the transport they hold the air's 1 - γ, for its tracers. */
  EastFlux,
  NorthFlux,
  /** Of the surface. */
  Ground,
  WaveSpeed,
  Size,
}

/** In SI units. */
export enum Ring {
  Area,
  /** Between the centres of a row, and the length of an eastern face. */
  Dx,
  Height,
  /** Of the northern face: its length, which is 0 at a wall, and the distance across it. */
  Opening,
  Dy,
  /** What the winds on the northern and the southern face count for at the centre. */
  NorthWeight,
  SouthWeight,
  /** Of the north-eastern corner. */
  CornerArea,
  Coriolis,
  /** 1 where that corner is a pole. */
  Pole,
  /** The Courant number of a second, for a speed of 1 m/s: of gravity waves, and of u. */
  WaveRate,
  ZonalRate,
  /** The meridional hyperviscosity of centres and of faces: a weight for each row from 4 south to 4 north. */
  Smoothing,
  FaceSmoothing = Smoothing + 9,
  Size = FaceSmoothing + 9,
}

export enum Level {
  /** ζ - ζ_σ on the interface and in the layer, and the layer's Δζ. */
  Zeta,
  LayerZeta,
  Span,
  /** Of an interface of the σ region. */
  Sigma,
  /** The least thickness. */
  Floor,
  /** How far the layer's θ lies from that of its bottom toward that of its top. */
  ThetaWeight,
  /** How far the hydrostatic equation takes the layer's θ in place of that of its interfaces. */
  Isentropic,
  /** The sponge's rate. */
  Sponge,
  Size,
}

export enum EpicConstant {
  Kappa,
  HeatCapacity,
  Gravity,
  Virtual,
  TopPressure,
  TopTheta,
  SeamSigma,
  SeamZeta,
  /** ζ₁ - ζ₀ */
  Slope,
  Alpha,
  /** 1 / (1 - exp(-α (1 - σ_σ))) */
  Norm,
  Size,
}

/** Bits that choose the vertical scheme. */
export enum Vertical {
  /** ζ̇ by eq. 2.22, carried by Hsu and Arakawa's scheme, with θ diagnosed in layers too. */
  Direct = 1,
  /** θ of the σ region by first-order upwind differences. */
  Upwind = 2,
}

export enum Cargo {
  Air,
  /** Air that leaves its 1 - γ behind. */
  Leading,
  Tracer,
}

export enum FilterSlot {
  Radices,
  Roots,
  /** Doubles for each wavenumber m: sin²(m Δλ / 2), and its power for the hyperviscosity. */
  Modes,
  Scratch,
  ScratchSize,
}

/** The fields of one wind's step. */
export enum WindSlot {
  Next,
  /** Adams-Bashforth's two tendencies, or the leapfrog's last pressure force and its wind of a step ago. */
  Last,
  Older,
  Size,
}

export enum EddySlot {
  /** ν̃, and the wind at centres. */
  Eddy,
  U,
  V,
  /** ν + ν_t */
  Viscosity,
  /** Of momentum and tracers through interfaces, and of θ through layers: what is exchanged in the call, in Pa. */
  Exchange,
  HeatExchange,
  /** Of the surface: the ground's drag, as a share of the lowest layer's wind. */
  Drag,
  /** 1 over a solid ground. */
  Walled,
  Size,
}

export enum Stirred {
  Tracer,
  Wind,
  Theta,
}

/** Of Spalart and Allmaras (1992): κ, c_b1, c_b2, σ and c_w1. */
export const VON_KARMAN: f64 = 0.41;
export const PRODUCTION: f64 = 0.1355;
export const GRADIENT_GAIN: f64 = 0.622;
export const DIFFUSION_DIVISOR: f64 = 2.0 / 3.0;
export const WALL_DESTRUCTION: f64 = PRODUCTION / (VON_KARMAN * VON_KARMAN) + (1 + GRADIENT_GAIN) / DIFFUSION_DIVISOR;
