import { DualSlot } from "../../../assembly/all-scale/dual-records.js";
import { type SiteSpace, recordOf } from "../../grid/mesh/site-space.js";
import type { FaceField, Field } from "../../grid/space.js";
import type { Task } from "../../runtime/engine.js";
import { Incidence } from "../volumes/incidence.js";
import type { DualGeometry } from "./dual-geometry.js";

/** Fields for the components of a vector, which are evenly spaced in memory. */
export function vectorField(space: SiteSpace, dimensions: number): FaceField {
  const components = space.block(dimensions);
  return { components, address: components[0].address };
}

/**
 * The divergence of C ∇φ, less b φ, on a median dual, in the words of `CollocatedOperator`. The edges are closed
 * weakly: no flux of the pressure crosses an outer face, and the wind of a node on a wall is only nearly along it.
 */
export class DualOperator {
  readonly flux: FaceField;
  /** By rows. */
  readonly matrix: readonly Field[];
  readonly matrixAddress: number;
  readonly weights: { readonly b: Field };
  /** Each term of the divergence is `factor` ∇·(ζ F). */
  readonly terms: readonly { readonly zeta: Field; readonly factor: Field }[];
  /** What crosses each outer face in a second, for `flowAcross`. */
  readonly held: Field;
  private term: number = 0;
  private readonly record: number;
  private readonly run: { readonly [Name in "dualGradient" | "dualDivergence" | "dualFlow" | "divide"]: Task<Name> };

  constructor(
    readonly space: SiteSpace,
    faces: SiteSpace,
    readonly geometry: DualGeometry,
    readonly crossed: boolean,
    readonly helmholtz: boolean,
  ) {
    const { dimensions, ends, inner, weights } = geometry;
    const [within, row, [b, ...terms], drains] = [new Incidence(space, ends.subarray(0, 2 * inner)), new Float64Array(dimensions), space.block(helmholtz ? 7 : 3), space.block(dimensions)];
    [this.flux, this.matrix, this.weights, this.held] = [vectorField(space, dimensions), space.block(dimensions ** 2), { b }, faces.field()];
    this.matrixAddress = this.matrix[0].address;
    this.terms = Array.from({ length: terms.length / 2 }, (_, k) => ({ zeta: terms[2 * k], factor: terms[2 * k + 1] }));
    drains.forEach((field, k) => space.writeUnchecked(field, geometry.ownDrains(k)));
    const table = (weight: "slope" | "drain"): number =>
      within.weights(dimensions, (end) => {
        for (let k = 0; k < dimensions; k++) row[k] = geometry[weight](end, k);
        return row;
      });
    this.record = recordOf(space.workspace, DualSlot.Size, {
      ...{ [DualSlot.Dimensions]: dimensions, [DualSlot.Apart]: space.layout.size * space.engine.cell, [DualSlot.Starts]: within.starts, [DualSlot.Beyond]: within.links((end) => ends[end ^ 1], false) },
      ...{ [DualSlot.Slopes]: table("slope"), [DualSlot.Drains]: table("drain"), [DualSlot.OwnDrain]: drains[0].address, [DualSlot.Weights]: b.address, [DualSlot.Held]: this.held.address },
      [DualSlot.Ends]: faces.links(2, (face, pair) => ((pair[0] = ends[2 * face]), (pair[1] = ends[2 * face + 1]))),
      [DualSlot.Crossings]: faces.weights(2 * dimensions, (face, both) => {
        for (let k = 0; face < inner && k < 2 * dimensions; k++) both[k] = (k < dimensions ? 1 : -1) * weights[2 * face * dimensions + k];
      }),
    });
    const cost = inner / space.grid.cells / 4;
    this.run = { dualGradient: space.task("dualGradient", cost), dualDivergence: space.task("dualDivergence", cost), dualFlow: faces.task("dualFlow", 1 / 4), divide: space.blockTask("divide") };
  }

  weighBy(zeta: Field, factor: number, scale?: Field, added: boolean = false): void {
    const [{ space }, term] = [this, this.terms[(this.term = added ? this.term + 1 : 0)]];
    space.scale(term.zeta, 1, zeta);
    space.refresh(term.zeta);
    if (!scale) space.fill(term.factor, 1);
    this.run.divide(term.factor.start, (scale ?? term.factor).start, zeta.start, factor);
  }

  closeWeights(): void {}

  closeMatrix(): void {}

  gradient(phi: Field, base?: FaceField): void {
    this.space.refresh(phi);
    this.run.dualGradient(this.record, this.flux.address, phi.address, this.matrixAddress, Number(this.crossed), base?.address ?? 0);
  }

  divergence(out: Field, flux: FaceField, phi?: Field): void {
    for (const component of flux.components) this.space.refresh(component);
    this.run.dualDivergence(this.record, out.address, flux.address, Number(this.helmholtz), phi?.address ?? 0);
  }

  apply(out: Field, phi: Field): void {
    this.gradient(phi);
    this.divergence(out, this.flux, phi);
  }

  /** What a weighted velocity at the nodes takes across each face in `dt`. */
  flowAcross(out: Field, flux: FaceField, dt: number): void {
    for (const component of flux.components) this.space.refresh(component);
    this.run.dualFlow(this.record, out.address, flux.address, dt);
  }
}
