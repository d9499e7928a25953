import * as z from "zod";
import { invalidOption } from "../../base/errors.js";
import type { FileWind } from "../../io/wind/read-wind.js";
import { MISSING_POLICIES } from "../../models/plume/gaps.js";
import { plume } from "../../models/plume/plume.js";
import { analyticJet } from "../../models/plume/wind.js";
import { windGrid } from "../../models/plume/wind-grid.js";
import type { Runtime } from "../../runtime/runtime.js";
import { leastSquaresKeys, mesh, meshOf, meshRunKeys } from "../mesh.js";
import type { BuiltModel } from "../registry.js";
import { duration, filePath, headKeys, numbers, schemeKeys, table } from "../schema.js";

export const schema = z.strictObject({
  ...headKeys,
  model: z.literal("plume"),
  wind: table({
    files: z.union([filePath, z.array(filePath)]).describe("NetCDF files; without them the wind is an analytic jet"),
    level: z.number().describe("Pressure in hPa; by default the level nearest to 500"),
    time: duration.describe('The start: a date, a time after the first record such as "36h", or a value of the time coordinate'),
    steady: z.boolean().describe("Holds the wind of the start"),
    u: z.string().describe("The name of the eastward wind"),
    v: z.string().describe("The name of the northward wind"),
    units: z.string().describe("Overrides the winds' units: m/s, knots, km/h, mph or cm/s"),
    timeUnits: z.string().describe("Overrides the units of time"),
    select: z.record(z.string(), z.number()).describe("A value for each further dimension, as in { month = 7 }"),
    missing: z.enum(MISSING_POLICIES).describe("Where the wind is missing: stop, outside or interpolate; by default outside at the rim of a region, else stop"),
  }).optional(),
  grid: table({ refine: z.number().describe("Cells to each of the wind's along both axes; by default enough to reach 1 degree") }).optional(),
  mesh: mesh.optional().describe("A geodesic mesh instead of the wind's grid, if any key is set"),
  release: z.strictObject({
    source: numbers.describe("Longitude and latitude in degrees"),
    mass: z.number().optional().describe("All that is released, in kg; 1 by default"),
    duration: duration.optional().describe("Releases the mass evenly over this time; all at once by default"),
    halfLife: duration.optional().describe("No decay by default"),
    diffusivity: z.number().optional().describe("Horizontal eddy diffusivity in m2/s; 0 by default"),
  }),
  scheme: table({ ...schemeKeys, ...leastSquaresKeys }).optional().describe("The variant of MPDATA, or from order on that of swept areas on a mesh"),
  ...meshRunKeys,
});

export async function build(runtime: Runtime, given: z.infer<typeof schema>): Promise<BuiltModel> {
  const { files, missing, ...options } = given.wind ?? {};
  const [idle] = Object.keys(given.wind ?? {});
  if (files === undefined && idle) throw invalidOption(`wind.${idle}`, `wind.${idle} needs a wind file: the built-in jet is steady and has one level. Give --wind FILE, or wind.files.`);
  if (given.mesh && given.grid) throw invalidOption("grid.refine", "grid.refine is for the wind's own grid, not for a mesh. Give one of the two.");
  const wind: FileWind = files === undefined ? { ...analyticJet(), close: (): void => {} } : await (await import("../../io/wind/read-wind.js")).readWind(files, options);
  try {
    const { duration: release, ...source } = given.release;
    return { model: plume(runtime, given.mesh ? await meshOf(given.mesh, runtime) : windGrid(wind, given.grid), { wind, ...source, release, missing, scheme: given.scheme }), close: wind.close };
  } catch (error) {
    wind.close();
    throw error;
  }
}
