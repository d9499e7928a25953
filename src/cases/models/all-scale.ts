import * as z from "zod";
import { invalidOption } from "../../base/errors.js";
import { SIDES, boxGrid, sphereGrid } from "../../grid/box.js";
import { isReader } from "../../grid/field-reader.js";
import { planOf } from "../../grid/part.js";
import type { StructuredGrid } from "../../grid/structured.js";
import type { Ground } from "../../io/terrain/resample.js";
import { allScale } from "../../models/all-scale/all-scale.js";
import { type AllScaleOptions, type GridMap, MAP_KINDS, MIXING_SCHEMES, STOPPING_RULES, STRESSES, TRANSPORTS } from "../../models/all-scale/options.js";
import { Scope } from "../../numerics/formula/scope.js";
import type { Runtime } from "../../runtime/runtime.js";
import { absorberKeys, ambientKeys, checkTerrainKeys, formula, initialKeys, physicsKeys, refusesAbsorber, relaxationKeys, soundingIn, soundingKeys, startingAt, tracerKeys, usualAbsorber } from "../air-keys.js";
import { fieldInput, withFields } from "../fields.js";
import type { BuiltModel } from "../registry.js";
import { define, field, filePath, headKeys, numbers, outputKeys, runKeys, schemeKeys, solverKeys, table } from "../schema.js";
import { viewKeys } from "../view-keys.js";

const side = z.enum(SIDES);
const { divergentFlow: _, ...transportKeys } = schemeKeys;
const axisMap = z.union([
  z.string(),
  numbers,
  z.strictObject({ file: filePath, variable: z.string() }),
  table({
    kind: z.enum(MAP_KINDS).describe("smooth (the default) or nest"),
    refinement: formula.describe("The even spacing over that at the centre; a formula in t changes it"),
    centre: formula.describe("In metres or degrees; a formula in t moves it"),
    nodes: z.number().describe("A nest's share of the nodes; 0.3 by default"),
  }),
]);

