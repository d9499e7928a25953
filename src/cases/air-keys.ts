// The tables that the models of the air share.
import * as z from "zod";
import { invalidOption } from "../base/errors.js";
import { refuseIdle } from "../base/validate.js";
import { ATMOSPHERES, BUOYANCIES, EQUATIONS, FORMS, STARTS, type Sounding } from "../models/all-scale/options.js";
import { field, filePath, table } from "./schema.js";

export const formula = z.union([z.number(), z.string()]);

/** An absorber's default rate lets a wind of 15 m/s cross a side layer in about three e-folding times. */
const ABSORBED_SPEED = 90;

export const profileKeys = {
  theta: formula.describe("Potential temperature in K, a formula in z; 300 by default"),
  buoyancyFrequency: z.number().describe("N in 1/s, instead of a formula for theta"),
  u: formula.describe("In m/s, a formula in z"),
  v: formula.describe("In m/s, a formula in z"),
  pressure: z.number().describe("In Pa at the bottom; 100000 by default"),
};

export const ambientKeys = table({
  atmosphere: z.enum(ATMOSPHERES).describe("Instead of the rest: the jets ullrich or jablonowski, or the storm's sounding weisman-klemp"),
  ...profileKeys,
  vapour: formula.describe("The mixing ratio in kg/kg, a formula in z"),
}).optional();

export const soundingKeys = table({
  file: filePath.describe("Instead of [ambient]: a Wyoming listing, an input_sounding or CSV"),
  aboveGround: z.boolean().describe("Lifts the sounding so that it starts at the lowest ground"),
}).optional();

export const departureKeys = {
  theta: field.describe("In K"),
  u: field.describe("In m/s"),
  v: field.describe("In m/s"),
  w: field.describe("In m/s"),
  pressure: field.describe("In Pa, for compressible flow"),
};

export const initialKeys = table({
  ...departureKeys,
  vapour: field.describe("In kg/kg, for moist air"),
  start: z.enum(STARTS).describe("potential-flow (the default) makes the wind go round the terrain; as-given does not"),
})
  .optional()
  .describe("Departures from the ambient state; z is the true height");

export const tracerKeys = z.record(z.string(), field).optional().describe("Passive tracers and their initial fields");

export const absorberKeys = table({
  top: z.number().describe("Thickness in metres under the lid"),
  sides: z.number().describe("Thickness in metres along the sides"),
  poles: z.number().describe("On a sphere: the reach in metres from each pole"),
  rate: z.number().describe("The fastest decay, per second; 0 alone for no layers"),
})
  .optional()
  .describe("With open sides the defaults are a third of the depth, an eighth of the width, and a rate to suit");

export const relaxationKeys = table({
  rate: field.describe("Per second, for the wind"),
  thetaRate: field.describe("For theta; rate by default"),
  u: field.describe("In m/s; 0 makes a solid body"),
  v: field.describe("In m/s"),
  w: field.describe("In m/s"),
  theta: field.describe("In K"),
})
  .optional()
  .describe("Draws the air toward targets, which may use t and are the ambient state by default");

export const physicsKeys = {
  equations: z.enum(EQUATIONS).describe("boussinesq, anelastic (the default), pseudo-incompressible, compressible or acoustic"),
  form: z.enum(FORMS).describe("The perturbation form: ref (the default), gb, is or gbis"),
  buoyancy: z.enum(BUOYANCIES).describe("implicit (the default), or explicit, which carries the whole theta"),
  baseStability: z.number().describe("For anelastic flow: N^2 / g in 1/m of a base state apart from the ambient one"),
  outerIterations: z.number().describe("Passes over the lagged terms; 1 by default, and 2 with a magnetic field"),
  gravity: z.number().describe("9.81 m/s2 by default"),
  coriolis: z.number().describe("In a box: f in 1/s"),
  rotation: z.number().describe("On a sphere: its rate in 1/s; the Earth's by default"),
  deep: z.boolean().describe("On a sphere: lets the radius grow with height"),
  heldSuarez: z.boolean().describe("On a sphere: idealised heating and friction"),
};

/** For a domain with open sides, of which `width` is the least distance apart. */
export function usualAbsorber(depth: number, width: number): { top: number; sides: number; rate: number } {
  return { top: depth / 3, sides: width / 8, rate: Math.min(0.05, ABSORBED_SPEED / (width / 8)) };
}

export const refusesAbsorber = (given: z.infer<typeof absorberKeys>): boolean => given?.rate === 0 && Object.keys(given).length === 1;

export async function soundingIn(given: z.infer<typeof soundingKeys>): Promise<Sounding | undefined> {
  if (given && given.file === undefined) throw invalidOption("sounding.file", "sounding.aboveGround needs sounding.file.");
  return given?.file === undefined ? undefined : (await import("../io/sounding/read-sounding.js")).readSounding(given.file);
}

export const startingAt = (sounding: Sounding, ground: number): Sounding => ({ ...sounding, heights: sounding.heights.map((height) => height - sounding.heights[0] + ground) });

/** The ground is a height or a file, and the other keys are for a file. */
export function checkTerrainKeys({ height, file, ...reading }: { height?: unknown; file?: string }): void {
  refuseIdle("terrain", file === undefined ? reading : { height }, `${file === undefined ? "needs" : "does not go with"} terrain.file`);
}
