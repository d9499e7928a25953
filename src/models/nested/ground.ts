// The terrain under each domain. The ranks make it in even shares of rows, and each then keeps the rows under its own cells.
import { HALO } from "../../../assembly/records.js";
import { gathered } from "../../base/arrays.js";
import { FoehnError, invalidOption } from "../../base/errors.js";
import { formatNumber } from "../../base/text.js";
import { imageOf } from "../../grid/boundary.js";
import { checkedPart, indexRange } from "../../grid/field-reader.js";
import { evenShare, planOf } from "../../grid/part.js";
import { SharedMap } from "../../grid/shared-map.js";
import { SharedRows } from "../../grid/shared-rows.js";
import { StructuredGrid } from "../../grid/structured.js";
import { nameFinder } from "../../numerics/formula/expression.js";
import { Scope } from "../../numerics/formula/scope.js";
import { byRules, coarsenField } from "../../numerics/nesting/interpolation.js";
import { refiningCells } from "../../numerics/nesting/rules.js";
import { type Ranks, allOrNone } from "../../runtime/ranks.js";
import type { Workspace } from "../../runtime/workspace.js";
import { partOf } from "./frame.js";
import { facesOf } from "./grid.js";
import type { NestedOptions } from "./options.js";
import { type Site, type Tie, feedsBack } from "./sites.js";

/** Above the bottom of the outer grid. */
export interface Ground {
  readonly range: readonly [number, number];
  /** Over one of this rank's columns or ghosts, by its indices in the domain. A slice has only row 0. */
  at(row: number, column: number): number;
}

/** A domain's ground over its columns and those beyond its open sides. A slice is one row, which every rank holds. All ranks must make the same calls. */
class Survey {
  private readonly heights: SharedMap;
  /** By horizontal axis: the first of those columns, and their number. */
  private readonly first: readonly number[];
  private readonly counts: readonly number[];

  constructor(
    private readonly site: Site,
    parent: Survey | undefined,
    { terrain, define }: NestedOptions,
    job: Ranks | undefined,
  ) {
    const { grid: { axes, boundary }, outer, origin, scale } = site;
    const beyond = (axis: number, high: number): number =>
      boundary[axis][high] === "open" ? Math.min(HALO, high ? outer.shape[axis] * scale[axis] - origin[axis] - axes[axis].cells : origin[axis]) : 0;
    const wide = new StructuredGrid(axes.map((each, axis) => (axis === 0 ? each : { ...each, first: each.first - beyond(axis, 0) * each.spacing, cells: each.cells + beyond(axis, 0) + beyond(axis, 1) })), boundary);
    [this.first, this.counts] = [axes.slice(1).map((_, k) => -beyond(k + 1, 0)), wide.shape.slice(1)];
    const [[bottom, lid], ranks] = [facesOf(outer.axes[0]), this.isSlice ? undefined : job];
    const [plan, rows] = [evenShare(planOf(wide), ranks, 0), new SharedRows(ranks, this.isSlice ? 1 : this.counts[0], this.counts.at(-1) as number)];
    let heights: ArrayLike<number>;
    if (terrain === undefined) heights = new Float64Array(plan.cells).fill(bottom);
    else if (typeof terrain === "function") heights = checkedPart("terrain", plan, terrain(wide));
    else if (typeof terrain === "object") heights = parent ? this.interpolated(parent, plan).map((height) => bottom + height) : checkedPart("terrain", plan, terrain);
    else {
      const scope = new Scope(plan, define);
      const expression = scope.expression("terrain", terrain);
      if (nameFinder()(expression).has("t")) throw invalidOption("terrain", "The terrain of the nested model cannot move, so it must not use t.");
      heights = allOrNone(ranks, () => scope.finiteSample("terrain", expression));
    }
    const [, highest] = new SharedMap(rows, Float64Array.from(heights)).extremes();
    if (highest >= lid) throw new FoehnError("invalid-array", { highest, lid }, `The terrain reaches ${formatNumber(highest)} m, and the lid is at ${formatNumber(lid)} m. Raise the lid.`);
    this.heights = new SharedMap(rows, Float64Array.from(heights, (height) => height - bottom));
  }

