// The output of a run on levels, read a plane at a time, since ranks may have made a field that is too large for one process.
import { extremes, sum, tabulate, unflatten } from "../../base/arrays.js";
import { readSlab, readValues } from "../../io/netcdf/cf.js";
import { type Dataset, type StoredVariable, numberAttribute, textAttribute } from "../../io/netcdf/dataset.js";
import { placesName } from "../../models/spans.js";
import { BentPlan } from "../bent-plan.js";
import { type Nodes, nodesOf } from "../nodes.js";
import { required } from "./stored.js";

/** Along each side of the lattice on which a bent grid is drawn. */
const LATTICE_INTERVALS = 600;

/** An index along some axes, by name. */
export type Held = Readonly<Record<string, number>>;

/** A record of a variable, steady or not, along the axes that are not held. */
export function readHeld(variable: StoredVariable, record: number, held: Held = {}): Float64Array {
  const at = variable.dimensions.map((name): number | undefined => (name === "time" ? record : held[name]));
  return readSlab(variable, [...at.keys()].filter((axis) => at[axis] === undefined), at.map((index) => index ?? 0));
}

export class StoredLevels {
  /** z first. */
  readonly axes: readonly string[];
  readonly moves: boolean;
  private readonly shape: readonly number[];
  private readonly isBent: boolean;
  private readonly placed: Readonly<Record<string, (record: number) => Nodes>>;
  private lastPlan: { record: number; plan: BentPlan } | undefined;

  /** `records` are those that will be drawn. */
  private constructor(
    readonly dataset: Dataset,
    private readonly height: StoredVariable,
    private readonly records: readonly number[],
  ) {
    this.moves = height.dimensions[0] === "time";
    [this.axes, this.shape] = [height.dimensions.slice(Number(this.moves)), height.shape.slice(Number(this.moves))];
    this.isBent = this.axes.slice(1).some((name) => this.named(placesName(name))?.dimensions.some((other) => other !== name && other !== "time"));
    this.placed = Object.fromEntries(this.axes.slice(1).map((name) => [name, this.placesAlong(name)]));
  }

  /** Undefined unless the file is of levels. */
  static of(dataset: Dataset, records: readonly number[]): StoredLevels | undefined {
    const height = dataset.variables.find(({ name }) => name === "height");
    // Another model's user may have given a field that name, but it is never steady.
    return height && (height.dimensions[0] === "z" || textAttribute(dataset, "moving_levels") !== "") ? new StoredLevels(dataset, height, records) : undefined;
  }

  named(name: string): StoredVariable | undefined {
    return this.dataset.variables.find((variable) => variable.name === name);
  }

  /** Undefined unless a map moves the columns along both axes. */
  bentPlan(record: number): BentPlan | undefined {
    if (!this.isBent) return undefined;
    const [, y, x] = this.axes;
    if (!this.lastPlan || (this.moves && this.lastPlan.record !== record)) this.lastPlan = { record, plan: new BentPlan(this.placed[x](record), this.placed[y](record), [this.shape[2], this.shape[1]], LATTICE_INTERVALS) };
    return this.lastPlan.plan;
  }

  /** As `readHeld`, at the places that `nodes` gives. */
  read(variable: StoredVariable, record: number, held: Held = {}): Float64Array {
    const [plan, [, y, x]] = [this.bentPlan(record), this.axes];
    if (!plan || !variable.dimensions.includes(y)) return readHeld(variable, record, held);
    const levels = held.z === undefined && variable.dimensions.includes("z") ? [...Array(this.shape[0]).keys()] : [held.z];
    const planes = levels.map((z) => {
      const values = readHeld(variable, record, { z });
      return variable.dimensions.includes(x) ? plan.straightened(values, { row: held[y], column: held[x] }) : this.means(plan, values, held);
    });
    return tabulate(planes.length * planes[0].length, (flat) => planes[Math.floor(flat / planes[0].length)][flat % planes[0].length]);
  }

  heights(record: number, held: Held): Float64Array {
    return this.read(this.height, record, held);
  }

  /** For a mean along the last axis. */
  meanHeights(record: number, held: Held): Float64Array {
    const plan = this.bentPlan(record);
    const rows = Array.from({ length: this.shape[0] }, (_, z) => {
      const [level, count] = [readHeld(this.height, record, plan ? { z } : { ...held, z }), this.shape[this.shape.length - 1]];
      const means = tabulate(level.length / count, (row) => sum(level.subarray(row * count, (row + 1) * count)) / count);
      return [...(plan ? this.means(plan, means, held) : means)];
    });
    return Float64Array.from(rows.flat());
  }

  /** The nodes of an axis in each record. Their range is the same in all, and the levels are those of the start. A bent grid has those of its lattice. */
  nodes(name: string): (record: number) => Nodes {
    if (name === "z") {
      const ground = readHeld(this.height, 0, { z: 0 });
      const lowest = unflatten(ground.indexOf(extremes(ground)[0]), this.shape);
      const levels = nodesOf(name, readHeld(this.height, 0, Object.fromEntries(this.axes.map((each, k) => [each, lowest[k]]).slice(1))));
      return () => levels;
    }
    return (record) => this.bentPlan(record)?.nodes[2 - this.axes.indexOf(name)] ?? this.placed[name](record);
  }

  private means(plan: BentPlan, level: Float64Array, held: Held): Float64Array {
    const [all, row] = [plan.straightenedMeans(level), held[this.axes[1]]];
    return row === undefined ? all : all.subarray(row, row + 1);
  }

  private placesAlong(name: string): (record: number) => Nodes {
    const [axis, map] = [required(this.dataset, name), this.named(placesName(name))];
    const at = (record: number): Nodes => nodesOf(name, readValues(axis), map && readHeld(map, record), numberAttribute(axis, "period")[0]);
    const range = extremes(this.records.flatMap((record) => at(record).range));
    return (record) => ({ ...at(record), range });
  }
}
