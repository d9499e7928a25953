// The tables of the reconstruction. Cells that are alike in their numbers of faces and stencils are put side by side in
// the lanes of a batch, and batches whose cells have the same matrices point to one copy of them.
import { BatchSlot, Conserved, FrozenSlot, WenoScratch, WenoSlot } from "../../../assembly/euler/records.js";
import type { ElementMesh } from "../../grid/elements/element-mesh.js";
import { type SiteSpace, recordOf } from "../../grid/mesh/site-space.js";
import type { Field } from "../../grid/space.js";
import type { Task } from "../../runtime/engine.js";
import { allOrNone } from "../../runtime/ranks.js";
import { termsOf } from "./basis.js";
import { Catalogue } from "./catalogue.js";
import { facesOf } from "./faces.js";
import { type Background, faceFrame, frameWidth } from "./frames.js";
import { type WenoPlan, ensureRoomFor } from "./plan.js";
import { type WenoScheme, facePoints } from "./scheme.js";
import type { CellPlan, Matrix } from "./stencils.js";

/** A batch costs about this many cells of an MPDATA step for each cell and coefficient. */
const TERM_COST = 8;

/** The matrices of a batch's lanes, in parts of `rows` rows that a kernel applies one by one. `start` counts vectors. */
interface Block {
  readonly matrices: readonly Matrix[];
  readonly parts: number;
  readonly rows: number;
  readonly columns: number;
  readonly start: number;
}

/** Cells keep their order within a kind, and the last of each fills its batch. */
function batchesOf(cells: readonly CellPlan[], countOf: (cell: number) => number, lanes: number): CellPlan[][] {
  const kinds: CellPlan[][] = [];
  for (const plan of cells) (kinds[8 * countOf(plan.cell) + plan.stencils.length] ??= []).push(plan);
  return kinds.flatMap((kind) => Array.from({ length: Math.ceil(kind.length / lanes) }, (_, batch) => Array.from({ length: lanes }, (_, lane) => kind[Math.min(kind.length - 1, batch * lanes + lane)])));
}

/** In the order of `applyToFields`. A lane with fewer columns keeps zeros. */
function pack(reals: Float64Array | Float32Array, index: number, { matrices, parts, rows, columns, start }: Block): void {
  const lanes = matrices.length;
  matrices.forEach(({ entries }, lane) => {
    const own = entries.length / (parts * rows);
    for (let all = 0; all < parts * rows; all++) {
      const row = all % rows, paired = (row | 1) < rows;
      const first = index + lane + lanes * (start + (all - (row & 1)) * columns + (row & 1));
      for (let column = 0; column < own; column++) reals[first + column * lanes * (paired ? 2 : 1)] = entries[all * own + column];
    }
  });
}

export class Reconstruction {
  /** The index in the engine's `reals` of the states at Gauss points. */
  readonly values: number;
  /** The address of the kernel's record. */
  readonly record: number;
  /** Under MPI they include the neighbours of the rank's own. */
  readonly cells: number;
  readonly batches: number;
  readonly matrixBytes: number;
  /** For each site that is reconstructed, where its states start among the values. */
  private readonly firstValues: Int32Array;
  private readonly fields: number;
  private readonly points: number;
  private readonly task: Task<"reconstructWeno">;

