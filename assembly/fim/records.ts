// What TypeScript and FIM's kernels agree on. A column lies together from the top down, so lanes run down it and a
// neighbour needs no gather. Each cell keeps up to three of its edges, whose values are three fields of cells.

export const SIDES = 6;
export const KEPT_EDGES = 3;
/** A padded column has so many copies of its top above it, and at least as many of its ground below. */
export const PADDING = 4;

export enum FimSlot {
  Levels,
  /** Distances between columns, between padded columns, between the three fields of edges, and between rows of `Profiles`. */
  ColumnStep,
  PaddedStep,
  EdgeStep,
  ProfileStep,
  /** For each cell: words by `CellLink`, and reals by `CellWeight`. */
  Links,
  Weights,
  /** A row of levels for each `Profile`. */
  Profiles,
  /** Doubles, by `FimConstant`. */
  Constants,
  /** The highest interface at which Janjić's gradient is found: a multiple of 4, and past the last for none. */
  FirstIsobaric,
  Scratch,
  ScratchSize,
  /** Padded: Π and Φ on interfaces, and θ and half its slope in Π in layers. */
  Exner,
  Geopotential,
  PaddedTheta,
  HalfSlope,
  /** Of the surface: Σ Δp, and how far ps stands above that of the neighbours at the same height. */
  Masses,
  Peaks,
  /** Of edges: the mass that crosses in the step, and an antidiffusive flux. */
  Crossing,
  Correction,
  /** Scratch of transport. Momentum uses the same four under the names below. */
  Guess,
  Rise,
  Fall,
  Allowance,
  /** From here on fields trade their memory, and their addresses are written for each step. */
  Thickness,
  NewThickness,
  Theta,
  U,
  V,
  ULast,
  UOlder,
  VLast,
  VOlder,
  FluxLast,
  FluxOlder,
  Size,
  Bernoulli = FimSlot.Guess,
  Vorticity = FimSlot.Rise,
  RoughU = FimSlot.Fall,
  RoughV = FimSlot.Allowance,
}

/** Distances from the start of a field. A pentagon's sixth side leads to the cell itself, and has no weight. */
export enum CellLink {
  Neighbour = 0,
  Edge = 6,
  /** The neighbours' numbers. */
  Number = 12,
  /** For each kept edge: the cell beyond it, and the two that flank it. */
  Kept = 18,
  Size = 27,
}

export enum CellWeight {
  /** For each side: ±1 / area, by the way its edge points. */
  Outward = 0,
  /** The neighbour's weight in the line integral of a gradient. */
  East = 6,
  North = 12,
  /** Of the angle through which the neighbour's wind turns into this cell's frame. */
  Cosine = 18,
  Sine = 24,
  /** Twice the side's length over the area. */
  Contact = 30,
  PerSides = 36,
  Coriolis,
  PerSpacing,
  Ground,
  /** The cell's own weights in a gradient, which balance those of its neighbours. */
  OwnEast,
  OwnNorth,
  /** For each kept edge, a row by `EdgeWeight`. */
  Kept,
  Size = 78,
}

export enum EdgeWeight {
  /** Of u and v of four cells, in its length times its normal wind. */
  Winds = 0,
  /** Of the cell beyond and the two that flank it, in a value on the edge. */
  Shares = 8,
  /** 1 / (length × spacing) */
  PerRectangle = 11,
  Size,
}

export enum Profile {
  /** The share of Janjić's pressure gradient. */
  Isobaric,
  /** In m/s. */
  Damping,
  /** Per second. */
  Drag,
  Target,
  /** 1 / (the layer's target less that of the next one down). */
  PerTargetStep,
  /** The least thickness, from the ground and from the top. */
  LeastBelow,
  LeastAbove,
  /** The layer above's share in what fills a thin layer. */
  FromAbove,
  /** K Δt (θ above - θ below) / 2, and the weights of the coordinate of diffusion in the layer and on its top. */
  Diffusion,
  InterfaceWeight,
  Size,
}

export enum FimConstant {
  Top,
  Kappa,
  HeatCapacity,
  /** g / R */
  Lapse,
  Virtual,
  /** The pressure at which the least thicknesses would vanish, and 1 over its distance from the usual ps. */
  SigmaTop,
  PerSigmaDepth,
  Size,
}

/** Bits of the grid generator's options. The lowest two are a `Remapping`. */
export enum Regridding {
  Method = 3,
  Inflate = 4,
  ZigZag = 8,
  Diffuse = 16,
  /** Diffusion works in p^(1+κ). */
  DiffuseEnergy = 32,
  /** θ is remapped in p^(1+κ), and not in p^κ. */
  KeepEnergy = 64,
}

export enum Remapping {
  Constant,
  Linear,
  Parabolic,
}

/** The generator's scratch, where lanes run across columns. Each row has a vector for every interface. */
export enum Row {
  Old,
  New,
  OldExner,
  NewExner,
  Width,
  PerWidth,
  EdgeShare,
  PerTotal,
  Mean,
  Slope,
  Curve,
  /** Words: for each new layer, the first old one that it overlaps and the one after the last. */
  Ranges,
  /** From here on, three vectors for each overlap. */
  Pieces,
}
