// The variables of a global model, and the maps and zonal means that make them up.
import { tabulate } from "../../base/arrays.js";
import { invalidOption } from "../../base/errors.js";
import { once } from "../../base/once.js";
import { boolean, checkKeys, oneOf, positive } from "../../base/validate.js";
import { type Layers, StructuredGrid } from "../../grid/structured.js";
import { CLOUD, VAPOUR } from "../../physics/columns/options.js";
import { standardHeight } from "../../physics/standard-atmosphere.js";
import type { Variable } from "../model.js";
import { orderedList } from "./checks.js";
import type { Core } from "./core.js";
import { MapSampler, mapGrid } from "./maps.js";
import { HEIGHT, Moment } from "./moment.js";
import { type HydrostaticAnalysis, type HydrostaticOutput, INTERPOLATIONS, type Interpolation } from "./options.js";
import { AVERAGED, EDDIES, TimeMeans } from "./time-means.js";

const USUAL_LEVELS = [1000, 925, 850, 700, 600, 500, 400, 300, 250, 200, 150, 100, 50, 10];

const PS: Variable = { name: "ps", units: "Pa", longName: "surface pressure", lacks: "z" };
const CARRIED: readonly Variable[] = [
  { name: "u", units: "m s-1", longName: "eastward wind" },
  { name: "v", units: "m s-1", longName: "northward wind" },
  { name: "temperature", units: "K", longName: "temperature" },
];
const ZONAL: readonly Variable[] = [
  ...CARRIED.map(({ name, units, longName }) => ({ name: `${name}_zonal`, units, longName: `zonal mean of ${longName}` })),
  { name: "u_variance", units: "m2 s-2", longName: "eddy variance of eastward wind" },
  { name: "v_variance", units: "m2 s-2", longName: "eddy variance of northward wind" },
  { name: "temperature_variance", units: "K2", longName: "eddy variance of temperature" },
  { name: "momentum_flux", units: "m2 s-2", longName: "northward eddy flux of momentum" },
  { name: "heat_flux", units: "K m s-1", longName: "northward eddy flux of temperature" },
].map((variable) => ({ ...variable, lacks: "x" }));

function variablesOf({ air, physics, variables = [] }: Core, averages: boolean): Variable[] {
  const water: Record<string, string> = { [VAPOUR]: "specific humidity", [CLOUD]: "cloud water" };
  return [
    PS,
    ...CARRIED,
    { name: "theta", units: "K", longName: "potential temperature" },
    { name: HEIGHT, units: "m", longName: "geopotential height" },
    ...[...air.tracers.keys()].map((name) => (Object.hasOwn(water, name) ? { name, units: "kg kg-1", longName: water[name] } : { name, units: "1", longName: name })),
    ...(physics.fallen ? [{ name: "rainfall", units: "kg m-2", longName: "rain since the start", lacks: "z" as const }] : []),
    ...variables.map(({ values: _, ...variable }) => variable),
    { name: "ground", units: "m", longName: "height of the ground", lacks: "z", steady: true },
    ...ZONAL,
    ...(averages ? [PS, ...CARRIED, ...ZONAL].map((variable) => ({ ...variable, name: `${variable.name}_mean`, longName: `${variable.longName}, mean in time` })) : []),
  ];
}

/** Faces lie halfway between the levels. */
function layersOf(levels: readonly number[]): Layers {
  const pressureFaces = tabulate(levels.length + 1, (k) => (k === 0 ? 1.01 * levels[0] : (levels[k - 1] + (levels[k] ?? levels[k - 1] / 2)) / 2));
  const [pressures, heightOf] = [Float64Array.from(levels), (level: number): number => standardHeight(100 * level)];
  return { pressures, pressureFaces, heights: pressures.map(heightOf), heightFaces: pressureFaces.map(heightOf) };
}

/** The Earth's usual ones, or on another planet those of the model's layers. */
function usualLevels(moment: Moment): number[] {
  const { columns, levels } = moment;
  const means = Array.from({ length: levels }, (_, k) => moment.inLayer("pressure", k)).map((layer) => columns.mean((column) => layer[column]) / 100).reverse();
  const ps = moment.values("ps");
  const usual = Math.abs(columns.mean((column) => ps[column]) / 1e5 - 1) < 0.1 ? USUAL_LEVELS.filter((level) => level >= means[levels - 1] / 2) : [];
  return usual.length > 0 ? usual : [...new Set(means.map((level) => Number(level.toPrecision(3))))];
}

