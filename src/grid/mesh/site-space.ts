import { GROUP } from "../../../assembly/mesh/records.js";
import type { Engine, Reals, Task } from "../../runtime/engine.js";
import type { Message } from "../../runtime/ranks.js";
import type { Workspace } from "../../runtime/workspace.js";
import { type Field, Space } from "../space.js";
import type { Location } from "./mesh.js";
import type { MeshPart, Run } from "./mesh-part.js";
import type { Sites } from "./sites.js";
import type { Sparse } from "./sparse.js";

/** Fills the row of one element, which starts as zeros. */
type RowFiller = (element: number, row: Float64Array) => void;

/** out = factor A x, plus `base` if there is one. `out` must not be `x`. */
export type SparseKernel = (out: Field, x: Field, factor?: number, base?: Field) => void;

/** A kernel that walks round each element costs about this share of an MPDATA step. */
const STENCIL_COST = 1;

/** The cells, edges or vertices of a mesh in a workspace, with the tables that kernels on them read. */
export class SiteSpace<On extends Sites = Sites> extends Space<On> {
  /** The last group is filled with copies of the last element, whose results fall in the halo. */
  private readonly padded: number;
  /** For each other rank that has any: the sites that go to it and that come from it, and where they are packed. */
  private readonly routes: readonly (readonly { rank: number; runs: readonly Run[]; start: number; length: number }[])[];

  /** `realsPerSite` foretells the owner's whole need. With `part`, ranks share the work. */
  constructor(
    workspace: Workspace,
    sites: On,
    realsPerSite: number = 0,
    private readonly part?: MeshPart,
  ) {
    super(workspace, sites, () => realsPerSite * sites.cells, part?.[sites.noun as Location]);
    this.padded = Math.ceil(sites.cells / GROUP) * GROUP;
    this.routes = [this.share?.sent ?? [], this.share?.received ?? []].map((byRank) =>
      byRank.flatMap((runs, rank) => {
        const length = runs.reduce((sum, [begin, end]) => sum + end - begin, 0);
        return length > 0 ? { rank, runs, length, start: workspace.cells(length) } : [];
      }),
    );
  }

  /** Other sites of the same mesh. */
  beside(sites: Sites): SiteSpace {
    return new SiteSpace(this.workspace, sites, 0, this.part);
  }

  task<Name extends keyof Engine["kernels"]>(name: Name, cost: number = STENCIL_COST): Task<Name> {
    const { engine, share } = this;
    return share ? engine.taskOver(name, share.computed.map(([begin, end]) => [begin / GROUP, Math.ceil(end / GROUP)]), GROUP * cost) : engine.task(name, this.padded / GROUP, this.grid.cells * cost);
  }

  override refresh({ index }: Field): void {
    if (!this.ranks) return;
    const [[sent, received], { reals }] = [this.routes, this.engine];
    const messagesOf = (routes: typeof sent): Message[] => routes.map(({ rank, start, length }) => ({ rank, data: reals.subarray(start, start + length) }));
    for (const { runs, start } of sent) runs.reduce((at, [begin, end]) => (reals.copyWithin(at, index + begin, index + end), at + end - begin), start);
    this.ranks.exchange(messagesOf(sent), messagesOf(received));
    for (const { runs, start } of received) runs.reduce((at, [begin, end]) => (reals.copyWithin(index + begin, at, at + end - begin), at + end - begin), start);
  }

  /** Every rank must ask, and gets all of the field from its owners. */
  override read(field: Field): Reals {
    const [values, { share }] = [super.read(field), this];
    const runs = share?.owned.map(([begin, end], rank) => ({ rank, data: values.subarray(begin, end) })) ?? [];
    const others = runs.filter(({ rank }) => rank !== share?.ranks.rank);
    share?.ranks.exchange(others.map(({ rank }) => ({ rank, data: runs[share.ranks.rank].data })), others);
    return values;
  }

  /** A field whose halo is fit to divide by. */
  steadyField(values: ArrayLike<number>): Field {
    return this.fieldOf(values, values[values.length - 1]);
  }

  /** Where an entry of an element's row lies in a table, in cells or words. */
  entry(element: number, width: number, slot: number): number {
    const lane = element % this.engine.lanes;
    return (element - lane) * width + slot * this.engine.lanes + lane;
  }

  /** The address of a new table with `width` reals for each element. */
  weights(width: number, fill?: RowFiller): number {
    const index = this.workspace.cells(this.padded * width);
    if (fill) this.pack(this.engine.reals, index, width, 1, fill);
    return (index * this.engine.cell) | 0;
  }

  /** The address of a new table of links. `fill` gives indices into fields. */
  links(width: number, fill: RowFiller): number {
    const { address, index } = this.workspace.words(this.padded * width);
    this.pack(this.engine.words, index, width, this.engine.cell, fill);
    return address;
  }

  /** The columns of a matrix with a row for each element. A short row repeats its first. */
  linksOf({ start, columns }: Sparse, width: number): number {
    return this.links(width, (element, row) => {
      for (let k = 0; k < width; k++) row[k] = columns[start[element] + (start[element] + k < start[element + 1] ? k : 0)];
    });
  }

  weightsOf({ start, weights }: Sparse, width: number): number {
    return this.weights(width, (element, row) => {
      for (let entry = start[element]; entry < start[element + 1]; entry++) row[entry - start[element]] = weights[entry];
    });
  }

  kernelOf(matrix: Sparse): SparseKernel {
    const { width } = matrix;
    const [links, weights, run] = [this.linksOf(matrix, width), this.weightsOf(matrix, width), this.task("applySparse", width / 6)];
    return (out, x, factor = 1, base): void => run(out.address, x.address, links, weights, width, factor, base ? base.address : 0);
  }

  private pack(memory: Int32Array | Float32Array | Float64Array, index: number, width: number, factor: number, fill: RowFiller): void {
    const [row, { lanes }] = [new Float64Array(width), this.engine];
    const computed = new Uint8Array(this.padded).fill(Number(!this.share));
    for (const [begin, end] of this.share?.computed ?? []) computed.fill(1, begin, Math.ceil(end / GROUP) * GROUP);
    for (let element = 0; element < this.padded; element++) {
      if (element < this.grid.cells) fill(element, row.fill(0));
      // Pages that a rank never writes take no memory.
      if (!computed[element]) continue;
      for (let slot = 0, at = index + this.entry(element, width, 0); slot < width; slot++, at += lanes) memory[at] = row[slot] * factor;
    }
  }
}

/** The address of a record whose words are given by slot. */
export function recordOf(workspace: Workspace, size: number, words: Readonly<Record<number, number | undefined>>): number {
  return workspace.record(Array.from({ length: size }, (_, slot) => words[slot] ?? 0)).address;
}
