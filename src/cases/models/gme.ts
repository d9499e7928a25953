import * as z from "zod";
import type { GmeCycleOptions, GmeTwin } from "../../assimilation/cycle/options.js";
import { invalidOption } from "../../base/errors.js";
import type { GmeCore } from "../../models/gme/core.js";
import { gme } from "../../models/gme/gme.js";
import { CLIPS, COORDINATES } from "../../models/gme/options.js";
import type { Runtime } from "../../runtime/runtime.js";
import { gridKeys, hydrostaticKeys, hydrostaticOptions, hydrostaticRunKeys, initialKeys, initialOf } from "../hydrostatic-keys.js";
import type { BuiltModel } from "../registry.js";
import { duration, filePath, headKeys, numbers, table } from "../schema.js";

const coordinate = z.number().optional();
const row = z.strictObject({ time: z.number(), lon: z.number(), lat: z.number(), pressure: coordinate, z: coordinate, variable: z.string(), value: z.number(), error: z.number() });

export const schema = z.strictObject({
  ...headKeys,
  model: z.literal("gme"),
  ...hydrostaticKeys,
  grid: table({
    ...gridKeys,
    intervals: z.number().describe("Instead of spacing: along an edge of the icosahedron, a multiple of 4"),
    coordinate: z.enum(COORDINATES).describe("Of evenly spaced layers: sigma (the default) or hybrid"),
    a: numbers.describe("In Pa, for interfaces at a + b ps; 0 by default"),
    b: numbers.describe("Instead of layers: from 0 at the top to 1 at the ground"),
  }).optional(),
  dynamics: table({
    diffusion: z.number().describe("Of fourth order, in m4/s; 5.8e20 / intervals^3 by default"),
    pressureDiffusion: z.number().describe("The same for ps; a tenth of that rule by default"),
    asselin: z.number().describe("The strength of the time filter; 0.05 by default"),
    implicitWeight: z.number().describe("Of the new level in gravity waves, from 0.5 to 1; under 0.75, the default, steps must be short"),
    modes: z.number().describe("The vertical modes that are implicit; 5 by default"),
    referenceTemperature: z.number().describe("Of those modes, in K; 300 by default"),
    tolerance: z.number().describe("The fall in each Helmholtz residual; 1e-3 by default"),
    clip: z.enum(CLIPS).describe("Of tracers: monotone (the default), positive or none"),
    fixer: z.boolean().describe("Restores the global mass of air and tracers after each step"),
  }).optional(),
  twin: table({
    initial: table(initialKeys).describe("The first state of one more run, the truth, which is observed; its keys are those of initial"),
    stations: z.number().describe("Spread evenly over the globe; 500 by default"),
    levels: numbers.describe("In hPa; 850, 500 and 250 by default"),
    errors: z.record(z.string(), z.number()).describe("What is observed, and its error; { ps = 50, u = 1.5, v = 1.5, temperature = 0.7 } by default"),
    blunders: z.number().describe("The share of observations with gross errors; 0 by default"),
    seed: z.number().describe("Of the noise; 1 by default"),
  }).optional(),
  observations: table({
    file: filePath.describe("Instead of a twin: CSV or NetCDF with time, lon, lat, pressure, variable, value and error"),
    start: z.string().describe("The date at which the run starts, for a file with dates"),
    rows: z.array(row).describe("Instead of a file: a list of such rows"),
  }).optional(),
  assimilation: table({
    interval: duration.describe("Between analyses; 6h by default"),
    window: duration.describe("An observation counts within this of one; a quarter of the interval by default"),
    heightError: z.number().describe("Of the first guess, in metres; 15 by default"),
    windError: z.number().describe("The same in m/s; geostrophic by default"),
    length: z.number().describe("Of their correlation, in metres; 400 km by default"),
    verticalLength: z.number().describe("The same in log p; 0.4 by default"),
    coupling: z.number().describe("How geostrophic increments are outside the tropics; 0.9 by default"),
    divergence: z.number().describe("The divergent share of the wind's variance; 0.1 by default"),
    humidityError: z.number().describe("Of the first guess's relative humidity; 0.15 by default"),
    humidityLength: z.number().describe("Of its correlation, in metres; 350 km by default"),
    rejection: z.number().describe("The limit of quality control in standard deviations; 4 by default"),
    boxSize: z.number().describe("In metres; 1200 km by default"),
    mostObservations: z.number().describe("That a box takes; 400 by default"),
  }).optional(),
  filter: table({
    start: z.boolean().describe("Filters fast waves out of the first state"),
    increments: z.boolean().describe("The same for the increments of each analysis; true by default"),
    span: duration.describe("Of the run backward and the run forward; 3h by default"),
    period: duration.describe("Shorter waves are removed; 3h by default"),
    step: duration.describe("The longest step of those runs; the model's by default"),
  }).optional(),
  sea: table({
    reach: z.number().describe("Of an observation of sea_temperature, in metres; 500 km by default"),
    memory: duration.describe("How long it counts; 7d by default"),
    limit: z.number().describe("Its largest departure, in K; 5 by default"),
  }).optional(),
  snow: table({
    initial: z.union([z.number(), z.string()]).describe("The first snow_depth in metres; 0 by default"),
    reach: z.number().describe("Of an observation, in metres; 300 km by default"),
    verticalReach: z.number().describe("The same in height; 800 m by default"),
    limit: z.number().describe("Its largest departure, in metres; 1.5 by default"),
  }).optional(),
  ...hydrostaticRunKeys,
  analysis: table({
    ...hydrostaticRunKeys.analysis.unwrap().shape,
    operators: numbers.describe("Records the grid's sizes, the mode speeds, and the operators' errors on cos(m lat)^4 cos(n lon), for [m, n]"),
  }).optional(),
});

type Given = z.infer<typeof schema>;

async function observationsOf({ file, start, rows }: NonNullable<Given["observations"]>): Promise<GmeCycleOptions["observations"]> {
  if ((file === undefined) === (rows === undefined)) throw invalidOption("observations", "Give either observations.file or observations.rows.");
  if (file === undefined && start !== undefined) throw invalidOption("observations.start", "observations.start is for the dates of observations.file.");
  return file === undefined ? rows : (await import("../../io/observations/read-observations.js")).readObservations(file, { start });
}

async function twinOf({ initial, ...rest }: NonNullable<Given["twin"]>): Promise<GmeTwin> {
  return { ...rest, initial: initial && (await initialOf(initial)) } as GmeTwin;
}

export async function build(runtime: Runtime, given: Given): Promise<BuiltModel> {
  const { grid, dynamics, twin, observations, assimilation, filter, sea, snow, analysis: { operators, ...analysis } = {} } = given;
  const options = { ...(await hydrostaticOptions(runtime, { ...given, analysis })), grid, dynamics };
  const cycle = { twin: twin && (await twinOf(twin)), observations: observations && (await observationsOf(observations)), assimilation, filter, sea, snow };
  const model = Object.values(cycle).some(Boolean) ? (await import("../../assimilation/cycle/gme-cycle.js")).buildCycle(runtime, { ...options, ...cycle }) : gme(runtime, options);
  const accuracy = operators && (await import("../../models/gme/accuracy.js")).accuracyOf(runtime, model.core as GmeCore, operators);
  return { model, analyse: accuracy && ((): typeof accuracy => accuracy) };
}
