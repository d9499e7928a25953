import * as z from "zod";
import { extremes } from "../../base/arrays.js";
import { invalidOption } from "../../base/errors.js";
import { SIDES, boxGrid } from "../../grid/box.js";
import type { StructuredGrid } from "../../grid/structured.js";
import { localCoordinates, terrainOnGrid } from "../../io/terrain/resample.js";
import { allScale } from "../../models/all-scale/all-scale.js";
import { type AllScaleOptions, EQUATIONS, FORMS, STARTS, STOPPING_RULES } from "../../models/all-scale/options.js";
import type { Runtime } from "../../runtime/runtime.js";
import { withFields } from "../fields.js";
import type { BuiltModel } from "../registry.js";
import { define, field, filePath, headKeys, numbers, runKeys, schemeKeys, solverKeys, table } from "../schema.js";

const formula = z.union([z.number(), z.string()]);
const side = z.enum(SIDES);
const { divergentFlow: _, ...transportKeys } = schemeKeys;

export const schema = z.strictObject({
  ...headKeys,
  model: z.literal("all-scale"),
  grid: z.strictObject({
    nx: z.number().describe("Nodes along x; they include both ends unless the sides are periodic"),
    ny: z.number().optional().describe("Nodes along y; without them the box is a slice"),
    nz: z.number().describe("Levels, the ground and the lid included"),
    x: numbers.optional().describe("The ends in metres; by default the terrain file's, or 5 km either way"),
    y: numbers.optional().describe("As x"),
    z: numbers.optional().describe("The bottom and the lid in metres; by default from the lowest ground, and at least 6 km deep"),
    sides: z.union([side, z.array(side)]).optional().describe("periodic (the default), wall or open; for all sides, or for x and y"),
    vertical: z.enum(["wall", "periodic"]).optional().describe("wall (the default) or periodic"),
    stretch: z.number().optional().describe("The spacing of levels at the lid over that at the ground; 1 by default"),
  }),
  define,
  terrain: table({
    height: formula.describe("A formula in x and y"),
    file: filePath.describe("Instead: GeoTIFF, ESRI ASCII or NetCDF"),
    variable: z.string().describe("In NetCDF, the heights"),
    units: z.enum(["metres", "degrees"]).describe("Of the file's coordinates, where it does not say"),
    centre: numbers.describe("The point of the file at x = y = 0; its middle by default"),
    taper: z.number().describe("Metres from the sides over which the file's ground is levelled; a tenth of the box by default"),
    smoothing: z.number().describe("Passes of a 1-2-1 filter over the file's ground; 1 by default"),
  }).optional(),
  ambient: table({
    theta: formula.describe("Potential temperature in K, a formula in z; 300 by default"),
    buoyancyFrequency: z.number().describe("N in 1/s, instead of a formula for theta"),
    u: formula.describe("In m/s, a formula in z"),
    v: formula.describe("In m/s, a formula in z"),
    pressure: z.number().describe("In Pa at the bottom; 100000 by default"),
  }).optional(),
  sounding: table({
    file: filePath.describe("Instead of [ambient]: a Wyoming listing, an input_sounding or CSV"),
    aboveGround: z.boolean().describe("Lifts the sounding so that it starts at the lowest ground"),
  }).optional(),
  initial: table({
    theta: field.describe("In K"),
    u: field.describe("In m/s"),
    v: field.describe("In m/s"),
    w: field.describe("In m/s"),
    pressure: field.describe("In Pa, for compressible flow"),
    start: z.enum(STARTS).describe("potential-flow (the default) makes the wind go round the terrain; as-given does not"),
  })
    .optional()
    .describe("Departures from the ambient state; z is the true height"),
  tracers: z.record(z.string(), field).optional().describe("Passive tracers and their initial fields"),
  physics: table({
    equations: z.enum(EQUATIONS).describe("boussinesq, anelastic (the default), pseudo-incompressible, compressible or acoustic"),
    form: z.enum(FORMS).describe("The perturbation form: ref (the default), gb, is or gbis"),
    outerIterations: z.number().describe("Passes over the lagged terms; 1 by default"),
    gravity: z.number().describe("9.81 m/s2 by default"),
    coriolis: z.number().describe("f in 1/s"),
    viscosity: z.number().describe("In m2/s"),
    smagorinsky: z.number().describe("Smagorinsky's constant, about 0.2"),
  }).optional(),
  absorber: table({
    top: z.number().describe("Thickness in metres under the lid"),
    sides: z.number().describe("Thickness in metres along the sides"),
    rate: z.number().describe("The fastest decay, per second"),
  })
    .optional()
    .describe("With open sides the defaults are a third of the depth, an eighth of the width, and a rate to suit"),
  solver: table({
    ...solverKeys,
    restart: z.number().describe("The k of GCR(k); 2 by default"),
    tolerance: z.number().describe("Of the divergence times the step; 1e-7 by default"),
    stopping: z.enum(STOPPING_RULES).describe("absolute (the default), or physical for a tolerance relative to the flow"),
    keepResidual: z.boolean().describe("Adds the variable residual, averaged over the run"),
  }).optional(),
  scheme: table(transportKeys).optional().describe("The variant of MPDATA"),
  ...runKeys,
});

