import { Term } from "../../../assembly/mpdata/records.js";
import { Scheme } from "../../../assembly/records.js";
import type { FaceField, Field } from "../../grid/space.js";
import type { Task } from "../../runtime/engine.js";
import type { Advectee, Advection } from "./advection.js";
import type { DivergenceForm } from "./divergence-form.js";
import { type ResolvedScheme, schemeBits } from "./scheme.js";
import type { Variants } from "./variants.js";

/** @internal The passes of a step one at a time. Where the fused sweep has the same variant, it has the same bits. */
export class Passes {
  /** Those of the last pass. */
  readonly flux: FaceField;
  /** The field at the start of the step. */
  private readonly start: Field;
  /** Corrective advectors, in turn. In the infinite gauge the flux is the advector. */
  private readonly kept: readonly FaceField[];
  private readonly allowances: Field | undefined;
  private readonly bits: number;
  private readonly edges: readonly string[];
  private readonly donorFluxes: Task<"donorFaceFluxes">;
  private readonly correctiveFluxes: Task<"correctiveFaceFluxes">;
  private readonly amend: Task<"amendCorrectiveAdvector">;
  private readonly allow: Task<"cellAllowances">;
  private readonly limit: Task<"limitFaceFluxes">;
  private readonly apply: Task<"applyFaceFluxes">;

  static fieldsNeeded(scheme: ResolvedScheme, axes: number): number {
    return 1 + axes * (1 + keptAdvectors(scheme)) + (scheme.nonoscillatory ? 2 : 0);
  }

  constructor(
    private readonly advection: Advection,
    private readonly variants: Variants,
    private readonly form: DivergenceForm | undefined,
  ) {
    const { space, scheme } = advection;
    this.flux = space.faceField();
    this.start = space.field();
    this.kept = Array.from({ length: keptAdvectors(scheme) }, () => space.faceField());
    this.allowances = scheme.nonoscillatory ? space.block(2)[0] : undefined;
    this.bits = schemeBits(scheme, space.layout.dimensions);
    this.edges = space.grid.boundary.flat();
    this.donorFluxes = advection.tileTask("donorFaceFluxes");
    this.correctiveFluxes = advection.tileTask("correctiveFaceFluxes");
    this.amend = advection.tileTask("amendCorrectiveAdvector");
    this.allow = advection.tileTask("cellAllowances");
    this.limit = advection.tileTask("limitFaceFluxes");
    this.apply = advection.tileTask("applyFaceFluxes");
  }

  /** Passes count from 1, and must come in order. Each leaves its result in the advectee's field. */
  take(pass: number, advectee: Advectee, advector: FaceField, remainder: Field | undefined): void {
    const { advection, flux, start } = this;
    const { field } = advectee;
    const bits = this.bits | (advection.jacobian ? Scheme.Jacobian : 0);
    advectee.fillHalo(field);
    if (pass === 1) {
      advection.admit(advectee, advector);
      field.swap(start);
      this.donorFluxes(advection.record, flux.address, start.address, advector.address);
    } else {
      this.findCorrection(pass, bits, field, pass === 2 ? advector : this.kept[(pass - 1) % 2]);
      if (this.allowances) this.limitCorrection(bits, field, this.allowances);
    }
    this.apply(advection.record, bits, field.address, (pass === 1 ? start : field).address, flux.address, advection.jacobian?.address ?? 0, remainder?.address ?? 0);
  }

  private findCorrection(pass: number, bits: number, psi: Field, advector: FaceField): void {
    const { advection, advection: { record }, variants, form, flux } = this;
    const jacobian = advection.jacobian?.address ?? 0;
    const last = pass === advection.scheme.passes;
    const amendment = (variants.crossTerms ? 0 : Term.WithoutCross) | (variants.fourthOrder ? Term.Fourth : 0) | (variants.doublePass && last ? Term.DoublePass : 0);
    const corrective = this.kept[pass % 2] ?? flux;
    const viaAdvector = corrective !== flux && (form !== undefined || amendment !== 0);
    if (form) form.write(corrective, bits, psi, this.start, advector);
    else this.correctiveFluxes(record, bits | (viaAdvector || !last ? Scheme.Keep : 0), flux.address, corrective.address, psi.address, advector.address, jacobian);
    if (amendment) this.amend(record, bits | amendment, corrective.address, psi.address, advector.address, jacobian);
    if (viaAdvector) this.donorFluxes(record, flux.address, psi.address, corrective.address);
    this.close(flux);
    if (!last) this.close(corrective);
  }

  /** Only the donor-cell pass crosses an inflow edge. */
  private close(faces: FaceField): void {
    const { advection } = this;
    if (this.edges.includes("inflow")) advection.space.engine.kernels.closeInflowFaces(advection.tiles, advection.record, faces.address);
    advection.fillAdvectorHalo(faces);
  }

  private limitCorrection(bits: number, psi: Field, allowances: Field): void {
    const { advection: { space, record, tiles, jacobian }, flux } = this;
    if (this.edges.includes("open")) space.engine.kernels.balanceOpenFaces(tiles, record, flux.address);
    this.allow(record, bits, allowances.address, this.start.address, psi.address, flux.address, jacobian?.address ?? 0);
    this.limit(record, flux.address, allowances.address);
  }
}

function keptAdvectors({ passes, variableSign }: ResolvedScheme): number {
  return variableSign === "infinite-gauge" ? 0 : Math.min(2, passes - 1);
}
