// Formulas and arrays, taken at places that move.
import { type FieldReader, checkedPart } from "../../grid/field-reader.js";
import type { FaceField, Field } from "../../grid/space.js";
import { type Expression, call, named, number, steadyArray, substitute } from "../../numerics/formula/expression.js";
import { FieldFormula } from "../../numerics/formula/field-formula.js";
import type { FieldInput, Scope } from "../../numerics/formula/scope.js";
import type { Lattice } from "./lattice.js";
import { Lookup } from "./lookup.js";
import type { Nodes } from "./nodes.js";

/** @internal Fills a field, the nodes on the high edges included. */
export type NodeInput = (out: Field, time: number) => void;

/** Replaces each coordinate. With `wrapped`, a place beyond a periodic edge counts as its image. */
function placed(lattice: Lattice, expression: Expression, wrapped: boolean, metres: (axis: number) => Expression): Expression {
  const places = lattice.space.grid.shape.map((_, axis) => {
    const [low, high] = lattice.bounds(axis);
    return wrapped && lattice.wraps(axis) ? call("+", number(low), call("mod", call("-", metres(axis), number(low)), number(high - low))) : metres(axis);
  });
  return substitute(expression, (name) => places[lattice.space.grid.coordinates.indexOf(name)]);
}

/** @internal A formula at `places`, which count cells from the low edges. */
export function formulaAt(lattice: Lattice, scope: Scope, label: string, expression: Expression, places: FaceField, wrapped: boolean): NodeInput {
  const { space } = lattice;
  // No formula can spell these names.
  const fields = new Map(places.components.map((field, axis) => [`[${axis}]`, field]));
  const metres = (axis: number): Expression => call("+", number(lattice.bounds(axis)[0]), call("*", number(space.grid.axes[axis].spacing), named(`[${axis}]`)));
  const formula = new FieldFormula(space, scope, label, placed(lattice, expression, wrapped, metres), fields);
  return (out, time) => formula.evaluate(out, time);
}

/** @internal A component of the velocity at `places`. */
export function velocityAt(lattice: Lattice, scope: Scope, label: string, input: FieldInput, places: FaceField, axis: number): NodeInput {
  if (typeof input === "number" || typeof input === "string") return formulaAt(lattice, scope, label, scope.expression(label, input), places, true);
  const lookup = new Lookup(lattice);
  let loaded = 0;
  lookup.load(label, typeof input === "function" ? input(0) : input, axis);
  return (out, time) => {
    if (typeof input === "function" && time !== loaded) lookup.load(label, input((loaded = time)), axis);
    lookup.evaluate(out, places, true);
  };
}

/** @internal Inputs at the present centres of the cells, for the start, for records and for additions. */
export class CentreSampler {
  private arrays: { lookup: Lookup; places: FaceField; out: Field } | undefined;

  constructor(
    private readonly nodes: Nodes,
    private readonly scope: Scope,
  ) {}

  /** Checks an input now, and evaluates it when asked. */
  sampler(label: string, input: FieldInput): (time: number) => Float64Array {
    const { nodes, scope } = this;
    if (typeof input === "object") checkedPart(label, scope.grid, input);
    if (typeof input !== "number" && typeof input !== "string") return (time) => this.interpolated(label, typeof input === "function" ? input(time) : input);
    const expression = scope.expression(label, input);
    return (time) => scope.finiteSample(label, placed(nodes.lattice, expression, true, (axis) => steadyArray(nodes.coordinates(axis, "centre"))), time);
  }

  private interpolated(label: string, values: ArrayLike<number> | FieldReader): Float64Array {
    const { nodes, nodes: { lattice, lattice: { space } } } = this;
    const { lookup, places, out } = (this.arrays ??= { lookup: new Lookup(lattice), places: space.faceField(), out: space.field() });
    lookup.load(label, values);
    places.components.forEach((field, axis) => {
      const [[low], { spacing }] = [lattice.bounds(axis), space.grid.axes[axis]];
      space.writeUnchecked(field, nodes.coordinates(axis, "centre").map((metres) => (metres - low) / spacing));
    });
    lookup.evaluate(out, places, false);
    return Float64Array.from(space.read(out));
  }
}
