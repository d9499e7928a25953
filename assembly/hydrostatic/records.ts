// What TypeScript and the kernels of column physics agree on. Lanes run across columns, and level 0 is the highest.

/** Columns in one work item: the lanes of the widest vector. */
export const COLUMN_GROUP = 4;

/** Of vapour, in J/(kg K), and of its condensation, in J/kg. */
export const VAPOUR_CONSTANT: f64 = 461.5;
export const CONDENSATION_HEAT: f64 = 2.5e6;

export enum AirSlot {
  Levels,
  /** Distance between the levels of a column. */
  LevelStep,
  /** For each work item: where its first column starts in a field of layers, and where in a field of the surface. */
  Groups,
  /** Doubles, by `AirConstant`. */
  Constants,
  Scratch,
  ScratchSize,
  /** Fields of layers. */
  U,
  V,
  Temperature,
  Pressure,
  Thickness,
  Exner,
  /** Specific humidity, or 0 in dry air. */
  Vapour,
  /** Fields of the surface. */
  SurfacePressure,
  SineSquared,
  Size,
}

export enum AirConstant {
  GasConstant,
  HeatCapacity,
  Gravity,
  Size,
}

/** Rows of scratch, each with a vector for every level. */
export const AIR_SCRATCH_ROWS = 5;

/** Fields of the boundary layer. All but the first are of the surface. */
export enum BoundarySlot {
  /** E over the exchange coefficient, on the interface under each layer. */
  Exchange,
  Height,
  Drag,
  SeaTemperature,
  Evaporated,
  Size,
}

export enum Mixed {
  Tracer,
  Wind,
  Heat,
}
