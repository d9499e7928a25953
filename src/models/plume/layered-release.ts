import { tabulate } from "../../base/arrays.js";
import { formatNumber } from "../../base/text.js";
import { extremesOver } from "../../grid/across.js";
import type { Layers } from "../../grid/structured.js";
import { type Expression, steadyArray, substitute } from "../../numerics/formula/expression.js";
import { type FieldInput, Scope } from "../../numerics/formula/scope.js";
import type { Grid, Measurement, Model, Variable } from "../model.js";
import { CarriedRelease, massOf } from "./carried-release.js";
import type { Balance, CarrierInLayers } from "./carrier.js";
import { type Profile, type ReleaseHeights, airMasses, layersAround, profileOf } from "./layers.js";
import type { PlumeOptions } from "./options.js";
import type { Receptor } from "./receptor.js";
import { meanOverLayers } from "./release.js";
import { type VerticalOptions, type VerticalProcesses, verticalProcesses } from "./vertical-processes.js";

const LOAD: Variable = { name: "load", units: "kg m-2", longName: "column load", logarithmic: true, lacks: "z" };
const DEPOSIT: Variable = { name: "deposit", units: "kg m-2", longName: "deposit on the ground", logarithmic: true, lacks: "z" };
const CONCENTRATION: Variable = { name: "concentration", units: "kg m-3", longName: "concentration", logarithmic: true };
const MIXING_RATIO: Variable = { name: "mixing_ratio", units: "kg kg-1", longName: "mass mixing ratio", logarithmic: true };
export const GROUND_AREA: Variable = { name: "ground_area", units: "m2", longName: "area under a column", lacks: "z" };

/** A cell must keep some air through every part of a step, since the mixing ratio is divided by it. */
export const COURANT_LIMIT = 0.95;

/** All that a plume has along the vertical. */
export interface Vertical extends Profile {
  readonly layers: Layers;
  /** Of the air in each layer, in kg/m². */
  readonly masses: Float64Array;
  readonly processes: VerticalProcesses;
}

export function verticalOf(levels: readonly number[], options: ReleaseHeights & VerticalOptions): Vertical {
  const layers = layersAround(levels);
  return { layers, masses: airMasses(layers), ...profileOf(options, layers), processes: verticalProcesses(options, layers) };
}

export function describeBalance({ balanced }: CarrierInLayers<Grid>): string {
  const { correction, hasOmega } = balanced as Balance;
  const purpose = hasOmega ? "to fit the given vertical motion" : "to keep the mass of each column; vertical motion is from continuity";
  return `the wind is changed by ${formatNumber(Number(correction.toFixed(3)), 2)} m/s (rms) ${purpose}`;
}

/** Reads an addition, whose formulas may use the height and the pressure of each level. */
export function samplerInLayers({ space: { grid }, strides: [up] }: CarrierInLayers<Grid>, { layers }: Vertical, label: string, input: FieldInput): (time: number) => Float64Array {
  const ofLevels = new Map(Object.entries({ height: layers.heights, pressure: layers.pressures }));
  const scope = new Scope(grid, {}, [...ofLevels.keys()].filter((name) => !grid.coordinates.includes(name)));
  const meaningOf = (name: string, levels = ofLevels.get(name)): Expression | undefined => levels && steadyArray(tabulate(grid.cells, (flat) => levels[Math.floor(flat / up) % levels.length]));
  const expression = substitute(scope.expression(label, input), (name) => meaningOf(name));
  return (time) => scope.finiteSample(label, expression, time);
}

/** A release in three dimensions, whatever carries it. */
export class LayeredRelease<On extends Grid> extends CarriedRelease<On, CarrierInLayers<On>> {
  override readonly variables: readonly Variable[];

  constructor(
    carrier: CarrierInLayers<On>,
    options: Omit<PlumeOptions, "scheme">,
    protected readonly vertical: Vertical,
    receptor?: Receptor,
  ) {
    super(carrier, options, MIXING_RATIO, receptor);
    this.variables = [LOAD, DEPOSIT, CONCENTRATION, MIXING_RATIO, { ...GROUND_AREA, steady: !carrier.follower }];
  }

  override get prognostic(): Model["prognostic"] {
    return [...super.prognostic, { name: DEPOSIT.name, field: this.carrier.lost }];
  }

  override valuesOf(name: string): Float64Array | Float32Array {
    const { space, vertical: { masses, layers: { heightFaces } }, carrier: { tracer, lost, cellSize, columnSizes, strides: [up, across] } } = this;
    const values = space.read(name === DEPOSIT.name ? lost : tracer);
    if (name === MIXING_RATIO.name) return values;
    if (name === CONCENTRATION.name) {
      const densities = masses.map((mass, k) => mass / (heightFaces[k + 1] - heightFaces[k]));
      return values.map((ratio, flat) => ratio * densities[this.layerOf(flat)]);
    }
    const map = name === LOAD.name ? this.loadOf(values) : columnSizes.map((size, column) => (name === DEPOSIT.name ? values[column * across] / size : size * cellSize));
    masses.forEach((_, k) => map.forEach((value, column) => (values[k * up + column * across] = value)));
    return values;
  }

  override measure(): Measurement[] {
    const { space, space: { grid }, vertical: { masses, layers: { heights } }, carrier, carrier: { cellSize, columnSizes, strides: [up, across] } } = this;
    const [ratios, lost] = [space.read(carrier.tracer), space.read(carrier.lost)];
    const overLayer = (values: ArrayLike<number>, k: number, weights?: Float64Array): number =>
      cellSize * carrier.sumOverColumns(tabulate(columnSizes.length, (column) => values[k * up + column * across] * (weights?.[column] ?? 1)));
    const profile = masses.map((mass, k) => mass * overLayer(ratios, k, columnSizes));
    const centre = meanOverLayers(heights, profile);
    const greatest = ({ name, units, longName }: Variable): Measurement => ({ name: `${name}_max`, units, longName: `greatest ${longName}`, value: extremesOver(grid, this.valuesOf(name))[1] });
    return [
      ...this.budget(overLayer(lost, masses.length - 1), massOf("deposited", "mass on the ground", overLayer(lost, 0))),
      ...[LOAD, DEPOSIT, CONCENTRATION].map(greatest),
      ...this.centre(),
      { name: "centre_height", units: "m", longName: "height of the centre of mass", value: centre },
      { name: "height_spread", units: "m", longName: "standard deviation of the height of the mass", value: Math.sqrt(Math.max(0, meanOverLayers(heights.map((height) => (height - centre) ** 2), profile))) },
      ...(carrier.follower?.measure() ?? []),
    ];
  }

  override describe(): [string, Record<string, string>] {
    const [, { release, scheme, ...wind }] = super.describe();
    return ["Plume in three dimensions", { ...wind, balance: describeBalance(this.carrier), release: `${release}, ${this.vertical.heights}`, vertical: this.vertical.processes.description, scheme }];
  }

  protected override sampler(label: string, input: FieldInput): (time: number) => Float64Array {
    return samplerInLayers(this.carrier, this.vertical, label, input);
  }

  protected layerOf(flat: number): number {
    return Math.floor(flat / this.carrier.strides[0]) % this.vertical.masses.length;
  }

  private loadOf(ratios: ArrayLike<number>): Float64Array {
    const { columnSizes, strides: [up, across] } = this.carrier;
    const load = new Float64Array(columnSizes.length);
    this.vertical.masses.forEach((mass, k) => load.forEach((before, column) => (load[column] = before + mass * ratios[k * up + column * across])));
    return load;
  }
}
