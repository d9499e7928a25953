// The models that cases can name. The conformance suite runs over all of them.
import type { z } from "zod";
import type { Model } from "../models/model.js";
import type { Runtime } from "../runtime/runtime.js";
import * as allScale from "./models/all-scale.js";
import * as elliptic from "./models/elliptic.js";
import * as plume from "./models/plume.js";
import * as shallowWater from "./models/shallow-water.js";
import * as transport from "./models/transport.js";

export const MODELS = { transport, "shallow-water": shallowWater, plume, elliptic, "all-scale": allScale };

export type ModelName = keyof typeof MODELS;

/** A run as plain data: the same in TOML, in JSON and in a script. */
export type Case = z.infer<(typeof MODELS)[ModelName]["schema"]>;

export interface BuiltModel {
  readonly model: Model;
  /** Closes the files that the model reads while it runs. */
  readonly close?: () => void;
}

export function buildModel(runtime: Runtime, given: Case): Promise<BuiltModel> {
  return MODELS[given.model].build(runtime, given as never);
}

export function outputOf(given: Case): { interval?: number | string; variables?: string[] } {
  return ("output" in given && given.output) || {};
}
