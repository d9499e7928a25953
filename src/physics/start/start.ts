// The first state of a global model: an atmosphere, the ground under it, and the user's changes to both.
import { tabulate } from "../../base/arrays.js";
import { FoehnError, invalidOption } from "../../base/errors.js";
import { exp, log, pow, sin } from "../../base/math.js";
import { formatNumber } from "../../base/text.js";
import { boolean, checkKeys, isTable, nonNegative, oneOf, wholeNumber } from "../../base/validate.js";
import type { Columns } from "../../grid/columns/columns.js";
import { pointAt } from "../../grid/mesh/surface.js";
import { DEGREE } from "../../grid/structured.js";
import { GAUSS_POINTS } from "../../numerics/quadrature.js";
import { allOrNone } from "../../runtime/ranks.js";
import { GAS_CONSTANT, REFERENCE_PRESSURE } from "../air.js";
import { type Formulas, PLACE_NAMES } from "../columns/formulas.js";
import { VAPOUR } from "../columns/options.js";
import type { PlanetConstants } from "../planet.js";
import { type Analysis, type AnalysisFile, type StateAround, analysedState } from "./analysis.js";
import { type GlobalRaster, orographyOn } from "./orography.js";
import { type AirProfile, INITIAL_STATES, type InitialState, namedState } from "./states.js";

type Formula = number | string;

/** The first state of a global model. */
export interface InitialOptions {
  /** "rest" (the default), "steady-jet", "baroclinic-wave", gridded data, or a function. */
  state?: (typeof INITIAL_STATES)[number] | Analysis | AnalysisFile | InitialState;
  /** Each replaces that of the state, which its formula knows by the same name. */
  u?: Formula;
  v?: Formula;
  temperature?: Formula;
  q?: Formula;
  /** In Pa. By default hydrostatic, from the state to the ground. */
  ps?: Formula;
  /** The most that is added at random to the temperature of each column, in K. */
  noise?: number;
  seed?: number;
}

/** The ground of a global model. */
export interface OrographyOptions {
  /** In metres: a number, a formula, or a raster, which is averaged over each column. */
  height: Formula | GlobalRaster;
  /** The standard deviation of a Gaussian that smooths a raster first, in spacings of the columns. 0 by default. */
  smoothing?: number;
  /** Whether a raster's depths are filled up to 0. True by default. */
  sea?: boolean;
}

/** @internal */
export interface StartSample {
  readonly u: number;
  readonly v: number;
  readonly temperature: number;
  readonly virtualTemperature: number;
  /** In the order of the run's tracers. */
  readonly tracers: readonly number[];
}

/** @internal */
export interface StartColumn extends Pick<AirProfile, "interfaces"> {
  readonly surfacePressure: number;
  /** Its geopotential. */
  readonly ground: number;
  at(pressure: number): StartSample;
  /** The rise in geopotential from one pressure to another. */
  rise(from: number, to: number): number;
}

/** @internal Without `ground`, a geopotential, the state's own is taken. */
export interface StartPlace {
  readonly lon: number;
  readonly lat: number;
  readonly ground?: number;
  describe?(): string;
}

/** Air of the Earth's kind is never so cold at the ground, in K. */
const COLDEST_GROUND = 100;
/** The most of log p under one Gauss rule. */
const PANEL = 0.1;
const MOST_ITERATIONS = 30;

/** From -1 to 1, by the place alone, so that no rank or grid matters. */
function noiseAt(lon: number, lat: number, seed: number): number {
  const wave = 43_758.5453 * sin(12.9898 * Math.round(lon * 100) + 78.233 * Math.round(lat * 100) + 37.719 * seed);
  return 2 * (wave - Math.floor(wave)) - 1;
}

/** @internal */
export class Start {
  private readonly stateAround: StateAround;
  private readonly given: Partial<Record<"u" | "v" | "temperature" | "ps", (values: ArrayLike<number>) => number>>;
  private readonly tracers: readonly (((values: ArrayLike<number>) => number) | undefined)[];
  private readonly moist: boolean;
  private readonly noise: number;
  private readonly seed: number;

