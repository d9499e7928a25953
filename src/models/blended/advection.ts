// The advection of a block of air by fluxes of P on the faces.
import { Makeup, Part } from "../../../assembly/blended/records.js";
import { SHARED } from "../../grid/boundary.js";
import type { Field, HaloFiller } from "../../grid/space.js";
import type { Task } from "../../runtime/engine.js";
import { type Lattice, rowTask } from "./lattice.js";

/** By `Part`. */
export type Air = readonly Field[];
/** P v on the lower faces of the cells, along x, z and y. */
export type Faces = readonly Field[];

interface Pass {
  readonly record: number;
  readonly spacing: number;
  readonly fillFaces: HaloFiller;
  /** For each part that is carried. */
  readonly ghosts: readonly { readonly part: Part; readonly fill: HaloFiller }[];
}

/** The kernels' axis that is vertical. */
const UP = 1;

export class Advection {
  /** Along x, z and y. */
  private readonly passes: readonly Pass[];
  /** Of the sweeps of an even and of an odd step. */
  private readonly orders: readonly (readonly number[])[];
  /** The ghost planes of χ beyond the ground and the lid, and what χ̄ changes by on the way there. */
  private readonly beyondWalls: readonly { readonly offset: number; readonly rise: number }[];
  private readonly smoothToFaces: Task<"smoothToFaces">;
  private readonly sweepAir: Task<"sweepAir">;
  private readonly raisePlane: Task<"raisePlane">;

  constructor(private readonly lattice: Lattice) {
    const { cells, variant, background: { chiSlope, stratified }, cells: { grid, layout, engine, workspace } } = lattice;
    const carried = [Part.P, Part.Chi, Part.U, Part.W, ...(lattice.across ? [Part.V] : []), ...(variant & Makeup.Stratified ? [Part.Anomaly] : [])];
    const row = layout.strides[layout.dimensions - 2];
    const scratch = workspace.scratch(2 * Part.Size * row);
    this.passes = layout.kernelAxes.map((axis, k): Pass => {
      const [scalar, normal] = [cells.haloFiller(2, undefined, axis), cells.haloFiller(2, { kind: "component", axis }, axis)];
      return {
        record: workspace.record([cells.record, variant, k, scratch.address, scratch.size, row * engine.cell]).address,
        spacing: grid.width(axis),
        fillFaces: cells.haloFiller(1, { kind: "advector", axis }, axis),
        ghosts: carried.map((part) => ({ part, fill: part === Part.U + k ? normal : scalar })),
      };
    });
    const out = layout.dimensions === 3 ? [0, 2, UP] : [0, UP];
    this.orders = [out, out.toReversed()].map((order) => [...order, ...order.toReversed()]);
    const ends = [{ plane: -1, slope: -chiSlope[0] }, { plane: grid.shape[0], slope: chiSlope[chiSlope.length - 1] }];
    this.beyondWalls = ends.filter((_, end) => stratified && grid.boundary[0][end] !== SHARED).map(({ plane, slope }) => ({ offset: plane * layout.strides[0] * engine.cell, rise: slope * grid.width(0) }));
    this.smoothToFaces = rowTask(cells, "smoothToFaces");
    this.sweepAir = rowTask(cells, "sweepAir", 1);
    this.raisePlane = engine.task("raisePlane", layout.dimensions === 3 ? grid.shape[1] : 1, 0);
  }

  /** From the lattice's flux, whose ghosts are filled. */
  findFaces(faces: Faces): void {
    const { cells, flux } = this.lattice;
    for (let k = 0; k < faces.length; k++) {
      this.smoothToFaces(cells.record, faces[k].address, flux[k].address, k);
      this.passes[k].fillFaces(faces[k]);
    }
  }

  /** One forward step along all axes at once. */
  advectAtOnce(out: Air, air: Air, faces: Faces, dt: number): void {
    for (let k = 0; k < faces.length; k++) this.sweep(k, out, k === 0 ? air : out, air, faces, dt, 0);
  }

  /** A step of second order, by Strang's splitting. Its result is in `air`. */
  advectInTurn(air: Air, spare: Air, faces: Faces, dt: number, step: number): void {
    const order = this.orders[step % 2];
    for (let turn = 0; turn < order.length; turn += 2) {
      this.sweep(order[turn], spare, air, air, faces, dt / 2, 1);
      this.sweep(order[turn + 1], air, spare, spare, faces, dt / 2, 1);
    }
  }

  private sweep(k: number, out: Air, base: Air, air: Air, faces: Faces, dt: number, lean: number): void {
    const { record, spacing, ghosts } = this.passes[k];
    for (const { part, fill } of ghosts) fill(air[part]);
    if (k === UP) for (const { offset, rise } of this.beyondWalls) this.raisePlane(this.lattice.cells.record, (air[Part.Chi].address + offset) | 0, rise);
    this.sweepAir(record, out[0].address, base[0].address, air[0].address, faces[k].address, dt / spacing, lean);
  }
}
