// The output of a run on levels, read a plane at a time, since ranks may have made a field that is too large for one process.
import { extremes, sum, tabulate, unflatten } from "../base/arrays.js";
import { readSlab, readValues } from "../io/netcdf/cf.js";
import { type Dataset, type StoredVariable, numberAttribute, textAttribute } from "../io/netcdf/dataset.js";
import { placesName } from "../models/spans.js";
import { type Nodes, nodesOf } from "./nodes.js";
import { required } from "./stored.js";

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

  /** `records` are those that will be drawn. */
  private constructor(
    readonly dataset: Dataset,
    private readonly height: StoredVariable,
    private readonly records: readonly number[],
  ) {
    this.moves = height.dimensions[0] === "time";
    [this.axes, this.shape] = [height.dimensions.slice(Number(this.moves)), height.shape.slice(Number(this.moves))];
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

  heights(record: number, held: Held): Float64Array {
    return readHeld(this.height, record, held);
  }

  /** For a mean along the last axis. */
  meanHeights(record: number, held: Held): Float64Array {
    const rows = Array.from({ length: this.shape[0] }, (_, z) => {
      const [level, count] = [this.heights(record, { ...held, z }), this.shape[this.shape.length - 1]];
      return [...tabulate(level.length / count, (row) => sum(level.subarray(row * count, (row + 1) * count)) / count)];
    });
    return Float64Array.from(rows.flat());
  }

  /** The nodes of an axis in each record. Their range is the same in all, and the levels are those of the start. */
  nodes(name: string): (record: number) => Nodes {
    const [axis, map] = [required(this.dataset, name), this.named(placesName(name))];
    if (name === "z") {
      const ground = this.heights(0, { z: 0 });
      const lowest = unflatten(ground.indexOf(extremes(ground)[0]), this.shape);
      const levels = nodesOf(name, this.heights(0, Object.fromEntries(this.axes.map((each, k) => [each, lowest[k]]).slice(1))));
      return () => levels;
    }
    const at = (record: number): Nodes => nodesOf(name, readValues(axis), map && readHeld(map, record), numberAttribute(axis, "period")[0]);
    const range = extremes(this.records.flatMap((record) => at(record).range));
    return (record) => ({ ...at(record), range });
  }
}
