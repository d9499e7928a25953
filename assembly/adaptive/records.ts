// What TypeScript and the kernels of the moving grid agree on.

/** Doubles that describe one axis of a table. Those of the inner axis come first. */
export enum TableSlot {
  /** Where entry 0 lies, in cells of the even grid. */
  First,
  /** The greatest place, counted from entry 0. Two more entries follow it. */
  Last,
  /** 0 unless the axis wraps. */
  Period,
  PerPeriod,
  /** The first entry that is held, and the number of steps to the last from which one may interpolate. */
  Start,
  Span,
  /** Distance between entries. */
  Step,
  Size,
}

/** Doubles that steer the relaxation of the nodes. */
export enum RelaxSlot {
  Volume,
  Orthogonality,
  Relaxation,
  LargestWeight,
}

/** Words that say which nodes are relaxed. */
export enum NodesSlot {
  Layout,
  /** Of a row: 1 where node 0 lies on an edge. */
  First,
  /** A link to every second node. */
  Link,
}
