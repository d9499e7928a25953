import * as z from "zod";
import type { StructuredGrid } from "../../grid/structured.js";
import { CLOSED_SIDES, cellGrid } from "../../grid/box.js";
import { nestedAnelastic } from "../../models/nested/nested.js";
import { COUPLINGS, DIRECT_SOLVES, type NestedOptions, TIME_INTERPOLATIONS } from "../../models/nested/options.js";
import type { Runtime } from "../../runtime/runtime.js";
import { absorberKeys, ambientKeys, checkTerrainKeys, formula, initialKeys, refusesAbsorber, soundingIn, soundingKeys, startingAt, tracerKeys } from "../air-keys.js";
import { withFields } from "../fields.js";
import type { BuiltModel } from "../registry.js";
import { define, duration, filePath, headKeys, numbers, outputKeys, runKeys, schemeKeys, table } from "../schema.js";

const side = z.enum(CLOSED_SIDES);

const nest = z.strictObject({
  ...table({
    x: numbers.describe("The ends in metres, on faces of the parent; the parent's by default"),
    y: numbers.describe("As x"),
    z: numbers.describe("As x, counted as over flat ground"),
  }).shape,
  ratio: z.union([z.number(), numbers]).describe("Cells in one of the parent's: a whole number, or one each for x, y and z"),
  ...table({
    parent: z.string().describe("An earlier nest; the outer domain by default"),
    coupling: z.enum(COUPLINGS).describe("two-way (the default), one-way or pressure-defect"),
    corrections: z.number().describe("With pressure-defect: further solves of the parent's pressure; 1 by default"),
    substeps: z.number().describe("Steps in one of the parent's; 1 by default"),
    timeInterpolation: z.enum(TIME_INTERPOLATIONS).describe("Of boundary values in substeps: linear (the default) or quadratic"),
    hydrostatic: z.boolean().describe("As the parent by default"),
    start: duration.describe("When it is spawned from its parent"),
  }).shape,
});

export const schema = z.strictObject({
  ...headKeys,
  model: z.literal("nested"),
  grid: z.strictObject({
    nx: z.number().describe("Cells of the outer domain along x"),
    ny: z.number().optional().describe("Cells along y; without them the domain is a slice"),
    nz: z.number().describe("Levels"),
    x: numbers.describe("The end faces in metres"),
    y: numbers.optional().describe("As x"),
    z: numbers.describe("The bottom and the lid in metres"),
    sides: z.union([side, z.array(side)]).optional().describe("periodic (the default) or wall; for all sides, or for x and y"),
  }),
  define,
  nests: z.record(z.string(), nest).optional().describe("Finer domains by name"),
  nesting: table({
    perturbationMixing: z.boolean().describe("Domains exchange departures from the ambient air; true by default"),
    virtual: z.union([z.boolean(), numbers]).describe("Saves working memory by taking each domain in tiles: four strips, or so many along x and y, as in [2, 2]"),
  }).optional(),
  benchmark: z
    .strictObject({
      nest: z.string().describe("Runs a domain that is everywhere as fine as this nest, and records the nest's errors"),
      together: duration.optional().describe("Until this time the two are one"),
    })
    .optional(),
  terrain: table({
    height: formula.describe("A formula in x and y"),
    file: filePath.describe("Instead: GeoTIFF, ESRI ASCII or NetCDF, which each domain samples at its own spacing"),
    variable: z.string().describe("In NetCDF, the heights"),
    units: z.enum(["metres", "degrees"]).describe("Of the file's coordinates, where it does not say"),
    centre: numbers.describe("The point of the file at x = y = 0; its middle by default"),
    taper: z.number().describe("Metres from the outer sides over which the file's ground is levelled; a tenth of the box by default"),
    smoothing: z.number().describe("Passes of a 1-2-1 filter over the file's ground; 1 by default"),
    seaLevel: z.number().describe("Lower ground in the file is raised to this"),
  }).optional(),
  ambient: ambientKeys,
  sounding: soundingKeys,
  initial: initialKeys.unwrap().omit({ pressure: true, start: true }).optional().describe("Departures from the ambient state; z is the true height"),
  tracers: tracerKeys,
  physics: table({
    hydrostatic: z.boolean().describe("Drops the vertical acceleration"),
    baseStability: z.number().describe("d ln theta / dz of the base state in 1/m; by default the mean of the ambient air"),
    coriolis: z.number().describe("In a box: f in 1/s"),
    moist: z.boolean().describe("Vapour and cloud"),
    humidity: formula.describe("The ambient relative humidity from 0 to 1, a formula in z"),
    rain: z.boolean().describe("Warm rain"),
    ice: z.boolean().describe("Cloud ice"),
    viscosity: z.number().describe("In m2/s"),
    smagorinsky: z.number().describe("Smagorinsky's constant, about 0.2"),
  }).optional(),
  absorber: absorberKeys.unwrap().omit({ poles: true }).optional().describe("The decay rises evenly across each layer"),
  solver: table({
    direct: z.enum(DIRECT_SOLVES).describe("Flat ground's solver: vertical modes, the default in a box of up to 64 levels, or horizontal transforms"),
    tolerance: z.number().describe("Of the divergence times the step; 1e-7 by default"),
    restart: z.number().describe("The k of GCR(k); 2 by default"),
    maxIterations: z.number().describe("2000 by default"),
  }).optional(),
  scheme: table({ passes: schemeKeys.passes, nonoscillatory: schemeKeys.nonoscillatory, filter: z.number().describe("Of Robert and Asselin; 0.05 by default") }).optional(),
  ...runKeys,
  output: table({ ...outputKeys, slice: z.record(z.string(), z.number()).describe("The plane that is drawn, as in { z = 5000 }") }).optional(),
});

type NestedCase = z.infer<typeof schema>;

async function groundOf(runtime: Runtime, grid: StructuredGrid, { terrain = {} }: NestedCase): Promise<{ terrain: NestedOptions["terrain"]; lowest?: number }> {
  const { height, file, ...reading } = terrain;
  checkTerrainKeys(terrain);
  return file === undefined ? { terrain: height } : (await import("../nested-terrain.js")).terrainForNests(runtime, file, grid, reading);
}

export async function build(runtime: Runtime, given: NestedCase): Promise<BuiltModel> {
  const grid = cellGrid(given.grid);
  const [read, { terrain, lowest = given.grid.z[0] }] = [await soundingIn(given.sounding), await groundOf(runtime, grid, given)];
  const { nests, benchmark, ambient, solver, absorber, scheme: { filter, ...scheme } = {} } = given;
  const options: NestedOptions = {
    ...{ ...given.physics, ...given.nesting, nests, benchmark, terrain, ambient, solver, filter, scheme, define: given.define },
    absorber: refusesAbsorber(absorber) ? undefined : absorber,
    sounding: read && given.sounding?.aboveGround ? startingAt(read, lowest) : read,
    initial: await withFields("initial", grid, given.initial ?? {}, ["theta", "u", "v", "w", "vapour"]),
    tracers: await withFields("tracers", grid, given.tracers ?? {}, Object.keys(given.tracers ?? {})),
  };
  return { model: nestedAnelastic(runtime, grid, options) };
}
