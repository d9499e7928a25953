// Control volumes on a sphere, whose sides are arcs of great circles. Their vectors have three Cartesian components.
import type { Surface } from "../mesh/surface.js";
import { type Vector, cross, norm, plus, scaled, unit, vectorAt } from "../mesh/vectors.js";
import type { Elements } from "./elements.js";
import type { Facets } from "./facets.js";
import { Volumes, edgesOf } from "./volumes.js";

/** The length of the arc from `a` to `b`, times the normal on its right. */
function rightOf(surface: Surface, a: Vector, b: Vector): Vector {
  const normal = cross(plus(b, a, -1), a);
  return scaled(normal, surface.distance(a, b) / norm(normal));
}

function setFace(volumes: Volumes, { scale }: Surface, face: number, from: Vector, to: Vector, place: Vector): void {
  volumes.places.set(place, 3 * face);
  volumes.reaches.set(scaled(plus(place, from, -1), scale), 3 * face);
  volumes.spans.set(scaled(plus(to, from, -1), scale), 3 * face);
}

export function sphericalElements(elements: Elements, { twin, elementOf }: Facets): Volumes {
  const { surface, start, corners, count } = elements;
  const [volumes, centres] = [new Volumes(count, twin.length / 2, 0, 2), elements.centres()];
  for (let element = 0, face = 0; element < count; element++) {
    const [first, end, centre] = [start[element], start[element + 1], vectorAt(centres, element)];
    for (let side = first; side < end; side++) {
      const [a, b] = [elements.at(corners[side]), elements.at(corners[side + 1 < end ? side + 1 : first])];
      if (side > first && side + 1 < end) volumes.sizes[element] += surface.area(elements.at(corners[first]), a, b);
      if (twin[side] < side) continue;
      const middle = unit(plus(a, b));
      volumes.ends[2 * face] = element;
      volumes.ends[2 * face + 1] = elementOf[twin[side]];
      volumes.addArea(face, rightOf(surface, a, b), 1);
      volumes.tips[0].set(plus(a, middle, -1), 3 * face);
      volumes.tips[1].set(plus(b, middle, -1), 3 * face);
      setFace(volumes, surface, face++, centre, vectorAt(centres, elementOf[twin[side]]), middle);
    }
  }
  return volumes;
}

export function sphericalDual(elements: Elements): Volumes {
  const [{ surface }, { first, others }] = [elements, edgesOf(elements)];
  const volumes = new Volumes(elements.nodes, others.length, 0, 2);
  for (let element = 0; element < elements.count; element++) {
    const [nodes, centre] = [elements.cornersOf(element), elements.centre(element)];
    nodes.forEach((from, k) => {
      const to = nodes[(k + 1) % nodes.length];
      const [a, b, edge] = [elements.at(from), elements.at(to), others.indexOf(Math.max(from, to), first[Math.min(from, to)])];
      const middle = unit(plus(a, b));
      volumes.sizes[from] += surface.area(a, middle, centre);
      volumes.sizes[to] += surface.area(middle, b, centre);
      volumes.addArea(edge, rightOf(surface, middle, centre), from < to ? 1 : -1);
      volumes.tips[Number(from < to)].set(plus(centre, middle, -1), 3 * edge);
      if (from > to) return;
      volumes.ends.set([from, to], 2 * edge);
      setFace(volumes, surface, edge, a, b, middle);
    });
  }
  return volumes;
}

/** Layers over a mesh, whose values lie column by column from the ground up. */
export interface Stack {
  readonly layers: number;
  /** On a sphere: the elements under them, the control volumes of those, and the height of each node of the layers. */
  readonly base?: { readonly elements: Elements; readonly facets: Facets; readonly volumes: () => Volumes; readonly heights: Float64Array };
}

/**
 * Columns on radii, between curved levels. The faces of each side of the base come first, from the ground up; then those
 * within each column; then each column's ground and top.
 */
