import * as z from "zod";
import { type CartesianGridOptions, cartesianGrid } from "../../grid/structured.js";
import { ellipticModel } from "../../models/elliptic.js";
import { STENCILS } from "../../numerics/elliptic/problem.js";
import type { Runtime } from "../../runtime/runtime.js";
import { fieldInput, withFields } from "../fields.js";
import type { BuiltModel } from "../registry.js";
import { cartesianKeys, define, field, headKeys, runKeys, solverKeys, table } from "../schema.js";

export const schema = z.strictObject({
  ...headKeys,
  model: z.literal("elliptic"),
  grid: z.strictObject(cartesianKeys),
  define,
  problem: table({
    source: field.describe("R"),
    manufactured: field.describe("Instead: a solution, from which R is made"),
    coefficients: z.array(field).describe("The diagonal of C, a field for each axis; 1 by default"),
    crossCoefficients: z.record(z.string(), field).describe("The rest of C, as in { xz = 0.1 }, for the collocated stencil"),
    density: field.describe("w; 1 by default"),
    helmholtz: field.describe("b; 0 by default"),
    stencil: z.enum(STENCILS).describe("compact between wall edges, or collocated between rigid ones"),
  }).describe("div(w C grad phi) / w - b phi = R"),
  solver: table({ ...solverKeys, tolerance: z.number().describe("Of the largest residual over the largest source; 1e-8 by default") }).optional(),
  time: z.strictObject({ steps: z.number(), step: z.literal(1) }).describe("The first step is the solve"),
  diagnostics: runKeys.diagnostics,
  checks: runKeys.checks,
});

export async function build(runtime: Runtime, given: z.infer<typeof schema>): Promise<BuiltModel> {
  const grid = cartesianGrid(given.grid as CartesianGridOptions);
  const { coefficients, crossCoefficients: cross, ...problem } = await withFields("problem", grid, given.problem, ["source", "manufactured", "density", "helmholtz"]);
  const options = {
    coefficients: coefficients && (await Promise.all(coefficients.map((each, axis) => fieldInput(`problem.coefficients[${axis}]`, grid, each)))),
    crossCoefficients: cross && (await withFields("problem.crossCoefficients", grid, cross, Object.keys(cross))),
  };
  return { model: ellipticModel(runtime, grid, { ...problem, ...options, ...given.solver, define: given.define }) };
}
