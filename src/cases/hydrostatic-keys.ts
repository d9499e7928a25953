// The keys that the three global cores share. A case that has no others runs on any of them.
import * as z from "zod";
import { refuseIdle } from "../base/validate.js";
import { type HydrostaticOptions, INTERPOLATIONS } from "../models/hydrostatic/options.js";
import type { InitialOptions, OrographyOptions } from "../physics/start/start.js";
import { INITIAL_STATES } from "../physics/start/states.js";
import type { Runtime } from "../runtime/runtime.js";
import { define, duration, filePath, numbers, outputKeys, runKeys, table } from "./schema.js";
import { viewKeys } from "./view-keys.js";

const formula = z.union([z.number(), z.string()]);

/** A core adds its own to these two tables. */
export const gridKeys = {
  spacing: z.number().describe("Between columns, in metres; the core takes the nearest that it has, and 480 km by default"),
  layers: z.number().describe("Each core has its own by default"),
};

export const planetKeys = {
  radius: z.number().describe("In metres; all of these are the Earth's by default"),
  rotation: z.number().describe("In 1/s"),
  gravity: z.number().describe("In m/s2"),
  gasConstant: z.number().describe("In J/(kg K)"),
  heatCapacity: z.number().describe("At constant pressure, in J/(kg K)"),
  surfacePressure: z.number().describe("Of air at rest at a height of 0, in Pa"),
};

export const initialKeys = {
  state: z.enum(INITIAL_STATES).describe("rest (the default), steady-jet or baroclinic-wave"),
  file: z.union([filePath, z.array(filePath)]).describe("Instead: NetCDF or GRIB2 with wind and temperature on pressure levels or in hybrid layers"),
  variables: z.record(z.string(), z.string()).describe("The file's names for u, v, temperature, q, height, ps and ground"),
  temperatureUnits: z.enum(["K", "C"]).describe("Overrides what the file says"),
  select: z.record(z.string(), z.number()).describe("The file's time, or a value of another dimension; the first by default"),
  u: formula.describe("Replaces the state's, in m/s: a formula in lon, lat, pressure (hPa), sigma and the state's u, v and temperature"),
  v: formula.describe("In m/s"),
  temperature: formula.describe("In K"),
  q: formula.describe("Specific humidity in kg/kg"),
  ps: formula.describe("In Pa; hydrostatic by default"),
  noise: z.number().describe("The most that is added at random to the temperature of a column, in K"),
  seed: z.number().describe("Of the noise"),
};

/** They come before a core's own tables. */
export const hydrostaticKeys = {
  grid: table(gridKeys).optional(),
  planet: table(planetKeys).optional(),
  define,
  terrain: table({
    height: formula.describe("In metres, a formula in lon and lat"),
    file: filePath.describe("Instead: NetCDF, GeoTIFF or ESRI ASCII over the globe, averaged over each column"),
    variable: z.string().describe("In NetCDF"),
    smoothing: z.number().describe("The width of a Gaussian that smooths the file, in spacings; 0 by default"),
    sea: z.boolean().describe("Fills the file's depths up to 0; true by default"),
  }).optional(),
  initial: table(initialKeys).optional(),
  tracers: z.record(z.string(), formula).optional().describe("Passive tracers and their first mixing ratios"),
  physics: table({
    heldSuarez: z.boolean().describe("Relaxation of temperature, and drag near the ground"),
    moist: z.boolean().describe("Carries the specific humidity q; by default if anything needs it"),
    condensation: z.boolean().describe("Supersaturation turns to rain"),
    cloud: z.boolean().describe("It turns to cloud first, which can evaporate"),
    boundaryLayer: z.boolean().describe("Fluxes from a sea, and mixing below 850 hPa"),
    seaTemperature: formula.describe("In K; by default that of the first air at the ground"),
    dryAdjustment: z.boolean().describe("Mixes unstable layers"),
    intervals: z.record(z.string(), duration).describe('The time between the calls of each scheme, as in { heldSuarez = "1h" }; every step by default'),
  }).optional(),
  schemes: z
    .record(z.string(), table({ u: formula.describe("In m/s2"), v: formula.describe("In m/s2"), temperature: formula.describe("In K/s"), tracers: z.record(z.string(), formula).describe("Per second, for q or a tracer") }))
    .optional()
    .describe("Your own physics, as rates of change"),
};

