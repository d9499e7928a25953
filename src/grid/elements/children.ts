// How each shape is cut so that every edge is halved and every face quartered.
import { type Vector, norm, plus } from "../mesh/vectors.js";

/** For each child its corners, and for each of those the parent's corners whose mean it is. */
export type Children = readonly (readonly (readonly number[])[])[];

const listed = (...children: string[]): number[][][] => children.map((child) => child.split(" ").map((word) => Array.from(word, Number)));

const TRIANGLE = listed("0 01 02", "01 1 12", "02 12 2", "01 12 02");
const QUADRILATERAL = listed("0 01 0123 03", "01 1 12 0123", "0123 12 2 23", "03 0123 23 3");

/** Of a side, a triangle and a quadrilateral, by their corners. */
export const FLAT_CHILDREN: Readonly<Record<number, Children>> = { 2: listed("0 01", "01 1"), 3: TRIANGLE, 4: QUADRILATERAL };

/** Two storeys of a polygon's children. */
function extruded(base: Children): Children {
  const up = (corner: readonly number[]): number[] => corner.map((k) => k + base[0].length);
  const halfway = (corner: readonly number[]): number[] => [...corner, ...up(corner)];
  return base.flatMap((child) => [[...child, ...child.map(halfway)], [...child.map(halfway), ...child.map(up)]]);
}

/** Six pyramids, one of them upside down, and four tetrahedra between them. */
const PYRAMID = [
  ...QUADRILATERAL.map((base, k) => [...base, [k, 4]]),
  ...listed("04 14 24 34 4", "04 34 24 14 0123", "01 04 14 0123", "12 14 24 0123", "23 24 34 0123", "03 34 04 0123"),
];

/** Its four tips, and the octahedron between them cut along each of its diagonals in turn. */
const TETRAHEDRA = ["01 23 02 03 13 12", "02 13 01 12 23 03", "03 12 01 02 23 13"].map((octahedron) => {
  const [[from, to, ...ring]] = listed(octahedron);
  return [...listed("0 01 02 03", "01 1 12 13", "02 12 2 23", "03 13 23 3"), ...ring.map((corner, k) => [from, to, corner, ring[(k + 1) % 4]])];
});

const SOLIDS: Readonly<Record<number, Children>> = { 5: PYRAMID, 6: extruded(TRIANGLE), 8: extruded(QUADRILATERAL) };

/** A tetrahedron takes its shortest diagonal, with which its descendants do not flatten. */
export function childrenOf(outline: readonly Vector[], dimensions: number): Children {
  if (dimensions === 2) return FLAT_CHILDREN[outline.length];
  if (outline.length > 4) return SOLIDS[outline.length];
  const lengths = TETRAHEDRA.map(({ 4: [[a, b], [c, d]] }) => norm(plus(plus(outline[a], outline[b]), plus(outline[c], outline[d]), -1)));
  // Round-off must not choose between equal ones, or congruent cells would differ.
  return TETRAHEDRA[lengths.findIndex((length) => length < (1 + 1e-9) * Math.min(...lengths))];
}
