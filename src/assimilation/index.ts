import type { HydrostaticModel } from "../models/hydrostatic/model.js";
import type { Grid, Model } from "../models/model.js";
import type { Runtime } from "../runtime/runtime.js";
import type { GmeCycleOptions } from "./cycle-options.js";
import type { EnsembleOptions } from "./options.js";

export type { Verdict } from "./boxes.js";
export type { GmeAssimilation, GmeCycleOptions, GmeTwin } from "./cycle-options.js";
export { type DigitalFilterOptions, dolphWeights } from "./digital-filter.js";
export { type EnsembleKalmanOptions, type KalmanAnalysis, type KalmanOptions, ensembleKalmanUpdate, kalmanUpdate } from "./kalman.js";
export { type LetkfOptions, letkf } from "./letkf.js";
export type { Observation, ObservationTable } from "./observations.js";
export type { EnsembleOptions, FilterOptions, MemberBuilder, Noise, TwinOptions } from "./options.js";
export { type AnalysedVariable, type Departure, type Increments, type OptimumInterpolationOptions, optimumInterpolation } from "./optimum-interpolation.js";
export { Random } from "./random.js";
export { type SeaAnalysisOptions, type SnowAnalysisOptions, type SurfaceAnalysis, type SurfaceReport, seaTemperatureAnalysis, snowDepthAnalysis } from "./surface-analyses.js";

/** Members of any model as one model, which a simulation steps, and into which observations are assimilated on the way. */
export async function ensemble(runtime: Runtime, options: EnsembleOptions): Promise<Model<Grid>> {
  return (await import("./assemble.js")).assemble(runtime, options);
}

/** GME with its digital filter, and with an analysis of observations every six hours (Majewski et al. 2002, §4). */
export async function gmeCycle(runtime: Runtime, options: GmeCycleOptions): Promise<HydrostaticModel> {
  return (await import("./gme-cycle.js")).buildCycle(runtime, options);
}
