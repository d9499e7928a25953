// The faces through which fluxes pass. They are the facets, but for one at hanging nodes: it gives way to the finer ones that meet it.
import type { ElementMesh } from "../../grid/elements/element-mesh.js";
import type { Facets } from "../../grid/elements/facets.js";
import type { Hanging } from "../../grid/elements/hanging.js";

/** Each as its own cell sees it. Only one at a wall has no twin. */
export type Faces = Pick<Facets, "start" | "elementOf" | "twin" | "outer" | "nodesOf">;

function finestFaces(facets: Facets, { guestsOf }: Hanging): Faces {
  // For each facet its first face. For each face its facet, and the guest whose shape it has or else -1.
  const [firstFace, facetOf, guestOf]: [Int32Array, number[], number[]] = [new Int32Array(facets.twin.length + 1), [], []];
  for (let facet = 0; facet < facets.twin.length; facet++) {
    for (const guest of guestsOf.get(facet) ?? [-1]) {
      facetOf.push(facet);
      guestOf.push(guest);
    }
    firstFace[facet + 1] = facetOf.length;
  }
  const twin = Int32Array.from(facetOf, (facet) => (facets.twin[facet] < 0 ? -1 : firstFace[facets.twin[facet]]));
  for (const host of guestsOf.keys()) {
    for (let face = firstFace[host]; face < firstFace[host + 1]; face++) twin[(twin[face] = firstFace[guestOf[face]])] = face;
  }
  return {
    start: facets.start.map((facet) => firstFace[facet]),
    elementOf: Int32Array.from(facetOf, (facet) => facets.elementOf[facet]),
    twin,
    outer: facets.outer.map((facet) => firstFace[facet]),
    nodesOf: (face) => (guestOf[face] < 0 ? facets.nodesOf(facetOf[face]) : facets.nodesOf(guestOf[face]).reverse()),
  };
}

const known: WeakMap<Facets, Faces> = new WeakMap();

/** Of the whole mesh. */
export function facesOf({ primary: { facets } }: ElementMesh): Faces {
  if (!facets.hanging) return facets;
  if (!known.has(facets)) known.set(facets, finestFaces(facets, facets.hanging));
  return known.get(facets) as Faces;
}

/** Of the two that make a face, or the one at a wall. */
export const leadingFace = (twin: Int32Array, face: number): number => (twin[face] >= 0 && twin[face] < face ? twin[face] : face);
