import { invalidOption } from "../../base/errors.js";
import { formatNumber } from "../../base/text.js";
import { refuse } from "../../base/validate.js";
import { ElementMesh, checkElementMesh } from "./element-mesh.js";
import { assembleElements } from "./assemble.js";
import { allOf, boxAround } from "./locate.js";

/**
 * Lifts the bottom of a mesh by `ground` metres, and the rest less and less up to its top (Szmelter et al. 2015, eq. 31).
 * In two dimensions y is the height, and `ground` is given x alone.
 */
export function raisedMesh(base: ElementMesh, ground: (x: number, y: number) => number): ElementMesh {
  checkElementMesh(base);
  if (base.radius !== undefined) refuse("base", String(base), "a mesh in a plane or a box");
  if (typeof ground !== "function") refuse("ground", ground, "a function of the place");
  const [{ elements, elements: { surface, start, corners }, facets: { hanging }, tags }, up] = [base.primary, base.dimensions - 1];
  const [bottom, top] = boxAround(allOf(elements.points)).map((corner) => corner[up]);
  const points = elements.points.map((place, at) => {
    if (at % 3 !== up) return place;
    const height = ground(elements.points[at - up], up > 1 ? elements.points[at - 1] : 0);
    if (!(Math.abs(height) < top - bottom)) throw invalidOption("ground", `The ground is ${formatNumber(height)} m high under ${elements.describePlace(elements.at((at - up) / 3))}, and the mesh is ${formatNumber(top - bottom)} m deep. Raise its top.`);
    return place + (height * (top - place)) / (top - bottom);
  });
  hanging?.settle(points, 3, up);
  // No element turns over unless it is tangled, so the facets keep their numbers.
  const lifted = assembleElements({ surface, points, cells: { start, corners: corners.slice() }, boundaries: new Map(), origin: "", nodeTags: tags, trusted: true, hangs: Boolean(hanging) }).primary;
  const turned = lifted.elements.corners.findIndex((node, at) => node !== corners[at]);
  if (turned >= 0) throw invalidOption("ground", `The ground turns the mesh inside out at ${elements.describePlace(elements.at(corners[turned]))}. Make the ground smoother or the mesh finer.`);
  return new ElementMesh({ ...base.primary, elements: lifted.elements, facets: lifted.facets }, base.centring);
}
