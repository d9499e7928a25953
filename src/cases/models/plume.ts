import * as z from "zod";
import { invalidOption } from "../../base/errors.js";
import type { Mesh } from "../../grid/mesh/mesh.js";
import type { StructuredGrid } from "../../grid/structured.js";
import { VERTICAL_SOURCES, type WindOptions } from "../../io/wind/options.js";
import type { FileWind } from "../../io/wind/read-wind.js";
import type { AdaptivePlumeOptions } from "../../models/plume/adaptive/adaptive-plume.js";
import type { FootprintOptions } from "../../models/plume/backward/options.js";
import { MISSING_POLICIES } from "../../models/plume/gaps.js";
import { NO_ADAPTIVE_RECEPTOR } from "../../models/plume/options.js";
import type { Plume3dOptions } from "../../models/plume/plume-3d.js";
import { type Wind, analyticJet } from "../../models/plume/wind.js";
import { windGrid } from "../../models/plume/wind-grid.js";
import type { Runtime } from "../../runtime/runtime.js";
import { leastSquaresKeys, mesh, meshOf, meshRunKeys } from "../mesh.js";
import type { BuiltModel } from "../registry.js";
import { duration, filePath, headKeys, numbers, schemeKeys, table } from "../schema.js";

const ends = z.union([z.number(), numbers]).optional();

