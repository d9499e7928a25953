// Records that the all-scale kernels and their callers share.

/** Addresses of the model's fields. Vectors run x, y, z. */
export enum FlowSlot {
  /** u, v, w and θ′ as they are transported, and their right-hand sides. */
  State = 0,
  Forcing = 4,
  /** What to take from the transported velocity to leave its perturbation, and the ambient velocity. */
  Offset = 8,
  Ambient = 11,
  /** The rotation and the ambient shear, by rows: the force is minus this times the perturbation. */
  Coupling = 14,
  /** Force per kelvin of θ′, and of its lagged value. */
  Buoyancy = 23,
  LaggedBuoyancy = 26,
  AmbientGradient = 29,
  /** ∂z/∂x̄, ∂z/∂ȳ and ∂z/∂z̄. */
  Metric = 32,
  /** The rate at which the wind's departure decays. */
  Absorber = 35,
  /** The pressure gradient's factor Θ is this plus `FlowNumber.PerKelvin` times the lagged θ′ and its excess. */
  AmbientFactor = 36,
  /** The best guess of the new state, for terms that are not linear in it. */
  Lagged = 37,
  /** What water adds to θ′ in the buoyancy. */
  Excess = 41,
  /** The contravariant velocity times `Weight` goes here. */
  MassFlux = 42,
  Weight = 45,
  /** True metres in a metre of x̄ and of ȳ. */
  Scale = 46,
  /** The velocity of the nodes. */
  Drift = 48,
  /** Any force that is found from the lagged state. */
  Force = 51,
  /** True metres along x in a metre of ȳ, and along y in a metre of x̄. */
  Skew = 54,
  /** As `Absorber`, for θ′. */
  Cooling = 56,
  Size = 57,
}

export enum FlowNumber {
  /** The time over which forces act implicitly, its inverse, and that over which the pressure acts. */
  Half,
  PerHalf,
  PressureTime,
  PerKelvin,
  /** 1/(2Δ) along x, y and z. */
  PerWidth,
  Size = 7,
}

/** Bits of the all-scale kernels' `form`. */
export enum FlowForm {
  HasY = 1,
  Sloping = 2,
  /** The 3 x 3 system is full, and `FlowSlot.Force` acts. */
  Coupled = 4,
  /** The last outer iteration. */
  Final = 8,
  /** `FlowSlot.Scale` and `Drift` count. It comes with `Sloping`. */
  Mapped = 16,
  /** The lagged wind is kept, besides θ′. */
  Lagging = 32,
  /** `FlowSlot.Skew` counts. It comes with `Mapped` and `Coupled`. */
  Skewed = 64,
}

/** Fields over the columns of a moving grid, in one block. Rates follow a column. */
export enum ColumnField {
  Ground,
  Lid,
  GroundRate,
  LidRate,
  /** Along x and y. */
  Scale,
  Drift = 6,
  /** How far a map of both axes has moved the column along x and y, in metres. */
  Shift = 8,
  /** On a sphere: the cosine of its latitude, and its place among the rows of the atmosphere's tables. */
  Cosine = 10,
  Row,
  Size,
}

/** Words that `placeNodes` reads: addresses, and the distance between the fields of the columns. */
export enum PlacingSlot {
  Columns,
  ColumnsApart,
  /** Two doubles for each level: its share of the way to the lid, and the derivative of that by z̄. */
  Shares,
  Heights,
  Jacobian,
  /** The contravariant velocity of the nodes, in the kernels' order of axes. */
  Motion,
  /** 1 if `ColumnField.Shift` counts. */
  Skewed,
  /** On a sphere, where each node gets its column's row. */
  Rows,
  Size,
}
