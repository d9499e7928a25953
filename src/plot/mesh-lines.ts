// The edges of a stored mesh, to draw over a field.
import { invalidOption } from "../base/errors.js";
import type { ElementMesh } from "../grid/elements/element-mesh.js";
import { plus } from "../grid/mesh/vectors.js";
import { elementMeshIn, meshChangesIn } from "../io/elements/stored.js";
import { type Dataset, textAttribute, variableNamed } from "../io/netcdf/dataset.js";
import type { Lines } from "./figures/field-figure.js";

/** More would hide the field. */
const MOST_UNASKED = 100_000;

function edgesOf({ primary: { elements, elements: { surface }, facets }, radius }: ElementMesh): Lines {
  const edges = [...facets.twin.keys()].filter((facet) => facets.twin[facet] < facet).map((facet) => facets.nodesOf(facet).map((node) => elements.at(node)));
  if (radius === undefined) return edges.map(([from, to]) => [from, plus(from, surface.chord(from, to))]);
  return edges.flatMap(([from, to]) => {
    // An arc bends on a map, most of all near a pole, where it has no longitude.
    const [[west], [east]] = [surface.position(from), surface.position(to)];
    const pieces = 1 + Math.floor(Math.min(Math.abs(east - west), 360 - Math.abs(east - west)) / 4);
    const line = Array.from({ length: pieces + 1 }, (_, k) => surface.position(plus(from, surface.chord(from, to), Math.max(1e-6, Math.min(1 - 1e-6, k / pieces)))));
    const joined = line.map(([lon, lat]) => [lon - 360 * Math.round((lon - line[pieces >> 1][0]) / 360), lat]);
    const beyond = joined.find(([lon]) => Math.abs(lon) > 180);
    return beyond ? [joined, joined.map(([lon, lat]) => [lon - 360 * Math.sign(beyond[0]), lat])] : [joined];
  });
}

/** Returns what gives those of a record. Unless `wanted` says, only an adapted or a refined mesh has any. */
export function meshLinesOf(dataset: Dataset, wanted: boolean | undefined): ((record: number) => Lines) | undefined {
  const [links, description] = [dataset.attributes.has("foehn_centring") ? variableNamed(dataset, "mesh_face_nodes") : undefined, variableNamed(dataset, "mesh")];
  if (!links || !description) {
    if (wanted) throw invalidOption("mesh", `${dataset.name} holds no mesh of elements in two dimensions, so there are no edges to draw.`);
    return undefined;
  }
  if (!(wanted ?? (meshChangesIn(dataset) || (/^(adapted|refined)/.test(textAttribute(description, "long_name")) && links.shape[0] <= MOST_UNASKED)))) return undefined;
  return (record) => edgesOf(elementMeshIn(dataset, record) as ElementMesh);
}
