import * as z from "zod";
import { invalidOption } from "../../base/errors.js";
import { blended } from "../../models/blended/blended.js";
import { CLOSED_SIDES, cellGrid } from "../../grid/box.js";
import { FLUX_METHODS, RETURN_PRESSURES } from "../../models/blended/options.js";
import type { Runtime } from "../../runtime/runtime.js";
import { departureKeys, physicsKeys, profileKeys, soundingIn, soundingKeys, startingAt } from "../air-keys.js";
import { withFields } from "../fields.js";
import type { BuiltModel } from "../registry.js";
import { define, headKeys, numbers, outputKeys, runKeys, solverKeys, table } from "../schema.js";

const side = z.enum(CLOSED_SIDES);

export const schema = z.strictObject({
  ...headKeys,
  model: z.literal("blended"),
  grid: z.strictObject({
    nx: z.number().describe("Cells along x"),
    ny: z.number().optional().describe("Cells along y; without them the box is a slice"),
    nz: z.number().describe("Cells along z"),
    x: numbers.describe("The ends in metres"),
    y: numbers.optional().describe("As x"),
    z: numbers.describe("The bottom and the lid in metres"),
    sides: z.union([side, z.array(side)]).optional().describe("periodic (the default) or wall; for all sides, or for x and y"),
    vertical: side.optional().describe("wall (the default), or periodic without gravity"),
  }),
  define,
  ambient: table(profileKeys).optional(),
  sounding: soundingKeys,
  initial: table({ ...departureKeys, project: z.boolean().describe("Removes the divergence of the wind's departure") })
    .optional()
    .describe("Departures from the ambient state"),
  physics: table({
    equations: z.enum(["compressible", "pseudo-incompressible"]).describe("compressible (the default) or pseudo-incompressible"),
    alpha: z.number().describe("Instead: any blend from 0, pseudo-incompressible, to 1, compressible"),
    hydrostatic: z.boolean().describe("Drops the vertical acceleration"),
    offCentring: z.number().describe("Of the vertical acceleration, from 0 to 1; by default it rises with N dt from 0.5 to 5.5"),
    gravity: physicsKeys.gravity,
    coriolis: z.number().describe("f in 1/s"),
    gasConstant: z.number().describe("287 J/(kg K) by default"),
    gamma: z.number().describe("cp / cv; 1.4 by default"),
  }).optional(),
  blending: table({
    start: z.boolean().describe("Whether the run begins with a switch; by default unless initial.pressure is given"),
    steps: z.number().describe("Pseudo-incompressible steps; 1 by default"),
    ramp: z.number().describe("Further steps over which alpha rises; 0 by default"),
    pressure: z.enum(RETURN_PRESSURES).describe("Returns with that of one more half step (half, the default) or of the last full step (full)"),
  })
    .optional()
    .describe("A switch to pseudo-incompressible flow and back, which sheds sound"),
  flux: table({
    method: z.enum(FLUX_METHODS).describe("predictor (the default), or iterated for the mean of the old and the new flux"),
    tolerance: z.number().describe("Of the iteration, as a Courant number; 1e-6 by default"),
    maxIterations: z.number().describe("30 by default"),
  })
    .optional()
    .describe("The advecting flux at the middle of a step"),
  solver: table({
    method: solverKeys.method,
    restart: solverKeys.restart,
    tolerance: z.number().describe("Of the divergence times half the step; 1e-10 by default"),
    maxIterations: solverKeys.maxIterations,
  }).optional(),
  probes: z.record(z.string(), numbers).optional().describe("Places, as [x, z] or [x, y, z], at which the pressure is followed step by step"),
  analysis: table({ reference: z.boolean().describe("Measures the probes against a pseudo-incompressible run with the same steps") }).optional(),
  ...runKeys,
  output: table({ ...outputKeys, slice: z.record(z.string(), z.number()).describe("The plane that is drawn, as in { z = 5000 }") }).optional(),
});

export async function build(runtime: Runtime, given: z.infer<typeof schema>): Promise<BuiltModel> {
  const grid = cellGrid(given.grid);
  const { equations, ...physics } = given.physics ?? {};
  if (equations !== undefined && physics.alpha !== undefined) throw invalidOption("physics.alpha", "physics.alpha and physics.equations both choose the equations. Leave one out.");
  const read = await soundingIn(given.sounding);
  const sounding = read && given.sounding?.aboveGround ? startingAt(read, given.grid.z[0]) : read;
  const { project, ...initial } = await withFields("initial", grid, given.initial ?? {}, ["theta", "u", "v", "w", "pressure"]);
  const { ambient, blending, flux, solver, probes, analysis } = given;
  const alpha = equations === "pseudo-incompressible" ? 0 : physics.alpha;
  return { model: blended(runtime, grid, { ...physics, ...analysis, alpha, ambient, sounding, initial, project, blending, flux, solver, probes, define: given.define }) };
}
