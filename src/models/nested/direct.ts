// The pressure over flat ground, solved at once. Over terrain it is the preconditioner.
import { tabulate } from "../../base/arrays.js";
import { indexAlong, sumsOver } from "../../grid/across.js";
import type { Field, Space } from "../../grid/space.js";
import type { Operator } from "../../numerics/elliptic/gcr.js";
import { tridiagonalAlong } from "../../numerics/elliptic/shared-lines.js";
import { Spectral } from "../../numerics/elliptic/spectral.js";
import type { StencilWeights } from "../../numerics/elliptic/stencil.js";
import { eigenvaluesAlong, periodOf, transformAlong } from "../../numerics/elliptic/transform.js";
import type { LineSolver } from "../../numerics/elliptic/tridiagonal.js";
import { type BoxTransform, VerticalModes } from "../../numerics/elliptic/vertical-modes.js";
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

/** Each tile does its own vertical transform, and each mode's Helmholtz problem is solved over the whole plane (Clark and Hall 1991, section 5). */
class ModeSolver implements Operator {
  private readonly modes: VerticalModes;
  /** None where ranks share the columns. */
  private readonly ofTiles: readonly BoxTransform[];
  private readonly along: ReturnType<typeof transformAlong> | undefined;
  private readonly lines: LineSolver;
  private readonly scale: number;

  constructor(
    space: Space,
    private readonly tiles: Tiles,
    { across, up }: Profile,
  ) {
    const [{ grid }, solid, modes] = [space, space.grid.shape.length > 2, (this.modes = new VerticalModes(space, 1))];
    modes.set(up.subarray(0, -1), up.subarray(1), new Float64Array(across.length), across);
    this.ofTiles = modes.shared ? [] : tiles.all.map(({ cells: { box } }) => modes.within(box));
    this.along = solid ? transformAlong(space, 2) : undefined;
    this.scale = solid ? -1 / periodOf(grid, 2) : -1;
    const [[lower, upper], modeOf, waveOf] = [sideWeights(space, 1, () => 1), indexAlong(grid, 0), indexAlong(grid, grid.shape.length - 1)];
    const links = solid ? (2 * (grid.shape[2] - Number(grid.boundary[2][0] !== "periodic"))) / (grid.shape[2] * grid.axes[2].spacing ** 2) : 0;
    const waves = eigenvaluesAlong(grid, grid.shape.length - 1, 1);
    this.lines = tridiagonalAlong(space, 1, 1, "pipelined");
    this.lines.factor(lower, lower.map((weight, flat) => weight + upper[flat] + modes.eigenvalues[modeOf(flat)] + links * waves[waveOf(flat)]), upper);
  }

  apply(q: Field, residual: Field): void {
    const { modes, ofTiles, along, tiles: { all } } = this;
    if (modes.shared) modes.apply(q, residual, false);
    for (let k = 0; k < ofTiles.length; k++) ofTiles[k](q.address, residual.address, false);
    along?.forward(q, q);
    this.lines.solve(q, this.scale, q);
    along?.backward(q);
    if (modes.shared) modes.apply(q, q, true);
    for (let k = 0; k < ofTiles.length; k++) {
      ofTiles[k](all[k].work[0], q.address, true);
      all[k].cells.combine(q.address, 1, all[k].work[0]);
    }
  }
}

export function directSolveOf({ site: { grid: { shape } }, settings: { solver } }: Frame): NonNullable<NestedSolverOptions["direct"]> {
  return solver.direct ?? (shape.length > 2 && shape[0] <= MOST_MODES ? "modes" : "transforms");
}

/** Its result must be another field than its argument. */
export function directSolver(frame: Frame, tiles: Tiles): Operator {
  const [{ space, axes }, profile] = [frame, profileOf(frame)];
  if (directSolveOf(frame) === "modes") return new ModeSolver(space, tiles, profile);
  const [spectral, levelOf] = [new Spectral(space, 1, "pipelined"), indexAlong(space.grid, 0)];
  const vertical = [0, 1].map((high) => tabulate(space.grid.cells, (flat) => profile.up[levelOf(flat) + high]));
  spectral.set(stencilOf([vertical, ...axes.slice(1).map((axis) => sideWeights(space, axis, (flat) => profile.across[levelOf(flat)]))]));
  return spectral;
}
