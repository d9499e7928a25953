import * as z from "zod";
import { fim } from "../../models/fim/fim.js";
import { CHOICES } from "../../models/fim/options.js";
import type { Runtime } from "../../runtime/runtime.js";
import { gridKeys, hydrostaticKeys, hydrostaticOptions, hydrostaticRunKeys } from "../hydrostatic-keys.js";
import type { BuiltModel } from "../registry.js";
import { headKeys, numbers, table } from "../schema.js";

export const schema = z.strictObject({
  ...headKeys,
  model: z.literal("fim"),
  ...hydrostaticKeys,
  grid: table({
    ...gridKeys,
    level: z.number().describe("Instead of spacing: bisections of the icosahedron"),
    points: z.enum(CHOICES.points).describe("bisected (the default); flat faces, divided and then projected; or shifted by scvt, spring or hr95"),
    tiling: z.enum(CHOICES.tiling).describe("The order of the columns: hilbert (the default), ij or ij-block"),
    tiles: z.number().describe("For ij-block: tiles in each rhombus; 4 by default"),
    targets: numbers.describe("Instead of layers: the theta that each seeks, in K from the ground up"),
    top: z.number().describe("In hPa; 2 by default"),
  }).optional(),
  dynamics: table({
    vertices: z.enum(CHOICES.vertices).describe("Values at a cell's corners: linear in three cells, or their plain mean. Linear by default, except on bisected or flat points without pressureDamping"),
    thicknessLimiter: z.enum(CHOICES.thicknessLimiter).describe("Transport keeps a layer's thickness positive (the default where layers are inflated) or monotone"),
    pressureGradient: z.enum(CHOICES.pressureGradient).describe("blended (the default), montgomery or janjic"),
    damping: z.enum(CHOICES.damping).describe("Of the wind: biharmonic (the default) or laplacian"),
    dampingSpeed: z.number().describe("In m/s; 0.3 by default"),
    topDampingSpeed: z.number().describe("The same at the top; 3 by default"),
    topDrag: z.boolean().describe("Brakes the upper layers where the top one passes 90 m/s; true by default"),
    restoreFlux: z.boolean().describe("Gives back to each column the flux that the limiter takes from its layers; true by default"),
    pressureDamping: z.number().describe("The speed with which that flux damps the shortest pattern in ps; 30 m/s by default"),
    regrid: z.boolean().describe("false starts from even sigma layers and lets them drift"),
    inflation: z.boolean().describe("false lets layers vanish, for a purely isentropic model"),
    leastThickness: numbers.describe("In hPa from the ground up; 5, 10, 15, 20 and then 25 by default"),
    topThickness: z.number().describe("That of the top layer in hPa; 0.35 by default"),
    remap: z.enum(CHOICES.remap).describe("pcm, plm or ppm (the default)"),
    conserve: z.enum(CHOICES.conserve).describe("What remapping theta keeps: height (the default) or energy"),
    zigZag: z.boolean().describe("Fills thin layers between thick ones; true by default"),
    diffusion: z.number().describe("K dt of heat diffusion by moving interfaces, in m2; 0.1 by default"),
    diffuseIn: z.enum(CHOICES.diffuseIn).describe("Its coordinate: height (the default), exner or energy"),
    tracerSteps: z.number().describe("Steps in one step of the passive tracers; 10 by default, and 5 in winds over 200 m/s"),
  }).optional(),
  ...hydrostaticRunKeys,
});

export async function build(runtime: Runtime, given: z.infer<typeof schema>): Promise<BuiltModel> {
  return { model: fim(runtime, { ...(await hydrostaticOptions(runtime, given)), grid: given.grid, dynamics: given.dynamics }) };
}
