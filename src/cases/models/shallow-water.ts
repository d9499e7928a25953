import * as z from "zod";
import { type CartesianGridOptions, cartesianGrid } from "../../grid/structured.js";
import { PREDICTORS, shallowWater } from "../../models/shallow-water.js";
import type { Runtime } from "../../runtime/runtime.js";
import { withFields } from "../fields.js";
import type { BuiltModel } from "../registry.js";
import { cartesianKeys, define, field, headKeys, runKeys, scheme, table } from "../schema.js";

export const schema = z.strictObject({
  ...headKeys,
  model: z.literal("shallow-water"),
  grid: z.strictObject(cartesianKeys),
  define,
  water: table({
    gravity: z.number().describe("In m/s2; 9.81 by default"),
    bottom: field.describe("The height of the bed in metres; flat by default"),
    cutoff: z.number().describe("Water at most this deep does not move; 1e-8 m by default"),
    predictor: z.enum(PREDICTORS).describe("Of the velocity at mid-step: force (the default), or extrapolation as in Jaruga et al. 2015"),
  }).optional(),
  initial: z.strictObject({
    h: field.describe("Depth in metres: a number, a formula, { file, variable } or { state, centre, radius }"),
    u: field.optional().describe("Velocity along x in m/s; 0 by default"),
    v: field.optional().describe("Velocity along y in m/s; 0 by default"),
  }),
  scheme,
  ...runKeys,
});

export async function build(runtime: Runtime, given: z.infer<typeof schema>): Promise<BuiltModel> {
  const grid = cartesianGrid(given.grid as CartesianGridOptions);
  const initial = await withFields("initial", grid, given.initial, ["h", "u", "v"]);
  const water = await withFields("water", grid, given.water ?? {}, ["bottom"]);
  return { model: shallowWater(runtime, grid, { initial, ...water, define: given.define, scheme: given.scheme }) };
}
