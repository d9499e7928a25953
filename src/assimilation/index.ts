import type { Grid, Model } from "../models/model.js";
import type { Runtime } from "../runtime/runtime.js";
import type { EnsembleOptions } from "./options.js";

export { type EnsembleKalmanOptions, type KalmanAnalysis, type KalmanOptions, ensembleKalmanUpdate, kalmanUpdate } from "./kalman.js";
export { type LetkfOptions, letkf } from "./letkf.js";
export type { Observation, ObservationTable } from "./observations.js";
export type { EnsembleOptions, FilterOptions, MemberBuilder, Noise, TwinOptions } from "./options.js";
export { Random } from "./random.js";

/** Members of any model as one model, which a simulation steps, and into which observations are assimilated on the way. */
export async function ensemble(runtime: Runtime, options: EnsembleOptions): Promise<Model<Grid>> {
  return (await import("./assemble.js")).assemble(runtime, options);
}
