// What TypeScript and the kernels on meshes agree on. Lanes run over neighbouring elements. Each vector of elements has
// one row in a table of weights and one in a table of links, so a kernel streams through both.

/** Elements in one work item: the lanes of the widest vector. */
export const GROUP = 4;

/** For each field of a Runge-Kutta stage: Sum = Summed + b tendency, and Next = Base + a tendency. */
export enum StageSlot {
  Input,
  Base,
  Summed,
  Sum,
  Next,
  Size,
}

export enum CarrySlot {
  /** The most sides of a cell, and the most cells in a fit besides its own. */
  Sides,
  Stencil,
  /** By cell, for each side: links to its edge and its neighbour, the sign of the normal, and the mass that leaves. */
  SideLinks,
  Signs,
  Outflows,
  /** By edge: links to its two cells, and in the plane of each its midpoint and half of its run. */
  Ends,
  Frames,
  Lengths,
  /** Not in rows. For each cell its stencil, and for each cell of that the weight of every moment. */
  Stencils,
  Fits,
  /** By edge: the `UpwindLink`s, and the weights g that all tracers share. */
  Upwind,
  Weights,
  /** Links to the cells that bound an edge or a slope, their number, and by cell the slope's weights and the corners. */
  Limits,
  LimitsWidth,
  Slopes,
  /** Fields on edges. */
  Normal,
  Tangential,
  Values,
  Low,
  High,
  /** Fields on cells: the mass before and after the step, and the limiters' scratch. */
  Mass,
  NewMass,
  Guess,
  Least,
  Most,
  Size,
}

export enum UpwindLink {
  Cell,
  Downwind,
  Fit,
  Stencil,
}

export enum WaterSlot {
  Sides,
  VertexLinks,
  VertexWeights,
  EdgeLinks,
  EdgeWeights,
  CellLinks,
  CellWeights,
  /** By edge: links to its two entries of `Forces`. */
  ForceLinks,
  /** Explicit Coriolis weights, for the form that is not a sum over cells. */
  DualLinks,
  DualWeights,
  /** Fields. `Forces` has a row for each cell, with an entry for each side. */
  PerSpacing,
  PerArea,
  Bottom,
  VertexPv,
  EdgePv,
  Flux,
  Forces,
  /** A vector for each side, for each thread. */
  Scratch,
  ScratchSize,
  Size,
}

/** Bits of the C-grid kernels' `form`. */
export enum WaterForm {
  PerotEnergy = 1,
  KiteCoriolis = 2,
  PerotCoriolis = 4,
}

/** The edges whose flux makes the Coriolis term of the dual triangles. */
export const DUAL_EDGES = 5;

export enum NodalSlot {
  Sides,
  Stencil,
  /** By edge: the nodes of its face value, their weights in D and Z and in G, and its normal and tangent times its length. */
  FaceLinks,
  FaceWeights,
  GradientWeights,
  FaceVectors,
  /** By node, for each side: its edge, and the sign and the outward normal times the length, over the area. */
  CellLinks,
  CellWeights,
  /** Distance between the three components of a vector field. */
  Component,
  Up,
  Damping,
  Coriolis,
  Bernoulli,
  Vorticity,
  /** Fields on edges. */
  Flux,
  Circulation,
  FaceBernoulli,
  Size,
}
