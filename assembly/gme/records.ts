// What TypeScript and the kernels of GME agree on. Lanes run along a row of a diamond, and a row holds all its levels.

/** Rows and columns of copies round a patch. */
export const RIM = 2;
/** Neighbours in the order (1, 0), (0, 1), (-1, 1), (-1, 0), (0, -1), (1, -1). */
export const SPOKES = 6;
/** Kernels take vertical modes so many at a time. */
export const MODE_GROUP = 5;

export enum DiamondSlot {
  Levels,
  /** Distances between the levels of a row, which is also that between rows of the surface, and between rows. */
  LevelStep,
  RowStep,
  /** A table of `RowSlot` for every row, and one of the rows that hold own nodes. Those are the work items. */
  Rows,
  OwnRows,
  Scratch,
  ScratchSize,
  /** Distances to the neighbours, with the first again at the end. */
  Neighbours,
}

export enum RowSlot {
  /** Laid out as the levels of a row are, by `Weight`. */
  Weights,
  /** The length of the patch's own part of a row, in whole vectors, and its number of nodes. */
  Span,
  Nodes,
  /** Of its first own node, from 0 to 2. */
  Colour,
  /** Beside a pentagon one copy has a neighbour that no fixed offset reaches. Its place in the row or 0, and the neighbour's in the row before. */
  Odd,
  OddNeighbour,
  Size,
}

/** Those that are 6 apart have one entry for each neighbour. */
export enum Weight {
  East = 0,
  North = 6,
  Laplacian = 12,
  /** Divergence is Σ (OfU u + OfV v), with the winds in their own frames. */
  OfU = 18,
  OfV = 24,
  /** The Laplacian's weights, times the cosine and the sine that turn a neighbour's wind into the home frame. */
  TurnedCos = 30,
  TurnedSin = 36,
  HomeOfU = 42,
  HomeOfV,
  LaplacianSum,
  OddLaplacian,
  OddCos,
  OddSin,
  Coriolis,
  /** The largest wavenumber that the gradient returns. */
  Wavenumber,
  /** 1 where the neighbours run anticlockwise, and else -1. */
  Hand,
  /** In metres in the home frame. */
  SpokeX = 51,
  SpokeY = 57,
  Cos = 63,
  Sin = 69,
  /** One over twice the area of the triangle from this spoke to the next. */
  PerArea = 75,
  Size = 81,
}

/** Three time levels, each with these fields. */
export enum Unknown {
  U,
  V,
  Temperature,
  Pressure,
  Size,
}

export enum LeapSlot {
  Old = 0,
  Now = 4,
  Next = 8,
  /** Specific humidity, or 0. */
  Vapour = 12,
  Ground,
  /** ∇⁴ of the reference temperature. */
  Reference,
  /** Gets η̇ ∂p/∂η under each layer, unless it is 0. */
  Descent,
  /** Gets the vertical Courant number of one second, for each column. */
  Crossing,
  /** Cells by `LayerCell`, and doubles by `GasConstant`. */
  Layers,
  Gas,
  /** Cells by `ModeCell`: for each group of modes, those of every level and then of the surface. */
  Projections,
  ModeGroups,
  /** Three planes for each mode: all for u, then for v, then for P. After the solve, those for u hold d and those for P hold π. */
  Planes,
  /** What the physics added to the temperature after the last step, or 0. */
  Heating,
  Size,
}

export enum GasConstant {
  Dry,
  Virtual,
  PerHeatCapacity,
  Size,
}

/** An interface lies at A + B ps. */
export enum LayerCell {
  TopA,
  TopB,
  BottomB,
  ThicknessA,
  ThicknessB,
  /** ΔB as ∇ln p takes it. */
  SlopeB,
  /** Whether δ and α depend on ps. Otherwise they are these. */
  Varies,
  Delta,
  Alpha,
  Size,
}

/** Each has an entry for every mode of a group. */
export enum ModeCell {
  FromWind = 0,
  FromWarmth = 5,
  ToWind = 10,
  ToWarmth = 15,
  Size = 20,
}

/** The Helmholtz problems lie with their modes innermost, so that lanes run across modes. */
export enum HelmholtzSlot {
  Modes,
  NodeStep,
  Unknown,
  Forcing,
  /** One cell for each mode: τ²c², τc² and the relaxation factor. */
  Stiffness,
  Response,
  Relaxation,
  /** The same for each work item: the largest residual that a sweep met. */
  Residuals,
  Size,
}

export enum Clip {
  None,
  Positive,
  Monotone,
}

/** Rows of scratch, each with all levels. */
export const SCRATCH_ROWS = 38;
