// How a file holds a mesh that changes: each record has its own, in arrays with room for the largest. The rest of them is filled.
import { wholeOf } from "../../grid/across.js";
import type { ElementMesh } from "../../grid/elements/element-mesh.js";
import type { Model, Remeshing } from "../../models/model.js";
import type { Values, VariablePlan } from "../netcdf/classic-writer.js";
import { type Placement, elementPlacement, regularPlacement } from "../placement.js";

function padded(values: Values, length: number, fill: number): Float64Array {
  const all = new Float64Array(length).fill(fill);
  if (typeof values === "function") values((index, piece) => all.set(piece, index));
  else all.set(values);
  return all;
}

/** Makes something anew whenever the model has another mesh. */
function following<T>(model: Model<ElementMesh>, make: (part: ElementMesh) => T): () => T {
  let known: { part: ElementMesh; made: T } | undefined;
  return () => (known?.part === model.space.grid ? known : (known = { part: model.space.grid, made: make(model.space.grid) })).made;
}

export function changingPlacement(model: Model<ElementMesh>, { elements: capacity, nodes }: Remeshing["room"]): Placement {
  const present = following(model, ({ whole }) => elementPlacement(whole, whole.cellAreas()));
  const { dimensions, attributes, variables, fieldAt } = present();
  const recorded = (plan: VariablePlan): VariablePlan => (plan.dimensions.length === 0 ? plan : { ...plan, dimensions: ["time", ...plan.dimensions], values: undefined });
  return {
    ...{ dimensions: { ...dimensions, mesh_face: capacity, mesh_node: nodes }, attributes, variables: variables.map(recorded), fieldAt },
    arranged: (own) => padded(wholeOf(model.space.grid, own), capacity, NaN),
    recorded(name, length): Values | undefined {
      const plan = present().variables.find((variable) => variable.name === name);
      return plan && padded(plan.values as Values, length, plan.type === "int32" ? -1 : NaN);
    },
  };
}

/** The same fields on one regular grid. */
export function changingRegularPlacement(model: Model<ElementMesh>, spacing: number): Placement {
  const first = regularPlacement(model.space.grid, spacing);
  const present = following(model, (part) => regularPlacement(part, first.grid));
  return { ...first, arranged: (own) => present().arranged(own) };
}
