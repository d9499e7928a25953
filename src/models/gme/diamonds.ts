// A rank's patches in kernel memory, with the weights of their operators.
import { DiamondSlot, RIM, SCRATCH_ROWS, Weight } from "../../../assembly/gme/records.js";
import { formatNumber } from "../../base/text.js";
import { refuse, wholeNumber } from "../../base/validate.js";
import { ColumnSpace } from "../../grid/columns/column-space.js";
import { Columns } from "../../grid/columns/columns.js";
import { diamondNodes, nodesOfDiamonds } from "../../grid/mesh/diamonds.js";
import { voronoiMesh } from "../../grid/mesh/icosahedron.js";
import type { Mesh } from "../../grid/mesh/mesh.js";
import { interpolation } from "../../grid/mesh/remap.js";
import type { Field } from "../../grid/space.js";
import type { Engine, Task } from "../../runtime/engine.js";
import type { Ranks } from "../../runtime/ranks.js";
import type { Workspace } from "../../runtime/workspace.js";
import { LANE_GROUP, Patches, type Row } from "./patches.js";
import { OFFSETS, oddPlaces, rowWeights } from "./weights.js";

/** The arc of an icosahedron's edge, in radii. Divided by the intervals it is the least spacing. */
export const EDGE_ARC = 1.1071487177940904;
/** What every rank holds of the whole mesh while it is made. */
export const BYTES_PER_NODE = 400;

export function checkedIntervals(option: string, intervals: unknown): number {
  const n = wholeNumber(option, intervals, LANE_GROUP);
  return n % LANE_GROUP === 0 ? n : refuse(option, n, `a multiple of ${LANE_GROUP}`);
}

export class Diamonds {
  readonly mesh: Mesh;
  readonly patches: Patches;
  /** Its `refresh` fills both rings of copies. That of `near`, which takes the same fields, fills the first. */
  readonly space: ColumnSpace;
  readonly near: ColumnSpace;
  readonly surface: ColumnSpace;
  readonly record: number;
  private readonly surfaceRecord: number;
  private readonly surfaceTask: Task<"diamondLaplacian">;
  /** Work items: the rows that hold own nodes. */
  readonly items: number;
  private readonly gradientTask: Task<"diamondGradient">;
  private readonly laplacianTask: Task<"diamondLaplacian">;
  private readonly divergenceTask: Task<"diamondDivergence">;

  /** All of `ranks` must call it. */
  constructor(
    readonly workspace: Workspace,
    readonly n: number,
    readonly levels: number,
    { radius, rotation }: { radius: number; rotation: number },
    ranks: Ranks | undefined,
  ) {
    const { cell } = workspace.engine;
    const patches = (this.patches = new Patches(n, ranks?.rank ?? 0, ranks?.size ?? 1));
    this.mesh = voronoiMesh(diamondNodes(n), radius, `ten diamonds of ${n} intervals`, new Int32Array(nodesOfDiamonds(n)).map((_, node) => node));
    const { rows, width } = patches;
    [this.space, this.near] = [RIM, 1].map((rings) => new ColumnSpace(workspace, this.columnsTo(rings, ranks), { levels, width }));
    this.surface = this.space.surface();
    const tables = new Map<string, number>();
    const rowRecords = rows.flatMap((row) => {
      const odd = oddPlaces(n, row);
      const colour = (((row.i - row.j) % 3) + 3) % 3;
      return [row.ring < RIM ? this.weightsOf(row, rotation, tables) : 0, Math.max(LANE_GROUP, row.nodes) * cell, row.nodes, colour, ...(odd ?? [0, 0]).map((place) => place * cell)];
    });
    const [own, scratch] = [rows.flatMap(({ ring }, index) => (ring === 0 ? index : [])), workspace.scratch(SCRATCH_ROWS * levels * width + LANE_GROUP)];
    const words = {
      [DiamondSlot.Levels]: levels,
      [DiamondSlot.LevelStep]: this.space.levelStep,
      [DiamondSlot.RowStep]: this.space.rowStep,
      [DiamondSlot.Rows]: workspace.record(rowRecords).address,
      [DiamondSlot.OwnRows]: workspace.record(own).address,
      [DiamondSlot.Scratch]: scratch.address,
      [DiamondSlot.ScratchSize]: scratch.size,
    };
    this.record = workspace.record([...Object.values(words), ...[...OFFSETS, OFFSETS[0]].map(([i, j]) => i * cell + j * this.space.rowStep)]).address;
    this.surfaceRecord = workspace.record(Object.values({ ...words, [DiamondSlot.Levels]: 1, [DiamondSlot.RowStep]: this.space.levelStep })).address;
    this.items = own.length;
    this.surfaceTask = this.task("diamondLaplacian", 0.3 / levels);
    [this.gradientTask, this.laplacianTask, this.divergenceTask] = [this.task("diamondGradient", 0.3), this.task("diamondLaplacian", 0.3), this.task("diamondDivergence", 0.3)];
  }

