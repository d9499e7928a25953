import * as z from "zod";
import type { ElementMesh } from "../../grid/elements/element-mesh.js";
import { type ElementField, elementTransport } from "../../models/element-transport.js";
import type { ElementAdaptation } from "../../models/elements/criterion.js";
import { FLOW_PREDICTORS } from "../../models/elements/options.js";
import type { Model } from "../../models/model.js";
import { SOURCE_SCHEMES } from "../../models/transport/sources.js";
import { FACE_GRADIENTS, VERTICAL_SCHEMES, VOLUME_METHODS, VOLUME_SIGNS } from "../../numerics/volumes/scheme.js";
import { BOUNDARY_KINDS } from "../../numerics/volumes/boundaries.js";
import type { Runtime } from "../../runtime/runtime.js";
import { elementMeshKeys, elementMeshOf } from "../element-mesh.js";
import { withFields } from "../fields.js";
import { indicatorKeys, remesherOf } from "../indicator.js";
import type { BuiltModel } from "../registry.js";
import { carried, define, field, headKeys, outputKeys, runKeys, schemeKeys, table } from "../schema.js";

const kind = z.enum(BOUNDARY_KINDS);

export const schema = z.strictObject({
  ...headKeys,
  model: z.literal("element-transport"),
  mesh: elementMeshKeys,
  boundaries: z.union([kind, z.record(z.string(), kind)]).optional().describe("open (the default), inflow, wall or fixed: for all, or by name"),
  define,
  flow: table({
    u: field.describe("Along x, or eastward"),
    v: field.describe("Along y, or northward"),
    w: field.describe("Upward"),
    streamFunction: z.string().describe("In two dimensions, instead of u and v"),
    jacobian: field.describe("G, a density or a Jacobian; 1 by default"),
    verticalDiffusivity: field.describe("In m2/s, between the layers of a stacked mesh; it is implicit"),
  })
    .optional()
    .describe("Velocities in m/s. A formula may use the time t and the fields"),
  fields: carried({
    source: field.describe("Per second; it may use t and any field"),
    inflow: field.describe("What enters through inflow boundaries, and what fixed ones hold"),
  }),
  scheme: table({
    method: z.enum(VOLUME_METHODS).describe("mpdata (the default), muscl, leapfrog or leapfrog-trapezoidal"),
    ...{ passes: schemeKeys.passes, nonoscillatory: schemeKeys.nonoscillatory, courantLimit: schemeKeys.courantLimit },
    variableSign: z.enum(VOLUME_SIGNS).describe("infinite-gauge (the default) or abs, which is basic MPDATA for a field of one sign"),
    offset: z.number().describe("With abs: a constant that the corrective passes add to the field"),
    gradient: z.enum(FACE_GRADIENTS).describe("On faces: wide (the default) or compact"),
    skewness: z.boolean().describe("On elements: corrects for faces that are not halfway between centres"),
    stages: z.number().describe("Of MUSCL's Runge-Kutta step: 2 (the default) or 4"),
    vertical: z.enum(VERTICAL_SCHEMES).describe("On layers: explicit (the default), or implicit, with which the vertical flow does not limit the step"),
    predictor: z.enum(FLOW_PREDICTORS).describe("For a flow that uses a field, at mid-step: extrapolation (the default) or upwind"),
    sourceScheme: z.enum(SOURCE_SCHEMES).describe("trapezoidal (the default), euler-before or euler-after"),
  }).optional(),
  adapt: table({
    spacing: z.string().describe("The length in metres that edges should have: a formula in the place, t, and for a field q also q, q_gradient and q_max"),
    levels: z.number().describe("How often a triangle of the mesh may be split in four; 3 by default"),
    every: z.number().describe("Steps from one refinement to the next; 10 by default"),
    margin: z.number().describe("Fine triangles reach this many of their edges beyond where they are wanted; 2 by default"),
    coarsen: z.string().describe("Triangles merge only where this formula holds; anywhere by default"),
    coarsenEvery: z.number().describe("Steps from one merging to the next; by default as every"),
    maxElements: z.number().describe("The room for triangles in each record; by default 4 times the first mesh's, and at least 20000"),
  })
    .optional()
    .describe("Refines and coarsens triangles during the run. The values then lie on elements"),
  indicator: indicatorKeys,
  ...runKeys,
  output: table({
    ...outputKeys,
    remap: z.number().describe("Writes a regular grid of this spacing in metres, instead of the mesh"),
    vtu: z.boolean().describe("Also writes output.pvd for ParaView, when the run ends"),
  }).optional(),
});

async function modelOn(runtime: Runtime, given: z.infer<typeof schema>, mesh: ElementMesh): Promise<Model<ElementMesh>> {
  const fields: Record<string, ElementField> = {};
  for (const [name, entry] of Object.entries(given.fields)) fields[name] = await withFields(`fields.${name}`, mesh, entry, ["initial", "source", "inflow", "exact"]);
  const [{ jacobian, verticalDiffusivity, ...flow }, { sourceScheme, predictor, ...scheme }] = [await withFields("flow", mesh, given.flow ?? {}, ["u", "v", "w", "jacobian", "verticalDiffusivity"]), given.scheme ?? {}];
  return elementTransport(runtime, mesh, { fields, flow, jacobian, verticalDiffusivity, adapt: given.adapt as ElementAdaptation | undefined, boundaries: given.boundaries, define: given.define, scheme, sourceScheme, predictor });
}

export async function build(runtime: Runtime, given: z.infer<typeof schema>): Promise<BuiltModel> {
  const remesh = remesherOf(given.indicator, given.time, (mesh) => modelOn(runtime, { ...given, adapt: undefined }, mesh));
  return { model: await modelOn(runtime, given, await elementMeshOf(given.adapt ? { centring: "element", ...given.mesh } : given.mesh, given.define, runtime, remesh)) };
}