export const schema = z.strictObject({
  ...headKeys,
  model: z.literal("plume"),
  wind: table({
    files: z.union([filePath, z.array(filePath)]).describe("NetCDF or GRIB2 files, in any order; without them the wind is an analytic jet"),
    level: z.number().describe("Pressure in hPa; by default the level nearest to 500"),
    analytic: z.enum(["jet", "shear"]).describe("In three dimensions without files: a jet on 12 levels (the default), or an even shear over the equator"),
    top: z.number().describe("In three dimensions: leaves out the levels above this pressure in hPa"),
    vertical: z.enum(VERTICAL_SOURCES).describe("In three dimensions: vertical motion from the file or from continuity; by default from the file if it has any"),
    w: z.string().describe("The name of the vertical motion"),
    wUnits: z.string().describe("Overrides its units: Pa/s, hPa/s, hPa/h, hPa/day, m/s or cm/s"),
    time: duration.describe('The start: a date, a time after the first record such as "36h", or a value of the time coordinate. Backward, the end of the window; the last record by default'),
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
  adapt: table({
    spacing: z.number().describe("Of the finest triangles, in metres; by default half that of the wind's grid"),
    tolerance: z.number().describe("The share of the plume, and of its deposit, that may lie outside them; 0.001 by default"),
    maxElements: z.number().describe("The most triangles, and the room for them in each record; 30000 by default"),
  })
    .optional()
    .describe("Triangles that follow the plume instead of the wind's grid, if any key is set"),
  release: z.strictObject({
    source: numbers.optional().describe("Longitude and latitude in degrees; a backward run needs none"),
    mass: z.number().optional().describe("All that is released, in kg; 1 by default"),
    duration: duration.optional().describe("Releases the mass evenly over this time; all at once by default"),
    halfLife: duration.optional().describe("No decay by default"),
    diffusivity: z.number().optional().describe("Horizontal eddy diffusivity in m2/s; 0 by default"),
    height: ends.describe("Metres above sea level, or the two ends of an even column; it makes the run three-dimensional"),
    pressure: ends.describe("The same in hPa, instead of height"),
    settling: z.number().optional().describe("The speed of falling in m/s; 0 by default"),
    diameter: z.number().optional().describe("Of spheres in micrometres, instead of settling"),
    particleDensity: z.number().optional().describe("Of those spheres in kg/m3; 2500 by default"),
    deposition: z.number().optional().describe("The velocity of dry deposition in m/s; 0 by default"),
    verticalDiffusivity: z.number().optional().describe("In m2/s; 0 by default"),
    boundaryLayer: numbers.optional().describe("A depth in metres, and the vertical diffusivity within it in m2/s"),
  }).optional(),
  receptor: table({
    position: numbers.describe("Longitude and latitude in degrees"),
    backward: z.boolean().describe("Runs back in time, and gives the receptor's footprint; false by default"),
    radius: z.number().describe("Of the disc over which it takes the mean, in metres; a point by default"),
    window: duration.describe("It takes the mean over this time, which ends at the run's latest; an instant by default"),
    height: ends.describe("Metres above sea level, or the two ends of a column; it makes the run three-dimensional"),
    pressure: ends.describe("The same in hPa, instead of height"),
  })
    .optional()
    .describe("Where the plume is sampled, if any key is set"),
  scheme: table({ ...schemeKeys, ...leastSquaresKeys }).optional().describe("The variant of MPDATA, or from order on that of swept areas on a mesh"),
  ...meshRunKeys,
});

type PlumeCase = z.infer<typeof schema>;

const ONLY_IN_LAYERS = { wind: ["analytic", "top", "vertical", "w", "wUnits"], release: ["settling", "diameter", "particleDensity", "deposition", "verticalDiffusivity", "boundaryLayer"] };

function checkKeysAgree(given: PlumeCase, layered: boolean): void {
  const { files, analytic, ...ofFiles } = given.wind ?? {};
  for (const part of layered ? [] : (["wind", "release"] as const)) {
    const key = ONLY_IN_LAYERS[part].find((each) => each in (given[part] ?? {}));
    if (key) throw invalidOption(`${part}.${key}`, `${part}.${key} is for a plume in three dimensions. Give --height, or ${given.receptor?.backward ? "receptor" : "release"}.height.`);
  }
  if (layered && ofFiles.level !== undefined) throw invalidOption("wind.level", "--level keeps a plume on one level, and a height or a pressure of release uses all of them. Give one or the other.");
  if (given.adapt && given.receptor) throw invalidOption("adapt", NO_ADAPTIVE_RECEPTOR);
  const fixed = given.mesh ? "mesh" : given.grid && "refine";
  if (given.adapt && fixed) throw invalidOption("adapt", `An adaptive plume makes its own mesh. Leave --${fixed} out, and set its finest --spacing in metres instead.`);
  if (layered && given.mesh) throw invalidOption("mesh", "A plume in three dimensions runs on the wind's grid, not on a mesh. Leave --mesh out, or --height and --pressure for one level.");
  const [idle] = Object.keys(ofFiles);
  if (files === undefined && idle) throw invalidOption(`wind.${idle}`, `wind.${idle} needs a wind file: the built-in jet is steady${layered ? "" : " and has one level"}. Give --wind FILE, or wind.files.`);
  if (files !== undefined && analytic) throw invalidOption("wind.analytic", "wind.analytic stands in for wind.files. Give one of the two.");
  if (given.mesh && given.grid) throw invalidOption("grid.refine", "grid.refine is for the wind's own grid, not for a mesh. Give one of the two.");
}

async function analyticWind(layered: boolean, name: "jet" | "shear" = "jet"): Promise<Wind> {
  return layered ? (await import("../../models/plume/layered-winds.js"))[name === "jet" ? "layeredJet" : "shearedWind"]() : analyticJet();
}

export async function build(runtime: Runtime, given: PlumeCase): Promise<BuiltModel> {
  const { files, missing, analytic, ...ofFiles } = given.wind ?? {};
  const [{ duration: release, ...source }, { backward, position, ...ofReceptor }] = [given.release ?? {}, given.receptor ?? {}];
  const layered = [source, ofReceptor].some(({ height, pressure }) => (height ?? pressure) !== undefined);
  checkKeysAgree(given, layered);
  if (given.receptor && !position) throw invalidOption("receptor.position", "A receptor needs its place. Give --receptor LON,LAT, or receptor.position.");
  if (!backward && !source.source) throw invalidOption("release.source", "A plume needs release.source, its longitude and latitude in degrees.");
  const reading: WindOptions = { ...ofFiles, ...(layered && { level: "all" }), backward };
  const wind: FileWind = files === undefined ? { ...(await analyticWind(layered, analytic)), close: (): void => {} } : await (await import("../../io/wind/read-wind.js")).readWind(files, reading);
  try {
    const options = { wind, ...source, release, missing, receptor: position && { position, ...ofReceptor }, scheme: given.scheme } as Plume3dOptions;
    const map = async (): Promise<StructuredGrid | Mesh> => (given.mesh ? meshOf(given.mesh, runtime) : windGrid(wind, given.grid));
    if (backward && layered) return { model: (await import("../../models/plume/backward/layered-receptor.js")).footprintInLayers(runtime, windGrid(wind, given.grid), options as FootprintOptions), close: wind.close };
    if (backward) return { model: (await import("../../models/plume/backward/one-level.js")).footprintOnOneLevel(runtime, await map(), options as FootprintOptions), close: wind.close };
    if (given.adapt) return { model: (await import("../../models/plume/adaptive/adaptive-plume.js")).adaptivePlume(runtime, { ...options, adapt: given.adapt } as AdaptivePlumeOptions), close: wind.close };
    if (layered) return { model: (await import("../../models/plume/plume-3d.js")).plume3d(runtime, windGrid(wind, given.grid), options), close: wind.close };
    return { model: (await import("../../models/plume/plume.js")).plume(runtime, await map(), options), close: wind.close };
  } catch (error) {
    wind.close();
    throw error;
  }
}
