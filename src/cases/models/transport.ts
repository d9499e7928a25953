import * as z from "zod";
import { invalidOption } from "../../base/errors.js";
import { type CartesianGridOptions, type LonLatGridOptions, type StructuredGrid, cartesianGrid, lonLatGrid } from "../../grid/structured.js";
import type { TransportField } from "../../models/transport/fields.js";
import { SOURCE_SCHEMES } from "../../models/transport/sources.js";
import { transport } from "../../models/transport/transport.js";
import type { Runtime } from "../../runtime/runtime.js";
import { withFields } from "../fields.js";
import type { BuiltModel } from "../registry.js";
import { carried, cartesianKeys, define, field, headKeys, numbers, runKeys, schemeKeys, table } from "../schema.js";

const coefficient = z.union([z.number(), z.string()]);

const variantKeys = {
  recursive: z.boolean().describe("With 2 passes and no gauge: the second stands for all later ones"),
  doublePass: z.boolean().describe("The same for the last pass on one axis, by the double-pass donor cell"),
  fluxDivergence: z.boolean().describe("The corrective pass in flux-divergence form, which needs no divergentFlow"),
  fullThirdOrder: z.boolean().describe("Third order in flow that varies in space and time, with 2 passes"),
  timeDifferences: z.boolean().describe("With fullThirdOrder: differences in time stand for the flux divergence"),
  fourthOrder: z.boolean().describe("Fourth order in uniform flow on one or two axes, with the gauge and third-order terms"),
  crossTerms: z.boolean().describe("The second-order terms that mix two axes; true by default"),
  compensatedSums: z.boolean().describe("Keeps what rounding takes from each cell for the next pass"),
  upwindEvery: z.number().describe("As a filter, the first of every so many steps is upwind alone"),
};

export const schema = z.strictObject({
  ...headKeys,
  model: z.literal("transport"),
  grid: z.strictObject({
    type: z.enum(["cartesian", "lon-lat"]).optional().describe("cartesian (the default) or lon-lat"),
    ...cartesianKeys,
    shape: numbers.describe("Cells along x, y and z, or in latitude and longitude"),
    lon: numbers.optional().describe("For lon-lat: the western and the eastern edge in degrees"),
    lat: numbers.optional().describe("For lon-lat: the southern and the northern edge in degrees"),
    radius: z.number().optional().describe("For lon-lat: the planet's radius in metres"),
    jacobian: field.optional().describe("G, a density or a Jacobian; 1 by default"),
  }),
  define,
  flow: table({
    u: field.describe("Along x, or eastward"),
    v: field.describe("Along y, or northward"),
    w: field.describe("Along z"),
    streamFunction: z.string().describe("In two dimensions, instead of u and v"),
  })
    .optional()
    .describe("Velocities in m/s. A formula may use the time t, and the fields"),
  fields: carried({
    source: field.describe("Per second; it may use t and any field"),
    diffusivity: z.union([coefficient, z.array(coefficient)]).describe("In m2/s, for all axes or for each: a number or a formula in place"),
    inflow: z.number().describe("The value that enters through inflow edges"),
    beforeStep: z.string().describe("A formula in t and any field that replaces this field before each step"),
    afterPass: z.string().describe("The same after each of its passes"),
    afterStep: z.string().describe("The same after each step"),
  }),
  scheme: table({ ...schemeKeys, ...variantKeys, sourceScheme: z.enum(SOURCE_SCHEMES).describe("trapezoidal (the default), euler-before or euler-after") })
    .optional()
    .describe("The variant of MPDATA"),
  ...runKeys,
});

type TransportCase = z.infer<typeof schema>;

function gridOf({ type = "cartesian", jacobian: _, ...options }: TransportCase["grid"]): StructuredGrid {
  const foreign = (type === "cartesian" ? ["lon", "lat", "radius"] : ["bounds", "spacing", "origin", "boundary"]).find((key) => key in options);
  if (foreign) throw invalidOption(`grid.${foreign}`, `grid.${foreign} does not apply to a grid of type "${type}".`);
  return type === "cartesian" ? cartesianGrid(options as CartesianGridOptions) : lonLatGrid(options as LonLatGridOptions);
}

/** Names its kernels. Most cases need only the fused sweep, and a page then fetches no more. */
export function modelsOf({ grid, fields, scheme = {} }: TransportCase): string[] {
  const byPasses =
    Object.keys(scheme).some((key) => key in variantKeys) ||
    Object.values(fields).some(({ diffusivity, afterPass }) => diffusivity !== undefined || afterPass !== undefined) ||
    [grid.boundary].flat(2).includes("extrapolated");
  return [byPasses ? "transport" : "transport-fused"];
}

export async function build(runtime: Runtime, given: TransportCase): Promise<BuiltModel> {
  const grid = gridOf(given.grid);
  const fields: Record<string, TransportField> = {};
  for (const [name, entry] of Object.entries(given.fields)) fields[name] = await withFields(`fields.${name}`, grid, entry, ["initial", "source", "exact"]);
  const flow = await withFields("flow", grid, given.flow ?? {}, ["u", "v", "w"]);
  const { jacobian } = await withFields("grid", grid, given.grid, ["jacobian"]);
  const { sourceScheme, ...scheme } = given.scheme ?? {};
  return { model: transport(runtime, grid, { fields, flow, jacobian, define: given.define, scheme, sourceScheme }) };
}
