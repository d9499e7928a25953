import { GROUP } from "../../../assembly/mesh/records.js";
import type { Reduction } from "../../../assembly/records.js";
import { checkArray } from "../../base/validate.js";
import type { Engine, Reals, Task } from "../../runtime/engine.js";
import type { Workspace } from "../../runtime/workspace.js";
import { type Field, Space } from "../space.js";
import { PartFields } from "./part-fields.js";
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
  private readonly shared: PartFields | undefined;

  /** `realsPerSite` foretells the owner's whole need. */
  constructor(workspace: Workspace, sites: On, realsPerSite: number = 0) {
    super(workspace, sites, () => realsPerSite * sites.cells);
    this.padded = Math.ceil(sites.cells / GROUP) * GROUP;
    this.shared = sites.part && new PartFields(this, sites.part.share);
  }

  /** Other sites of the same mesh. */
  beside(sites: Sites): SiteSpace {
    return new SiteSpace(this.workspace, sites);
  }

  task<Name extends keyof Engine["kernels"]>(name: Name, cost: number = STENCIL_COST): Task<Name> {
    return this.engine.task(name, this.padded / GROUP, this.grid.cells * cost);
  }

  override refresh(field: Field): void {
    this.shared?.refresh(field);
  }

  /** Every rank must ask, since the values in its rings come from their owners. */
  override read(field: Field): Reals {
    this.refresh(field);
    return super.read(field);
  }

  /** A rank checks its own sites only, since those near its rim may hold anything. */
  override write(field: Field, name: string, values: ArrayLike<number>): void {
    const { grid, engine: { largestNumber } } = this;
    if (!grid.part) return super.write(field, name, values);
    for (let site = 0; site < grid.part.share.own; site++) if (!(Math.abs(values[site]) <= largestNumber)) checkArray(name, [values[site]], [1], largestNumber, [grid.numberOf(site)]);
    this.writeUnchecked(field, values);
  }

  /** It gives the site's number in the whole mesh. */
  override find(field: Field, test: (value: number) => boolean): number[] | undefined {
    return this.shared ? this.shared.find(field, test) : super.find(field, test);
  }

  override hasFiniteSum(field: Field): boolean {
    return this.shared ? this.shared.hasFiniteSum(field) : super.hasFiniteSum(field);
  }

  override reduce(reduction: Reduction, x: Field, y: Field): number {
    return this.shared ? this.shared.reduce(reduction, x, y) : super.reduce(reduction, x, y);
  }

  override descend(x: Field, dx: Field, r: Field, dr: Field, step: number): number {
    const largest = super.descend(x, dx, r, dr, step);
    // That one counts the rings too.
    return this.shared ? this.largestMagnitude(r) : largest;
  }

  override orthogonalise(x: Field, dx: Field, r: Field, dr: Field, step: number, against: Field): number {
    const product = super.orthogonalise(x, dx, r, dr, step, against);
    return this.shared ? this.dot(r, against) : product;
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
    for (let element = 0; element < this.padded; element++) {
      if (element < this.grid.cells) {
        // For rows so short, `row.fill` takes longer than all the rest.
        for (let slot = 0; slot < width; slot++) row[slot] = 0;
        fill(element, row);
      }
      for (let slot = 0, at = index + this.entry(element, width, 0); slot < width; slot++, at += lanes) memory[at] = row[slot] * factor;
    }
  }
}

/** The address of a record whose words are given by slot. */
export function recordOf(workspace: Workspace, size: number, words: Readonly<Record<number, number | undefined>>): number {
  return workspace.record(Array.from({ length: size }, (_, slot) => words[slot] ?? 0)).address;
}
