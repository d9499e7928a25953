import { HALO, Scheme } from "../../../assembly/records.js";
import { unflatten } from "../../base/arrays.js";
import { FoehnError } from "../../base/errors.js";
import { checkArray } from "../../base/validate.js";
import { ranksOf } from "../../grid/across.js";
import { Fold } from "../../grid/fold.js";
import type { Quantity } from "../../grid/halo.js";
import type { Layout } from "../../grid/layout.js";
import type { FaceField, Field, HaloFiller, Space } from "../../grid/space.js";
import type { Engine, Task } from "../../runtime/engine.js";
import { courantError } from "../health.js";
import { type ResolvedScheme, reachOf, schemeBits } from "./scheme.js";
import { sweepRecord, tileGrid } from "./tiles.js";

/** A field that MPDATA carries. */
export interface Advectee {
  readonly name: string;
  readonly field: Field;
  readonly fillHalo: HaloFiller;
  /** The value that enters through inflow edges. */
  inflow: number;
  /** The sum of Gψ that has left through inflow edges, less what has entered. */
  outflow: number;
}

/** The MPDATA step on fields in kernel memory: the one that every solver and model uses. */
export class Advection {
  /** U = G u Δt/Δx on faces. Call `fillAdvectorHalo` after changing it. */
  readonly advector: FaceField;
  jacobian: Field | undefined;
  /** Free for anyone's use between steps. */
  readonly spare: Field;
  /** The address of the record of `SweepSlot`, and its number of tiles. */
  readonly record: number;
  readonly tiles: number;
  private readonly secondSpare: Field | undefined;
  /** Antidiffusive advectors that one sweep hands to the next. */
  private readonly kept: FaceField[];
  private readonly advectorHalos: HaloFiller[];
  private readonly bits: number;
  /** What leaves through inflow edges in a step, by segment. */
  private readonly outflows: Fold | undefined;
  private readonly sweep: Task<"mpdataSweep">;
  private readonly totalFlux: Task<"totalFlux">;
  private readonly outflowCourant: Task<"outflowCourant">;

  /** The cells that it allocates, with `fields` more for its owner. */
  static cellsNeeded(layout: Layout, engine: Engine, { passes }: ResolvedScheme, fields: number): number {
    const laterPasses = passes > 2 ? 1 + Math.min(2, passes - 2) * layout.dimensions : 0;
    return (fields + 1 + layout.dimensions + laterPasses) * layout.size + engine.threads * tileGrid(layout, engine).scratchCells;
  }

  constructor(
    readonly space: Space,
    readonly scheme: ResolvedScheme,
  ) {
    const { engine, grid, layout } = space;
    const tiling = tileGrid(layout, engine);
    this.advector = space.faceField();
    this.spare = space.field();
    this.secondSpare = scheme.passes > 2 ? space.field() : undefined;
    this.kept = Array.from({ length: Math.min(2, scheme.passes - 2) }, () => space.faceField());
    this.advectorHalos = grid.shape.map((_, axis) => space.haloFiller(Math.min(reachOf(scheme), HALO - 1), { kind: "advector", axis }));
    this.bits = schemeBits(scheme, layout.dimensions);
    this.outflows = grid.whole.boundary.flat().includes("inflow") ? new Fold(space.workspace, 2 * layout.segments, ranksOf(grid)) : undefined;
    this.record = sweepRecord(space.workspace, space.record, tiling);
    this.tiles = tiling.count;
    this.sweep = this.tileTask("mpdataSweep");
    this.totalFlux = space.blockTask("totalFlux");
    this.outflowCourant = space.segmentTask("outflowCourant");
  }

  tileTask<Name extends keyof Engine["kernels"]>(name: Name): Task<Name> {
    return this.space.engine.task(name, this.tiles, this.space.grid.cells);
  }

  advectee(name: string, quantity?: Quantity): Advectee {
    return { name, field: this.space.field(), fillHalo: this.space.haloFiller(reachOf(this.scheme), quantity), inflow: 0, outflow: 0 };
  }