  /** Where a nest feeds back, the ground must be the mean of its own, or the cells' volumes would disagree. */
  adopt(nest: Survey): void {
    const [{ box, ratio }, { own, rows: { own: [south, north], width } }] = [nest.site.tie as Tie, this.heights];
    const covered = box.slice(1).map(([first, end], k) => (k === 0 && !this.isSlice ? [Math.max(first, south + this.first[0]), Math.min(end, north + this.first[0])] : [first, end]));
    const shape = covered.map(([first, end]) => Math.max(0, end - first));
    const fine = nest.over(covered.map(([first], k) => (first - box[k + 1][0]) * ratio[k + 1]), shape.map((cells, k) => cells * ratio[k + 1]));
    if (fine.length === 0) return;
    const [last, means] = [shape.length - 1, coarsenField(fine, { shape, ratio: ratio.slice(1) })];
    for (let row = 0; row * shape[last] < means.length; row++) {
      const start = (this.isSlice ? 0 : covered[0][0] + row - this.first[0] - south) * width + covered[last][0] - this.first[last];
      own.set(means.subarray(row * shape[last], (row + 1) * shape[last]), start);
    }
  }

  under({ shape, offsets }: StructuredGrid): Ground {
    const [first, counts] = [offsets.slice(1).map((offset) => offset - HALO - 1), shape.slice(1).map((cells) => cells + 2 * (HALO + 1))];
    const [heights, last] = [this.over(first, counts), counts.length - 1];
    return { range: this.heights.extremes(), at: (row, column) => heights[(last > 0 ? (row - first[0]) * counts[1] : 0) + column - first[last]] };
  }

  private get isSlice(): boolean {
    return this.counts.length === 1;
  }

  /** A box of columns, which may reach beyond the sides. */
  private over(first: readonly number[], counts: readonly number[]): Float64Array {
    const places = counts.map((count, k) => [...indexRange(first[k], count)].map((index) => this.placeOf(k, index)));
    const [rows, columns] = this.isSlice ? [[0], places[0]] : places;
    return gathered(this.heights.rowsAt(rows), [rows.map((_, row) => row * this.heights.rows.width), columns]);
  }

  private interpolated(parent: Survey, { shape: counts, offsets }: StructuredGrid): Float64Array {
    const { box, ratio } = this.site.tie as Tie;
    // From the parent's cell under the first column, less a halo.
    const starts = this.first.map((first, k) => first + offsets[k] + box[k + 1][0] * ratio[k + 1]);
    const [corner, shape] = [starts.map((start, k) => Math.floor(start / ratio[k + 1]) - HALO), counts.map((count, k) => Math.ceil(count / ratio[k + 1]) + 2 * HALO + 1)];
    const rules = starts.map((start, k) => (index: number) => refiningCells(ratio[k + 1])(index + start - corner[k] * ratio[k + 1]));
    return byRules(parent.over(corner, shape), shape, counts, rules);
  }

  private placeOf(k: number, index: number): number {
    const [{ shape, boundary }, place] = [this.site.grid, index - this.first[k]];
    if (place >= 0 && place < this.counts[k]) return place;
    if (boundary[k + 1][Number(index >= 0)] === "open") return index < 0 ? 0 : this.counts[k] - 1;
    return imageOf(index, shape[k + 1], boundary[k + 1], "scalar").index - this.first[k];
  }
}

export function groundsOf(workspace: Workspace, sites: readonly Site[], options: NestedOptions): Map<Site, Ground> {
  const surveys = new Map<Site | undefined, Survey>();
  for (const site of sites) surveys.set(site, new Survey(site, surveys.get(site.tie?.parent), options, workspace.engine.ranks));
  for (const site of sites.toReversed()) if (site.tie && feedsBack(site.tie)) surveys.get(site.tie.parent)?.adopt(surveys.get(site) as Survey);
  return new Map(sites.map((site) => [site, (surveys.get(site) as Survey).under(partOf(site, workspace, "wall"))]));
}
