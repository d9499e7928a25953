// Diagnostics that the models on meshes share. They are computed for records only, never in a step.
import { extremes, sumOf } from "../base/arrays.js";
import type { ErrorNorms } from "../numerics/norms.js";
import { type Measurement, type Memory, type Variable, remembered } from "./model.js";

export const integral = (areas: ArrayLike<number>, value: (cell: number) => number): number => sumOf(areas.length, (cell) => areas[cell] * value(cell));

export const ratio = (name: string, longName: string, value: number): Measurement => ({ name, units: "1", longName, value });

/** The extremes and the total of a field, and how far the total has moved from that of `initial`. */
export class MeshBudget {
  /** The integral of what has been added since the start. */
  added: number = 0;
  private readonly first: number;
  private readonly scale: number;

  constructor(
    private readonly variable: Variable,
    private readonly areas: ArrayLike<number>,
    initial: ArrayLike<number>,
  ) {
    [this.first, this.scale] = [integral(areas, (cell) => initial[cell]), integral(areas, (cell) => Math.abs(initial[cell]))];
  }

  get number(): Memory["numbers"][number] {
    return remembered(`${this.variable.name}_added`, this, "added", 0);
  }

  noteAdded(values: ArrayLike<number>, weights: ArrayLike<number> = this.areas): void {
    this.added += integral(weights, (cell) => values[cell]);
  }

  measure(values: ArrayLike<number>, weights: ArrayLike<number> = this.areas): Measurement[] {
    const { first, scale, added, variable: { name, units, longName } } = this;
    const [[least, greatest], total] = [extremes(values), integral(weights, (cell) => values[cell])];
    return [
      { name: `${name}_min`, units, longName: `least ${longName}`, value: least },
      { name: `${name}_max`, units, longName: `greatest ${longName}`, value: greatest },
      { name: `${name}_total`, units: units === "1" ? "m2" : `${units} m2`, longName: `integral of ${longName}`, value: total },
      ratio(`${name}_drift`, `relative error in the budget of ${longName}`, (total - first - added) / (scale + Math.abs(added) || 1)),
    ];
  }
}

export function errorMeasurements(name: string, longName: string, norms: ErrorNorms): Measurement[] {
  return (["l1", "l2", "linf"] as const).map((norm) => ratio(`${name}_${norm}_error`, `normalised ${norm} error of ${longName}`, norms[norm]));
}

export const errorVariable = ({ name, units, longName }: Variable): Variable => ({ name: `${name}_error`, units, longName: `error of ${longName}` });