export const schema = z.strictObject({
  ...headKeys,
  model: z.literal("all-scale"),
  grid: z.strictObject({
    type: z.enum(["box", "sphere"]).optional().describe("box (the default), or sphere, where x is longitude and y latitude"),
    radius: z.number().optional().describe("Of a sphere, in metres; the Earth's by default"),
    nx: z.number().describe("Nodes along x; they include both ends unless the sides are periodic"),
    ny: z.number().optional().describe("Nodes along y; without them the box is a slice"),
    nz: z.number().describe("Levels, the ground and the lid included"),
    x: numbers.optional().describe("The ends in metres; by default the terrain file's, or 5 km either way"),
    y: numbers.optional().describe("As x"),
    z: numbers.optional().describe("The bottom and the lid in metres; by default from the lowest ground, and at least 6 km deep"),
    sides: z.union([side, z.array(side)]).optional().describe("periodic (the default), wall or open; for all sides, or for x and y"),
    vertical: z.enum(["wall", "periodic"]).optional().describe("wall (the default) or periodic"),
    stretch: z.number().optional().describe("The spacing of levels at the lid over that at the ground; 1 by default"),
    lid: formula.optional().describe("The lid's height as a formula in x, y and t, if it is not flat or moves"),
  }),
  define,
  map: table({
    x: axisMap.describe("Gathers the nodes: a refinement and its centre, or the true x as a formula in the even x, y and t, a list or { file, variable }"),
    y: axisMap.describe("As x"),
  }).optional(),
  terrain: table({
    height: formula.describe("A formula in x and y, or in lon and lat; with t it moves"),
    file: filePath.describe("Instead: GeoTIFF, ESRI ASCII or NetCDF"),
    variable: z.string().describe("In NetCDF, the heights"),
    units: z.enum(["metres", "degrees"]).describe("Of the file's coordinates, where it does not say"),
    centre: numbers.describe("The point of the file at x = y = 0; its middle by default"),
    taper: z.number().describe("Metres from the sides over which the file's ground is levelled; a tenth of the box by default"),
    smoothing: z.number().describe("Passes of a 1-2-1 filter over the file's ground; 1 by default"),
    seaLevel: z.number().describe("Lower ground in the file is raised to this; 0 by default on a sphere"),
  }).optional(),
  sand: table({
    floor: formula.describe("The hard ground under the terrain, which is sand; its lowest point by default"),
    acceleration: z.number().describe("Multiplies the flux of saltation; with 1440 a minute stands for a day"),
    saltation: z.number().describe("The constant of that flux; 5.5 by default"),
    threshold: z.number().describe("The friction velocity that moves level sand; 0.22 m/s by default"),
    roughness: z.number().describe("0.001 m by default"),
    density: z.number().describe("Of the grains; 2650 kg/m3 by default"),
    porosity: z.number().describe("0 by default"),
    criticalSlope: z.number().describe("The tangent of the angle of repose; 0.625 by default"),
    avalancheLength: z.number().describe("In metres; a quarter of the spacing by default"),
    supply: z.boolean().describe("Whether sand blows in through open sides; by default if it is a bed"),
    passes: z.number().describe("Of MPDATA; 1 by default"),
  }).optional(),
  ambient: ambientKeys,
  sounding: soundingKeys,
  initial: initialKeys,
  tracers: tracerKeys,
  magnetic: table({
    x: field.describe("In tesla"),
    y: field.describe("In tesla"),
    z: field.describe("In tesla"),
    permeability: z.number().describe("In H/m; a vacuum's by default"),
  })
    .optional()
    .describe("A magnetic field at the start"),
  physics: table({
    ...physicsKeys,
    moist: z.boolean().describe("Vapour, cloud and warm rain"),
    surfaceDrag: z.number().describe("The ground's drag coefficient, about 0.01"),
    viscosity: z.number().describe("In m2/s"),
    smagorinsky: z.number().describe("Smagorinsky's constant, about 0.2"),
    stress: z.enum(STRESSES).describe("Mixing runs along the levels (the default), or in a box has the full stress"),
    mixingScheme: z.enum(MIXING_SCHEMES).describe("forward (the default) or trapezoidal"),
  }).optional(),
  absorber: absorberKeys,
  relaxation: relaxationKeys,
  solver: table({
    ...solverKeys,
    restart: z.number().describe("The k of GCR(k); 2 by default, or 4 on a sphere"),
    tolerance: z.number().describe("Of the divergence times the step; 1e-7 by default"),
    stopping: z.enum(STOPPING_RULES).describe("absolute (the default), or physical for a tolerance relative to the flow"),
    keepResidual: z.boolean().describe("Adds the variable residual, averaged over the run"),
  }).optional(),
  scheme: table({ method: z.enum(TRANSPORTS).describe("mpdata (the default) or semi-lagrangian"), ...transportKeys }).optional().describe("The transport"),
  analysis: table({ averageFrom: formula.describe("Adds means along x and over the time from this on") }).optional(),
  ...runKeys,
  output: table({
    ...outputKeys,
    ...viewKeys,
    slice: z.record(z.string(), z.number()).describe("The plane that is drawn, as in { z = 5000 }"),
  }).optional(),
});

type AllScaleCase = z.infer<typeof schema>;

const DEFAULT_REACH = 5000;
const [LEAST_DEPTH, SPHERE_DEPTH] = [6000, 30_000];
/** A wider file is cropped, because the box is flat. */
const LONGEST_REACH = 500_000;

/** A map from a file has the true coordinate as a field over the even ones. */
async function mapOn(grid: StructuredGrid, map: NonNullable<AllScaleCase["map"]>): Promise<GridMap> {
  const [plan, result] = [planOf(grid), { ...map } as GridMap];
  for (const key of ["x", "y"] as const) {
    const given = map[key];
    if (typeof given === "object" && "file" in given) {
      const input = await fieldInput(`map.${key}`, plan, given);
      result[key] = isReader(input) ? input : new Scope(plan).values(`map.${key}`, input);
    }
  }
  return result;
}

