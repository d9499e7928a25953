// A nest's ties to its parent in time: boundary values, spawning and insertion.
import type { Field } from "../../grid/space.js";
import type { Finish } from "../../numerics/nesting/transfer.js";
import type { Domain } from "./domain.js";
import type { Link } from "./link.js";
import type { Tie } from "./sites.js";

export class Coupling {
  /** Whether the nest's means go into the parent. */
  feedsBack: boolean;
  /** Of the parent's levels before, now and next. */
  private readonly weights: Float64Array = new Float64Array(3);
  /** By axis: a flux at those levels. */
  private readonly fluxes: readonly (readonly Field[])[];
  /** By scalar: how an exchanged value becomes one of the nest, and a mass-weighted mean one of the parent. */
  private readonly toNest: readonly Finish[];
  private readonly toParent: readonly Finish[];
  private readonly quotient: (out: Field, x: Field, y: Field) => void;

  constructor(
    readonly parent: Domain,
    readonly nest: Domain,
    readonly link: Link,
    readonly tie: Pick<Tie, "ratio" | "substeps" | "quadratic" | "coupling" | "corrections">,
  ) {
    this.feedsBack = tie.coupling !== "one-way";
    this.fluxes = parent.frame.axes.map((axis) => [parent.before, parent.now, parent.next].map(({ components }) => components[axis]));
    this.toNest = nest.scalars.all.map(({ unit, offset, nonNegative }) => ({ times: unit, less: offset, least: nonNegative ? 0 : undefined }));
    this.toParent = parent.scalars.all.map(({ unit, offset }) => ({ times: unit, over: parent.frame.density, less: offset }));
    this.quotient = (out, x, y) => parent.scalars.quotient(out, x, y);
    parent.offer(tie.substeps > 1, tie.quadratic);
  }

  /** The nest's ghosts at the start of the parent's step. The parent's level before has been filtered, so they see the filter too. */
  fillStart(): void {
    const { nest, link, tie: { substeps } } = this;
    this.weigh(1 / substeps, 1 - 1 / substeps, 0);
    this.blendFluxes(link.fluxGhosts, nest.before.components);
    this.blendFluxes(link.lowFaces, nest.before.components);
    this.weigh(0, 1, 0);
    this.blendFluxes(link.fluxGhosts, nest.now.components);
    this.blendScalars();
  }

  /** The boundary values of the nest's next level, at a share of the parent's step. */
  fillNext(share: number): void {
    this.weighAt(share);
    this.blendFluxes(this.link.fluxGhosts, this.nest.next.components);
    this.blendFluxes(this.link.lowFaces, this.nest.next.components);
  }

  fillScalars(share: number): void {
    this.weighAt(share);
    this.blendScalars();
  }

  /** Makes the whole state of the nest from the parent's. Averaging it changes nothing. */
  spawn(): void {
    const { parent, nest, link, tie: { substeps } } = this;
    const { space } = nest.frame;
    this.weigh(1 / substeps, 1 - 1 / substeps, 0);
    this.blendFluxes(link.fluxes, nest.before.components);
    this.weigh(0, 1, 0);
    this.blendFluxes(link.fluxes, nest.now.components);
    for (let k = 0; k < nest.scalars.all.length; k++) {
      const { field, unit, offset, nonNegative } = nest.scalars.all[k];
      this.refine(field, parent.offered[k][1], nonNegative);
      if (unit) space.multiply(field, 1, field, unit);
      if (offset) space.combine(field, 1, field, -1, offset);
    }
    parent.frame.mirrorHalo(parent.pressure.field);
    link.cells.apply(nest.pressure.field, parent.pressure.field);
    nest.lastStep = parent.lastStep / substeps;
  }

  refine(out: Field, field: Field, nonNegative: boolean = false): void {
    this.link.refine(out, field, nonNegative, this.parent.spare, this.nest.spare, this.quotient);
  }

  /** The means of the nest's present fluxes (eq. 21), into fields of the parent by axis. */
  averageFluxes(into: readonly Field[]): void {
    for (let axis = 0; axis < into.length; axis++) this.link.fluxMeans[axis].apply(into[axis], this.nest.now.components[axis], undefined, 1 / this.tie.ratio[axis]);
  }

  insertScalars(): void {
    const { parent, nest: { scalars, spare, frame: { space, density } } } = this;
    for (let k = 0; k < scalars.all.length; k++) {
      scalars.exchangedInto(spare, scalars.all[k]);
      space.multiply(spare, 1, spare, density);
      this.link.cellMeans.apply(parent.scalars.all[k].field, spare, this.toParent[k]);
    }
  }

  private weigh(before: number, now: number, next: number): void {
    this.weights[0] = before;
    this.weights[1] = now;
    this.weights[2] = next;
  }

  /** The parabola needs the level before, which the first step lacks. That level lies `back` of the present steps ago. */
  private weighAt(share: number): void {
    const back = this.parent.lastStep / this.parent.thisStep;
    if (!this.tie.quadratic || !(back > 0) || share === 1) return this.weigh(0, 1 - share, share);
    this.weigh((share * (share - 1)) / (back * (back + 1)), ((share + back) * (1 - share)) / back, (share * (share + back)) / (1 + back));
  }

  private blendFluxes(transfers: Link["fluxes"], targets: readonly Field[]): void {
    for (let axis = 0; axis < targets.length; axis++) transfers[axis].blend(targets[axis], this.fluxes[axis], this.weights, undefined, this.tie.ratio[axis]);
  }

  private blendScalars(): void {
    const { all } = this.nest.scalars;
    for (let k = 0; k < all.length; k++) this.link.cellGhosts.blend(all[k].field, this.parent.offered[k], this.weights, this.toNest[k]);
  }
}
