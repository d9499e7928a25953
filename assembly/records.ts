// What TypeScript and the kernels agree on: the slots of records in memory, and the values of their flags.
// Kernels name a grid's axes by their place in memory. Inner is contiguous; a 2-D grid adds outer, a 3-D grid middle.

/** Ghost cells at each end of every axis: enough for a donor-cell pass followed by a limited third-order one. */
export const HALO = 4;

/** The most cells of a row that make one work item. Sums are taken item by item, so it fixes their order. */
export const SEGMENT = 1024;

/** Cells in one work item of a kernel that ignores the shape of the grid. */
export const BLOCK = 256;

export enum LayoutSlot {
  Dimensions,
  OuterCells,
  MiddleCells,
  InnerCells,
  OuterStep,
  MiddleStep,
  /** Distance between the components of a vector field, which are stored inner, outer, middle. */
  ComponentStep,
  /** A bit for each entry of `Edges`, set where a rigid wall cuts the edge cells in half. */
  HalvedEdges,
  /** The `Edge` at the low and the high end of the inner, outer and middle axis. */
  Edges,
}

export enum Edge {
  /** The ghost cells mirror or repeat real ones, so a pass run on them gives the right answer. */
  Image,
  Open,
  Inflow,
}

/** A box of cells that is copied into the halo. */
export enum BoxSlot {
  Target,
  Source,
  OuterCells,
  MiddleCells,
  InnerCells,
  Factor,
  Size,
}

/** Bits of an MPDATA variant. The lowest two hold the number of dimensions. */
export enum Scheme {
  Dimensions = 3,
  Jacobian = 4,
  Gauge = 8,
  Divergent = 16,
  Absolute = 32,
  ThirdOrder = 64,
  /** The antidiffusive advector is stored, because another pass follows. */
  Keep = 128,
  Limited = 256,
  /** The sweep begins with the donor-cell pass. */
  Donor = 512,
  /** The sweep holds a corrective pass. */
  Corrective = 1024,
  /** The advector is the mass flux that has just changed G, so a uniform field stays uniform. */
  Advective = 2048,
  /** The one corrective pass stands for all later ones. */
  Recursive = 4096,
}

export enum SweepSlot {
  Layout,
  TileOuter,
  TileMiddle,
  TileInner,
  Scratch,
  ScratchSize,
  /** Distance between planes of scratch. */
  ScratchPlane,
}

/** Planes of scratch that a sweep needs besides one for each plane of its tile. */
export const SCRATCH_PLANES = 40;

export enum Reduction {
  Sum,
  Dot,
  Largest,
  LargestMagnitude,
  LargestDifference,
}

export enum Operation {
  Add,
  Subtract,
  Multiply,
  Divide,
  Min,
  Max,
  Below,
  Equal,
  Choose,
  Abs,
  Sqrt,
  Floor,
  Exp,
  Log,
  Sin,
  Cos,
  Atan,
}

/** An instruction is an `Operation` followed by a result and three operands, each an `Operand` and an address. */
export const INSTRUCTION_WORDS = 9;

export enum Operand {
  /** One vector that stands for every cell. */
  Uniform,
  /** A block of the thread's scratch. */
  Register,
  Field,
}

/** The zonal transport of the rows near the poles. */
export enum PolarSlot {
  /** A sweep over one row, its number of tiles, and its `Scheme`. */
  Sweep,
  Tiles,
  Variant,
  /** The boxes that fill the ends of one row, and their number. */
  Boxes,
  BoxCount,
  /** A table of row numbers, and one of the substeps that each takes. */
  Rows,
  Substeps,
  /** Distance between rows. */
  RowStep,
  /** For each of the rows: what left through its ends, in the units of the field. */
  Outflows,
  /** A row of scratch for each thread. */
  Scratch,
  ScratchSize,
}

/** Lines along one axis are copied to scratch this many at a time, side by side, so that lanes run across them. */
export const BUNDLE = 16;

export enum LinesSlot {
  /** A table of where each line starts, padded to whole bundles with repeats of the last. */
  Starts,
  /** A table of offsets along a line, in the order in which its cells are wanted, and their number. */
  Order,
  Length,
  Scratch,
  ScratchSize,
  Size,
}

export enum ThomasSlot {
  /** For each bundle: a row of `Factor` for each cell of a line, and then one for each cycle. */
  Factors = LinesSlot.Size,
  FactorsSize,
  /** How many closed chains of equal length a line holds. */
  Cycles,
}

/** Each is one value for each line of a bundle. */
export enum Factor {
  Pivot,
  Lower,
  Upper,
  /** The response to the last unknown of a cycle. */
  Coupling,
}

/** A recurrence across outer planes. */
export enum PlanesSlot {
  Planes,
  Reach,
}

export enum TransformSlot {
  /** Cells of a line; `LinesSlot.Length` counts those of its periodic extension. */
  Cells = LinesSlot.Size,
  /** A table of radices that ends with 0. */
  Radices,
  /** Doubles: the cosine and sine of each root of unity. */
  Roots,
  /** Doubles that mix entries k and -k before and after the Fourier transform, or 0. */
  Before,
  After,
}