  setJacobian(name: string, values: ArrayLike<number>): void {
    const { space } = this;
    checkArray(name, values, space.grid.shape, space.engine.largestNumber, space.grid.offsets);
    const flat = Array.prototype.findIndex.call(values, (value: number) => value <= 0);
    if (flat >= 0) {
      const index = unflatten(flat, space.grid.shape);
      throw new FoehnError("invalid-array", { name, index }, `${name} must be above 0 everywhere, but is ${values[flat]} in ${space.grid.describeCell(index)}.`);
    }
    this.jacobian ??= space.field();
    space.fill(this.jacobian, 1);
    space.write(this.jacobian, name, values);
    space.haloFiller(HALO)(this.jacobian);
  }

  /** Also closes walls and poles, and makes the two end faces of a periodic axis one. */
  fillAdvectorHalo(advector: FaceField = this.advector): void {
    for (let axis = 0; axis < this.advectorHalos.length; axis++) this.advectorHalos[axis](advector.components[axis]);
  }

  /** The largest share of a cell that `advector` takes out of it. The shares of all cells are left in `spare`. */
  courant(advector: FaceField = this.advector): number {
    this.outflowCourant(this.space.record, this.spare.address, advector.address, this.jacobian?.address ?? 0);
    return this.space.largest(this.spare);
  }

  /** Whether a Courant number is within the limit, to the round-off of an advector that sits exactly on it. */
  allows(courant: number): boolean {
    return courant <= this.scheme.courantLimit * (1 + 16 * this.space.engine.epsilon);
  }

  /** The error for Courant numbers in `spare` that pass the limit; `advise` gets the factor by which they must shrink. */
  courantError(advise: (factor: number) => string): FoehnError {
    return courantError(this.spare, 1, this.scheme.courantLimit, advise);
  }

  /** Makes room for `advectDensity`. */
  allowDensity(): void {
    this.kept[0] ??= this.space.faceField();
  }

  /** Moves a smooth density in two unlimited passes, and replaces the advector with the mass flux of both. */
  advectDensity({ field, fillHalo }: Advectee): void {
    const { space: { layout, engine }, spare, advector, kept: [corrective] } = this;
    const bits = layout.dimensions | Scheme.Donor | Scheme.Corrective | Scheme.Gauge | Scheme.Divergent | Scheme.Keep | Scheme.Jacobian;
    fillHalo(field);
    this.sweep(this.record, bits, spare.address, field.address, 0, advector.address, corrective.address, (this.jacobian as Field).address);
    for (let axis = 0; axis < layout.dimensions; axis++) this.totalFlux(advector.components[axis].start, field.start, corrective.components[axis].start, layout.strides[axis] * engine.cell);
    this.fillAdvectorHalo();
    field.swap(spare);
  }

  /** Puts the inflow value into the filled halo, and books what the donor-cell pass will carry through inflow edges. */
  admit(advectee: Advectee, advector: FaceField): void {
    const { space, outflows } = this;
    if (!outflows) return;
    space.engine.doubles.fill(0, outflows.table.index, outflows.table.index + outflows.count);
    space.engine.kernels.admitInflow(space.record, advectee.field.address, advector.address, advectee.inflow, outflows.table.address);
    advectee.outflow += outflows.sum();
  }

  /** One time step. `byMassFlux` says that the advector and G are those that `advectDensity` has just given. */
  advect(advectee: Advectee, byMassFlux: boolean = false, advector: FaceField = this.advector): void {
    const { scheme: { passes }, spare, secondSpare, kept } = this;
    const { field, fillHalo } = advectee;
    const jacobian = this.jacobian?.address ?? 0;
    const bits = this.bits | (this.jacobian ? Scheme.Jacobian : 0) | (byMassFlux ? Scheme.Advective : 0);
    fillHalo(field);
    this.admit(advectee, advector);
    if (!secondSpare) {
      this.sweep(this.record, bits | Scheme.Donor, spare.address, field.address, 0, advector.address, 0, jacobian);
    } else {
      this.sweep(this.record, bits | Scheme.Donor | Scheme.Keep, spare.address, field.address, 0, advector.address, kept[0].address, jacobian);
      for (let pass = 3; pass <= passes; pass++) {
        const previous = kept[(pass - 3) % 2];
        const next = pass < passes ? kept[pass % 2].address : 0;
        fillHalo(spare);
        this.fillAdvectorHalo(previous);
        this.sweep(this.record, bits | (pass < passes ? Scheme.Keep : 0), secondSpare.address, field.address, spare.address, previous.address, next, jacobian);
        spare.swap(secondSpare);
      }
    }
    field.swap(spare);
  }
}
