// How a file holds a mesh that changes: each record has its own, in arrays with room for the largest. The rest of them is filled.
import { product, tabulate } from "../../base/arrays.js";
import type { ElementMesh } from "../../grid/elements/element-mesh.js";
import { groundUnder } from "../../grid/elements/part.js";
import type { Model, Remeshing } from "../../models/model.js";
import type { Values, VariablePlan } from "../netcdf/classic-writer.js";
import { PIECE, type Placement, elementPlacement, layerCoordinates, regularPlacement } from "../placement.js";

type Put = (index: number, piece: ArrayLike<number>) => void;

const putAll = (values: Values, put: Put): void => (typeof values === "function" ? values(put) : put(0, values));

const padded = (values: Values, length: number, fill: number): Values => (put) => {
  let end = 0;
  putAll(values, (index, piece) => (put(index, piece), (end = Math.max(end, index + piece.length))));
  for (; end < length; end += PIECE) put(end, new Float64Array(Math.min(PIECE, length - end)).fill(fill));
};

/** Makes something anew from this rank's part of the triangles, whenever the model has another mesh. */
function following<T>(model: Model<ElementMesh>, make: (part: ElementMesh) => T): () => T {
  let known: { mesh: ElementMesh; made: T } | undefined;
  return () => (known?.mesh === model.grid ? known : (known = { mesh: model.grid, made: make(groundUnder(model.space.grid, model.grid)) })).made;
}

function onOwnMesh(model: Model<ElementMesh>, { elements: capacity, nodes }: Remeshing["room"]): Placement {
  const present = following(model, (mesh) => elementPlacement(mesh, mesh.cellAreas()));
  const { dimensions, attributes, variables, fieldAt } = present();
  const recorded = (plan: VariablePlan): VariablePlan => (plan.dimensions.length === 0 ? plan : { ...plan, dimensions: ["time", ...plan.dimensions], values: undefined });
  return {
    ...{ dimensions: { ...dimensions, mesh_face: capacity, mesh_node: nodes }, attributes, variables: variables.map(recorded), fieldAt },
    arranged: (values) => padded(present().arranged(values), capacity, NaN),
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

/** With a `spacing` the fields go to one regular grid. */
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
    arranged: (values, lacks) => (put) => {
      const [height, size] = [layers.pressures.length, product(dimensions.map((name) => flat.dimensions[name]))];
      for (let layer = 0; layer < (lacks ? 1 : height); layer++) {
        putAll(flat.arranged(tabulate(values.length / height, (column) => values[column * height + layer])), (index, piece) => put(layer * size + index, piece));
      }
    },
  };
}
