import type { Measurement } from "../models/model.js";
import { type Runtime, type RuntimeOptions, runtimeFor } from "../runtime/runtime.js";
import type { Addition } from "../simulation/additions.js";
import { type Simulation, type SimulationOptions, simulation } from "../simulation/simulation.js";
import { measurer } from "./diagnostics.js";
import { fieldInput } from "./fields.js";
import { type BuiltModel, type Case, MODELS, buildModel, outputOf } from "./registry.js";

/** An ensemble's `time` stands for the case's, which its members' case completes. */
export type TimedModel = BuiltModel & { readonly time?: SimulationOptions };

export interface Prepared {
  readonly runtime: Runtime;
  readonly simulation: Simulation;
  readonly measure: () => Measurement[];
  /** Frees the runtime, and closes the model's files. */
  readonly close: () => void;
}

/** Builds a case on a runtime of its own. */
export async function prepare(given: Case, options: RuntimeOptions): Promise<Prepared> {
  const module = await MODELS[given.model]();
  const runtime = await runtimeFor("modelsOf" in module ? await module.modelsOf(given as never) : [given.model], options);
  let built: TimedModel | undefined;
  const close = (): void => {
    built?.close?.();
    runtime.dispose();
  };
  try {
    const { model, time = given.time } = (built = (await buildModel(runtime, given)) as TimedModel);
    const additions: Addition[] = [];
    for (const each of ("additions" in given && given.additions) || []) additions.push({ ...each, field: await fieldInput(`additions[${additions.length}]`, model.grid, each.field) });
    return { runtime, simulation: simulation(model, { ...time, interval: outputOf(given).interval, additions }), measure: measurer(built, given), close };
  } catch (error) {
    close();
    throw error;
  }
}

export async function withSimulation<T>(given: Case, options: RuntimeOptions, use: (prepared: Prepared) => Promise<T>): Promise<T> {
  const prepared = await prepare(given, options);
  try {
    return await use(prepared);
  } finally {
    prepared.close();
  }
}

export function diagnosticsOf({ measure }: Prepared): Record<string, number> {
  return Object.fromEntries(measure().map(({ name, value }) => [name, value]));
}
