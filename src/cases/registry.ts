// The models that cases can name. The conformance suite runs over all of them.
import type { z } from "zod";
import type { Grid, Measurement, Model } from "../models/model.js";
import type { ViewOptions } from "../plot/plot.js";
import type { Runtime } from "../runtime/runtime.js";
import * as allScale from "./models/all-scale.js";
import * as elliptic from "./models/elliptic.js";
import * as meshShallowWater from "./models/mesh-shallow-water.js";
import * as meshTransport from "./models/mesh-transport.js";
import * as plume from "./models/plume.js";
import * as shallowWater from "./models/shallow-water.js";
import * as transport from "./models/transport.js";

export const MODELS = { transport, "shallow-water": shallowWater, plume, elliptic, "all-scale": allScale, "mesh-transport": meshTransport, "mesh-shallow-water": meshShallowWater };

export type ModelName = keyof typeof MODELS;

/** A run as plain data: the same in TOML, in JSON and in a script. */
export type Case = z.infer<(typeof MODELS)[ModelName]["schema"]>;

export interface BuiltModel {
  readonly model: Model<Grid>;
  /** What the case asks to be recorded besides the model's own diagnostics. */
  readonly analyse?: () => Measurement[];
  /** Closes the files that the model reads while it runs. */
  readonly close?: () => void;
}

export function buildModel(runtime: Runtime, given: Case): Promise<BuiltModel> {
  return MODELS[given.model].build(runtime, given as never);
}

export function outputOf(given: Case): ViewOptions & { interval?: number | string; variables?: string[]; remap?: number } {
  return ("output" in given && given.output) || {};
}
