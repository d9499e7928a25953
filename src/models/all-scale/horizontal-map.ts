import { tabulate } from "../../base/arrays.js";
import { FoehnError, invalidOption } from "../../base/errors.js";
import { formatNumber } from "../../base/text.js";
import { checkKeys, isTable, oneOf, refuse } from "../../base/validate.js";
import { type FieldReader, checkedPart, isReader } from "../../grid/field-reader.js";
import { nestMap, periodicMap, smoothMap } from "../../grid/maps.js";
import { planOf } from "../../grid/part.js";
import type { StructuredGrid } from "../../grid/structured.js";
import { evaluator } from "../../numerics/formula/evaluator.js";
import { nameFinder, steadyArray } from "../../numerics/formula/expression.js";
import type { Scope } from "../../numerics/formula/scope.js";
import { type GridMap, MAP_KINDS, type Refinement } from "./options.js";
import { PlanMap } from "./plan-map.js";

export type AxisMap = HorizontalMap | PlanMap;

/** Where the nodes of one horizontal axis truly lie, for the whole grid. */
export class HorizontalMap {
  readonly name: string;
  moves: boolean = false;
  private readonly even: Float64Array;
  private readonly low: number;
  private readonly length: number;
  private readonly mapAt: (time: number) => (even: number, node: number) => number;

  /** For x and for y. */
  static allOf(grid: StructuredGrid, scope: Scope, map: GridMap = {}): (AxisMap | undefined)[] {
    const [{ whole }, last] = [grid, grid.shape.length - 1];
    checkKeys("map", map, last > 1 ? ["x", "y"] : ["x"]);
    return (["x", "y"] as const).map((key, k) => {
      const [given, axis, label] = [map[key], k === 0 ? last : 1, `map.${key}`];
      if (given === undefined) return undefined;
      if (typeof given === "string") {
        const place = scope.expression(label, given);
        const names = nameFinder()(place);
        if (names.has("z")) refuse(label, given, `a formula in ${whole.coordinates.slice(1).toReversed().join(", ")} and t alone`);
        return last > 1 && names.has(whole.axes[3 - axis].name) ? new PlanMap(grid, axis, label, place) : new HorizontalMap(whole, axis, label, scope, given);
      }
      if (isTable(given) && !isReader(given)) return new HorizontalMap(whole, axis, label, scope, given as Refinement);
      const places = Float64Array.from(checkedPart(label, planOf(last > 1 ? grid : whole), given as ArrayLike<number> | FieldReader));
      return last > 1 ? new PlanMap(grid, axis, label, steadyArray(places)) : new HorizontalMap(whole, axis, label, scope, places);
    });
  }

  private constructor(
    private readonly grid: StructuredGrid,
    readonly axis: number,
    private readonly label: string,
    scope: Scope,
    given: Refinement | string | Float64Array,
  ) {
    const [{ name, first, cells, spacing }, [edge]] = [grid.axes[axis], grid.boundary[axis]];
    [this.name, this.even] = [name, grid.centres(axis)];
    [this.low, this.length] = [first - (edge === "polar" ? spacing / 2 : 0), spacing * (cells - Number(edge !== "periodic" && edge !== "polar"))];
    const formula = (key: string, input: number | string, coordinates: readonly string[]): ((time: number, even?: number) => number) => {
      const expression = scope.expression(key, input);
      const names = [...nameFinder()(expression)];
      if (names.some((used) => used !== "t" && !coordinates.includes(used))) refuse(key, input, `a formula in ${[...coordinates, "t"].join(" and ")} alone`);
      this.moves ||= names.includes("t");
      const evaluate = evaluator(expression, coordinates);
      return (time, even = 0) => evaluate({ position: [even], time, flat: 0 });
    };
    if (given instanceof Float64Array) {
      this.mapAt = () => (_, node) => given[node];
      return;
    }
    if (typeof given === "string") {
      const place = formula(label, given, [name]);
      this.mapAt = (time) => (even) => place(time, even);
      return;
    }
    checkKeys(label, given, ["kind", "refinement", "centre", "nodes"]);
    const [middle, reach, nested] = [this.low + this.length / 2, this.length / 2, oneOf(`${label}.kind`, given.kind ?? "smooth", MAP_KINDS) === "nest"];
    if (given.nodes !== undefined && !nested) throw invalidOption(`${label}.nodes`, `${label}.nodes is for the kind "nest".`);
    const [refinement, centre] = [formula(`${label}.refinement`, given.refinement ?? refuse(`${label}.refinement`, undefined, "a number or a formula in t"), []), formula(`${label}.centre`, given.centre ?? middle, [])];
    this.mapAt = (time) => {
      const [wanted, wraps] = [(centre(time) - middle) / reach, edge === "periodic" && !nested];
      if (!wraps && !(Math.abs(wanted) <= 1)) refuse(`${label}.centre`, centre(time), `within the grid, from ${formatNumber(this.low)} to ${formatNumber(this.low + this.length)}`);
      // A centre that goes round takes the nodes with it.
      const turns = wraps ? 2 * Math.round(wanted / 2) : 0;
      const map = nested ? nestMap(refinement(time), wanted, given.nodes) : (wraps ? periodicMap : smoothMap)(refinement(time), wanted - turns);
      return (even) => middle + reach * map((even - middle) / reach);
    };
  }

  positionsAt(time: number): Float64Array {
    const positions = this.even.map(this.mapAt(time));
    const node = positions.findIndex((place, k) => !(place > this.beside(positions, k, -1) && this.beside(positions, k, 1) > place));
    if (node < 0) return positions;
    const message = `${this.label} folds at node ${node} (even ${this.name} = ${formatNumber(this.even[node])}), which it puts at ${formatNumber(positions[node])}, out of order with its neighbours. Make the map rise everywhere, with a weaker refinement or a smaller shift.`;
    throw new FoehnError("invalid-array", { name: this.label, node }, message);
  }

  /** The true spacing over the even one, by the differences that the divergence uses. */
  scalesOf(positions: Float64Array): Float64Array {
    return tabulate(positions.length, (k) => (this.beside(positions, k, 1) - this.beside(positions, k, -1)) / (2 * this.grid.axes[this.axis].spacing));
  }

  private beside(positions: Float64Array, node: number, shift: 1 | -1): number {
    const [other, [edge]] = [node + shift, this.grid.boundary[this.axis]];
    if (other >= 0 && other < positions.length) return positions[other];
    if (edge === "periodic") return positions[other - shift * positions.length] + shift * this.length;
    return edge === "polar" ? 180 * shift - positions[node] : 2 * positions[node] - positions[node - shift];
  }
}
