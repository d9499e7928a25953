import { inFile, invalidFile } from "../../base/errors.js";
import { assembleElements, surfaceOf } from "../../grid/elements/assemble.js";
import { ElementMesh } from "../../grid/elements/element-mesh.js";
import { Elements, Shell } from "../../grid/elements/elements.js";
import { Facets } from "../../grid/elements/facets.js";
import { shapeWith } from "../../grid/elements/shapes.js";
import { Sphere, pointAt } from "../../grid/mesh/surface.js";
import { polygonsOf } from "../../grid/mesh/topology.js";
import { scaled, vectorsOf } from "../../grid/mesh/vectors.js";
import { type Dataset, type StoredVariable, numberAttribute, readRecord, textAttribute, variableNamed } from "../netcdf/dataset.js";

/** Whether each record of a run's output has a mesh of its own. */
export const meshChangesIn = (dataset: Dataset): boolean => variableNamed(dataset, "mesh_face_nodes")?.dimensions[0] === "time";

/** The values of a variable that hold at a record. On a mesh that changes, unused places follow them. */
export const valuesAt = (variable: StoredVariable, record: number): Float64Array => (variable.dimensions[0] === "time" ? readRecord(variable, record) : variable.read());

function storedMesh(dataset: Dataset, record: number): ElementMesh | undefined {
  const [centring, links, [radius]] = [textAttribute(dataset, "foehn_centring"), variableNamed(dataset, "mesh_volume_nodes") ?? variableNamed(dataset, "mesh_face_nodes"), numberAttribute(dataset, "planet_radius")];
  const [x, y, z] = (radius === undefined ? ["x", "y", "z"] : ["lon", "lat", "height"]).map((axis) => variableNamed(dataset, `mesh_node_${axis}`)).map((variable) => variable && valuesAt(variable, record));
  if (!dataset.attributes.has("foehn_centring")) return undefined;
  if (!links || !x || !y || links.shape.length < 2) throw invalidFile(dataset.name, "lacks the nodes or the elements of its mesh.");
  const [corners, width, [east = 0], [north = 0]] = [valuesAt(links, record), links.shape.at(-1) as number, numberAttribute(dataset, "x_period"), numberAttribute(dataset, "y_period")];
  const cells = polygonsOf(Math.ceil((corners.findLastIndex((node) => node >= 0) + 1) / width), (element) => corners.subarray(element * width, (element + 1) * width).filter((node) => node >= 0));
  const points = vectorsOf(x.findLastIndex(Number.isFinite) + 1, (node) => (radius === undefined ? [x[node], y[node], z?.[node] ?? 0] : scaled(pointAt(x[node], y[node]), 1 + (z?.[node] ?? 0) / radius)));
  if (!points.every(Number.isFinite)) throw invalidFile(dataset.name, "is damaged: a node of its mesh has no position.");
  if (!corners.every((node) => !(node >= 0) || (Number.isInteger(node) && 3 * node < points.length))) throw invalidFile(dataset.name, "is damaged: an element of its mesh names a node that is not there.");
  const odd = cells.start.subarray(1).findIndex((end, element) => !shapeWith(end - cells.start[element], z ? 3 : 2));
  if (odd >= 0) throw invalidFile(dataset.name, `is damaged: element ${odd} of its mesh has ${cells.start[odd + 1] - cells.start[odd]} nodes.`);
  const rest = { boundaries: new Map(), origin: "stored mesh" };
  if (z && radius !== undefined) {
    const elements = new Elements(new Shell(radius), points, cells);
    return new ElementMesh({ ...rest, elements, facets: new Facets(elements, String), tags: undefined }, centring === "node" ? "node" : "element");
  }
  const mesh = assembleElements({ ...rest, surface: radius === undefined ? surfaceOf(z ? 3 : 2, [east, north]) : new Sphere(radius), points, cells, trusted: true });
  return centring === "node" ? mesh : mesh.onElements();
}

/** The mesh of a run's output, if it is an `ElementMesh`. */
export function elementMeshIn(dataset: Dataset, record: number = 0): ElementMesh | undefined {
  return inFile(dataset.name, () => storedMesh(dataset, record));
}
