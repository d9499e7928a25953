// Dynamic adaptation (Ahmad et al. 2006, §3.2): from the spacing that each triangle should have to the next mesh.
import { FoehnError, invalidOption } from "../../base/errors.js";
import { pow } from "../../base/math.js";
import { wholeNumber } from "../../base/validate.js";
import { MOST_ELEMENTS } from "../../grid/elements/assemble.js";
import type { ElementMesh } from "../../grid/elements/element-mesh.js";
import { type Change, Refinement } from "../../grid/elements/refinement.js";
import { LONGEST } from "../../grid/elements/triangulation.js";
import { wrapped } from "../../grid/mesh/surface.js";

export const MOST_LEVELS = 12;
/** A mesh may grow to this many times its first size, and at least to so many elements, unless the user says. */
const [USUAL_GROWTH, USUAL_ROOM] = [4, 20_000];

export class Adapter {
  present: Refinement;
  /** The most elements that the mesh may have. */
  capacity: number;
  /** For each element of the base, the side of an equilateral triangle of its area. */
  private readonly sides: Float64Array;

  /**
   * The mesh is kept fine for `margin` of its own edges round where that is wanted, where a change adds at most `leap`
   * levels. `option` names the limit in errors.
   */
  constructor(
    readonly base: ElementMesh,
    readonly levels: number,
    private readonly margin: number,
    private readonly limit: { readonly option: string; readonly elements: number | undefined },
    private readonly leap: number = 1,
  ) {
    if (base.dimensions !== 2 || base.primary.elements.corners.length !== 3 * base.elements) throw invalidOption("adapt", `Only triangles can adapt during a run, and this mesh is: ${base}.`);
    if (base.centring !== "element") throw invalidOption("adapt", 'A mesh that adapts has its values on elements. Set mesh.centring to "element", or use onElements().');
    this.capacity = limit.elements === undefined ? MOST_ELEMENTS : wholeNumber(limit.option, limit.elements, base.elements, MOST_ELEMENTS);
    this.present = new Refinement(base);
    this.sides = base.cellAreas().map((area) => Math.sqrt((4 * area) / Math.sqrt(3)));
  }

  get mesh(): ElementMesh {
    return this.present.mesh;
  }

  /** The most elements and nodes. Each new node makes two more triangles, or one on the outline. */
  get room(): { elements: number; nodes: number } {
    const { capacity, levels, base: { nodes, elements, primary: { facets: { outer } } } } = this;
    return { elements: capacity, nodes: nodes + Math.ceil((capacity - elements + Math.min(capacity - elements, outer.length * (pow(2, levels) - 1))) / 2) };
  }

  /** Refines until the spacings that `spacingsOn` gives for a mesh are met. The default capacity is at least `room`. */
  start(spacingsOn: (mesh: ElementMesh) => ArrayLike<number>, room: number = USUAL_ROOM): void {
    // A level at a time, so that a coarse triangle is not made fine all over for what lies at its centre.
    for (let change; (change = this.plan(spacingsOn(this.mesh), () => 0, 1)); ) this.present = change.to;
    this.capacity = this.limit.elements ?? Math.min(MOST_ELEMENTS, this.base.elements * pow(4, this.levels), Math.max(room, USUAL_GROWTH * this.mesh.elements));
  }

  /**
   * The change that gives each triangle edges under √2 times its spacing, if any is needed. It adds at most `stride` levels.
   * Triangles merge no further than to the spacing that is `kept`.
   */
  plan(spacings: ArrayLike<number>, kept: (element: number) => number, stride: number = MOST_LEVELS): Change | undefined {
    const [{ present, present: { levels } }, wishes] = [this, this.wishesFor(spacings, this.margin, stride)];
    let differs = false;
    for (let element = 0; element < wishes.length; element++) {
      if (wishes[element] < levels[element]) wishes[element] = Math.max(wishes[element], Math.min(levels[element], this.levelFor(element, kept(element))));
      differs ||= wishes[element] !== levels[element];
    }
    return differs ? present.toward(wishes, (elements) => this.checkRoom(elements)) : undefined;
  }

  /** Whether the mesh is as fine as that already, for `margin` edges round. */
  meets(spacings: ArrayLike<number>, margin: number): boolean {
    return this.wishesFor(spacings, margin, 1).every((wish, element) => wish <= this.present.levels[element]);
  }

  /** That of a saved shape. */
  restored(shape: ArrayLike<number> | undefined): Refinement {
    const found = shape && Refinement.ofShape(this.base, shape, this.levels);
    if (found && found.mesh.elements <= this.capacity) return found;
    throw new FoehnError("cannot-resume", {}, "The saved state does not fit this model: its mesh did not grow from this one.");
  }

  private checkRoom(elements: number): void {
    if (elements <= this.capacity) return;
    const advice = this.capacity < MOST_ELEMENTS ? `Raise ${this.limit.option}, or ask` : "Ask";
    throw new FoehnError("too-large", { elements, capacity: this.capacity }, `The adaptive mesh needs more than ${this.capacity} triangles, which is its limit. ${advice} for a wider spacing.`);
  }

  private levelFor(element: number, spacing: number): number {
    let level = 0;
    for (let side = this.sides[this.present.roots[element]]; level < this.levels && side > LONGEST * spacing; side /= 2) level++;
    return level;
  }

  private wishesFor(spacings: ArrayLike<number>, margin: number, stride: number): Uint8Array {
    const { levels } = this.present;
    const wishes = new Uint8Array(levels.length);
    for (let element = 0; element < wishes.length; element++) wishes[element] = this.levelFor(element, spacings[element]);
    if (margin > 0) this.widen(wishes, margin);
    // Only now, so that a margin is measured in the edges that are wanted in the end.
    for (let element = 0; element < wishes.length; element++) wishes[element] = Math.min(wishes[element], levels[element] + stride);
    return wishes;
  }

  /** Each level floods outward. A triangle takes it if it is near the one from which the flood has come. */
  private widen(wishes: Uint8Array, margin: number): void {
    const { sides, leap, present: { levels, roots, mesh: { points, surface: { scale }, primary: { facets: { twin }, elements: { period } } } } } = this;
    const [queue, sources, wanted] = [new Int32Array(wishes.length), new Int32Array(wishes.length), wishes.slice()];
    for (let level = this.levels; level > 0; level--) {
      let end = 0;
      for (let element = 0; element < wishes.length; element++) if ((sources[element] = wanted[element] === level ? element : -1) >= 0) queue[end++] = element;
      for (let next = 0; next < end; next++) {
        const source = sources[queue[next]], reach = (margin * sides[roots[source]]) / (1 << level);
        for (let facet = 3 * queue[next]; facet < 3 * queue[next] + 3; facet++) {
          const other = (twin[facet] / 3) | 0;
          if (twin[facet] < 0 || sources[other] >= 0) continue;
          const x = wrapped(points[3 * other] - points[3 * source], period[0]), y = wrapped(points[3 * other + 1] - points[3 * source + 1], period[1]), z = points[3 * other + 2] - points[3 * source + 2];
          // Half an edge stands for the way from a triangle's centre to its rim.
          if (scale * Math.sqrt(x * x + y * y + z * z) > reach + sides[roots[other]] / (2 << levels[other])) continue;
          sources[(queue[end++] = other)] = source;
          // Most of a coarse triangle lies beyond the margin, so its children are judged next time.
          wishes[other] = Math.max(wishes[other], Math.min(level, levels[other] + leap));
        }
      }
    }
  }
}