type AllScaleCase = z.infer<typeof schema>;

const DEFAULT_REACH = 5000;
const LEAST_DEPTH = 6000;
/** A wider file is cropped, because the box is flat. */
const LONGEST_REACH = 500_000;
/** An absorber's default rate lets a wind of 15 m/s cross a side layer in about three e-folding times. */
const ABSORBED_SPEED = 90;

async function boxAndGround({ grid: { stretch: _stretch, ...given }, terrain = {} }: AllScaleCase, highestLid: (lowest: number) => number): Promise<{ grid: StructuredGrid; ground: AllScaleOptions["terrain"] }> {
  const { height, file, variable, units, ...placement } = terrain;
  const stray = Object.keys(terrain).find((key) => (key === "height") === (file !== undefined));
  if (stray) throw invalidOption(`terrain.${stray}`, `terrain.${stray} ${file === undefined ? "needs" : "does not go with"} terrain.file.`);
  const read = file === undefined ? undefined : await (await import("../../io/terrain/read-terrain.js")).readTerrain(file, { variable, units });
  const [x, y] = (read ? localCoordinates(read, placement.centre) : [0, 1].map(() => [-DEFAULT_REACH, DEFAULT_REACH])).map((line) => [Math.max(-LONGEST_REACH, line[0]), Math.min(LONGEST_REACH, line[line.length - 1])]);
  const boxTo = (heights: number[]): StructuredGrid => boxGrid({ x, y: given.ny === undefined ? undefined : y, z: heights, ...given });
  const ground = read && terrainOnGrid(read, boxTo([0, LEAST_DEPTH]), placement);
  const [lowest, highest] = ground ? extremes(ground) : [0, 0];
  const wanted = lowest + Math.max(LEAST_DEPTH, 4 * (highest - lowest));
  // The lid comes down to a sounding's top if that leaves most of the box; otherwise the model refuses the sounding.
  const lid = highestLid(lowest) > lowest + 0.75 * (wanted - lowest) ? Math.min(wanted, highestLid(lowest)) : wanted;
  return { grid: boxTo([lowest, lid]), ground: ground ?? height };
}

function absorberOf({ axes, boundary }: StructuredGrid, given: AllScaleCase["absorber"]): AllScaleOptions["absorber"] {
  if (!boundary.flat().includes("open")) return given as AllScaleOptions["absorber"];
  const [depth, ...widths] = axes.map(({ cells, spacing }) => (cells - 1) * spacing);
  const sides = Math.min(...widths) / 8;
  return { top: depth / 3, sides, rate: Math.min(0.05, ABSORBED_SPEED / sides), ...given };
}

export async function build(runtime: Runtime, given: AllScaleCase): Promise<BuiltModel> {
  if (given.sounding && given.sounding.file === undefined) throw invalidOption("sounding.file", "sounding.aboveGround needs sounding.file.");
  const read = given.sounding?.file === undefined ? undefined : await (await import("../../io/sounding/read-sounding.js")).readSounding(given.sounding.file);
  const top = (lowest: number): number => (read ? read.heights[read.heights.length - 1] + (given.sounding?.aboveGround ? lowest - read.heights[0] : 0) : Infinity);
  const { grid, ground } = await boxAndGround(given, top);
  const sounding = read && given.sounding?.aboveGround ? { ...read, heights: read.heights.map((height) => height - read.heights[0] + grid.axes[0].first) } : read;
  const { start, ...initial } = await withFields("initial", grid, given.initial ?? {}, ["theta", "u", "v", "w", "pressure"]);
  const tracers = await withFields("tracers", grid, given.tracers ?? {}, Object.keys(given.tracers ?? {}));
  const { ambient, solver, scheme, physics } = given;
  const options = { ...physics, ambient, sounding, terrain: ground, stretch: given.grid.stretch, initial, start, tracers, absorber: absorberOf(grid, given.absorber), solver, scheme, define: given.define };
  return { model: allScale(runtime, grid, options) };
}
