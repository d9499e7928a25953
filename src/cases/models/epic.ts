import * as z from "zod";
import { invalidOption } from "../../base/errors.js";
import { epic } from "../../models/epic/epic.js";
import { EPIC_CHOICES, type EpicOptions } from "../../models/epic/options.js";
import type { Runtime } from "../../runtime/runtime.js";
import { gridKeys, hydrostaticKeys, hydrostaticOptions, hydrostaticRunKeys, planetKeys } from "../hydrostatic-keys.js";
import type { BuiltModel } from "../registry.js";
import { duration, filePath, headKeys, numbers, table } from "../schema.js";

const formula = z.union([z.number(), z.string()]);

const vortex = z.strictObject({
  ...{ lon: z.number(), lat: z.number(), size: numbers },
  ...table({ amplitude: z.number(), speed: z.number(), profile: z.string(), pressure: z.number(), depth: z.number(), weights: numbers }).shape,
});

export const schema = z.strictObject({
  ...headKeys,
  model: z.literal("epic"),
  ...hydrostaticKeys,
  grid: table({
    ...gridKeys,
    longitudes: z.number().describe("Instead of spacing: cells round a circle"),
    latitudes: z.number().describe("And rows"),
    lon: numbers.describe("The edges of a periodic sector; [0, 360] by default"),
    lat: numbers.describe("Its walls or poles; [-90, 90] by default"),
  }).optional(),
  planet: table({
    ...planetKeys,
    polarRadius: z.number().describe("Of an oblate planet, whose radius is then the equator's"),
    bottom: z.enum(EPIC_CHOICES.bottom).describe("solid (the default), or the gas of a giant planet"),
  }).optional(),
  levels: table({
    spacing: z.enum(EPIC_CHOICES.spacing).describe("mixed (the default), or even in pressure or log-pressure"),
    top: z.number().describe("In hPa"),
    interfaces: numbers.describe("Instead: their undisturbed pressures in hPa, from the top down"),
    sigmaLayers: z.number().describe("How many follow the bottom alone"),
    zeta0: z.number().describe("The coordinate at the bottom, in K"),
    zeta1: z.number().describe("What it would be at the top if it never turned into theta"),
    alpha: z.number().describe("How fast it does; 50 by default"),
  }).optional(),
  sounding: table({
    pressure: numbers.describe("In hPa"),
    temperature: z.union([formula, numbers]).describe("In K: one for each pressure, or a formula in pressure"),
    file: filePath.describe("Instead: a table with the columns pressure and temperature"),
    lat: z.number().describe("Where it holds; the middle of the grid by default"),
  }).optional(),
  wind: table({
    lat: numbers.describe("A table of the eastward wind, with which the sounding is balanced"),
    speed: numbers.describe("In m/s"),
    file: filePath.describe("Instead: a table with the columns lat and u"),
    u: formula.describe("In m/s, a formula in lat, pressure and the table's u"),
    abyssal: formula.describe("Under a gas giant's lowest layer; that layer's by default"),
  }).optional(),
  vortices: z.array(vortex).optional().describe("Each has lon, lat, size, an amplitude or a speed, weights or a pressure and a depth, and perhaps a profile in r"),
  dynamics: table({
    stepper: z.enum(EPIC_CHOICES.stepper).describe("adams-bashforth (the default) or leapfrog"),
    asselin: z.number().describe("The leapfrog's time filter; 0.06 by default"),
    vertical: z.enum(EPIC_CHOICES.vertical).describe("The vertical velocity: exact (the default), or the paper's direct one"),
    thetaAdvection: z.enum(EPIC_CHOICES.thetaAdvection).describe("In the sigma layers: third-order (the default), or the paper's upwind"),
    floor: z.number().describe("The least mass of a layer, over its first mean; 0.02 by default"),
    order: z.number().describe("Of the hyperviscosity: 2, 4, 6 or 8 (the default)"),
    hyperviscosity: z.number().describe("Its strength, of which 1 takes a tenth of the shortest wave in a step; 0.5 by default"),
    viscosity: z.number().describe("Instead: in m^order/s"),
    smoothScalars: z.boolean().describe("Gives it to the mass, theta and tracers too; by default unless there is terrain"),
    divergenceDamping: z.number().describe("In units of dy^2 / (30 dt); 0.5 by default"),
    spongeLayers: z.number().describe("Top layers whose winds relax to their zonal mean"),
    spongeTime: duration.describe("In the highest of them; 1d by default"),
  }).optional(),
  turbulence: table({
    enabled: z.boolean().describe("The Spalart-Allmaras model; on once any key of this table is set, or else hourly under heldSuarez"),
    viscosity: z.number().describe("The molecular one in m2/s; 1.5e-5 by default"),
    roughness: z.number().describe("Of the ground in metres; without it the ground is slippery"),
    interval: duration.describe("The time between calls; every step by default"),
  }).optional(),
  ...hydrostaticRunKeys,
});

/** A table with what its file holds. */
async function withFile<Table extends { file?: string }>(name: string, given: Table | undefined, reader: "readPlanetSounding" | "readZonalWind"): Promise<unknown> {
  if (given?.file === undefined) return given;
  const { file, ...rest } = given;
  const read = (await import("../../io/sounding/read-profiles.js"))[reader](file);
  const twice = Object.keys(read).find((key) => key in rest);
  if (twice) throw invalidOption(`${name}.${twice}`, `${name}.file gives ${name}.${twice} too. Leave one out.`);
  return { ...rest, ...read };
}

export async function build(runtime: Runtime, given: z.infer<typeof schema>): Promise<BuiltModel> {
  const { planet, grid, levels, vortices, dynamics, turbulence } = given;
  const profiles = { sounding: await withFile("sounding", given.sounding, "readPlanetSounding"), wind: await withFile("wind", given.wind, "readZonalWind") } as Pick<EpicOptions, "sounding" | "wind">;
  return { model: epic(runtime, { ...(await hydrostaticOptions(runtime, given)), planet, grid, levels, vortices, dynamics, turbulence, ...profiles }) };
}