async function gridAndGround(runtime: Runtime, { grid: { stretch: _stretch, lid: _lid, type, radius, ...given }, terrain = {}, map, define: defined }: AllScaleCase, highestLid: (lowest: number) => number): Promise<{ grid: StructuredGrid; ground: AllScaleOptions["terrain"]; map: GridMap | undefined }> {
  const { height, file, variable, units, ...placement } = terrain;
  checkTerrainKeys(terrain);
  const read = file === undefined ? undefined : await (await import("../../io/terrain/read-terrain.js")).openTerrain(file, { variable, units });
  const misplaced = type === "sphere" ? (["x", "y", "sides", "vertical"] as const).find((key) => given[key] !== undefined) : radius !== undefined && "radius";
  if (misplaced) throw invalidOption(`grid.${misplaced}`, `grid.${misplaced} is not for a ${type ?? "box"}.`);
  const placed = async (grid: StructuredGrid): Promise<{ ground: Ground | undefined; map: GridMap | undefined }> => {
    const own = map && (await mapOn(grid, map));
    return { map: own, ground: read && (await (await import("../mapped-terrain.js")).terrainUnder(runtime, read, grid, own, defined, placement)) };
  };
  if (type === "sphere") {
    const grid = sphereGrid({ nx: given.nx, ny: given.ny ?? Math.round(given.nx / 2), nz: given.nz, z: given.z ?? [0, Math.min(SPHERE_DEPTH, Math.max(LEAST_DEPTH, highestLid(0)))], radius });
    const found = await placed(grid);
    return { grid, ground: found.ground ?? height, map: found.map };
  }
  const [x, y] = (read ? (await import("../../io/terrain/resample.js")).localCoordinates(read, placement.centre) : [0, 1].map(() => [-DEFAULT_REACH, DEFAULT_REACH])).map((line) => [Math.max(-LONGEST_REACH, line[0]), Math.min(LONGEST_REACH, line[line.length - 1])]);
  const boxTo = (heights: number[]): StructuredGrid => boxGrid({ x, y: given.ny === undefined ? undefined : y, z: heights, ...given });
  const { ground, map: own } = await placed(boxTo([0, LEAST_DEPTH]));
  const { lowest = 0, highest = 0 } = ground ?? {};
  const wanted = lowest + Math.max(LEAST_DEPTH, 4 * (highest - lowest));
  // The lid comes down to a sounding's top if that leaves most of the box; otherwise the model refuses the sounding.
  const lid = highestLid(lowest) > lowest + 0.75 * (wanted - lowest) ? Math.min(wanted, highestLid(lowest)) : wanted;
  return { grid: boxTo([lowest, lid]), ground: ground ?? height, map: own };
}

function absorberOf({ axes, boundary }: StructuredGrid, given: AllScaleCase["absorber"]): AllScaleOptions["absorber"] {
  if (refusesAbsorber(given)) return undefined;
  if (!boundary.flat().includes("open")) return given as AllScaleOptions["absorber"];
  const [depth, ...widths] = axes.map(({ cells, spacing }, axis) => (axis === 0 || boundary[axis][0] === "open" ? (cells - 1) * spacing : Infinity));
  return { ...usualAbsorber(depth, Math.min(...widths)), ...given };
}

export async function build(runtime: Runtime, given: AllScaleCase): Promise<BuiltModel> {
  const read = await soundingIn(given.sounding);
  const top = (lowest: number): number => (read ? read.heights[read.heights.length - 1] + (given.sounding?.aboveGround ? lowest - read.heights[0] : 0) : Infinity);
  const { grid, ground, map } = await gridAndGround(runtime, given, top);
  const sounding = read && given.sounding?.aboveGround ? startingAt(read, grid.axes[0].first) : read;
  const { start, ...initial } = await withFields("initial", grid, given.initial ?? {}, ["theta", "u", "v", "w", "pressure", "vapour"]);
  const tracers = await withFields("tracers", grid, given.tracers ?? {}, Object.keys(given.tracers ?? {}));
  const { ambient, solver, scheme, physics, analysis, grid: { stretch, lid } } = given;
  const { passes, ...sand } = given.sand ?? {};
  const options = {
    ...{ ...physics, ...analysis, ambient, sounding, terrain: ground, stretch, lid, map, initial, start, tracers, absorber: absorberOf(grid, given.absorber), solver, scheme, define: given.define },
    ...{ sand: given.sand && { ...sand, scheme: { passes } }, magnetic: given.magnetic && (await withFields("magnetic", grid, given.magnetic, ["x", "y", "z"])) },
    relaxation: given.relaxation && (await withFields("relaxation", grid, given.relaxation, ["rate", "thetaRate", "u", "v", "w", "theta"])),
  };
  return { model: allScale(runtime, grid, options) };
}
