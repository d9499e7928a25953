import type { Measurement } from "../models/model.js";
import { type RuntimeOptions, createRuntime } from "../runtime/runtime.js";
import { type Simulation, simulation } from "../simulation/simulation.js";
import { measurer } from "./diagnostics.js";
import { type BuiltModel, type Case, buildModel, outputOf } from "./registry.js";

export interface Prepared {
  readonly simulation: Simulation;
  readonly measure: () => Measurement[];
}

/** Builds a case on a runtime of its own, lends it to `use`, and frees all of it. */
export async function withSimulation<T>(given: Case, options: RuntimeOptions, use: (prepared: Prepared) => Promise<T>): Promise<T> {
  const runtime = await createRuntime(options);
  let built: BuiltModel | undefined;
  try {
    built = await buildModel(runtime, given);
    return await use({ simulation: simulation(built.model, { ...given.time, interval: outputOf(given).interval }), measure: measurer(built, given) });
  } finally {
    built?.close?.();
    runtime.dispose();
  }
}

export function diagnosticsOf({ measure }: Prepared): Record<string, number> {
  return Object.fromEntries(measure().map(({ name, value }) => [name, value]));
}
