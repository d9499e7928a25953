// What TypeScript and the pressure's kernels on a median dual agree on. Vectors run x, z, y, and the last is absent in a slice.

export enum DualSlot {
  /** 2 or 3. */
  Dimensions,
  /** The distance between the fields of a block. */
  Apart,
  /** By node, for each edge, in the rows of an `Incidence`: a link to the node beyond. */
  Starts,
  Beyond,
  /** Likewise, vectors: the weight of the difference in the gradient, and that of the other node's flux in the divergence. */
  Slopes,
  Drains,
  /** A block with the weight of a node's own flux in its divergence. */
  OwnDrain,
  /** A block with b, and then for each term of the divergence its ζ and its factor over ζ. */
  Weights,
  /** By face: links to its two nodes, the weights of their two fluxes, and a field with what is prescribed. */
  Ends,
  Crossings,
  Held,
  Size,
}

/** The factors of a row of a banded matrix. */
export enum Band {
  FarBelow,
  Below,
  PerPivot,
  Above,
  FarAbove,
  Size,
}
