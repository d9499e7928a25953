// The fields that a flow depends on, at the middle of a step and on the faces (Smolarkiewicz 2006, §4.1).
import type { SparseKernel } from "../../grid/mesh/site-space.js";
import { Sparse } from "../../grid/mesh/sparse.js";
import type { Field } from "../../grid/space.js";
import type { FieldFormula } from "../../numerics/formula/field-formula.js";
import type { Carried, VolumeAdvection } from "../../numerics/volumes/advection.js";
import type { VolumeFlow } from "../../numerics/volumes/flow.js";

export interface Tracer extends Carried {
  readonly name: string;
  /** Of an inflow that changes. */
  readonly formula?: FieldFormula;
  /** The field at the start of the last step, if it is extrapolated. */
  readonly previous?: Field;
  /** Its R, if it is predicted. */
  readonly source?: FieldFormula;
}

export class Midstep {
  private readonly toFaces: SparseKernel;
  private readonly estimate: Field;
  private readonly scratch: Field;

  constructor(
    private readonly advection: VolumeAdvection,
    private readonly flow: VolumeFlow,
    private readonly followed: readonly Tracer[],
    private readonly predicts: boolean,
  ) {
    const { sites, faces, part: { ends } } = advection.tables;
    this.toFaces = faces.kernelOf(new Sparse(faces.grid.cells, (face, add) => ends.subarray(2 * face, 2 * face + 2).forEach((site) => add(site, 1 / 2))));
    [this.estimate, this.scratch] = [sites.field(), sites.field()];
  }

  /** `lastStep` is 0 at the start. */
  prepare(time: number, dt: number, lastStep: number): void {
    const { advection, advection: { tables: { sites } }, flow, followed, estimate, scratch } = this;
    for (const { name, field, previous } of followed) {
      const ahead = previous && lastStep > 0 ? dt / (2 * lastStep) : 0;
      sites.combine(estimate, 1 + ahead, field, -ahead, previous ?? field);
      this.deliver(name);
    }
    if (!this.predicts) return;
    flow.write(advection.flow, time, dt / 2);
    advection.prepare();
    for (const { name, field, inflow, formula, source } of followed) {
      formula?.evaluate(inflow, time);
      source?.evaluate(scratch, time);
      sites.combine(estimate, 1, field, source ? dt / 2 : 0, source ? scratch : field);
      sites.refresh(estimate);
      advection.upwind({ field: estimate, inflow, left: scratch });
      this.deliver(name);
    }
  }

  /** At the start of a step. */
  remember(): void {
    for (const { field, previous } of this.followed) if (previous) field.space.scale(previous, 1, field);
  }

  private deliver(name: string): void {
    this.estimate.space.refresh(this.estimate);
    this.toFaces(this.flow.followed.get(name) as Field, this.estimate);
  }
}
