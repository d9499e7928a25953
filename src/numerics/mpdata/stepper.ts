import { FoehnError, invalidOption } from "../../base/errors.js";
import { formatNumber } from "../../base/text.js";
import { extremesOver } from "../../grid/across.js";
import type { Layout } from "../../grid/layout.js";
import type { FaceField, Field, HaloFiller } from "../../grid/space.js";
import type { StructuredGrid } from "../../grid/structured.js";
import type { Engine, Task } from "../../runtime/engine.js";
import { type Advectee, Advection } from "./advection.js";
import { DivergenceForm } from "./divergence-form.js";
import { Passes } from "./passes.js";
import { type ResolvedScheme, reachOf } from "./scheme.js";
import type { Variants } from "./variants.js";

/** @internal */
export interface Carried extends Advectee {
  /** With compensated sums: what rounding has taken from the field. */
  readonly remainder: Field | undefined;
  /** The sign that extrapolated edges keep, or 0. */
  sign: number;
  /** K/Δx² on faces, and twice the sum over the axes of its largest value. */
  diffusion?: { readonly rates: FaceField; strength: number };
}

const needsPasses = (variants: Variants, { whole }: StructuredGrid): boolean =>
  variants.fluxDivergence || variants.fourthOrder || variants.doublePass || !variants.crossTerms || variants.compensatedSums || whole.boundary.flat().includes("extrapolated");

/** @internal A step with every variant: by the fused sweep of `Advection` where that will do, and else pass by pass. */
export class Stepper {
  readonly form: DivergenceForm | undefined;
  private readonly alwaysByPasses: boolean;
  private passes: Passes | undefined;
  private diffusive: { readonly advector: FaceField; readonly add: Task<"addDiffusiveFlow"> } | undefined;
  private strongestDiffusion: number = 0;
  /** The flow's own Courant number, and the length of the step. */
  private flowCourant: number = 0;
  private dt: number = 1;

  /** The cells that it and its `Advection` allocate, for `carried` fields and `more` of the owner's. */
  static cellsNeeded(layout: Layout, engine: Engine, scheme: ResolvedScheme, variants: Variants, carried: number, more: number): number {
    const axes = layout.dimensions;
    const passes = needsPasses(variants, layout.grid) || variants.upwindEvery ? Passes.fieldsNeeded(scheme, axes) : 0;
    return Advection.cellsNeeded(layout, engine, scheme, carried * (variants.compensatedSums ? 2 : 1) + more + passes + DivergenceForm.fieldsNeeded(variants, axes));
  }

  constructor(
    readonly advection: Advection,
    readonly variants: Variants,
  ) {
    this.form = variants.fluxDivergence ? new DivergenceForm(advection, variants) : undefined;
    this.alwaysByPasses = needsPasses(variants, advection.space.grid);
    if (this.alwaysByPasses || variants.upwindEvery) this.allowPasses();
  }

  /** Makes room for an `afterPass`. */
  allowPasses(): Passes {
    return (this.passes ??= new Passes(this.advection, this.variants, this.form));
  }

  carry(name: string): Carried {
    const { advection } = this;
    const advectee = advection.advectee(name);
    const remainder = this.variants.compensatedSums ? advection.space.field() : undefined;
    const carried: Carried = { ...advectee, fillHalo: this.extrapolating(advectee.fillHalo, () => carried.sign), remainder, sign: 1 };
    return carried;
  }

  /** Takes the field's sign from its first values, this rank's own. */
  noteStart(carried: Carried, values: ArrayLike<number>): void {
    const { grid, engine } = this.advection.space;
    if (!grid.whole.boundary.flat().includes("extrapolated")) return;
    const [lowest, highest] = extremesOver(grid, values);
    const noise = 100 * engine.epsilon * Math.max(-lowest, highest);
    carried.sign = lowest >= -noise ? 1 : highest <= noise ? -1 : 0;
  }

  /** Comes after the field was set from outside. */
  forgetRemainder({ remainder }: Carried): void {
    if (remainder) this.advection.space.fill(remainder, 0);
  }

