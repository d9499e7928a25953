// The cells from which stencils are drawn (Tsoutsanis and Drikakis 2016, section 3.1.1).
import { wrapped } from "../../grid/mesh/surface.js";
import { type Vector, cross, dot, unit } from "../../grid/mesh/vectors.js";
import { facesOf } from "./faces.js";
import type { Forms } from "./forms.js";

/** Distances and directions that differ by less than this share are the same, so that a regular mesh keeps its symmetry. */
const SAME = 1e-6;

export interface Neighbour {
  readonly cell: number;
  /** Of its centre, seen from that of the cell in the middle. */
  readonly place: Vector;
  readonly distance: number;
  /** The faces that are crossed on the way to it. */
  readonly layer: number;
  /** Of the middle cell's polynomials, once a fit has needed them. */
  integrals: Float64Array | undefined;
}

export type Sector = (neighbour: Neighbour) => boolean;

export const EVERYWHERE: Sector = () => true;

/** What lies behind a face with these corners, as seen from the centre. Its borders belong to it. */
export function sectorOf(corners: readonly Vector[]): Sector {
  const [a, b] = corners;
  const inward = corners.length === 2 ? [unit([-a[1], a[0], 0]), unit([b[1], -b[0], 0])] : corners.map((corner, k) => unit(cross(corner, corners[(k + 1) % corners.length])));
  return ({ place, distance }) => {
    for (let k = 0; k < inward.length; k++) if (dot(inward[k], place) < -SAME * distance) return false;
    return true;
  };
}

const inOrder = (a: Neighbour, b: Neighbour): number => a.distance - b.distance || a.place[0] - b.place[0] || a.place[1] - b.place[1] || a.place[2] - b.place[2];

/** The cells round one, layer by layer through faces, and within a layer from the nearest. The order does not depend on their numbers. */
export class Neighbourhood {
  private middle: number = -1;
  private found: Neighbour[] = [];
  /** Where the last layer starts. */
  private front: number = 0;
  /** For each cell, one more than the middle cell round which it was last found. */
  private readonly seen: Int32Array;

  constructor(private readonly forms: Forms) {
    this.seen = new Int32Array(forms.mesh.cells);
  }

  /** Each cell can be the middle once. */
  centreOn(cell: number): void {
    this.middle = cell;
    this.found = [{ cell, place: [0, 0, 0], distance: 0, layer: 0, integrals: undefined }];
    this.front = 0;
    this.seen[cell] = cell + 1;
  }

  /** The first `wanted` cells in a sector, with any that tie with the last. Undefined if the first `reach` of all hold too few. */
  pick(sector: Sector, wanted: number, reach: number): Neighbour[] | undefined {
    const { found } = this, picked: Neighbour[] = [];
    let next = 1;
    for (; picked.length < wanted; next++) {
      if (next > reach || (next === found.length && !this.grow())) return undefined;
      if (sector(found[next])) picked.push(found[next]);
    }
    const { layer, distance } = picked[wanted - 1];
    for (; next < found.length && found[next].layer === layer && found[next].distance < distance * (1 + SAME); next++) if (sector(found[next])) picked.push(found[next]);
    return picked;
  }

  private grow(): boolean {
    const { forms, found, seen, middle } = this, { elements } = forms.mesh.primary, { start, twin, elementOf } = facesOf(forms.mesh);
    const centres = elements.centres(), layer: Neighbour[] = [];
    for (let k = this.front; k < found.length; k++) {
      for (let face = start[found[k].cell]; face < start[found[k].cell + 1]; face++) {
        const cell = twin[face] < 0 ? middle : elementOf[twin[face]];
        if (seen[cell] === middle + 1) continue;
        seen[cell] = middle + 1;
        const x = forms.rounded(wrapped(centres[3 * cell] - centres[3 * middle], elements.period[0]));
        const y = forms.rounded(wrapped(centres[3 * cell + 1] - centres[3 * middle + 1], elements.period[1]));
        const z = forms.rounded(centres[3 * cell + 2] - centres[3 * middle + 2]);
        const neighbour = { cell, place: [x, y, z] as const, distance: Math.sqrt(x * x + y * y + z * z), layer: found[k].layer + 1, integrals: undefined };
        let at = layer.length;
        for (; at > 0 && inOrder(neighbour, layer[at - 1]) < 0; at--) layer[at] = layer[at - 1];
        layer[at] = neighbour;
      }
    }
    this.front = found.length;
    for (const neighbour of layer) found.push(neighbour);
    return layer.length > 0;
  }
}
