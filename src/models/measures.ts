import type { Field, Space } from "../grid/space.js";
import type { Advectee, Advection } from "../numerics/mpdata/advection.js";
import { type SumCheck, addTo } from "./inlet.js";
import type { Measurement, Memory, Variable } from "./model.js";
import { remembered } from "./model.js";

/** Integrals over the domain, weighted by cell size and by `density` if there is one. */
export class Integrator {
  readonly units: string;
  private readonly weights: Field | undefined;

  constructor(
    private readonly space: Space,
    density?: Float64Array,
  ) {
    const { grid } = space;
    this.units = grid.shape.length === 1 ? "m" : `m${grid.shape.length}`;
    if (!density && grid.radius === undefined && !grid.whole.boundary.flat().includes("rigid")) return;
    const { cellSize } = grid;
    this.weights = space.field();
    space.write(this.weights, "cell areas", grid.cellAreas().map((area, flat) => (area / cellSize) * (density?.[flat] ?? 1)));
  }

  total(field: Field): number {
    return (this.weights ? this.space.dot(field, this.weights) : this.space.sum(field)) * this.space.grid.cellSize;
  }
}

/** The extremes and the total of an advected field, and how well the total is conserved. */
export class Budget {
  /** The integral of what has been added since the start. */
  added: number = 0;
  private readonly initialTotal: number;
  /** The integral of the magnitude at the start, which serves as a scale also where the total is near 0. */
  private readonly scale: number;

  /** `conserved` is false where a source or an open edge changes the total by an amount that is not tracked. */
  constructor(
    private readonly advection: Advection,
    private readonly integrator: Integrator,
    private readonly advectee: Advectee,
    private readonly variable: Variable,
    private readonly conserved: boolean,
  ) {
    const { space, spare } = advection;
    this.initialTotal = integrator.total(advectee.field);
    space.writeUnchecked(spare, space.read(advectee.field).map(Math.abs));
    this.scale = integrator.total(spare);
  }

  get numbers(): Memory["numbers"] {
    const { name } = this.variable;
    return [remembered(`${name}_outflow`, this.advectee, "outflow"), remembered(`${name}_added`, this, "added", 0)];
  }

  add(label: string, values: Float64Array, check: SumCheck): void {
    const { integrator, advectee: { field } } = this;
    const before = integrator.total(field);
    addTo(field, label, values, check);
    this.added += integrator.total(field) - before;
  }

  measure(): Measurement[] {
    const { advection: { space, spare }, advectee, integrator, variable: { name, units, longName } } = this;
    const totalUnits = units === "1" ? integrator.units : `${units} ${integrator.units}`;
    const total = integrator.total(advectee.field);
    const outflow = advectee.outflow * space.grid.cellSize;
    space.scale(spare, -1, advectee.field);
    const measurements = [
      { name: `${name}_min`, units, longName: `least ${longName}`, value: 0 - space.largest(spare) },
      { name: `${name}_max`, units, longName: `greatest ${longName}`, value: space.largest(advectee.field) },
      { name: `${name}_total`, units: totalUnits, longName: `integral of ${longName}`, value: total },
    ];
    if (space.grid.whole.boundary.flat().includes("inflow")) {
      measurements.push({ name: `${name}_outflow`, units: totalUnits, longName: `net ${longName} carried out of the domain`, value: outflow });
    }
    if (this.conserved && !space.grid.whole.boundary.flat().includes("open")) {
      const drift = (total + outflow - this.initialTotal - this.added) / (Math.max(this.scale, Math.abs(total), Math.abs(outflow)) || 1);
      measurements.push({ name: `${name}_drift`, units: "1", longName: `relative error in the budget of ${longName}`, value: drift });
    }
    return measurements;
  }
}

/** The distance of a field from an exact solution. `spare` is overwritten. */
export function measureError(space: Space, spare: Field, field: Field, exact: Float64Array, { name, units, longName }: Variable): Measurement[] {
  space.write(spare, `The exact solution for ${name}`, exact);
  space.combine(spare, 1, field, -1, spare);
  return [
    { name: `${name}_rms_error`, units, longName: `root-mean-square error of ${longName}`, value: Math.sqrt(space.dot(spare, spare) / space.grid.whole.cells) },
    { name: `${name}_max_error`, units, longName: `largest error of ${longName}`, value: space.largestMagnitude(spare) },
  ];
}
