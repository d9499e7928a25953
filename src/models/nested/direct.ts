// The pressure over flat ground, solved at once. Over terrain it is the preconditioner.
import { LayoutSlot, SEGMENT } from "../../../assembly/records.js";
import { product, tabulate } from "../../base/arrays.js";
import { indexAlong, sumsOver } from "../../grid/across.js";
import { cutOf } from "../../grid/part.js";
import type { Field, Space } from "../../grid/space.js";
import { tridiagonalModes } from "../../numerics/elliptic/eigen.js";
import type { Operator } from "../../numerics/elliptic/gcr.js";
import { tridiagonalAlong } from "../../numerics/elliptic/shared-lines.js";
import { Spectral } from "../../numerics/elliptic/spectral.js";
import type { StencilWeights } from "../../numerics/elliptic/stencil.js";
import { eigenvaluesAlong, periodOf, transformAlong } from "../../numerics/elliptic/transform.js";
import type { LineSolver } from "../../numerics/elliptic/tridiagonal.js";
import { WholeLines } from "../../numerics/elliptic/whole-lines.js";
import { sizesOf } from "../../numerics/nesting/borrowed.js";
import type { Frame } from "./frame.js";
import type { NestedSolverOptions } from "./options.js";
import type { Tiles } from "./tiles.js";

/** The vertical transform is dense, so beyond this many levels a second horizontal one is cheaper. */
const MOST_MODES = 64;

/** The flat operator is across(k) ∇h² + the difference of up(k) times the difference along the height. */
interface Profile {
  readonly across: Float64Array;
  /** On faces, over Δη². */
  readonly up: Float64Array;
}

function profileOf(frame: Frame): Profile {
  const { space, space: { grid, grid: { whole: { shape: [levels], cells } } }, spacings: [spacing] } = frame;
  const [weight, thickness, levelOf] = [space.read(frame.weight), frame.tabulate((_, ground) => frame.thicknessOver(ground)), indexAlong(grid, 0)];
  const means = sumsOver(grid, 2 * levels, (sums, flat) => {
    sums[levelOf(flat)] += weight[flat];
    sums[levels + levelOf(flat)] += weight[flat] / thickness[flat] ** 2;
  }).map((sum) => (sum * levels) / cells);
  return { across: means.subarray(0, levels), up: tabulate(levels + 1, (face) => (face % levels === 0 ? 0 : (means[levels + face - 1] + means[levels + face]) / (2 * spacing ** 2))) };
}

/** The weights of the lower and the upper neighbour along a horizontal axis, with none beyond a wall. */
export function sideWeights({ grid }: Space, axis: number, weight: (flat: number, high: number) => number): Float64Array[] {
  const [{ shape, boundary, axes }, indexOf] = [grid.whole, indexAlong(grid, axis)];
  return [0, 1].map((high) => tabulate(grid.cells, (flat) => (boundary[axis][0] !== "periodic" && indexOf(flat) === high * (shape[axis] - 1) ? 0 : weight(flat, high) / axes[axis].spacing ** 2)));
}

export const stencilOf = (byAxis: readonly Float64Array[][]): StencilWeights => ({ lower: byAxis.map(([lower]) => lower), upper: byAxis.map(([, upper]) => upper), b: new Float64Array(byAxis[0][0].length) });

type Mix = (out: number, field: number, matrix: number) => void;

/** Each tile does its own vertical transform, and each mode's Helmholtz problem is solved over the whole plane (Clark and Hall 1991, section 5). */
class Modes implements Operator {
  private readonly forward: number;
  private readonly backward: number;
  private readonly mixes: readonly Mix[];
  /** Where ranks share the columns. */
  private readonly shared: { lines: WholeLines; mix: Mix | undefined; spare: Field | undefined } | undefined;
  private readonly along: ReturnType<typeof transformAlong> | undefined;
  private readonly lines: LineSolver;
  private readonly scale: number;

