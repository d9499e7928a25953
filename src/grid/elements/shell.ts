import { once } from "../../base/once.js";
import { ElementMesh } from "./element-mesh.js";
import { Elements, Shell } from "./elements.js";
import { Facets } from "./facets.js";

/** Columns over the elements of a globe. `heights` has those of the levels over each node, from the ground up. */
export function shellMesh({ primary: { elements: flat, facets, origin }, volumes }: ElementMesh, layers: number, heights: Float64Array): ElementMesh {
  const [{ count, surface: { scale } }, levels] = [flat, layers + 1];
  const [points, start, corners] = [new Float64Array(3 * heights.length), new Int32Array(count * layers + 1), new Int32Array(2 * layers * flat.corners.length)];
  for (let node = 0; node < heights.length; node++) for (let axis = 0; axis < 3; axis++) points[3 * node + axis] = flat.points[3 * Math.floor(node / levels) + axis] * (1 + heights[node] / scale);
  const [ground, top] = [new Int32Array(count), new Int32Array(count)];
  for (let column = 0, at = 0; column < count; column++) {
    for (let layer = 0; layer < layers; layer++) {
      // A solid has its bottom, its top and then its sides.
      top[column] = at / 2 + 2 * (column * layers + layer) + 1;
      if (layer === 0) ground[column] = top[column] - 1;
      for (let level = layer; level < layer + 2; level++) for (let corner = flat.start[column]; corner < flat.start[column + 1]; corner++) corners[at++] = flat.corners[corner] * levels + level;
      start[column * layers + layer + 1] = at;
    }
  }
  const elements = new Elements(new Shell(scale), points, { start, corners });
  // The control volumes come from the base, so only a caller that asks pays for pairing the faces.
  const paired = once(() => new Facets(elements, String));
  const primary = {
    ...{ elements, boundaries: new Map([["ground", ground], ["top", top]]), tags: undefined, origin: `${layers} layers on ${origin}`, stack: { layers, base: { elements: flat, facets, volumes, heights } } },
    get facets(): Facets {
      return paired();
    },
  };
  return new ElementMesh(primary, "element");
}
