// The models that assimilate. Each is loaded when it is first built.
import type { HydrostaticModel } from "../models/hydrostatic/model.js";
import type { Grid, Model } from "../models/model.js";
import type { Runtime } from "../runtime/runtime.js";
import type { GmeCycleOptions } from "./cycle/options.js";
import type { EnsembleOptions } from "./options.js";

/** Members of any model as one model, which a simulation steps, and into which observations are assimilated on the way. */
export async function ensemble(runtime: Runtime, options: EnsembleOptions): Promise<Model<Grid>> {
  return (await import("./ensemble/assemble.js")).assemble(runtime, options);
}

/** GME with its digital filter, and with an analysis of observations every six hours (Majewski et al. 2002, §4). */
export async function gmeCycle(runtime: Runtime, options: GmeCycleOptions): Promise<HydrostaticModel> {
  return (await import("./cycle/gme-cycle.js")).buildCycle(runtime, options);
}
