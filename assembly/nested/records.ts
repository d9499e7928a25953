// What TypeScript and the kernels of the nested model agree on.

/** A box of cells whose rows are work items. */
export enum PatchSlot {
  Layout,
  /** Rows in a level, and the length of one. */
  Rows,
  Span,
  /** The first level, and the offset of the first cell within a level. */
  Level,
  Corner,
  /** Doubles: η / H - 1 at each face and centre in turn, from the lowest ghost up. */
  Tilts,
}

/** Bits of a gradient's form. */
export enum GradientForm {
  FirstLeans = 1,
  Second = 2,
  SecondLeans = 4,
  Weighted = 8,
}

/** A sum of one or two true derivatives. Plans are fields of one level. */
export enum GradientSlot {
  Form,
  /** 0 on the faces between levels, and 1 at their centres. */
  Half,
  /** The steps along which the weight is averaged, or 0. Only a sum of two has the second. */
  MeanAlong,
  MeanAcross,
  /** For each derivative: its step, a plan of the factor on the difference, and one of that on the difference up. */
  Along,
  Factor,
  Lean,
  SecondAlong,
  SecondFactor,
  SecondLean,
}

/** Bits of the form of a divergence or of a change of the upward component. */
export enum FluxForm {
  Solid = 1,
  Terrain = 2,
  /** The result is added to what is there. */
  Adds = 4,
}

export enum FluxSlot {
  Form,
  /** Plans: the ground's slopes where the fluxes along x and y lie, and factors on the upward flux before and after they join it. */
  SlopeX,
  SlopeY,
  Before,
  After,
  /** Of the lower flux of a divergence, in half levels above the face of its own level. */
  Half,
  /** Faces that nothing crosses. */
  Floor,
  Ceiling,
  /** Doubles: the factors on the differences along x, y and z. */
  Factors,
}

/** The fields of Smagorinsky's closure. */
export enum EddySlot {
  Density,
  AmbientTheta,
  BaseTheta,
  /** A plan of g / (2 Δz). */
  Stability,
  ZZ,
  XX,
  XZ,
  YY,
  YZ,
  XY,
}

/** The steady fields of condensation. */
export enum CloudSlot {
  AmbientTheta,
  AmbientVapour,
  Exner,
  Pressure,
}

/** One axis of a transfer between grids: each index of the target takes a weighted sum of some neighbours in the source. */
export enum TapSlot {
  Count,
  TargetStep,
  SourceStep,
  Taps,
  /** For each index: the offset of its first tap, and doubles with its weights. */
  Starts,
  Weights,
  Size,
}

export enum TransferSlot {
  Outer = 0,
  Middle = TapSlot.Size,
  Inner = 2 * TapSlot.Size,
  /** The offset of the first target cell, and the length of a row of the source. */
  Corner = 3 * TapSlot.Size,
  SourceSpan,
  Scratch,
  ScratchSize,
}

/** The most fields that a transfer blends, which are levels in time. */
export const MOST_SOURCES = 3;

/** What changes from call to call. The result is multiplied by `Times`, divided by `Over` and lessened by `Less`, unless they are 0. */
export enum CallSlot {
  Times,
  Over,
  Less,
  Count,
  Sources,
}
