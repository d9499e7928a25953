import { assembleElements, surfaceOf } from "../../grid/elements/assemble.js";
import { ElementMesh } from "../../grid/elements/element-mesh.js";
import { Elements, Shell } from "../../grid/elements/elements.js";
import { Facets } from "../../grid/elements/facets.js";
import { Sphere, pointAt } from "../../grid/mesh/surface.js";
import { polygonsOf } from "../../grid/mesh/topology.js";
import { scaled, vectorsOf } from "../../grid/mesh/vectors.js";
import { type Dataset, type StoredVariable, numberAttribute, readRecord, textAttribute, variableNamed } from "../netcdf/dataset.js";

/** Whether each record of a run's output has a mesh of its own. */
export const meshChangesIn = (dataset: Dataset): boolean => variableNamed(dataset, "mesh_face_nodes")?.dimensions[0] === "time";

/** The values of a variable that hold at a record. On a mesh that changes, unused places follow them. */
export const valuesAt = (variable: StoredVariable, record: number): Float64Array => (variable.dimensions[0] === "time" ? readRecord(variable, record) : variable.read());

/** The mesh of a run's output, if it is an `ElementMesh`. */
export function elementMeshIn(dataset: Dataset, record: number = 0): ElementMesh | undefined {
  const [centring, links, [radius]] = [textAttribute(dataset, "foehn_centring"), variableNamed(dataset, "mesh_volume_nodes") ?? variableNamed(dataset, "mesh_face_nodes"), numberAttribute(dataset, "planet_radius")];
  const [x, y, z] = (radius === undefined ? ["x", "y", "z"] : ["lon", "lat", "height"]).map((axis) => variableNamed(dataset, `mesh_node_${axis}`)).map((variable) => variable && valuesAt(variable, record));
  if (!centring || !links || !x || !y) return undefined;
  const [corners, width, [east = 0], [north = 0]] = [valuesAt(links, record), links.shape.at(-1) as number, numberAttribute(dataset, "x_period"), numberAttribute(dataset, "y_period")];
  const cells = polygonsOf(Math.ceil((corners.findLastIndex((node) => node >= 0) + 1) / width), (element) => corners.subarray(element * width, (element + 1) * width).filter((node) => node >= 0));
  const points = vectorsOf(x.findLastIndex(Number.isFinite) + 1, (node) => (radius === undefined ? [x[node], y[node], z?.[node] ?? 0] : scaled(pointAt(x[node], y[node]), 1 + (z?.[node] ?? 0) / radius)));
  const rest = { boundaries: new Map(), origin: "stored mesh" };
  if (z && radius !== undefined) {
    const elements = new Elements(new Shell(radius), points, cells);
    return new ElementMesh({ ...rest, elements, facets: new Facets(elements, String), tags: undefined }, centring === "node" ? "node" : "element");
  }
  const mesh = assembleElements({ ...rest, surface: radius === undefined ? surfaceOf(z ? 3 : 2, [east, north]) : new Sphere(radius), points, cells, trusted: true });
  return centring === "node" ? mesh : mesh.onElements();
}
