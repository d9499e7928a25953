import * as z from "zod";
import { extremes } from "../../base/arrays.js";
import { hypot } from "../../base/math.js";
import type { NormalModes } from "../../models/mesh-water/normal-modes.js";
import { SWITCHES, WATER_METHODS } from "../../models/mesh-water/options.js";
import { type TruncationError, meshShallowWater } from "../../models/mesh-water/water.js";
import type { Measurement } from "../../models/model.js";
import type { Runtime } from "../../runtime/runtime.js";
import { withFields } from "../fields.js";
import { analysisKeys, mesh, meshMeasurements, meshOf, meshRunKeys, nodalKeys, windKeys } from "../mesh.js";
import type { BuiltModel } from "../registry.js";
import { define, duration, field, headKeys, table } from "../schema.js";

export const schema = z.strictObject({
  ...headKeys,
  model: z.literal("mesh-shallow-water"),
  mesh: mesh.optional(),
  define,
  water: table({
    gravity: z.number().describe("In m/s2; 9.80616 by default"),
    bottom: field.describe("The height of the ground in metres; flat by default"),
    coriolis: field.describe("f in 1/s; the Earth's by default on a sphere, and 0 on a plane"),
  }).optional(),
  initial: table({
    h: field.describe("Depth in metres: a number, a formula, { file, variable } or { state, centre, radius }"),
    surface: field.describe("Instead: the depth plus the height of the ground"),
    balancedDepth: z.number().describe("Adds the depth, of this mean, that balances a zonal jet u"),
    ...windKeys,
  }),
  exact: table({ steady: z.boolean().describe("Records errors against the first state"), h: field.describe("Instead: a known depth") }).optional(),
  scheme: table({
    method: z.enum(WATER_METHODS).describe("trisk (the default), consistent or nodal"),
    velocityPoints: z.enum(SWITCHES.velocityPoints).describe("The midpoints of the edges of: triangle or voronoi"),
    edgeDepth: z.enum(SWITCHES.edgeDepth).describe("mean or barycentric"),
    vertexDepth: z.enum(SWITCHES.vertexDepth).describe("kite or barycentric"),
    kineticEnergy: z.enum(SWITCHES.kineticEnergy).describe("trisk or perot"),
    tangentialWind: z.enum(SWITCHES.tangentialWind).describe("In the Coriolis term: trisk, perot or triangles"),
    kites: z.enum(SWITCHES.kites).describe("In TRiSK's weights: overlap (the default) or midpoint"),
    edgePv: z.enum(SWITCHES.edgePv).describe("mean (the default), distance, apvm, apvm-perot or clust"),
    upwinding: z.number().describe("The steps that APVM looks upstream (0.5), or CLUST's blend (0.25)"),
    conserve: z.enum(SWITCHES.conserve).describe("The form of the PV flux: energy (the default) or enstrophy"),
    ...nodalKeys,
    damping: duration.describe('Nodal: the time in which hyperviscosity damps the shortest wave, or "none"; 6h by default'),
  }).optional(),
  analysis: table({
    ...analysisKeys,
    truncation: z.boolean().describe("Records each operator's error for the first state"),
    modes: z.boolean().describe("Records the normal modes about rest; up to level 3"),
  }).optional(),
  ...meshRunKeys,
});

/** Per second: a period of 200,000 years. */
const STATIONARY = 1e-12;

function truncationMeasurements(errors: Readonly<Record<string, TruncationError>>): Measurement[] {
  return Object.entries(errors).flatMap(([name, error]) =>
    (["max", "rms"] as const).map((norm) => ({ name: `truncation_${name}_${norm}`, units: error.units, longName: `${norm} truncation error: ${name.replace("_", " ")}`, value: error[norm] })),
  );
}

/** On a sphere the fastest 2 N - 2 modes of N cells are its gravity waves, and those of degree n come 2 (2 n + 1) at a time. */
function modeMeasurements({ frequencies, growthRates }: NormalModes, cells: number): Measurement[] {
  const firstWave = frequencies.length - (2 * cells - 2);
  const rate = (name: string, longName: string, value: number): Measurement => ({ name: `modes_${name}`, units: "s-1", longName, value });
  return [
    { name: "modes_stationary", units: "1", longName: "number of modes that stand still", value: frequencies.filter((frequency, k) => hypot(frequency, growthRates[k]) < STATIONARY).length },
    rate("slow", "highest frequency below those of the waves", frequencies[firstWave - 1]),
    rate("first_wave", "frequency of the lowest wave", frequencies[firstWave]),
    rate("second_wave", "frequency of the next degree", frequencies[firstWave + 6]),
    rate("fastest", "highest frequency", frequencies[frequencies.length - 1]),
    rate("growth", "greatest rate of growth", extremes(growthRates)[1]),
  ];
}

export async function build(runtime: Runtime, given: z.infer<typeof schema>): Promise<BuiltModel> {
  const grid = await meshOf(given.mesh, runtime);
  const initial = await withFields("initial", grid, given.initial, ["h", "surface", "u", "v"]);
  const water = await withFields("water", grid, given.water ?? {}, ["bottom", "coriolis"]);
  const model = meshShallowWater(runtime, grid, { initial, ...water, exact: await withFields("exact", grid, given.exact ?? {}, ["h"]), define: given.define, scheme: given.scheme });
  const { mesh: rated, truncation, modes } = given.analysis ?? {};
  const found = [...(rated ? meshMeasurements(grid) : []), ...(truncation ? truncationMeasurements(model.truncationErrors()) : []), ...(modes ? modeMeasurements(await model.normalModes(), grid.cells) : [])];
  return { model, analyse: () => found };
}
