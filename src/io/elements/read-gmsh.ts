import { FoehnError, invalidFile, ofFile } from "../../base/errors.js";
import { formatBytes } from "../../base/text.js";
import { type RawElements, amongFacets, assembleElements, renumbered, surfaceOf } from "../../grid/elements/assemble.js";
import type { ElementMesh } from "../../grid/elements/element-mesh.js";
import { boxAround } from "../../grid/elements/locate.js";
import { vectorAt, vectorsOf } from "../../grid/mesh/vectors.js";
import { type ByteSource, type FileInput, startsWith } from "../bytes.js";
import { openSource } from "../files.js";
import { decodeLoosely, readText } from "../text.js";
import { GmshCursor } from "./gmsh-cursor.js";
import { GmshContents } from "./gmsh-sections.js";

const MOST_BYTES = 500 * 2 ** 20;
/** A plane mesh may be this thick, as a share of its width. */
const FLAT = 1e-9;

function bytesOf(source: ByteSource): Uint8Array {
  const { name, size } = source;
  const start = source.read(0, 4096);
  const head = decodeLoosely(start).replaceAll("\0", "");
  if (!/\$MeshFormat/i.test(head)) {
    const hint = startsWith(start, "\x1f\x8b") ? "It is compressed with gzip. Unpack it first." : /\b(Point|SetFactory)\s*\(/.test(head) ? "It is a geometry; mesh it with gmsh -2 or gmsh -3." : /\$NOD\b/.test(head) ? "It is of version 1; save it as 4.1." : "";
    throw invalidFile(name, size === 0 ? "is empty." : `is not a Gmsh mesh: it has no $MeshFormat. ${hint}`.trim());
  }
  if (size > MOST_BYTES) throw new FoehnError("too-large", { file: name, size }, `${name} holds ${formatBytes(size)}, and the limit is ${formatBytes(MOST_BYTES)}.`);
  return /\$MeshFormat\s+\S+\s+1\s/i.test(head) ? source.read(0, size) : new TextEncoder().encode(readText(source, MOST_BYTES));
}

/** A mesh of two dimensions keeps the two coordinates that vary, as x and y. */
function flattened(file: string, points: Float64Array, used: Int32Array): Float64Array {
  const [low, high] = boxAround(Array.from(used, (node) => vectorAt(points, node)));
  const widths = high.map((end, axis) => end - low[axis]);
  const flat = widths.findLastIndex((width) => width <= FLAT * Math.max(...widths));
  if (flat < 0) throw invalidFile(file, "has surfaces in space but no volume. Mesh it with gmsh -3, and put its volumes in a physical group.");
  const [x, y] = [0, 1, 2].filter((axis) => axis !== flat);
  return vectorsOf(points.length / 3, (node) => [points[3 * node + x], points[3 * node + y], 0]);
}

function rawOf(file: string, { names, nodeTags, points, elements }: GmshContents): RawElements {
  const dimensions = elements.findLastIndex(({ tags }) => tags.length > 0);
  if (dimensions < 2) throw invalidFile(file, "has no element of two or three dimensions. If it has physical groups, Gmsh saves only those: put the surfaces or the volumes in one.");
  const indices = new Map(nodeTags.map((tag, index) => [tag, index]));
  const twice = nodeTags.find((tag, index) => [0, 1, 2].some((axis) => points[3 * index + axis] !== points[3 * (indices.get(tag) as number) + axis]));
  if (twice !== undefined) throw invalidFile(file, `has node ${twice} in two places.`);
  const [cells, facets] = [elements[dimensions], elements[dimensions - 1]];
  const corners = Int32Array.from(cells.nodes, (tag) => indices.get(tag) ?? -1);
  const stray = corners.indexOf(-1);
  if (stray >= 0) throw invalidFile(file, `has no node ${cells.nodes[stray]}, which element ${cells.tags[cells.start.findLastIndex((first) => first <= stray)]} names.`);
  const groups = new Map<string, number[][]>();
  for (const [facet, own] of facets.groups.entries()) {
    for (const name of own.map((group) => names.get(`${dimensions - 1} ${group}`) ?? String(group))) {
      if (!groups.has(name)) groups.set(name, []);
      groups.get(name)?.push(facets.nodes.slice(facets.start[facet], facets.start[facet + 1]).map((tag) => indices.get(tag) ?? -1));
    }
  }
  return {
    ...{ surface: surfaceOf(dimensions), points: dimensions === 2 ? flattened(file, Float64Array.from(points), corners) : Float64Array.from(points), cells: { start: Int32Array.from(cells.start), corners } },
    ...{ boundaries: new Map([...groups.keys()].sort().map((name) => [name, amongFacets(groups.get(name) ?? [])])), nodeTags: Int32Array.from(nodeTags), elementTags: Int32Array.from(cells.tags), origin: "Gmsh mesh" },
  };
}

/**
 * Reads Gmsh's formats 2.2 and 4.1, as text or in binary. Physical groups of outer sides or faces become the boundaries.
 * Nodes are put in an order that depends on their places alone, and `node` tells their tags.
 */
export function readGmsh(file: FileInput): ElementMesh {
  const source = openSource(file);
  try {
    return assembleElements(renumbered(rawOf(source.name, new GmshContents(new GmshCursor(source.name, bytesOf(source))))));
  } catch (error) {
    throw ofFile(source.name, error);
  } finally {
    source.close();
  }
}