  /** `rates` has K/Δx² on the faces of each axis, known to be good. `all` are the fields that this stepper carries. */
  setDiffusion(carried: Carried, rates: readonly ArrayLike<number>[], all: readonly Carried[]): void {
    const { advection, advection: { space, space: { grid } } } = this;
    this.diffusive ??= { advector: space.faceField(), add: advection.tileTask("addDiffusiveFlow") };
    const diffusion = (carried.diffusion ??= { rates: space.faceField(), strength: 0 });
    rates.forEach((values, axis) => space.writeUnchecked(diffusion.rates.components[axis], values, grid.faceShape(axis)));
    diffusion.strength = rates.reduce((sum: number, values) => sum + 2 * extremesOver(grid, values)[1], 0);
    this.strongestDiffusion = Math.max(...all.map((each) => each.diffusion?.strength ?? 0));
  }

  /** Announces steps of `dt` with the present advector. Returns their Courant number, to which diffusion adds. */
  prepare(flowCourant: number, dt: number): number {
    this.flowCourant = flowCourant;
    this.dt = dt;
    return flowCourant + dt * this.strongestDiffusion;
  }

  /** For a prepared step whose Courant number is over the limit. */
  courantError(advise: (factor: number) => string): FoehnError {
    const { advection, advection: { scheme: { courantLimit: limit } } } = this;
    const [flow, diffusion] = [advection.courant(), this.dt * this.strongestDiffusion];
    if (diffusion === 0) return advection.courantError(advise);
    const courant = flow + diffusion;
    const parts = `${formatNumber(flow)} of the flow and ${formatNumber(diffusion)} of diffusion, which counts 2 K Δt/Δx² for each axis`;
    return new FoehnError("courant-exceeded", { courant, limit, diffusion }, `The Courant number is ${formatNumber(courant)}, over the limit of ${limit}: ${parts}. ${advise(limit / courant)}`);
  }

  /** Moves one field through the step that follows `taken` others. */
  advect(carried: Carried, taken: number, afterPass?: (pass: number) => void): void {
    const { advection, variants: { upwindEvery } } = this;
    const advector = carried.diffusion?.strength ? this.diffusiveAdvector(carried) : advection.advector;
    const upwind = upwindEvery > 0 && taken % upwindEvery === 0;
    if (!this.alwaysByPasses && !upwind && !afterPass) return advection.advect(carried, false, advector);
    const passes = this.allowPasses();
    for (let pass = 1; pass <= (upwind ? 1 : advection.scheme.passes); pass++) {
      passes.take(pass, carried, advector, carried.remainder);
      afterPass?.(pass);
    }
  }

  /** This rank's faces of one axis, in the last pass. */
  flux(axis: number): Float64Array | Float32Array {
    const { space } = this.advection;
    return space.read(this.allowPasses().flux.components[axis], space.grid.faceShape(axis));
  }

  private diffusiveAdvector({ name, field, fillHalo, diffusion }: Carried): FaceField {
    const { advection, dt } = this;
    const { advector, add } = this.diffusive as NonNullable<Stepper["diffusive"]>;
    const { rates, strength } = diffusion as NonNullable<Carried["diffusion"]>;
    fillHalo(field);
    add(advection.record, advector.address, advection.advector.address, field.address, rates.address, advection.jacobian?.address ?? 0, dt);
    advection.fillAdvectorHalo(advector);
    // From a peak that stands alone, diffusion takes twice its usual share.
    const safe = !advection.jacobian && advection.allows(this.flowCourant + 2 * dt * strength);
    if (safe || advection.allows(advection.courant(advector))) return advector;
    throw advection.courantError((factor) => `That is with the flow that stands for diffusion. ${name} is steep there, so shorten the time step to ${formatNumber(factor, 3)} of its length or less.`);
  }

  private extrapolating(repeat: HaloFiller, sign: () => number): HaloFiller {
    const { space, scheme } = this.advection;
    const { grid, layout } = space;
    const short = grid.whole.boundary.findIndex((ends, axis) => ends.includes("extrapolated") && grid.whole.shape[axis] < 3);
    if (short >= 0) throw invalidOption("boundary", `boundary[${short}] is extrapolated, which needs at least 3 cells.`);
    const ends = grid.boundary.flatMap((edges, axis) => edges.flatMap((edge, high) => (edge === "extrapolated" ? { axis: layout.kernelAxes.indexOf(axis), high } : [])));
    if (ends.length === 0) return repeat;
    const width = reachOf(scheme);
    return (field) => {
      repeat(field);
      for (let end = 0; end < ends.length; end++) space.engine.kernels.extrapolateGhosts(space.record, field.address, ends[end].axis, ends[end].high, width, sign());
    };
  }
}
