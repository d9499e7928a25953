import { tabulate } from "../../base/arrays.js";
import { invalidOption } from "../../base/errors.js";
import { checkKeys } from "../../base/validate.js";
import { checkedPart } from "../../grid/field-reader.js";
import { Sites } from "../../grid/mesh/sites.js";
import { dot, plus, vectorAt, vectorsOf } from "../../grid/mesh/vectors.js";
import type { Field } from "../../grid/space.js";
import { type Expression, call, nameFinder, steadyArray, substitute } from "../formula/expression.js";
import { FieldFormula } from "../formula/field-formula.js";
import { type Definitions, type FieldInput, Scope } from "../formula/scope.js";
import { checkFinite } from "../health.js";
import { sampleOn } from "./sampling.js";
import type { VolumeTables } from "./tables.js";

/** A flow on an `ElementMesh`. */
export interface ElementFlow {
  /** In m/s, and on a globe eastward, northward and upward. A formula may use the time t and the fields, and an array has the places of the fields. */
  u?: FieldInput;
  v?: FieldInput;
  w?: FieldInput;
  /** In two dimensions, instead: χ with G u = -∂χ/∂y and G v = ∂χ/∂x. It has no divergence on any mesh. */
  streamFunction?: string;
}

/** @internal An input at the faces. An array lies on the sites, and a face takes the mean of its two. */
export function onFaces({ part: { mesh, ends } }: VolumeTables, scope: Scope<Sites>, label: string, input: FieldInput): Expression {
  return scope.expression(label, input, (given) => {
    const values = checkedPart(label, mesh, given);
    return tabulate(ends.length / 2, (face) => (values[ends[2 * face]] + values[ends[2 * face + 1]]) / 2);
  });
}

/** @internal The mass that crosses each face in a second. */
export class VolumeFlow {
  readonly steady: boolean;
  /** The fields that it uses, on the faces. The owner fills them. */
  readonly followed: ReadonlyMap<string, Field>;
  private readonly rates: Field;
  /** Of a flow that changes. */
  private readonly formula: FieldFormula | undefined;

  /** `density` is G, and `fields` are those that the flow may use. */
  constructor(tables: VolumeTables, flow: ElementFlow, density: FieldInput, define: Definitions | undefined, fields: readonly string[] = []) {
    const { faces, part: { mesh, faces: numbers } } = tables;
    const components = (["u", "v", "w"] as const).slice(0, mesh.dimensions);
    checkKeys("flow", flow, mesh.dimensions === 2 ? [...components, "streamFunction"] : components);
    const [{ areas, tips }, scope, { cells, points }] = [mesh.volumes(), new Scope(faces.grid, define, fields), faces.grid];
    let rate: Expression;
    if (flow.streamFunction === undefined) {
      const { surface } = mesh;
      const areaAlong = (axis: number): Float64Array =>
        tabulate(cells, mesh.radius === undefined ? (face): number => areas[3 * numbers[face] + axis] : (face): number => dot(vectorAt(areas, numbers[face]), [surface.east, surface.north, surface.up][axis].call(surface, vectorAt(points, face))));
      const terms = components.map((name, axis) => call("*", steadyArray(areaAlong(axis)), onFaces(tables, scope, `flow.${name}`, flow[name] ?? 0)));
      rate = call("*", onFaces(tables, scope, "jacobian", density), terms.reduce((sum, term) => call("+", sum, term)));
    } else {
      if ((flow.u ?? flow.v) !== undefined) throw invalidOption("flow.streamFunction", "flow.streamFunction replaces u and v. Give one or the other.");
      const stream = onFaces(tables, scope, "flow.streamFunction", String(flow.streamFunction));
      if (fields.some((name) => nameFinder()(stream).has(name))) throw invalidOption("flow.streamFunction", "flow.streamFunction cannot use a field. Give u and v instead.");
      const [right, left] = tips.map((offsets) => {
        const places = new Sites(mesh.surface, vectorsOf(cells, (face) => plus(vectorAt(points, face), vectorAt(offsets, numbers[face]))), "face");
        const along = new Map(mesh.coordinates.map((name, axis) => [name, steadyArray(places.sample((position) => position[axis]))]));
        return substitute(stream, (name) => along.get(name));
      });
      rate = call("-", right, left);
    }
    const names = nameFinder()(rate);
    this.followed = new Map(fields.filter((name) => names.has(name)).map((name) => [name, faces.field()]));
    [this.steady, this.rates] = [!names.has("t") && this.followed.size === 0, faces.field()];
    this.formula = this.steady ? undefined : new FieldFormula(faces, scope, "flow", rate, this.followed);
    if (this.followed.size > 0) return;
    if (this.formula) this.formula.evaluate(this.rates, 0);
    else faces.writeUnchecked(this.rates, sampleOn(faces.grid, rate, 0));
    checkFinite("The flow", this.rates, "Check its formulas.");
  }

  /** Fills `out` for a step of `dt` in the flow of `time`. */
  write(out: Field, time: number, dt: number): void {
    this.formula?.evaluate(this.rates, time);
    out.space.scale(out, dt, this.rates);
  }
}
