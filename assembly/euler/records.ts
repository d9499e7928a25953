// What TypeScript and the kernels of the Euler equations agree on. Vectors are stored as x, up, y, so that two
// dimensions use the start of what three use. Kernels are copied for their number of `fields`, which is 4 or 5.

export const GAMMA: f64 = 1.4;

/** The fields of a state. Density and energy are departures from the base state, and the energy includes ρ g z. */
export enum Conserved {
  Density,
  Energy,
  MomentumX,
  MomentumUp,
  MomentumY,
  Size,
}

/** Those of a hexahedron, and the coefficients of degree 4 in three dimensions. */
export const MOST_STENCILS = 7;
export const MOST_TERMS = 34;

/** Each vector of cells, which are alike in their numbers of faces and stencils, has a row of these words. */
export enum BatchSlot {
  Faces,
  Stencils,
  /** The word at which its links start: to the cells, to those beyond each face, and to the members of each stencil. */
  Links,
  /** Where its states at the Gauss points go, face by face. */
  Values,
  /** A `FrameRow` for each face. */
  Frames,
  /** The matrix from coefficients to the Gauss points of each face. */
  Basis,
  /** For each stencil, its number of members and its matrix from their differences to coefficients. */
  Fits,
  Size = Fits + 2 * MOST_STENCILS,
}

export enum WenoSlot {
  Batches,
  Links,
  Terms,
  /** On one face. */
  Points,
  /** Distance between the fields of a state. */
  FieldStep,
  Characteristic,
  /** The vector of the scratch at which a `FrozenSlot` row for each face starts. Hanging nodes give a cell any number of faces. */
  Frozen,
  Scratch,
  ScratchSize,
  Size,
}

/** The gas midway between two cells. */
export enum FrozenSlot {
  VelocityX,
  VelocityUp,
  VelocityY,
  /** ½ u² */
  Kinetic,
  Sound,
  /** 1 / 2a and (γ - 1) / 2a² */
  PerMomentum,
  PerEnergy,
  Size,
}

/** A thread's scratch, in vectors. Polynomials hold all fields of one coefficient, then of the next. */
export enum WenoScratch {
  Epsilon,
  CentralWeight,
  Mean,
  Weights = Mean + Conserved.Size,
  Blend = Weights + MOST_STENCILS * Conserved.Size,
  Polynomials = Blend + MOST_TERMS * Conserved.Size,
  Waves = Polynomials + MOST_STENCILS * MOST_TERMS * Conserved.Size,
  Differences = Waves + MOST_STENCILS * MOST_TERMS * Conserved.Size,
}

/** The base state at a place, and the normal of a face there. Two dimensions end before `NormalY`. */
export enum FrameRow {
  BaseDensity,
  BasePressure,
  Geopotential,
  NormalX,
  NormalUp,
  NormalY,
  /** Two tangents follow, of three components each. */
  Tangents,
  Size = Tangents + 6,
}

export enum FluxSlot {
  /** For each face, links to the states on its left and its right, and to those two cells. A wall has its cell on both sides. */
  Links,
  /** For each face: -1 at a wall and otherwise 1; then for each Gauss point its area, and a `FrameRow` without tangents. */
  Rows,
  Points,
  Values,
  FieldStep,
  /** The flux of each field, and after them the number of states that fell back to a cell's mean. */
  Fluxes,
  FluxStep,
  Scratch,
  ScratchSize,
  Size,
}

/** The gas on one side of a Gauss point. */
export enum GasSlot {
  Density,
  /** The departure from the base state. */
  Pressure,
  /** Without ρ g z. */
  Energy,
  Sound,
  Normal,
  VelocityX,
  VelocityUp,
  VelocityY,
  Size,
}

export enum CellSlot {
  Starts,
  Faces,
  Signs,
  PerVolume,
  FieldStep,
  Fluxes,
  FluxStep,
  Fallbacks,
  /** Means over the cell. */
  BaseDensity,
  BasePressure,
  Geopotential,
  /** Of the inscribed circle or sphere. */
  PerRadius,
  Size,
}
