// Implicit vertical advection and diffusion on layers of prisms or hexahedra (Ahmad et al. 2006, §4).
import { GROUP } from "../../../assembly/mesh/records.js";
import { StackSlot } from "../../../assembly/volumes/records.js";
import { type SparseKernel, recordOf } from "../../grid/mesh/site-space.js";
import { Sites } from "../../grid/mesh/sites.js";
import { Sparse } from "../../grid/mesh/sparse.js";
import { dot, plus, vectorAt } from "../../grid/mesh/vectors.js";
import type { Field } from "../../grid/space.js";
import type { Task } from "../../runtime/engine.js";
import type { Carried, Masses, VolumeAdvection } from "./advection.js";

/** The explicit step takes vertical flow until this share of a site leaves it, which is safe on triangles. */
const MOST_EXPLICIT = 0.5;

/** Takes the place of an advection's `prepare` and `advect`. */
export class VolumeColumns {
  /** The horizontal Courant numbers, or all of them if the vertical flow is explicit. */
  readonly courants: Field;
  /** The owner fills these for each step: the mass that diffusion swaps across each site's top, and the mass whose tracer each site loses. */
  readonly exchanges: Field;
  readonly sinks: Field;
  /** From a field on faces to that on each site's top, which is 0 for the highest. */
  readonly toTops: SparseKernel;
  /** The top of each site, or -1. */
  private readonly tops: Int32Array;
  private readonly toFaces: SparseKernel;
  private readonly upward: Field;
  private readonly implicit: Field;
  private readonly solved: Field;
  private readonly explicitMasses: Masses;
  private readonly record: number;
  private readonly run: { readonly [Name in "shareVertical" | "splitVertical" | "countColumnLosses" | "solveColumns"]: Task<Name> };

  /** Each column has `height` sites. */
  constructor(
    private readonly advection: VolumeAdvection,
    height: number,
    private readonly masses: Masses,
    private readonly splitsFlow: boolean,
  ) {
    const { sites, faces, part: { ends }, sites: { workspace, grid: { cells, surface } } } = advection.tables;
    const tops = (this.tops = new Int32Array(cells).fill(-1));
    for (let face = 0; face < faces.grid.cells; face++) if (ends[2 * face + 1] === ends[2 * face] + 1 && ends[2 * face + 1] % height > 0) tops[ends[2 * face]] = face;
    this.toTops = sites.kernelOf(new Sparse(cells, (site, add) => add(Math.max(0, tops[site]), Number(tops[site] >= 0))));
    this.toFaces = faces.kernelOf(new Sparse(faces.grid.cells, (face, add) => add(ends[2 * face], Number(tops[ends[2 * face]] === face))));
    [this.exchanges, this.sinks, this.upward, this.implicit, this.solved, this.courants] = [sites.field(), sites.field(), sites.field(), sites.field(), sites.field(), splitsFlow ? sites.field() : advection.courants];
    this.explicitMasses = { before: masses.before, after: splitsFlow ? sites.field() : masses.after };
    const [columns, scratch] = [sites.beside(new Sites(surface, new Float64Array((3 * cells) / height), "column")), workspace.scratch(2 * GROUP * height)];
    this.record = recordOf(workspace, StackSlot.Size, {
      ...{ [StackSlot.Height]: height, [StackSlot.Bottoms]: columns.links(1, (column, row) => (row[0] = column * height)), [StackSlot.Scratch]: scratch.address, [StackSlot.ScratchSize]: scratch.size },
      ...{ [StackSlot.Upward]: this.upward.address, [StackSlot.Share]: sites.field().address, [StackSlot.Implicit]: this.implicit.address },
      ...{ [StackSlot.Midway]: this.explicitMasses.after.address, [StackSlot.Exchange]: this.exchanges.address, [StackSlot.Sink]: this.sinks.address },
    });
    this.run = { shareVertical: sites.task("shareVertical", 1 / 8), splitVertical: sites.task("splitVertical", 1 / 8), countColumnLosses: sites.task("countColumnLosses", 1 / 8), solveColumns: columns.task("solveColumns", height / 3) };
  }

  /** For each face within a column: its area as seen from above, over the rise from the site below to that above. */
  conductances(): Float64Array {
    const { faces, part: { mesh, mesh: { surface }, faces: numbers } } = this.advection.tables;
    const [{ areas }, values] = [mesh.volumes(), new Float64Array(numbers.length)];
    this.tops.forEach((face, site) => {
      if (face < 0) return;
      const up = surface.up(faces.grid.at(face));
      values[face] = dot(vectorAt(areas, numbers[face]), up) / (surface.scale * dot(plus(mesh.at(site + 1), mesh.at(site), -1), up));
    });
    return values;
  }

  /** It takes the implicit part out of the advection's flow. */
  prepare(): number {
    const { advection, advection: { flow, tables: { sites } }, masses, run, record } = this;
    if (!this.splitsFlow) return advection.prepare(masses);
    advection.measure(masses.before, this.courants);
    this.toTops(this.upward, flow);
    run.shareVertical(advection.record, record, this.courants.address, MOST_EXPLICIT);
    run.splitVertical(advection.record, record, masses.before.address, masses.after.address);
    this.toFaces(flow, this.implicit, -1, flow);
    advection.prepare(this.explicitMasses);
    return sites.largest(this.courants);
  }

  advect(carried: Carried, back: number): void {
    const [{ advection, run, record, solved, masses: { after } }, { field, left }] = [this, carried];
    advection.advect(carried, back);
    run.solveColumns(advection.record, record, solved.address, field.address, after.address);
    field.swap(solved);
    run.countColumnLosses(advection.record, record, left.address, field.address, after.address);
  }
}