  /** A kernel over the rows of own nodes. `cost` is that of a cell. */
  task<Name extends keyof Engine["kernels"]>(name: Name, cost: number): Task<Name> {
    return this.workspace.engine.task(name, this.items, this.space.grid.cells * cost);
  }

  /** These three need the first ring of what they are given. */
  gradient(east: Field, north: Field, x: Field): void {
    this.gradientTask(this.record, east.address, north.address, x.address);
  }

  /** Also of a field of the surface. */
  laplacian(out: Field, x: Field): void {
    if (x.space === this.surface) this.surfaceTask(this.surfaceRecord, out.address, x.address);
    else this.laplacianTask(this.record, out.address, x.address);
  }

  divergence(out: Field, u: Field, v: Field): void {
    this.divergenceTask(this.record, out.address, u.address, v.address, 1);
  }

  vorticity(out: Field, u: Field, v: Field): void {
    this.divergenceTask(this.record, out.address, v.address, u.address, -1);
  }

  /** All ranks must call it. `out` may be `x`. */
  biharmonic(out: Field, x: Field, spare: Field): void {
    this.laplacian(spare, x);
    (spare.space === this.surface ? this.surface : this.near).refresh(spare);
    this.laplacian(out, spare);
  }

  private columnsTo(rings: number, ranks: Ranks | undefined): Columns {
    const { mesh, patches, n } = this;
    const numbers = patches.numbers(rings);
    return new Columns(
      {
        whole: mesh,
        numbers,
        isOwn: (slot) => patches.ringOf(slot) === 0,
        ownerOf: (slot) => patches.ownerOf(numbers[slot]),
        areaOf: (slot) => mesh.areas()[numbers[slot]],
        interpolation: (count, pointOf) => interpolation(mesh, count, pointOf),
        spacing: mesh.meanSpacing,
        description: `ten diamonds of ${n} intervals, ${mesh.cells} columns about ${formatNumber(mesh.meanSpacing / 1000, 3)} km apart`,
      },
      ranks,
    );
  }

  /** The first diamond's weights serve all ten, and in the south with some signs changed. A pole has one frame for five diamonds, so the rows that reach it have their own. */
  private weightsOf(row: Row, rotation: number, tables: Map<string, number>): number {
    const { workspace, workspace: { engine }, mesh, n, patches: { width } } = this;
    const [shared, mirror] = [row.j > 1, row.diamond < 5 ? 1 : -1];
    const key = shared ? `${mirror} ${row.j}` : `${row.diamond} ${row.i} ${row.j}`;
    if (!tables.has(key)) {
      const index = workspace.cells(Weight.Size * width + LANE_GROUP);
      engine.reals.set(shared ? rowWeights(mesh, n, { ...row, diamond: 0 }, width, mirror, rotation) : rowWeights(mesh, n, row, width, 1, rotation), index);
      tables.set(key, (index * engine.cell) | 0);
    }
    return tables.get(key) as number;
  }
}
