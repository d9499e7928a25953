import { HALO, Scheme } from "../../../assembly/records.js";
import { cos } from "../../base/math.js";
import { Fold } from "../../grid/fold.js";
import { SCALAR, haloBoxes } from "../../grid/halo.js";
import { Layout } from "../../grid/layout.js";
import type { Field, HaloFiller } from "../../grid/space.js";
import { DEGREE, StructuredGrid } from "../../grid/structured.js";
import type { Advectee, Advection } from "../../numerics/mpdata/advection.js";
import { reachOf, schemeBits } from "../../numerics/mpdata/scheme.js";
import { sweepRecord, tileGrid } from "../../numerics/mpdata/tiles.js";
import type { Task } from "../../runtime/engine.js";
import type { Table } from "../../runtime/workspace.js";

/** cos 60°: no cell counts as narrower than those at this latitude when the time step is chosen. */
const NARROWEST = 0.5;
export const SUBSTEP_COURANT = 0.8;

/** The share of the eastward wind that the two-dimensional step carries at a latitude. The polar rows carry the rest. */
export function directShare(lat: number): number {
  return Math.min(1, cos(lat * DEGREE) / NARROWEST);
}

/** Zonal transport poleward of 60°, in substeps of each row's own. Half a step of it goes before the main step and half after. */
export class PolarRows {
  /** Row numbers in memory, through all layers. */
  readonly rows: readonly number[];
  /** Zonal Courant numbers of half a step, or fluxes of air. */
  readonly courant: Field;
  /** Of `PolarSlot`. */
  readonly record: number;
  /** Whether any rank has such rows. */
  private readonly anywhere: boolean;
  private readonly cosines: readonly number[];
  private readonly substeps: Table;
  private readonly outflows: Fold;
  private readonly fillCourantHalo: HaloFiller;
  private readonly run: Task<"advectPolarRows">;

  /** In layers, the field is a mixing ratio in `air`, which moves with it. */
  constructor(
    private readonly advection: Advection,
    private readonly air?: Field,
  ) {
    const { space, scheme } = advection;
    const { grid, engine, workspace, layout: { strides } } = space;
    const [latAxis, lonAxis] = [grid.shape.length - 2, grid.shape.length - 1];
    const latitudes = grid.centres(latAxis);
    const polar = [...latitudes.keys()].filter((row) => directShare(latitudes[row]) < 1);
    this.rows = Array.from({ length: air ? grid.shape[0] : 1 }, (_, layer) => polar.map((row) => row + (layer * strides[0]) / strides[latAxis])).flat();
    this.anywhere = grid.whole.centres(latAxis).some((lat) => directShare(lat) < 1);
    this.cosines = air ? [] : polar.map((row) => cos(latitudes[row] * DEGREE));
    this.courant = space.field();
    this.fillCourantHalo = space.haloFiller(HALO - 1, { kind: "advector", axis: lonAxis });
    this.substeps = workspace.record(this.rows.map(() => 1));
    this.outflows = new Fold(workspace, this.rows.length, space.ranks);

    const line = new Layout(new StructuredGrid([grid.axes[lonAxis]], [grid.boundary[lonAxis]]));
    // A row takes one sweep for each substep, which holds two passes at most.
    const lineScheme = { ...scheme, passes: Math.min(scheme.passes, 2) };
    const tiling = tileGrid(line, engine);
    const [halo] = haloBoxes(line, reachOf(lineScheme), SCALAR, engine.cell);
    const scratch = workspace.scratch(grid.shape[lonAxis] + 8 * HALO);
    this.record = workspace.record([
      sweepRecord(workspace, workspace.record(line.record(engine.cell)).address, tiling),
      tiling.count,
      schemeBits(lineScheme, 1) | Scheme.Donor | (air ? Scheme.Jacobian | Scheme.Advective : 0),
      workspace.record(halo.words).address,
      halo.boxes,
      workspace.record(this.rows).address,
      this.substeps.address,
      strides[latAxis] * engine.cell,
      this.outflows.table.address,
      scratch.address,
      scratch.size,
    ]).address;
    this.run = engine.task("advectPolarRows", this.rows.length, this.rows.length * grid.shape[lonAxis]);
  }

  /** Blends two frames of Courant numbers per second; each frame's `peaks` are its largest outflows in the rows. */
  prepare(a: PolarRates, aSeconds: number, b: PolarRates, bSeconds: number): void {
    const { space } = this.advection;
    this.blend(a.zonal, aSeconds, b.zonal, bSeconds);
    for (let item = 0; item < this.rows.length; item++) {
      space.engine.words[this.substeps.index + item] = Math.max(1, Math.ceil((aSeconds * a.peaks[item] + bSeconds * b.peaks[item]) / SUBSTEP_COURANT));
    }
  }

  /** All that fluxes of air need, since the kernel then counts the substeps. */
  blend(a: Field, aSeconds: number, b: Field, bSeconds: number): void {
    if (!this.anywhere) return;
    this.advection.space.combine(this.courant, aSeconds, a, bSeconds, b);
    this.fillCourantHalo(this.courant);
  }

  advect(advectee: Advectee): void {
    const { space, spare } = this.advection;
    this.run(this.record, advectee.field.address, spare.address, this.courant.address, this.air?.address ?? 0, SUBSTEP_COURANT);
    if (!this.anywhere || space.grid.boundary[space.layout.dimensions - 1][0] === "periodic") return;
    for (let item = 0; item < this.cosines.length; item++) space.engine.doubles[this.outflows.table.index + item] *= this.cosines[item];
    advectee.outflow += this.outflows.sum();
  }
}

export interface PolarRates {
  readonly zonal: Field;
  readonly peaks: Float64Array;
}
