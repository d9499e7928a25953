// How a file holds a mesh that changes: each record has its own, in arrays with room for the largest. The rest of them is filled.
import { byRuns } from "../../base/arrays.js";
import type { ElementMesh } from "../../grid/elements/element-mesh.js";
import type { Model, Remeshing } from "../../models/model.js";
import type { Values, VariablePlan } from "../netcdf/classic-writer.js";
import { type Placement, elementPlacement, layerCoordinates, regularPlacement } from "../placement.js";

function padded(values: Values, length: number, fill: number): Float64Array {
  const all = new Float64Array(length).fill(fill);
  if (typeof values === "function") values((index, piece) => all.set(piece, index));
  else all.set(values);
  return all;
}

/** Makes something anew whenever the model has another mesh. */
function following<T>(model: Model<ElementMesh>, make: (mesh: ElementMesh) => T): () => T {
  let known: { mesh: ElementMesh; made: T } | undefined;
  return () => (known?.mesh === model.grid ? known : (known = { mesh: model.grid, made: make(model.grid) })).made;
}

function onOwnMesh(model: Model<ElementMesh>, { elements: capacity, nodes }: Remeshing["room"]): Placement {
  const present = following(model, (mesh) => elementPlacement(mesh, mesh.cellAreas()));
  const { dimensions, attributes, variables, fieldAt } = present();
  const recorded = (plan: VariablePlan): VariablePlan => (plan.dimensions.length === 0 ? plan : { ...plan, dimensions: ["time", ...plan.dimensions], values: undefined });
  return {
    ...{ dimensions: { ...dimensions, mesh_face: capacity, mesh_node: nodes }, attributes, variables: variables.map(recorded), fieldAt },
    arranged: (values) => padded(values, capacity, NaN),
    recorded(name, length): Values | undefined {
      const plan = present().variables.find((variable) => variable.name === name);
      return plan && padded(plan.values as Values, length, plan.type === "int32" ? -1 : NaN);
    },
  };
}

function onOneGrid(model: Model<ElementMesh>, spacing: number): Placement {
  const first = regularPlacement(model.grid, spacing);
  const present = following(model, (mesh) => regularPlacement(mesh, first.grid));
  return { ...first, arranged: (values) => present().arranged(values) };
}

/** It arranges whole fields, as `getField` gives them. With a `spacing` they go to one regular grid. */
export function changingPlacement(model: Model<ElementMesh>, { room, layers }: Remeshing, spacing: number | undefined): Placement {
  const flat = spacing === undefined ? onOwnMesh(model, room) : onOneGrid(model, spacing);
  if (!layers) return flat;
  const { dimensions, attributes } = flat.fieldAt("cell") as VariablePlan;
  const inLayers = { dimensions: ["pressure", ...dimensions], attributes: { ...attributes, coordinates: `height ${attributes?.coordinates ?? ""}`.trim() } };
  return {
    ...flat,
    dimensions: { ...flat.dimensions, pressure: layers.pressures.length, bounds: 2 },
    variables: [...flat.variables, ...layerCoordinates(layers)],
    fieldAt: (location, lacks) => (lacks ? flat.fieldAt(location) : inLayers),
    arranged: (values) => byRuns(values, model.grid.cells, (layer) => flat.arranged(layer) as Float64Array),
  };
}
