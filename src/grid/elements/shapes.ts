// The kinds of element, with their corners in Gmsh's order.
import { MOST_SIDES } from "../mesh/assemble.js";

type Lists = readonly (readonly number[])[];

export interface Shape {
  readonly name: string;
  /** Its sides, or its faces, whose corners run anticlockwise when seen from outside. */
  readonly facets: Lists;
  /** The order of corners that turns it inside out. */
  readonly mirror: readonly number[];
  /** Triangles or tetrahedra that fill it. */
  readonly simplices: Lists;
}

const listed = (text: string): number[][] => text.split(" ").map((word) => Array.from(word, Number));
const solid = (name: string, facets: string, mirror: string, simplices: string): Shape => ({ name, facets: listed(facets), mirror: listed(mirror)[0], simplices: listed(simplices) });

const SOLIDS: Readonly<Record<number, Shape>> = {
  4: solid("tetrahedron", "021 013 123 032", "0213", "0123"),
  5: solid("pyramid", "0321 014 124 234 304", "03214", "0124 0234"),
  6: solid("prism", "021 345 0143 1254 2035", "021354", "0123 1234 2345"),
  8: solid("hexahedron", "0321 4567 0154 1265 2376 3047", "03214765", "0126 0236 0376 0746 0456 0516"),
};

const POLYGONS: readonly (Shape | undefined)[] = Array.from({ length: MOST_SIDES + 1 }, (_, count) => {
  const corners = [...Array(count).keys()];
  if (count < 3) return undefined;
  return { name: ["triangle", "quadrilateral"][count - 3] ?? "polygon", facets: corners.map((k) => [k, (k + 1) % count]), mirror: corners.map((k) => (count - k) % count), simplices: corners.slice(2).map((k) => [0, k - 1, k]) };
});

export const shapeWith = (corners: number, dimensions: number): Shape | undefined => (dimensions === 2 ? POLYGONS : SOLIDS)[corners];
