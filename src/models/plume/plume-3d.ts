import { sum, tabulate } from "../../base/arrays.js";
import { invalidOption } from "../../base/errors.js";
import { formatNumber } from "../../base/text.js";
import { checkKeys, refuse } from "../../base/validate.js";
import { extremesOver, sumOver } from "../../grid/across.js";
import { Mesh } from "../../grid/mesh/mesh.js";
import { Space } from "../../grid/space.js";
import type { Layers, StructuredGrid } from "../../grid/structured.js";
import { type Expression, steadyArray, substitute } from "../../numerics/formula/expression.js";
import { Scope } from "../../numerics/formula/scope.js";
import { Advection } from "../../numerics/mpdata/advection.js";
import type { ResolvedScheme, SchemeOptions } from "../../numerics/mpdata/scheme.js";
import { type Runtime, engineOf } from "../../runtime/runtime.js";
import { Workspace } from "../../runtime/workspace.js";
import type { Inlet } from "../inlet.js";
import type { Measurement, Model, Variable } from "../model.js";
import { CarriedRelease, massOf } from "./carried-release.js";
import { LayeredCarrier } from "./layered-carrier.js";
import { type ReleaseHeights, airMasses, layeredPart, layersAround, releaseRange, releaseShares } from "./layers.js";
import { PLUME_KEYS, type PlumeOptions, checkPlumeOptions, positiveScheme } from "./options.js";
import { VERTICAL_KEYS, type VerticalOptions, verticalProcesses } from "./vertical-processes.js";
import { checkWind } from "./wind.js";

export interface Plume3dOptions extends Omit<PlumeOptions, "scheme">, ReleaseHeights, VerticalOptions {
  scheme?: SchemeOptions;
}

const LOAD: Variable = { name: "load", units: "kg m-2", longName: "column load", logarithmic: true, lacks: "z" };
const DEPOSIT: Variable = { name: "deposit", units: "kg m-2", longName: "deposit on the ground", logarithmic: true, lacks: "z" };
const CONCENTRATION: Variable = { name: "concentration", units: "kg m-3", longName: "concentration", logarithmic: true };
const MIXING_RATIO: Variable = { name: "mixing_ratio", units: "kg kg-1", longName: "mass mixing ratio", logarithmic: true };
const GROUND_AREA: Variable = { name: "ground_area", units: "m2", longName: "area under a column", lacks: "z", steady: true };

/** A cell must keep some air through every part of a step, since the mixing ratio is divided by it. */
const COURANT_LIMIT = 0.95;
/** Besides those of MPDATA. */
const FIELDS = 24;

class Plume3d extends CarriedRelease<StructuredGrid> {
  override readonly variables: readonly Variable[] = [LOAD, DEPOSIT, CONCENTRATION, MIXING_RATIO, GROUND_AREA];
  override readonly prognostic: Model["prognostic"];
  private readonly layers: Layers;
  private readonly masses: Float64Array;
  /** Of this rank's columns. */
  private readonly cosines: Float64Array;

  constructor(
    private readonly layered: LayeredCarrier,
    options: PlumeOptions,
    private readonly lines: { readonly heights: string; readonly vertical: string },
  ) {
    super(layered, options, MIXING_RATIO);
    const { grid } = layered.space;
    this.prognostic = [{ name: MIXING_RATIO.name, field: layered.tracer }, { name: DEPOSIT.name, field: layered.columns.lost }];
    this.layers = grid.axes[0].layers as Layers;
    this.masses = airMasses(this.layers);
    this.cosines = (grid.metric() as Float64Array).slice(0, grid.cells / grid.shape[0]);
  }

  override valuesOf(name: string): Float64Array | Float32Array {
    const { space, masses, cosines, layered: { tracer, columns, cellSize }, layers: { heightFaces } } = this;
    const values = space.read(name === DEPOSIT.name ? columns.lost : tracer);
    if (name === MIXING_RATIO.name) return values;
    if (name === CONCENTRATION.name) {
      const densities = masses.map((mass, k) => mass / (heightFaces[k + 1] - heightFaces[k]));
      return values.map((ratio, flat) => ratio * densities[Math.floor(flat / cosines.length)]);
    }
    const map = name === LOAD.name ? this.loadOf(values) : cosines.map((cosine, column) => (name === DEPOSIT.name ? values[column] / cosine : cosine * cellSize));
    masses.forEach((_, k) => values.set(map, k * map.length));
    return values;
  }

