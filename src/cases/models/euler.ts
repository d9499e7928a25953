import * as z from "zod";
import { euler } from "../../models/euler/euler.js";
import { RECONSTRUCTIONS, WEIGHTINGS } from "../../numerics/weno/scheme.js";
import type { Runtime } from "../../runtime/runtime.js";
import { elementMeshKeys, elementMeshOf } from "../element-mesh.js";
import { withFields } from "../fields.js";
import type { BuiltModel } from "../registry.js";
import { define, field, headKeys, numbers, outputKeys, runKeys, schemeKeys, table } from "../schema.js";

export const schema = z.strictObject({
  ...headKeys,
  model: z.literal("euler"),
  mesh: table({
    ...elementMeshKeys.omit({ level: true, radius: true, centring: true }).shape,
    refine: z
      .array(table({ x: numbers, y: numbers, z: numbers, centre: numbers, radius: z.number(), where: z.string(), levels: z.number() }))
      .describe("Boxes { x, y, z }, balls { centre, radius } or formulas { where }, whose elements are halved levels times, with hanging nodes"),
  }),
  define,
  physics: table({ gravity: z.number().describe("In m/s2; 9.81 by default, and 0 for gas dynamics") }).optional(),
  ambient: table({
    theta: z.union([z.number(), z.string()]).describe("Potential temperature in K, a formula in z; 300 by default"),
    buoyancyFrequency: z.number().describe("N in 1/s, instead of a formula for theta"),
    pressure: z.number().describe("In Pa at z = 0; 100000 by default"),
  }).optional(),
  initial: table({
    theta: field.describe("The departure from the ambient state, in K"),
    pressure: field.describe("The same, in Pa"),
    rho: field.describe("Instead of theta, the whole density"),
    p: field.describe("Instead of pressure, the whole pressure"),
    u: field.describe("In m/s"),
    v: field.describe("In m/s, in three dimensions"),
    w: field.describe("In m/s"),
  })
    .optional()
    .describe("Formulas are averaged over each cell; z is the height"),
  exact: table({ rho: field.describe("A known density, whose errors are then recorded") }).optional(),
  scheme: table({
    order: z.number().describe("3 (the default) or 5"),
    reconstruction: z.enum(RECONSTRUCTIONS).describe("characteristic (the default) or component-wise"),
    weighting: z.enum(WEIGHTINGS).describe("Of the least squares: distance (the default) or none"),
    stencilSize: z.number().describe("The cells of a stencil for each unknown; 2 by default"),
    centralWeight: z.number().describe("The linear weight of the central stencil; 1e5 by default"),
    epsilon: z.number().describe("Added to the smoothness indicators; 1e-6 by default"),
    balanced: z.boolean().describe("Keeps the ambient state at rest, as it does by default under gravity; false is the plain form"),
    courantLimit: schemeKeys.courantLimit,
  }).optional(),
  ...runKeys,
  output: table({
    ...outputKeys,
    slice: z.record(z.string(), z.number()).describe("The plane that is drawn, as in { y = 500 }"),
    remap: z.number().describe("Writes a regular grid of this spacing in metres, instead of the mesh"),
    vtu: z.boolean().describe("Also writes output.pvd for ParaView, when the run ends"),
  }).optional(),
});

export async function build(runtime: Runtime, given: z.infer<typeof schema>): Promise<BuiltModel> {
  const { refine, ...spec } = given.mesh;
  const base = await elementMeshOf({ ...spec, centring: "element" }, given.define, runtime, undefined, true);
  const mesh = refine ? (await import("../refined-mesh.js")).refinedMeshOf(base, refine, given.define, runtime) : base;
  const initial = await withFields("initial", mesh, given.initial ?? {}, ["theta", "pressure", "rho", "p", "u", "v", "w"]);
  const exact = await withFields("exact", mesh, given.exact ?? {}, ["rho"]);
  return { model: euler(runtime, mesh, { ...given.physics, ambient: given.ambient, initial, exact, define: given.define, scheme: given.scheme }), aliases: { z: "height" } };
}
