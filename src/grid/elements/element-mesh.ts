import { gathered } from "../../base/arrays.js";
import { once } from "../../base/once.js";
import { counted, listOf } from "../../base/text.js";
import { refuse, wholeNumber } from "../../base/validate.js";
import type { SiteShare } from "../mesh/site-share.js";
import { Sites } from "../mesh/sites.js";
import { Sphere } from "../mesh/surface.js";
import { badMesh } from "../mesh/topology.js";
import { vectorsOf } from "../mesh/vectors.js";
import type { Elements } from "./elements.js";
import type { Facets } from "./facets.js";
import { type Stack, shellElements, sphericalDual, sphericalElements } from "./spherical-volumes.js";
import { type Volumes, medianDualVolumes, polygonVolumes, sizesAlone, solidVolumes } from "./volumes.js";

/** @internal All that does not depend on where the values lie. */
export interface Primary {
  readonly elements: Elements;
  readonly facets: Facets;
  /** The outer facets of each name. */
  readonly boundaries: ReadonlyMap<string, Int32Array>;
  /** Of each node, in the file or the list that it came from. */
  readonly tags: Int32Array | undefined;
  readonly origin: string;
  /** Of whole layers from `stackedMesh`. */
  readonly stack?: Stack;
  /** The volumes round the nodes, where they are not the elements' median dual. */
  readonly nodeVolumes?: () => Volumes;
}

function volumesOf(primary: Primary, onNodes: boolean): Volumes {
  const { elements, stack } = primary;
  if (onNodes && primary.nodeVolumes) return primary.nodeVolumes();
  if (stack?.base) return shellElements(stack.layers, stack.base);
  if (elements.surface instanceof Sphere) return onNodes ? sphericalDual(elements) : sphericalElements(elements, primary.facets);
  if (!onNodes && primary.facets.hanging) return sizesAlone(elements);
  return (onNodes ? medianDualVolumes : elements.dimensions === 2 ? polygonVolumes : solidVolumes)(elements, primary.facets);
}

/** A globe has none, and may not have paired its facets yet. */
const hangingOf = ({ radius, primary }: ElementMesh): Facets["hanging"] => (radius === undefined ? primary.facets.hanging : undefined);

const PLURALS: Readonly<Record<string, string>> = { tetrahedron: "tetrahedra", hexahedron: "hexahedra" };

/**
 * Elements in a plane, in space or on a globe, with named boundaries. An array on it has one value for each node, which
 * stands for its cell of the median dual; after `onElements`, one for each element.
 */
export class ElementMesh extends Sites {
  readonly dimensions: number;
  readonly nodes: number;
  readonly elements: number;
  /** Where its values lie. */
  readonly centring: "node" | "element";
  /** Their names. */
  readonly boundaries: readonly string[];
  /** @internal */
  readonly primary: Primary;
  /** @internal Itself, unless it is one rank's part. */
  readonly whole: ElementMesh;
  /** @internal Of the whole mesh. */
  readonly volumes: () => Volumes;

  /** @internal */
  constructor(primary: Primary, centring: ElementMesh["centring"] = "node", cut?: { whole: ElementMesh; share: SiteShare }) {
    const { elements } = primary;
    const points = cut ? vectorsOf(cut.share.numbers.length, (site) => cut.whole.at(cut.share.numbers[site])) : centring === "node" ? elements.points : elements.centres();
    super(elements.surface, points, centring, cut && { share: cut.share, whole: (): Sites => cut.whole });
    [this.dimensions, this.nodes, this.elements, this.centring, this.boundaries] = [elements.dimensions, elements.nodes, elements.count, centring, [...primary.boundaries.keys()]];
    [this.primary, this.whole] = [primary, cut?.whole ?? this];
    this.volumes = cut?.whole.volumes ?? once(() => volumesOf(primary, centring === "node"));
  }

  /** The same elements, with a value for each of them. */
  onElements(): ElementMesh {
    return new ElementMesh(this.primary, "element");
  }

  /** The area or the volume that each value stands for. */
  cellAreas(): Float64Array {
    const { sizes } = this.volumes();
    return this.part ? gathered(sizes, [[...this.part.share.numbers]]) : sizes.slice();
  }

  /** In Gmsh's order, and never inside out. */
  nodesOf(element: number): number[] {
    return [...this.primary.elements.cornersOf(wholeNumber("element", element, 0, this.elements - 1))];
  }

  /** A node's position, and its number in the file or the list that it came from. */
  node(node: number): { position: number[]; tag: number } {
    const { elements, tags } = this.primary;
    return { position: elements.surface.position(elements.at(wholeNumber("node", node, 0, this.nodes - 1))), tag: tags?.[node] ?? node };
  }

  override toString(): string {
    const [{ elements, origin }, counts] = [this.primary, new Map<string, number>()];
    const hanging = hangingOf(this);
    for (let element = 0; element < elements.count; element++) counts.set(elements.shapeOf(element).name, (counts.get(elements.shapeOf(element).name) ?? 0) + 1);
    return `${origin}, ${listOf([...counts].map(([name, count]) => counted(count, name, PLURALS[name])))}, ${counted(this.nodes, "node")}${hanging ? `, ${hanging.ties.size} of them hanging` : ""}; values on ${this.centring}s`;
  }
}

/** @internal */
export function checkElementMesh(mesh: ElementMesh): void {
  if (!(mesh instanceof ElementMesh)) refuse("mesh", mesh, "the result of elementMesh, rectangleMesh, equilateralMesh, globeMesh, stackedMesh or readGmsh");
}

/** @internal `user` is what cannot take hanging nodes. */
export function checkConforming(mesh: ElementMesh, user: string): void {
  checkElementMesh(mesh);
  const [guest] = hangingOf(mesh)?.hostOf.keys() ?? [];
  if (guest === undefined) return;
  const { elements, facets: { elementOf } } = mesh.primary, place = elements.describePlace(elements.centre(elementOf[guest]));
  throw badMesh("cell", elementOf[guest], `${user} needs a mesh that conforms, and this one has hanging nodes, as beside the element at ${place}. Only the model euler takes those.`);
}

/** @internal The values of a column if all lie in such columns from the ground up, and otherwise 1. */
export function columnHeight({ dimensions, nodes, centring, primary: { stack, elements: { points } } }: ElementMesh): number {
  if (centring === "element") return stack?.layers ?? 1;
  if (stack) return stack.layers + 1;
  const standsOnLast = (node: number): boolean => points[3 * node] === points[3 * node - 3] && points[3 * node + 1] === points[3 * node - 2];
  let height = 1;
  while (dimensions === 3 && height < nodes && standsOnLast(height)) height++;
  for (let node = 1; node < nodes; node++) if (standsOnLast(node) !== node % height > 0) return 1;
  return nodes % height === 0 ? height : 1;
}
