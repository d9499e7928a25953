import { assembleElements, surfaceOf } from "../../grid/elements/assemble.js";
import type { ElementMesh } from "../../grid/elements/element-mesh.js";
import { polygonsOf } from "../../grid/mesh/topology.js";
import { vectorsOf } from "../../grid/mesh/vectors.js";
import { type Dataset, numberAttribute, textAttribute, variableNamed } from "../netcdf/dataset.js";

/** The mesh of a run's output, if it is an `ElementMesh`. */
export function elementMeshIn(dataset: Dataset): ElementMesh | undefined {
  const [centring, links] = [textAttribute(dataset, "foehn_centring"), variableNamed(dataset, "mesh_volume_nodes") ?? variableNamed(dataset, "mesh_face_nodes")];
  const [x, y, z] = ["x", "y", "z"].map((axis) => variableNamed(dataset, `mesh_node_${axis}`)?.read());
  if (!centring || !links || !x || !y) return undefined;
  const [corners, [count, width], [east = 0], [north = 0]] = [links.read(), links.shape, numberAttribute(dataset, "x_period"), numberAttribute(dataset, "y_period")];
  const cells = polygonsOf(count, (element) => corners.subarray(element * width, (element + 1) * width).filter((node) => node >= 0));
  const mesh = assembleElements({ surface: surfaceOf(z ? 3 : 2, [east, north]), points: vectorsOf(x.length, (node) => [x[node], y[node], z?.[node] ?? 0]), cells, boundaries: new Map(), origin: "stored mesh", trusted: true });
  return centring === "node" ? mesh : mesh.onElements();
}