  /** `tracers` has the first value of each, in the run's order. Water has none, since the state gives it. */
  constructor(
    initial: InitialOptions,
    private readonly terrain: OrographyOptions | undefined,
    private readonly planet: PlanetConstants,
    private readonly formulas: Formulas,
    tracers: ReadonlyMap<string, Formula | undefined>,
  ) {
    checkKeys("initial", initial, ["state", "u", "v", "temperature", "q", "ps", "noise", "seed"]);
    const { state = "rest" } = initial;
    this.moist = tracers.has(VAPOUR);
    const everywhere = (own: InitialState): StateAround => () => own;
    this.stateAround = isTable(state as unknown) ? analysedState(state as Analysis, planet, this.moist) : everywhere(typeof state === "function" ? state : namedState(oneOf("initial.state", state, INITIAL_STATES), planet, this.moist));
    const allowed = (key: string): string[] | undefined => (key === "ps" ? [...PLACE_NAMES, "ground", "ps"] : undefined);
    this.given = Object.fromEntries((["u", "v", "temperature", "ps"] as const).flatMap((key) => (initial[key] === undefined ? [] : [[key, formulas.compile(`initial.${key}`, initial[key], allowed(key))]])));
    this.tracers = [...tracers].map(([name, formula]) => (name === VAPOUR ? (initial.q === undefined ? undefined : formulas.compile("initial.q", initial.q)) : formulas.compile(`tracers.${name}`, formula ?? 0)));
    [this.noise, this.seed] = [nonNegative("initial.noise", initial.noise ?? 0), wholeNumber("initial.seed", initial.seed ?? 0, 0, 1e6)];
    if (initial.seed !== undefined && this.noise === 0) throw invalidOption("initial.seed", "initial.seed needs initial.noise.");
    if (terrain !== undefined) checkKeys("terrain", terrain, ["height", "smoothing", "sea"]);
  }

  /** Whether the ground is a map of some real planet. */
  get hasRaster(): boolean {
    return isTable(this.terrain?.height);
  }

  /** The air over each of the columns. All ranks must call it. */
  on(columns: Columns): StartColumn[] {
    return allOrNone(columns.ranks, () => {
      const heights = this.terrain && this.heightsOn(columns, this.terrain);
      return this.at(Array.from(columns.lon, (lon, column) => ({ lon, lat: columns.lat[column], ground: heights && this.planet.gravity * heights[column], describe: () => columns.describe(column) })));
    });
  }

  /** At any places. A file is read once for all of them. */
  at(places: readonly StartPlace[]): StartColumn[] {
    const state = this.stateAround(places);
    return places.map((place) => this.over(place, state(place.lon, place.lat)));
  }

  column(lon: number, lat: number, ground?: number): StartColumn {
    return this.at([{ lon, lat, ground }])[0];
  }

  /** A number or a formula in the place, on the columns. */
  sample(label: string, formula: Formula, columns: Columns): Float64Array {
    const evaluate = this.formulas.compile(label, formula, PLACE_NAMES);
    return tabulate(columns.count, (column) => evaluate([columns.lon[column], columns.lat[column], ...columns.at(column)]));
  }

