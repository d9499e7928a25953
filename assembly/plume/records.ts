/** What the kernels of columns.ts share. */
export enum ColumnSlot {
  Layout,
  Advector,
  /** The eastward flux of polar rows in half a step. */
  Zonal,
  /** All of the upward flux, settling included, on the faces from the ground to the lid. */
  Upward,
  /** The mass of air at rest. */
  Air,
  /** Doubles: for each face the air that diffusion exchanges in a second, and for each row its cosine of latitude. */
  Exchanges,
  Cosines,
}