/** They come after them. */
export const hydrostaticRunKeys = {
  analysis: table({
    averageFrom: duration.describe("Starts the time means"),
    averageEvery: duration.describe("The time between their samples; 6h by default"),
    spectrum: z.number().describe("Records spectra of kinetic energy at this pressure in hPa"),
    degrees: z.number().describe("Their highest degree; by default that of waves four spacings long"),
    points: z.record(z.string(), numbers).describe("Series by name at [lon, lat] in the lowest layer, or at [lon, lat, hPa]"),
    track: z
      .strictObject({ variable: z.string(), extreme: z.enum(["min", "max"]), level: z.number(), layer: z.number(), contour: z.number(), lat: numbers })
      .partial()
      .describe('Follows a vortex, as in { variable = "ps", extreme = "min" }, with level or layer, contour and lat'),
    symmetry: z.boolean().describe("Records how far u is from its zonal mean, and that from its first"),
  }).optional(),
  ...runKeys,
  output: table({
    ...outputKeys,
    spacing: z.number().describe("Of the maps in degrees; about that of the columns by default"),
    levels: numbers.describe("In hPa"),
    sigma: z.boolean().describe("Makes the levels follow the ground"),
    lon: numbers.describe("The western and eastern edge of a region"),
    lat: numbers.describe("Its southern and northern edge"),
    interpolation: z.enum(INTERPOLATIONS).describe("Between layers: linear, limited or quadratic; the core's own by default"),
    slice: z.record(z.string(), z.number()).describe("What pictures show of a field on levels; { pressure = 850 } by default"),
    ...viewKeys,
  }).optional(),
};

type Shared = Omit<z.infer<z.ZodObject<typeof hydrostaticKeys & typeof hydrostaticRunKeys>>, "grid">;

export async function initialOf({ file, variables, temperatureUnits, select, ...rest }: Shared["initial"] = {}): Promise<InitialOptions> {
  if (file === undefined) return refuseIdle("initial", { variables, temperatureUnits, select }, "needs initial.file"), rest;
  refuseIdle("initial", { state: rest.state }, "and initial.file each give the whole state. Leave one out");
  return { ...rest, state: await (await import("../io/read-analysis.js")).openAnalysis(file, { variables, temperatureUnits, select }) };
}

async function terrainOf(runtime: Runtime, { file, variable, height, ...rest }: NonNullable<Shared["terrain"]>): Promise<OrographyOptions> {
  if (file === undefined) refuseIdle("terrain", { variable, ...rest }, "needs terrain.file");
  else refuseIdle("terrain", { height }, "and terrain.file each give the ground. Leave one out");
  return { ...rest, height: file === undefined ? (height ?? 0) : await (await import("../io/terrain/share-terrain.js")).shareTerrain(runtime, file, { variable, units: "degrees" }) };
}

/** The shared keys as the library takes them, with their files read. A core takes its own keys out of `planet` and `initial` first. */
export async function hydrostaticOptions(runtime: Runtime, { planet, initial, terrain, tracers, physics, schemes, analysis, define: definitions, output = {} }: Shared): Promise<HydrostaticOptions> {
  const { spacing, levels, sigma, lon, lat, interpolation } = output;
  return { planet, initial: await initialOf(initial), terrain: terrain && (await terrainOf(runtime, terrain)), tracers, physics, schemes, analysis, define: definitions, output: { spacing, levels, sigma, lon, lat, interpolation } };
}
