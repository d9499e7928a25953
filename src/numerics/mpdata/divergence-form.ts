import { FormSlot, Term } from "../../../assembly/mpdata/records.js";
import type { FaceField, Field } from "../../grid/space.js";
import type { Task } from "../../runtime/engine.js";
import type { Table } from "../../runtime/workspace.js";
import type { Advection } from "./advection.js";
import type { Variants } from "./variants.js";

/** The weight α of Uxx in the third-order terms, which also cancels the error of interpolation (Waruszewski et al. 2018). */
export const FACE_FLOWS = { exact: 1, "two-point": 4, "four-point": 0 } as const;

/** The weight γ of Utt where the flow is extrapolated to mid-step, from the start of this step and of the last. */
export const extrapolationWeight = (lastStep: number, step: number): number => 4 + (6 * lastStep) / step;

/** @internal How the advector changes in time. */
export interface AdvectorChange {
  /** Δt ∂U/∂t */
  readonly rate: FaceField;
  /** γ Δt² ∂²U/∂t² */
  readonly acceleration: FaceField;
}

/** @internal The corrective advector in flux-divergence form, to second or third order. */
export class DivergenceForm {
  /** Only the third order has it. Call `noteChange` after writing to it. */
  readonly change: AdvectorChange | undefined;
  private readonly divergences: Field | undefined;
  private readonly record: Table;
  private readonly diverge: Task<"centredFluxDivergences">;
  private readonly build: Task<"divergenceFormAdvector">;
  private terms: number;

  static fieldsNeeded({ fullThirdOrder, timeDifferences }: Variants, axes: number): number {
    return fullThirdOrder ? 2 * axes + (timeDifferences ? 0 : 1 + (axes * (axes - 1)) / 2) : 0;
  }

  constructor(
    private readonly advection: Advection,
    variants: Variants,
  ) {
    const { space } = advection;
    const { fullThirdOrder, timeDifferences } = variants;
    const axes = space.layout.dimensions;
    const change = (this.change = fullThirdOrder ? { rate: space.faceField(), acceleration: space.faceField() } : undefined);
    this.divergences = fullThirdOrder && !timeDifferences ? space.block(DivergenceForm.fieldsNeeded(variants, axes) - 2 * axes)[0] : undefined;
    this.record = space.workspace.record([this.divergences?.address ?? 0, change?.rate.address ?? 0, change?.acceleration.address ?? 0, FACE_FLOWS.exact]);
    this.terms = (fullThirdOrder ? Term.Third : 0) | (timeDifferences ? Term.TimeDifferences : 0);
    this.diverge = advection.tileTask("centredFluxDivergences");
    this.build = advection.tileTask("divergenceFormAdvector");
  }

  setFaceFlow(kind: keyof typeof FACE_FLOWS): void {
    this.advection.space.engine.words[this.record.index + FormSlot.Alpha] = FACE_FLOWS[kind];
  }

  noteChange(unsteady: boolean = true): void {
    if (unsteady) this.advection.fillAdvectorHalo((this.change as AdvectorChange).rate);
    this.terms = unsteady ? this.terms | Term.Unsteady : this.terms & ~Term.Unsteady;
  }

  /** `psi` is `start` after the passes so far. Both have their halos filled. */
  write(out: FaceField, bits: number, psi: Field, start: Field, advector: FaceField): void {
    const { record, jacobian } = this.advection;
    if (this.divergences) this.diverge(record, bits, this.divergences.address, psi.address, advector.address, jacobian?.address ?? 0);
    this.build(record, bits | this.terms, out.address, psi.address, start.address, advector.address, jacobian?.address ?? 0, this.record.address);
  }
}