/** All ranks must ask for the same things in the same order. */
export class Atlas {
  /** In hPa, from the ground up. */
  readonly levels: readonly number[];
  readonly sigma: boolean;
  readonly maps: MapSampler;
  /** Maps that go all round, for zonal means. */
  readonly rings: MapSampler;
  readonly grid: StructuredGrid;
  readonly variables: readonly Variable[];
  readonly means: TimeMeans | undefined;
  private readonly interpolation: Interpolation;
  private present: { moment: Moment; zonal: Map<string, Record<string, Float64Array>>; means: () => ReturnType<TimeMeans["reader"]> } | undefined;

  constructor(
    private readonly core: Core,
    options: HydrostaticOutput,
    { averageFrom, averageEvery }: HydrostaticAnalysis,
  ) {
    checkKeys("output", options, ["spacing", "levels", "sigma", "lon", "lat", "interpolation"]);
    const { air: { space: { columns }, planet: { radius } } } = core;
    this.interpolation = oneOf("output.interpolation", options.interpolation ?? core.interpolation, INTERPOLATIONS);
    this.sigma = boolean("output.sigma", options.sigma ?? false);
    const rising = Array.isArray(options.levels) && options.levels[0] < options.levels[1];
    this.levels = options.levels === undefined ? usualLevels(this.moment) : orderedList("output.levels", options.levels, rising ? 1 : -1, 1).map((level) => positive("output.levels", level)).sort((a, b) => b - a);
    this.maps = new MapSampler(columns, mapGrid(columns, radius, options));
    this.rings = options.lon === undefined ? this.maps : new MapSampler(columns, mapGrid(columns, radius, { ...options, lon: undefined }));
    const { axes, boundary } = this.maps.grid;
    this.grid = new StructuredGrid([{ name: "pressure", cells: this.levels.length, first: 0, spacing: 1, layers: layersOf(this.levels) }, ...axes], [["wall", "wall"], ...boundary], radius);
    if (averageEvery !== undefined && averageFrom === undefined) throw invalidOption("analysis.averageEvery", "analysis.averageEvery needs analysis.averageFrom.");
    this.means = averageFrom === undefined ? undefined : new TimeMeans(core.cells, this.levels, this.sigma, averageFrom, averageEvery);
    this.variables = variablesOf(core, this.means !== undefined);
  }

  get moment(): Moment {
    return this.now.moment;
  }

  /** Comes whenever the state or the means have changed. */
  forget(): void {
    this.present = undefined;
  }

  /** A variable from the ground up: a map for each level, one map, or a zonal mean for each level. */
  *planes({ name, lacks }: Variable, sampler: MapSampler = this.maps): Generator<Float64Array> {
    const averaged = name.endsWith("_mean");
    const base = averaged ? name.slice(0, -"_mean".length) : name;
    if (lacks === "z") return yield sampler.of(averaged ? this.meanOf(base) : this.moment.values(base));
    for (const level of this.levels.keys()) {
      if (lacks === "x") yield this.zonal(level, averaged)[base];
      else if (base === "u" || base === "v") yield sampler.ofWind(this.onLevel("u", level, averaged), this.onLevel("v", level, averaged))[Number(base === "v")];
      else yield sampler.of(this.onLevel(base, level, averaged));
    }
  }

  /** The zonal variables of one level, by name. In the mean, eddies are the standing and the passing ones together. */
  zonal(level: number, averaged: boolean): Record<string, Float64Array> {
    const [{ rings, now: { zonal } }, key] = [this, `${level} ${averaged}`];
    if (!zonal.has(key)) {
      const [u, v, temperature] = AVERAGED.map((name) => this.onLevel(name, level, averaged));
      const maps = [...rings.ofWind(u, v), rings.of(temperature)];
      const eddies = Object.entries(EDDIES).map(([name, [a, b]]) => {
        const passing = averaged ? rings.zonalMean(rings.of(this.meanOf(name, level))) : undefined;
        return [name, rings.zonalMean(maps[a], maps[b]).map((standing, row) => standing + (passing?.[row] ?? 0))];
      });
      zonal.set(key, Object.fromEntries([...AVERAGED.map((name, index) => [`${name}_zonal`, rings.zonalMean(maps[index])]), ...eddies]));
    }
    return zonal.get(key) as Record<string, Float64Array>;
  }

  meanOf(name: string, level?: number): Float64Array {
    return this.now.means()(name, level);
  }

  private onLevel(name: string, level: number, averaged: boolean): Float64Array {
    return averaged ? this.meanOf(name, level) : this.moment.onLevel(name, this.levels[level], this.sigma);
  }

  private get now(): NonNullable<Atlas["present"]> {
    return (this.present ??= { moment: new Moment(this.core, this.interpolation), zonal: new Map(), means: once(() => (this.means as TimeMeans).reader(this.moment)) });
  }
}
