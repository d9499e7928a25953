// What the blended model and its kernels agree on. Cell and node fields have the same strides, and a cell has the
// address of the node at its lower corner.

/** Bits of a kernel's variant. */
export enum Makeup {
  /** There is a wind along y, which a slice may have too. */
  Across = 1,
  Solid = 2,
  Box = 3,
  /** Θ̄ varies, so χ′ is carried apart from χ. */
  Stratified = 4,
  /** The result is added to another term. */
  Offset = 8,
}

/** The fields of a block of air. Between steps it holds P, ρ and the momenta, and within one P, χ = 1 / Θ, the wind and χ′. */
export enum Part {
  P,
  Chi,
  U,
  W,
  V,
  Anomaly,
  Size,
}

/** The block of an implicit step: P v before the pressure acts, and how it responds to the gradient of π′. */
export enum Response {
  U,
  W,
  V,
  Horizontal,
  Vertical,
  Size,
}

/** The doubles that start a model's table. A row of `Level` follows for each level. */
export enum Constant {
  /** τ, the length of an explicit or an implicit step. */
  Tau,
  Gravity,
  Coriolis,
  HeatCapacity,
  /** What multiplies the change of w in an implicit step: 0 in hydrostatic flow. */
  Inertia,
  /** What multiplies the vertical force in an explicit step. */
  ExplicitLift,
  /** What turns the sum of the differences along a cell's edges into a slope. */
  SlopeX,
  SlopeZ,
  SlopeY,
  Size,
}

/** The background in a level of cells, and at the nodes under them. */
export enum Level {
  Chi,
  ChiSlope,
  U,
  V,
  NodeP,
  /** ∂P/∂π */
  NodeCompliance,
  Size,
}

/** The preconditioner's doubles for a level of nodes, and for the cells over them. */
export enum ModeLevel {
  /** A half on a wall. */
  Volume,
  Diagonal,
  Horizontal,
  Vertical,
  Size,
}

export enum ModesSlot {
  Levels,
  /** The distance between planes, and the part of one that is worked on. */
  Step,
  Span,
  /** A table of `ModeLevel`. */
  Table,
}

/** A sweep along one axis. */
export enum PassSlot {
  Layout,
  Variant,
  Axis,
  /** For each thread: two sets of a row for each `Part`. */
  Scratch,
  ScratchSize,
  RowSize,
}