  private over({ lon, lat, ground, describe = (): string => `the column at lon = ${formatNumber(lon)}, lat = ${formatNumber(lat)}` }: StartPlace, profile: AirProfile): StartColumn {
    const { planet: { gasConstant, gravity, kappa, virtual }, given, tracers, moist } = this;
    const floor = ground ?? profile.geopotential;
    const [values, noise] = [Float64Array.from(this.formulas.names, () => 0), this.noise && this.noise * noiseAt(lon, lat, this.seed)];
    const hasFormulas = Boolean(given.u ?? given.v ?? given.temperature ?? tracers.find(Boolean));
    values.set([lon, lat, ...pointAt(lon, lat), floor / gravity, profile.pressure]);
    const refuseValue = (name: string, value: number, pressure: number, remedy: string): never => {
      throw new FoehnError("invalid-array", { name, lon, lat, pressure }, `The first ${name} is ${formatNumber(value)} at ${formatNumber(pressure / 100)} hPa in ${describe()}. ${remedy}`);
    };
    const at = (pressure: number): StartSample => {
      const air = profile.at(pressure);
      const humidity = moist ? (air.q ?? 0) : 0;
      if (hasFormulas) values.set([pressure / 100, pressure / values[6], air.u, air.v, air.temperature, air.temperature / pow(pressure / REFERENCE_PRESSURE, kappa), ...(moist ? [humidity] : [])], 7);
      const [u, v, temperature] = [given.u?.(values) ?? air.u, given.v?.(values) ?? air.v, (given.temperature?.(values) ?? air.temperature) + noise];
      const carried = tracers.map((formula) => formula?.(values) ?? humidity);
      if (!(temperature > 0 && temperature < Infinity)) refuseValue("temperature", temperature, pressure, "It must be above 0: give it in kelvins.");
      if (!Number.isFinite(u + v)) refuseValue("wind", u + v, pressure, "Check initial.u and initial.v.");
      if (moist && !(carried[0] >= 0 && carried[0] < 1)) refuseValue("q", carried[0], pressure, "It must be from 0 to 1: give it in kg/kg.");
      if (!carried.every(Number.isFinite)) refuseValue("value of a tracer", carried.find((value) => !Number.isFinite(value)) as number, pressure, "Check its formula.");
      return { u, v, temperature, virtualTemperature: temperature * (1 + (moist ? virtual * carried[0] : 0)), tracers: carried };
    };
    const rise = (from: number, to: number): number => {
      const span = log(to / from);
      const panels = Math.ceil(Math.abs(span) / PANEL);
      let sum = 0;
      for (let panel = 0; panel < panels; panel++) for (const [place, weight] of GAUSS_POINTS) sum += weight * at(from * exp((span * (panel + place)) / panels)).virtualTemperature;
      return panels > 0 ? (-gasConstant * sum * span) / panels : 0;
    };
    // Newton's method in log p, where the slope is -R T.
    let [pressure, geopotential] = [profile.pressure, profile.geopotential];
    for (let left = MOST_ITERATIONS; left > 0 && Math.abs(geopotential - floor) > 1e-8; left--) {
      const next = pressure * exp(Math.max(-1, Math.min(1, (geopotential - floor) / (gasConstant * at(pressure).virtualTemperature))));
      [geopotential, pressure] = [geopotential + rise(pressure, next), next];
    }
    values[6] = pressure;
    const surfacePressure = (values[6] = given.ps?.(values) ?? pressure);
    if (!(surfacePressure > 0 && surfacePressure < Infinity)) refuseValue("ps", surfacePressure, pressure, "It must be above 0. Check initial.ps.");
    const { temperature } = at(surfacePressure);
    if (gasConstant === GAS_CONSTANT && temperature < COLDEST_GROUND) refuseValue("temperature", temperature, surfacePressure, "That is too cold for air at the ground: give it in kelvins, and ps in Pa.");
    return { surfacePressure, ground: floor, at, rise, interfaces: profile.interfaces };
  }

  private heightsOn(columns: Columns, { height, smoothing, sea }: OrographyOptions): Float64Array {
    let heights: Float64Array;
    if (isTable(height as unknown)) {
      const degrees = (nonNegative("terrain.smoothing", smoothing ?? 0) * columns.plan.spacing) / this.planet.radius / DEGREE;
      heights = orographyOn(columns, height as GlobalRaster, boolean("terrain.sea", sea ?? true) ? 0 : -Infinity, degrees);
    } else {
      if (smoothing !== undefined || sea !== undefined) throw invalidOption("terrain", "terrain.smoothing and terrain.sea are for terrain from a file.");
      heights = this.sample("terrain.height", height as Formula, columns);
    }
    const hole = heights.findIndex((value) => !Number.isFinite(value));
    if (hole >= 0) throw new FoehnError("missing-data", { option: "terrain" }, `The terrain has no height in ${columns.describe(hole)}. Fill its holes, or check its formula.`);
    return heights;
  }
}