  constructor(
    private readonly space: SiteSpace<ElementMesh>,
    { cells, siteOf }: WenoPlan,
    private readonly scheme: WenoScheme,
    background: Background,
  ) {
    const { workspace, engine, engine: { lanes, cell: unit }, grid: { whole, dimensions } } = space;
    const { start, twin, elementOf } = facesOf(whole);
    const [fields, points, terms, width] = [(this.fields = dimensions + 2), (this.points = facePoints(scheme, dimensions)), termsOf(scheme.order - 1, dimensions), frameWidth(dimensions)];
    const countOf = (cell: number): number => start[cell + 1] - start[cell];

    const [catalogue, blocks, totals]: [Catalogue<Block>, Block[], Record<"entries" | "faces" | "links" | "members", number>] = [new Catalogue(), [], { entries: 0, faces: 0, links: 0, members: 0 }];
    const blockOf = (matrices: Matrix[], parts: number, rows: number): Block =>
      catalogue.find(matrices.map(({ id }) => id), (id) => {
        blocks[id] = { matrices, parts, rows, columns: Math.max(...matrices.map(({ entries }) => entries.length)) / (parts * rows), start: totals.entries };
        totals.entries += parts * rows * blocks[id].columns;
        return blocks[id];
      });
    const batches = batchesOf(cells, countOf, lanes).map((plans) => {
      const [faces, firstFace, firstLink] = [countOf(plans[0].cell), totals.faces, totals.links];
      const fits = plans[0].stencils.map((_, stencil) => blockOf(plans.map(({ stencils }) => stencils[stencil].fit), 1, terms));
      totals.faces += faces;
      totals.links += fits.reduce((links, { columns }) => links + columns, 1 + faces);
      totals.members = Math.max(totals.members, ...fits.map(({ columns }) => columns));
      return { plans, faces, firstFace, firstLink, fits, basis: blockOf(plans.map(({ basis }) => basis), faces, points) };
    });
    [this.cells, this.batches] = [cells.length, batches.length];
    this.matrixBytes = totals.entries * lanes * engine.bytesPerCell;
    allOrNone(engine.ranks, () => ensureRoomFor(engine, whole, scheme, this.matrixBytes + lanes * (4 * totals.links + engine.bytesPerCell * totals.faces * (points * fields + width))));

    const [matrices, values, frames] = [totals.entries, totals.faces * points * fields, totals.faces * width].map((vectors) => workspace.cells(vectors * lanes));
    const [frozen, mostFaces] = [WenoScratch.Differences + totals.members * Conserved.Size, batches.reduce((most, { faces }) => Math.max(most, faces), 0)];
    const [table, links, scratch] = [workspace.words(batches.length * BatchSlot.Size), workspace.words(totals.links * lanes), workspace.scratch((frozen + mostFaces * FrozenSlot.Size) * lanes)];
    const [{ reals, words }, addressOf] = [engine, (index: number, vectors: number): number => ((index + vectors * lanes) * unit) | 0];
    for (const block of blocks) pack(reals, matrices, block);
    [this.values, this.firstValues] = [values, new Int32Array(space.grid.cells)];
    batches.forEach(({ plans, faces, firstFace, firstLink, fits, basis }, batch) => {
      const head = [faces, fits.length, firstLink * lanes, addressOf(values, firstFace * points * fields), addressOf(frames, firstFace * width), addressOf(matrices, basis.start)];
      words.set([...head, ...fits.flatMap((fit) => [fit.columns, addressOf(matrices, fit.start)])], table.index + batch * BatchSlot.Size);
      plans.forEach(({ cell, stencils }, lane) => {
        let next = links.index + firstLink * lanes + lane;
        const link = (other: number): void => {
          words[next] = siteOf[other] * unit;
          next += lanes;
        };
        link(cell);
        for (let face = 0; face < faces; face++) {
          const own = start[cell] + face;
          link(twin[own] < 0 ? cell : elementOf[twin[own]]);
          faceFrame(whole, background, own).forEach((value, slot) => (reals[frames + ((firstFace + face) * width + slot) * lanes + lane] = value));
        }
        stencils.forEach(({ members }, stencil) => {
          for (let k = 0; k < fits[stencil].columns; k++) link(k < members.length ? members[k] : cell);
        });
        this.firstValues[siteOf[cell]] = firstFace * points * fields * lanes + lane;
      });
    });
    this.record = recordOf(workspace, WenoSlot.Size, {
      [WenoSlot.Batches]: table.address,
      [WenoSlot.Links]: links.address,
      [WenoSlot.Terms]: terms,
      [WenoSlot.Points]: points,
      [WenoSlot.FieldStep]: space.layout.size * unit,
      [WenoSlot.Characteristic]: Number(scheme.reconstruction === "characteristic"),
      [WenoSlot.Frozen]: frozen,
      [WenoSlot.Scratch]: scratch.address,
      [WenoSlot.ScratchSize]: scratch.size,
    });
    this.task = engine.task("reconstructWeno", batches.length, cells.length * terms * TERM_COST);
  }

  /** Where the states on one of a site's faces start among the values. Points, and fields within them, are a vector apart. */
  valuesOn(site: number, face: number): number {
    return this.firstValues[site] + face * this.points * this.fields * this.space.engine.lanes;
  }

  /** `state` is a block of the conserved fields. */
  run(state: readonly Field[]): void {
    this.task(this.record, this.fields, state[0].address, this.scheme.epsilon, this.scheme.centralWeight);
  }
}
