// The domains in the output of a nested run.
import { readValues } from "../../io/netcdf/cf.js";
import { type Dataset, type StoredVariable, textAttribute } from "../../io/netcdf/dataset.js";
import { DrawnDomain } from "../nested-planes.js";
import type { Cut } from "../slice.js";
import { readHeld } from "./stored-levels.js";
import { required } from "./stored.js";
import type { Range } from "../ticks.js";

export class StoredDomain extends DrawnDomain {
  /** A benchmark has no parent. */
  constructor(
    private readonly dataset: Dataset,
    name: string,
    readonly parent: string | undefined,
    axes: readonly string[],
  ) {
    const valuesOf = (variable: string): Float64Array => readValues(required(dataset, name ? `${name}_${variable}` : variable));
    const endsOf = (faces: Float64Array): Range => [faces[0], faces[faces.length - 1]];
    super(name, Object.fromEntries(axes.map((axis) => [axis, valuesOf(axis)])), Object.fromEntries(axes.map((axis) => [axis, endsOf(valuesOf(`${axis}_bounds`))])));
  }

  get prefix(): string {
    return this.name && `${this.name}_`;
  }

  variable(name: string): StoredVariable {
    return required(this.dataset, this.prefix + name);
  }

  read(name: string, record: number, cut: Cut | undefined): Float64Array {
    return cut ? this.planeAt(cut, (index) => readHeld(this.variable(name), record, { [this.prefix + cut.name]: index })) : readHeld(this.variable(name), record);
  }

  /** The ground under its columns, wherever its own levels start: all levels of a column are equally thick. */
  ground(bottom: number): Float64Array {
    const [first, second] = [0, 1].map((level) => readHeld(this.variable("height"), 0, { [`${this.prefix}z`]: level }));
    const { z } = this.centres;
    return first.map((height, flat) => height - ((second[flat] - height) * (z[0] - bottom)) / (z[1] - z[0]));
  }
}

/** The outer domain first, and each nest after its parent. */
export function storedDomains(dataset: Dataset): StoredDomain[] {
  const axes = required(dataset, "cell_area").dimensions;
  const nests = dataset.variables.filter(({ attributes }) => attributes.has("nest")).map((areas) => {
    const parent = areas.attributes.has("nest_parent") ? textAttribute(areas, "nest_parent").replace(/_?cell_area$/, "") : undefined;
    return new StoredDomain(dataset, textAttribute(areas, "nest"), parent, axes);
  });
  return [new StoredDomain(dataset, "", undefined, axes), ...nests];
}
