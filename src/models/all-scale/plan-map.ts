import { tabulate } from "../../base/arrays.js";
import { checkArray } from "../../base/validate.js";
import { planOf } from "../../grid/part.js";
import type { StructuredGrid } from "../../grid/structured.js";
import { derivative } from "../../grid/terrain-following.js";
import { type Expression, call, nameFinder, named, number } from "../../numerics/formula/expression.js";
import { Scope } from "../../numerics/formula/scope.js";

/** The true x or y of each of a rank's columns, where that depends on both even coordinates (Prusa and Gutowski 2006, eq. 1). */
export class PlanMap {
  readonly name: string;
  readonly moves: boolean;
  /** How far it moves a column, in metres. That wraps where the grid does. */
  readonly shift: Expression;
  private readonly plan: StructuredGrid;
  private readonly perMetre: number;

  constructor(
    grid: StructuredGrid,
    readonly axis: number,
    readonly label: string,
    readonly place: Expression,
  ) {
    [this.name, this.plan, this.perMetre] = [grid.axes[axis].name, planOf(grid), grid.axes[axis].spacing / grid.width(axis)];
    this.moves = nameFinder()(place).has("t");
    this.shift = call("/", call("-", place, named(this.name)), number(this.perMetre));
  }

  positionsAt(time: number): Float64Array {
    const positions = new Scope(this.plan).sample(this.label, this.place, time);
    checkArray(this.label, positions, this.plan.shape, Number.MAX_VALUE, this.plan.offsets);
    return positions;
  }

  /** The derivative along its own even axis, by the differences that the divergence uses. */
  scalesOf(positions: Float64Array): Float64Array {
    return this.shiftAlong(positions, this.axis - 1).map((change) => 1 + change);
  }

  /** That along the other. */
  skewsOf(positions: Float64Array): Float64Array {
    return this.shiftAlong(positions, 2 - this.axis);
  }

  private shiftAlong(positions: Float64Array, along: number): Float64Array {
    const { plan, axis, perMetre } = this;
    const even = plan.sample((position) => position[axis - 1]);
    return derivative(plan, tabulate(plan.cells, (column) => (positions[column] - even[column]) / perMetre), along, axis === 1);
  }
}
