// What TypeScript and the kernels on control volumes agree on. Sites differ widely in their number of faces, so each
// group of sites has rows of its own width: `starts` holds the widths of all earlier groups, summed.

export enum VolumeSlot {
  /** 2 or 3. */
  Dimensions,
  /** By site, for each inner face: links to it and to the site beyond, and 1 if its normal leaves the site, or -1. */
  Starts,
  Faces,
  Beyond,
  Signs,
  /** Likewise, vectors: the weight of the difference in the gradient, and the way to the face times the sign. */
  Slopes,
  Reaches,
  /** By site, for each outer face that is no wall: a link to it, and the weights of `RimWeight`. */
  RimStarts,
  RimFaces,
  RimWeights,
  /** By face: links to its two sites, a row of `FaceWeight`, and one over the number of other faces that they have. */
  Ends,
  Geometry,
  PerCount,
  /** By face, for the present flow: a row of `Correction`. */
  Corrections,
  /** Fields on sites: G V, its inverse, one over V, the number of faces, and 0 where the value is held. */
  Mass,
  PerMass,
  PerSize,
  Count,
  Free,
  /** Of the present flow: the net outflow, its part through outer faces, and what enters through inflow faces, as a negative. */
  Net,
  Through,
  Entering,
  /** Three fields each: how far the flow moves in a step, and the gradient times V. */
  Shift,
  Gradient = 24,
  /** The sum of the values on the faces, the limiter's bounds, and the shares of flux that may enter and leave. */
  Sum = 27,
  Least,
  Most,
  Rise,
  Fall,
  /** A field on faces. */
  Flux,
  Size,
}

export enum RimWeight {
  /** 0 for padding. */
  Real,
  Inflow,
  Reach,
}

/** Three numbers, and then two vectors. */
export enum FaceWeight {
  /** One over the sums of the two sites. All are 0 on an outer face. */
  PerSizes,
  PerMasses,
  /** One over the square of the span for the compact gradient, else 0. */
  PerSquare,
  /** From the first site to the second, and then from halfway there to the face if that is corrected for. */
  Span,
}

/** The error of the donor cell, apart from its diffusion: factors on the mean, the difference and the summed gradients. */
export enum Correction {
  Mean,
  Difference,
  Gradient,
}

/** What the kernels on columns share. */
export enum StackSlot {
  /** The sites in a column, a link to the lowest of each, and each thread's room for a solve. */
  Height,
  Bottoms,
  Scratch,
  ScratchSize,
  /** Fields on sites: the mass that crosses the top in a step, the share of the outflow that is implicit, and the implicit part of that mass. */
  Upward,
  Share,
  Implicit,
  /** G V after the explicit part, the mass that diffusion swaps across the top, and the mass whose tracer is lost. */
  Midway,
  Exchange,
  Sink,
  Size,
}