export function shellElements(layers: number, { elements, facets: { twin }, volumes: flat, heights }: NonNullable<Stack["base"]>): Volumes {
  const [base, { count, start, corners, surface: { scale } }, centres, levels] = [flat(), elements, elements.centres(), layers + 1];
  const [sides, inner] = [base.faces * layers, base.faces * layers + count * (layers - 1)];
  const volumes = new Volumes(count * layers, inner, 2 * count, 3);
  const { ends, areas, reaches, spans, places, sizes } = volumes;
  // The height of each column's levels, and the horizontal part of their areas, by Green's theorem.
  const [level, tilts] = [new Float64Array(count * levels), new Float64Array(3 * count * levels)];
  for (let column = 0; column < count; column++) {
    for (let at = start[column]; at < start[column + 1]; at++) for (let k = 0; k < levels; k++) level[column * levels + k] += heights[corners[at] * levels + k] / (start[column + 1] - start[column]);
  }
  // Vectors of different sites are added although their verticals differ. That does no harm once cells are about as high as wide.
  const stretch = (Math.sqrt(base.sizes.reduce((all, size) => all + size) / count) * layers) / (level[layers] - level[0]);
  const gradients = (volumes.gradientAreas = new Float64Array(areas.length));
  for (let column = 0, edge = 0; column < count; column++) {
    for (let side = start[column]; side < start[column + 1]; side++) {
      if (twin[side] < side) continue;
      const a = corners[side] * levels, b = corners[side + 1 < start[column + 1] ? side + 1 : start[column]] * levels, other = base.ends[2 * edge + 1];
      for (let k = 0; k < levels; k++) {
        const low = (heights[a + k] + heights[b + k]) / 2, own = column * levels + k, beyond = other * levels + k;
        for (let axis = 0; axis < 3; axis++) {
          tilts[3 * own + axis] -= (low - level[own]) * base.areas[3 * edge + axis];
          tilts[3 * beyond + axis] += (low - level[beyond]) * base.areas[3 * edge + axis];
        }
        if (k === layers) break;
        const face = edge * layers + k, high = (heights[a + k + 1] + heights[b + k + 1]) / 2, middle = (low + high) / 2, radius = 1 + middle / scale;
        const from = (level[own] + level[own + 1]) / 2, to = (level[beyond] + level[beyond + 1]) / 2;
        ends[2 * face] = column * layers + k;
        ends[2 * face + 1] = other * layers + k;
        for (let axis = 0, at = 3 * face; axis < 3; axis++, at++) {
          const up = base.places[3 * edge + axis];
          gradients[at] = areas[at] = base.areas[3 * edge + axis] * (high - low) * radius;
          places[at] = up * radius;
          reaches[at] = base.reaches[3 * edge + axis] * radius + stretch * (middle - from) * up;
          spans[at] = base.spans[3 * edge + axis] * radius + stretch * (to - from) * up;
        }
      }
      edge++;
    }
  }
  for (let column = 0; column < count; column++) {
    for (let k = 0; k < levels; k++) {
      const own = column * levels + k, radius = 1 + level[own] / scale, within = k > 0 && k < layers;
      const face = within ? sides + column * (layers - 1) + k - 1 : inner + 2 * column + Number(k > 0), site = column * layers + Math.max(0, k - 1), sign = k > 0 ? 1 : -1;
      if (k > 0) {
        const under = 1 + level[own - 1] / scale;
        sizes[site] = (base.sizes[column] * (level[own] - level[own - 1]) * (under * under + under * radius + radius * radius)) / 3;
      }
      ends[2 * face] = site;
      ends[2 * face + 1] = site + Number(within);
      // A solid has its bottom, its top and then its sides.
      if (!within) volumes.facets[face - inner] = layers * (start[column] + 2 * column) + (site - column * layers) * (start[column + 1] - start[column] + 2) + Number(k > 0);
      for (let axis = 0, at = 3 * face; axis < 3; axis++, at++) {
        const up = centres[3 * column + axis], flatPart = sign * base.sizes[column] * radius * radius * up, tilt = sign * radius * tilts[3 * own + axis];
        areas[at] = flatPart + tilt;
        gradients[at] = flatPart / stretch + tilt;
        places[at] = up * radius;
        reaches[at] = (stretch * (level[own] - level[own - sign]) * up) / 2;
        spans[at] = within ? (stretch * (level[own + 1] - level[own - 1]) * up) / 2 : 0;
      }
    }
  }
  return volumes;
}