  override measure(): Measurement[] {
    const { space, space: { grid }, masses, cosines, layers: { heights }, layered: { tracer, columns, cellSize } } = this;
    const [ratios, lost] = [space.read(tracer), space.read(columns.lost)];
    const overLayer = (values: ArrayLike<number>, k: number, weights?: Float64Array): number =>
      cellSize * sumOver(grid, tabulate(cosines.length, (column) => values[k * cosines.length + column] * (weights?.[column] ?? 1)));
    const profile = masses.map((mass, k) => mass * overLayer(ratios, k, cosines));
    const meanOf = (values: Float64Array): number => sum(values.map((value, k) => value * profile[k])) / (sum(profile) || 1);
    const centre = meanOf(heights);
    const greatest = ({ name, units, longName }: Variable): Measurement => ({ name: `${name}_max`, units, longName: `greatest ${longName}`, value: extremesOver(grid, this.valuesOf(name))[1] });
    return [
      ...this.budget(overLayer(lost, masses.length - 1), massOf("deposited", "mass on the ground", overLayer(lost, 0))),
      ...[LOAD, DEPOSIT, CONCENTRATION].map(greatest),
      ...this.centre(),
      { name: "centre_height", units: "m", longName: "height of the centre of mass", value: centre },
      { name: "height_spread", units: "m", longName: "standard deviation of the height of the mass", value: Math.sqrt(meanOf(heights.map((height) => (height - centre) ** 2))) },
    ];
  }

  override describe(): [string, Record<string, string>] {
    const [, { release, scheme, ...wind }] = super.describe();
    const { correction, hasOmega } = this.layered.balanced as NonNullable<LayeredCarrier["balanced"]>;
    const purpose = hasOmega ? "to fit the given vertical motion" : "to keep the mass of each column; vertical motion is from continuity";
    const balance = `the wind is changed by ${formatNumber(Number(correction.toFixed(3)), 2)} m/s (rms) ${purpose}`;
    return ["Plume in three dimensions", { ...wind, balance, release: `${release}, ${this.lines.heights}`, vertical: this.lines.vertical, scheme }];
  }

  /** Formulas may use the height as well as the pressure. */
  override inlets(): Inlet[] {
    const { space: { grid }, layers: { heights }, cosines } = this;
    const scope = new Scope(grid, {}, ["height"]);
    const meaningOf = (name: string): Expression | undefined => (name === "height" ? steadyArray(tabulate(grid.cells, (flat) => heights[Math.floor(flat / cosines.length)])) : undefined);
    const sampler: Inlet["scope"]["sampler"] = (label, input) => {
      const expression = substitute(scope.expression(label, input), meaningOf);
      return (time) => scope.finiteSample(label, expression, time);
    };
    return super.inlets().map((inlet) => ({ ...inlet, scope: { sampler } }));
  }

  private loadOf(ratios: ArrayLike<number>): Float64Array {
    const load = new Float64Array(this.cosines.length);
    this.masses.forEach((mass, k) => load.forEach((before, column) => (load[column] = before + mass * ratios[k * load.length + column])));
    return load;
  }
}

function schemeOf(options: SchemeOptions, map: StructuredGrid): ResolvedScheme {
  const scheme = positiveScheme({ ...options, courantLimit: options.courantLimit ?? COURANT_LIMIT }, map, false);
  if (scheme.divergentFlow) throw invalidOption("divergentFlow", "In three dimensions the wind is made free of divergence. Leave divergentFlow out.");
  if (scheme.courantLimit > COURANT_LIMIT) refuse("courantLimit", scheme.courantLimit, `at most ${COURANT_LIMIT} in three dimensions`);
  return scheme;
}

/** A release carried through all pressure levels of a wind. `map` is its longitude-latitude grid, over which the model's grid has a layer for each level. */
export function plume3d(runtime: Runtime, map: StructuredGrid, options: Plume3dOptions): Model {
  const engine = engineOf(runtime);
  if (map instanceof Mesh) throw invalidOption("mesh", "A plume in three dimensions runs on the wind's grid, not on a mesh. Leave --mesh out, or --height and --pressure for one level.");
  checkKeys("plume3d", options, [...PLUME_KEYS, "height", "pressure", ...VERTICAL_KEYS]);
  checkPlumeOptions(map, options);
  checkWind(options.wind);
  const { levels } = options.wind;
  if (!levels) throw invalidOption("wind", 'A plume in three dimensions needs a wind with levels. Read it with level: "all", or use plume for one level.');
  const [layers, scheme] = [layersAround(levels), schemeOf(options.scheme ?? {}, map)];
  const [range, processes] = [releaseRange(options, layers), verticalProcesses(options, layers)];
  const [bottom, top] = range.map((height) => formatNumber(Math.round(height), 6));
  const lines = { heights: bottom === top ? `at a height of ${top} m` : `from ${bottom} to ${top} m`, vertical: processes.description };
  return Workspace.build(engine, (workspace) => {
    const space = new Space(workspace, layeredPart(map, layers, engine.ranks), (layout) => Advection.cellsNeeded(layout, engine, scheme, FIELDS));
    return new Plume3d(new LayeredCarrier(new Advection(space, scheme), map, options, releaseShares(range, layers), processes), options, lines);
  });
}
