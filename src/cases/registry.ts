// The models that cases can name. The conformance suite runs over all of them.
import type * as z from "zod";
import type { Grid, Measurement, Model } from "../models/model.js";
import type { ViewOptions } from "../plot/views.js";
import type { Runtime } from "../runtime/runtime.js";

/** Each is loaded when a case first names it, so that a page fetches only its own. */
export const MODELS = {
  transport: () => import("./models/transport.js"),
  "adaptive-transport": () => import("./models/adaptive-transport.js"),
  "shallow-water": () => import("./models/shallow-water.js"),
  plume: () => import("./models/plume.js"),
  elliptic: () => import("./models/elliptic.js"),
  "all-scale": () => import("./models/all-scale.js"),
  "mesh-transport": () => import("./models/mesh-transport.js"),
  "mesh-shallow-water": () => import("./models/mesh-shallow-water.js"),
  "element-transport": () => import("./models/element-transport.js"),
  "element-all-scale": () => import("./models/element-all-scale.js"),
  blended: () => import("./models/blended.js"),
  ensemble: () => import("./models/ensemble.js"),
  gme: () => import("./models/gme.js"),
  fim: () => import("./models/fim.js"),
  epic: () => import("./models/epic.js"),
  euler: () => import("./models/euler.js"),
  nested: () => import("./models/nested.js"),
};

export type ModelName = keyof typeof MODELS;

type Registered = Awaited<ReturnType<(typeof MODELS)[ModelName]>>;

/** A run as plain data: the same in TOML, in JSON and in a script. */
export type Case = z.infer<Registered["schema"]>;

export interface BuiltModel {
  readonly model: Model<Grid>;
  /** What the case asks to be recorded besides the model's own diagnostics. */
  readonly analyse?: () => Measurement[];
  /** Names that the case's diagnostics may use for one of the model's variables. */
  readonly aliases?: Readonly<Record<string, string>>;
  /** Closes the files that the model reads while it runs. */
  readonly close?: () => void;
}

export async function buildModel(runtime: Runtime, given: Case): Promise<BuiltModel> {
  return (await MODELS[given.model]()).build(runtime, given as never);
}

export function outputOf(given: Case): ViewOptions & { interval?: number | string; variables?: string[]; remap?: number; vtu?: boolean } {
  return ("output" in given && given.output) || {};
}
