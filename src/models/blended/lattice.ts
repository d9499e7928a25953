// Cells and nodes, with what all parts of a step share: the kernels' table, and the flux P v at the cells.
import { Constant, Level, Makeup, Response } from "../../../assembly/blended/records.js";
import { indexAlong } from "../../grid/across.js";
import { type Field, type HaloFiller, Space } from "../../grid/space.js";
import type { Engine, Task } from "../../runtime/engine.js";
import type { Table } from "../../runtime/workspace.js";
import type { Background } from "./background.js";
import { nodesOf } from "./grid.js";

/** A kernel over the rows of a space. `cost` is its share of an MPDATA step. */
export function rowTask<Name extends keyof Engine["kernels"]>({ engine, grid: { cells, shape } }: Space, name: Name, cost: number = 1 / 4): Task<Name> {
  return engine.task(name, cells / shape[shape.length - 1], cells * cost);
}

export class Lattice {
  static readonly FIELDS: number = Response.V + 2;
  readonly nodes: Space;
  /** Bits of `Makeup`. */
  readonly variant: number;
  readonly table: Table;
  /** By `Response`. */
  readonly flux: readonly Field[];
  /** Free for any use between calls. */
  readonly spare: Field;
  /** A cell's level in the whole grid. */
  readonly levelOf: (flat: number) => number;
  readonly fillNodes: HaloFiller;
  private readonly fillCells: HaloFiller;
  private readonly fillComponents: readonly HaloFiller[];
  private readonly means: readonly Task<"staggeredMean">[];
  private readonly spreadAtNodes: Task<"spreadAtNodes">;

  /** A slice has a wind along y only if it is `across`. */
  constructor(
    readonly cells: Space,
    readonly background: Background,
    across: boolean,
  ) {
    const { grid, layout, workspace, engine } = cells;
    this.nodes = new Space(workspace, nodesOf(grid), () => 0);
    this.variant = (layout.dimensions === 3 ? Makeup.Box : across ? Makeup.Across : 0) | (background.stratified ? Makeup.Stratified : 0);
    this.flux = cells.block(Response.V + 1);
    this.spare = cells.field();
    this.levelOf = indexAlong(grid, 0);
    this.fillNodes = this.nodes.haloFiller(1);
    this.fillCells = cells.haloFiller(1);
    this.fillComponents = layout.kernelAxes.map((axis) => cells.haloFiller(1, { kind: "component", axis }));
    this.means = [rowTask(cells, "staggeredMean"), rowTask(this.nodes, "staggeredMean")];
    this.spreadAtNodes = rowTask(this.nodes, "spreadAtNodes");

    this.table = workspace.doubles(Constant.Size + (grid.shape[0] + 1) * Level.Size);
    this.set(Constant.HeatCapacity, background.heatCapacity);
    engine.doubles.set(layout.kernelAxes.map((axis) => 1 / (2 * (layout.dimensions - 1) * grid.width(axis))), this.table.index + Constant.SlopeX);
    const { theta, chiSlope, u, v, nodeP, nodeCompliance } = background;
    for (let own = 0; own <= grid.shape[0]; own++) {
      const [node, level] = [grid.offsets[0] + own, Math.min(theta.length - 1, grid.offsets[0] + own)];
      engine.doubles.set([1 / theta[level], chiSlope[level], u[level], v[level], nodeP[node], nodeCompliance[node]], this.table.index + Constant.Size + own * Level.Size);
    }
  }

  get across(): boolean {
    return (this.variant & Makeup.Across) !== 0;
  }

  /** Of the explicit and implicit steps that follow. Unless they are `forced`, only the pressure acts in them. */
  setStep(tau: number, forced: boolean): void {
    const { background } = this;
    this.set(Constant.Tau, tau);
    this.set(Constant.Gravity, forced ? background.gravity : 0);
    this.set(Constant.Coriolis, forced ? background.coriolis : 0);
    this.set(Constant.Inertia, forced && background.hydrostatic ? 0 : 1);
    this.set(Constant.ExplicitLift, 1);
  }

  set(slot: Constant, value: number): void {
    this.cells.engine.doubles[this.table.index + slot] = value;
  }

  constant(slot: Constant): number {
    return this.cells.engine.doubles[this.table.index + slot];
  }

  fillFlux(): void {
    for (let k = 0; k < this.fillComponents.length; k++) this.fillComponents[k](this.flux[k]);
  }

  /** τ times the divergence of the flux, whose ghosts are filled, plus the product of the other two if they are given. */
  spread(out: Field, compliance?: Field, exner: Field = out): void {
    this.spreadAtNodes(this.nodes.record, out.address, this.flux[0].address, compliance?.address ?? 0, exner.address, this.table.address);
  }

  meanAtCells(out: Field, atNodes: Field): void {
    this.fillNodes(atNodes);
    this.means[0](this.cells.record, out.address, atNodes.address, 0);
  }

  meanAtNodes(out: Field, atCells: Field): void {
    this.fillCells(atCells);
    this.means[1](this.nodes.record, out.address, atCells.address, 1);
  }

  /** A copy of a field of the cells, in double precision. */
  read(field: Field): Float64Array {
    return Float64Array.from(this.cells.read(field));
  }
}
