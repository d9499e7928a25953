import * as z from "zod";
import { invalidOption } from "../../base/errors.js";
import type { Mesh } from "../../grid/mesh/mesh.js";
import { interpolation } from "../../grid/mesh/remap.js";
import { Sparse } from "../../grid/mesh/sparse.js";
import { pointAt } from "../../grid/mesh/surface.js";
import { dot, plus } from "../../grid/mesh/vectors.js";
import { errorsOn, ratio } from "../../models/mesh-measures.js";
import { type MeshTracer, TRANSPORT_METHODS, meshTransport } from "../../models/mesh-transport/transport.js";
import type { Measurement, Model } from "../../models/model.js";
import type { Runtime } from "../../runtime/runtime.js";
import { withFields } from "../fields.js";
import { analysisKeys, leastSquaresKeys, mesh, meshMeasurements, meshOf, meshRunKeys, nodalKeys, windKeys } from "../mesh.js";
import type { BuiltModel } from "../registry.js";
import { carried, define, headKeys, schemeKeys, table } from "../schema.js";

export const schema = z.strictObject({
  ...headKeys,
  model: z.literal("mesh-transport"),
  mesh: mesh.optional(),
  define,
  flow: table(windKeys).optional().describe("A formula may use the time t. Unless it is a stream function, the air's density is carried too"),
  fields: carried({}),
  scheme: table({ method: z.enum(TRANSPORT_METHODS).describe("least-squares (the default) or nodal"), ...leastSquaresKeys, courantLimit: schemeKeys.courantLimit, ...nodalKeys }).optional(),
  analysis: table({ ...analysisKeys, mirror: z.number().describe("Records each field's asymmetry about the meridian of this longitude") }).optional(),
  ...meshRunKeys,
});

function asymmetries(model: Model<Mesh>, names: readonly string[], lon: number): () => Measurement[] {
  const { grid } = model;
  if (grid.radius === undefined) throw invalidOption("analysis.mirror", "analysis.mirror needs a sphere.");
  const normal = pointAt(lon + 90, 0);
  // Ties in the search go by the last point, so all are sought on every rank. It keeps its own.
  const all = interpolation(grid, grid.cells, (cell) => plus(grid.at(cell), normal, -2 * dot(grid.at(cell), normal)));
  const [cells, wanted]: [Mesh, number[]] = [model.places, []];
  const mirror = new Sparse(cells.cells, (cell, add) => all.each(cells.numberOf(cell), (number, weight) => add(wanted.push(number) - 1, weight)));
  const asymmetryOf = (values: Float64Array | Float32Array): number => {
    const images = cells.part?.share.fetch(values, Int32Array.from(wanted)) ?? wanted.map((number) => values[number]);
    return errorsOn(cells, mirror.apply(images), values, model.ownAreas()).l1;
  };
  return () => names.map((name) => ratio(`${name}_asymmetry`, `normalised l1 distance of ${name} from its mirror image`, asymmetryOf(model.valuesOf(name))));
}

export async function build(runtime: Runtime, given: z.infer<typeof schema>): Promise<BuiltModel> {
  const grid = await meshOf(given.mesh, runtime);
  const fields: Record<string, MeshTracer> = {};
  for (const [name, entry] of Object.entries(given.fields)) fields[name] = await withFields(`fields.${name}`, grid, entry, ["initial", "exact"]);
  const model = meshTransport(runtime, grid, { fields, flow: await withFields("flow", grid, given.flow ?? {}, ["u", "v"]), define: given.define, scheme: given.scheme });
  const { mesh: rated, mirror } = given.analysis ?? {};
  const [quality, mirrored] = [rated ? meshMeasurements(grid) : [], mirror === undefined ? undefined : asymmetries(model, Object.keys(fields), mirror)];
  return { model, analyse: () => [...quality, ...(mirrored?.() ?? [])] };
}
