import * as z from "zod";
import { invalidOption } from "../../base/errors.js";
import type { ElementMesh } from "../../grid/elements/element-mesh.js";
import { boundsOf } from "../../grid/mesh/remap.js";
import { elementAllScale } from "../../models/all-scale/dual/element-all-scale.js";
import { EDGE_KINDS, type ElementAllScaleOptions } from "../../models/all-scale/dual/options.js";
import { openFaces } from "../../models/all-scale/dual/setting.js";
import type { Model } from "../../models/model.js";
import { FACE_GRADIENTS } from "../../numerics/volumes/scheme.js";
import type { Runtime } from "../../runtime/runtime.js";
import { absorberKeys, ambientKeys, initialKeys, physicsKeys, refusesAbsorber, relaxationKeys, soundingIn, soundingKeys, startingAt, tracerKeys, usualAbsorber } from "../air-keys.js";
import { elementMeshKeys, elementMeshOf } from "../element-mesh.js";
import { withFields } from "../fields.js";
import { indicatorKeys, remesherOf } from "../indicator.js";
import type { BuiltModel } from "../registry.js";
import { define, headKeys, outputKeys, runKeys, schemeKeys, solverKeys, table } from "../schema.js";
import { viewKeys } from "../view-keys.js";

const kind = z.enum(EDGE_KINDS);

export const schema = z.strictObject({
  ...headKeys,
  model: z.literal("element-all-scale"),
  mesh: table({
    ...elementMeshKeys.omit({ level: true, centring: true }).shape,
    rows: z.number().describe("Instead, the octahedral mesh of a globe, with this many rows from a pole to the equator"),
  }),
  boundaries: z.union([kind, z.record(z.string(), kind)]).optional().describe("wall or open, for all or by name; by default upright faces are open to the ambient wind"),
  define,
  ambient: ambientKeys,
  sounding: soundingKeys,
  initial: initialKeys.unwrap().omit({ vapour: true }).optional().describe("Departures from the ambient state; z is the height"),
  tracers: tracerKeys,
  physics: table({ ...physicsKeys, equations: physicsKeys.equations.exclude(["acoustic"]).describe("boussinesq, anelastic (the default), pseudo-incompressible or compressible") }).optional(),
  absorber: absorberKeys,
  relaxation: relaxationKeys,
  indicator: indicatorKeys,
  solver: table({
    maxIterations: solverKeys.maxIterations,
    restart: z.number().describe("The directions that are kept; 2 by default, or 4 on a globe"),
    tolerance: z.number().describe("Of the divergence times the step; 1e-5 by default"),
    keepResidual: z.boolean().describe("Adds the variable residual, averaged over the run"),
  }).optional(),
  scheme: table({ nonoscillatory: schemeKeys.nonoscillatory, courantLimit: schemeKeys.courantLimit, gradient: z.enum(FACE_GRADIENTS).describe("On faces: wide (the default) or compact") }).optional(),
  ...runKeys,
  output: table({
    ...outputKeys,
    ...viewKeys,
    slice: z.record(z.string(), z.number()).describe("The plane that is drawn, as in { z = 500 }"),
    remap: z.number().describe("Writes a regular grid of this spacing in metres or degrees, instead of the mesh"),
    vtu: z.boolean().describe("Also writes output.pvd for ParaView, when the run ends"),
  }).optional(),
});

type MeshCase = z.infer<typeof schema>;

/** Waves need somewhere to go only if a wind blows through the mesh. */
function absorberOn(mesh: ElementMesh, { absorber, boundaries, ambient, sounding }: MeshCase): ElementAllScaleOptions["absorber"] {
  if (refusesAbsorber(absorber)) return undefined;
  const blows = mesh.radius === undefined && (sounding ?? ambient?.atmosphere ?? (ambient?.u || ambient?.v)) && openFaces(mesh, boundaries).includes(true);
  if (!blows) return absorber as ElementAllScaleOptions["absorber"];
  const lengths = boundsOf(mesh).map(([low, high]) => high - low);
  return { ...usualAbsorber(lengths[mesh.dimensions - 1], Math.min(...lengths.slice(0, -1))), ...absorber };
}

export async function build(runtime: Runtime, given: MeshCase): Promise<BuiltModel> {
  const [{ mesh: { rows, ...spec }, indicator, boundaries, ambient, physics, solver, scheme }, read] = [given, await soundingIn(given.sounding)];
  const modelOn = async (mesh: ElementMesh): Promise<Model<ElementMesh>> => {
    const { start, ...initial } = await withFields("initial", mesh, given.initial ?? {}, ["theta", "u", "v", "w", "pressure"]);
    const tracers = await withFields("tracers", mesh, given.tracers ?? {}, Object.keys(given.tracers ?? {}));
    const relaxation = given.relaxation && (await withFields("relaxation", mesh, given.relaxation, ["rate", "thetaRate", "u", "v", "w", "theta"]));
    const sounding = read && given.sounding?.aboveGround ? startingAt(read, mesh.radius === undefined ? boundsOf(mesh)[mesh.dimensions - 1][0] : 0) : read;
    return elementAllScale(runtime, mesh, { ...physics, boundaries, ambient, sounding, initial, start, tracers, relaxation, absorber: absorberOn(mesh, given), solver, scheme, define: given.define });
  };
  if (rows === undefined && spec.radius !== undefined) throw invalidOption("mesh.radius", "mesh.radius needs mesh.rows.");
  if (rows !== undefined && indicator) throw invalidOption("indicator", "The indicator remeshes a plane, not the octahedral mesh.");
  const mesh = rows === undefined ? await elementMeshOf(spec, given.define, runtime, remesherOf(indicator, given.time, modelOn), true) : await (await import("../octahedral-mesh.js")).octahedralMeshOf(rows, spec, given.define, runtime);
  return { model: await modelOn(mesh), aliases: { z: "height" } };
}