  constructor(
    space: Space,
    private readonly tiles: Tiles,
    { across, up }: Profile,
  ) {
    const { grid, workspace, engine } = space;
    const [levels, width, solid] = [across.length, 4 * Math.ceil(across.length / 4), grid.shape.length > 2];
    const { values, vectors } = tridiagonalModes(Array.from(across, (weight, k) => (up[k] + up[k + 1]) / weight), Array.from(across.subarray(1), (weight, k) => -up[k + 1] / Math.sqrt(across[k] * weight)));
    // The constant's eigenvalue is 0 but for round-off.
    values[values.indexOf(Math.min(...values))] = 0;
    [this.forward, this.backward] = [false, true].map((turned) => {
      const { index, address } = workspace.doubles(levels * width);
      vectors.forEach((vector, mode) => vector.forEach((entry, level) => (engine.doubles[index + (turned ? level * width + mode : mode * width + level)] = entry / Math.sqrt(across[level]))));
      return address;
    });
    const mixOn = ({ layout }: Space, shape: readonly number[]): Mix => {
      const [, rows, cells] = layout.inMemoryOrder(shape, 1);
      const record = workspace.record(layout.record(engine.cell).with(LayoutSlot.MiddleCells, rows).with(LayoutSlot.InnerCells, cells)).address;
      const run = engine.task("mixPlanes", rows * Math.ceil(cells / SEGMENT), (product(shape) * levels) / 32);
      return (out, field, matrix) => run(record, out, field, matrix, width, 1);
    };
    this.mixes = tiles.all.map(({ cells: { box } }) => {
      const [mix, corner] = [mixOn(space, sizesOf(box)), box.reduce((offset, [first], axis) => offset + first * space.layout.strides[axis] * engine.cell, 0)];
      return (out, field, matrix) => mix(out + corner, field + corner, matrix);
    });
    const lines = cutOf(grid, 0) && new WholeLines(space, 0, false).allocate();
    this.shared = lines && { lines, mix: lines.own && mixOn(lines.own.space, lines.own.space.grid.shape), spare: lines.own?.space.field() };

    this.along = solid ? transformAlong(space, 2) : undefined;
    this.scale = solid ? -1 / periodOf(grid, 2) : -1;
    const [[lower, upper], modeOf, waveOf] = [sideWeights(space, 1, () => 1), indexAlong(grid, 0), indexAlong(grid, grid.shape.length - 1)];
    const links = solid ? (2 * (grid.shape[2] - Number(grid.boundary[2][0] !== "periodic"))) / (grid.shape[2] * grid.axes[2].spacing ** 2) : 0;
    const waves = eigenvaluesAlong(grid, grid.shape.length - 1, 1);
    this.lines = tridiagonalAlong(space, 1, 1, "pipelined");
    this.lines.factor(lower, lower.map((weight, flat) => weight + upper[flat] + values[modeOf(flat)] + links * waves[waveOf(flat)]), upper);
  }

  apply(q: Field, residual: Field): void {
    const { mixes, along, shared, tiles: { all } } = this;
    if (shared) this.mixShared(q, residual, this.forward);
    else for (let k = 0; k < mixes.length; k++) mixes[k](q.address, residual.address, this.forward);
    along?.forward(q, q);
    this.lines.solve(q, this.scale, q);
    along?.backward(q);
    if (shared) return this.mixShared(q, q, this.backward);
    for (let k = 0; k < mixes.length; k++) {
      mixes[k](all[k].work[0], q.address, this.backward);
      all[k].cells.combine(q.address, 1, all[k].work[0]);
    }
  }

  private mixShared(out: Field, field: Field, matrix: number): void {
    const { lines, mix, spare } = this.shared as NonNullable<Modes["shared"]>;
    lines.apply(out, field, (columns) => {
      if (!mix || !spare) return;
      mix(spare.address, columns.address, matrix);
      columns.space.scale(columns, 1, spare);
    });
  }
}

export function directSolveOf({ site: { grid: { shape } }, settings: { solver } }: Frame): NonNullable<NestedSolverOptions["direct"]> {
  return solver.direct ?? (shape.length > 2 && shape[0] <= MOST_MODES ? "modes" : "transforms");
}

/** Its result must be another field than its argument. */
export function directSolver(frame: Frame, tiles: Tiles): Operator {
  const [{ space, axes }, profile] = [frame, profileOf(frame)];
  if (directSolveOf(frame) === "modes") return new Modes(space, tiles, profile);
  const [spectral, levelOf] = [new Spectral(space, 1, "pipelined"), indexAlong(space.grid, 0)];
  const vertical = [0, 1].map((high) => tabulate(space.grid.cells, (flat) => profile.up[levelOf(flat) + high]));
  spectral.set(stencilOf([vertical, ...axes.slice(1).map((axis) => sideWeights(space, axis, (flat) => profile.across[levelOf(flat)]))]));
  return spectral;
}
