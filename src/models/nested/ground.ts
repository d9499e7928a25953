// The terrain under each domain. Every rank holds all of it.
import { HALO } from "../../../assembly/records.js";
import { extremes, product, unflatten } from "../../base/arrays.js";
import { FoehnError, invalidOption } from "../../base/errors.js";
import { formatNumber } from "../../base/text.js";
import { checkArray } from "../../base/validate.js";
import { imageOf } from "../../grid/boundary.js";
import { readWhole } from "../../grid/field-reader.js";
import { StructuredGrid } from "../../grid/structured.js";
import { nameFinder } from "../../numerics/formula/expression.js";
import { Scope } from "../../numerics/formula/scope.js";
import { byRules, coarsenField } from "../../numerics/nesting/interpolation.js";
import { refiningCells } from "../../numerics/nesting/rules.js";
import { facesOf } from "./grid.js";
import type { NestedOptions } from "./options.js";
import { type Site, type Tie, feedsBack } from "./sites.js";

export class Ground {
  /** Above the bottom of the outer grid, over the domain's columns and those beyond its open sides. */
  private readonly heights: Float64Array;
  /** By horizontal axis: the first of those columns, and their number. */
  private readonly first: readonly number[];
  private readonly counts: readonly number[];

  constructor(
    private readonly site: Site,
    parent: Ground | undefined,
    { terrain, define }: NestedOptions,
  ) {
    const { grid: { axes, boundary }, outer, origin, scale } = site;
    const beyond = (axis: number, high: number): number =>
      boundary[axis][high] === "open" ? Math.min(HALO, high ? outer.shape[axis] * scale[axis] - origin[axis] - axes[axis].cells : origin[axis]) : 0;
    const wide = axes.map((each, axis) => (axis === 0 ? each : { ...each, first: each.first - beyond(axis, 0) * each.spacing, cells: each.cells + beyond(axis, 0) + beyond(axis, 1) }));
    [this.first, this.counts] = [wide.slice(1).map((_, k) => -beyond(k + 1, 0)), wide.slice(1).map(({ cells }) => cells)];
    const [bottom, lid] = facesOf(outer.axes[0]);
    let heights: ArrayLike<number>;
    if (terrain === undefined) heights = new Float64Array(product(this.counts)).fill(bottom);
    else if (typeof terrain === "function") heights = terrain(new StructuredGrid(wide, boundary));
    else if (typeof terrain === "object") heights = parent ? this.interpolated(parent).map((height) => bottom + height) : readWhole("terrain", terrain);
    else {
      const scope = new Scope(new StructuredGrid(wide.slice(1), boundary.slice(1)), define);
      const expression = scope.expression("terrain", terrain);
      if (nameFinder()(expression).has("t")) throw invalidOption("terrain", "The terrain of the nested model cannot move, so it must not use t.");
      heights = scope.finiteSample("terrain", expression);
    }
    checkArray("terrain", heights, this.counts, Number.MAX_VALUE);
    const [, highest] = extremes(heights);
    if (highest >= lid) throw new FoehnError("invalid-array", { highest, lid }, `The terrain reaches ${formatNumber(highest)} m, and the lid is at ${formatNumber(lid)} m. Raise the lid.`);
    this.heights = Float64Array.from(heights, (height) => height - bottom);
  }

  get range(): [number, number] {
    return extremes(this.heights);
  }

  /** Over a column of the domain or a ghost. A slice has only row 0. */
  at(row: number, column: number): number {
    const last = this.counts.length - 1;
    return this.heights[(last > 0 ? this.placeOf(0, row) * this.counts[1] : 0) + this.placeOf(last, column)];
  }

  /** Where a nest feeds back, the ground must be the mean of its own, or the cells' volumes would disagree. */
  adopt(nest: Ground): void {
    const { box, ratio } = nest.site.tie as Tie;
    const [shape, fine] = [box.slice(1).map(([first, end]) => end - first), nest.site.grid.shape.slice(1)];
    coarsenField(nest.over(fine.map(() => 0), fine), { shape, ratio: ratio.slice(1) }).forEach((height, flat) => {
      this.heights[unflatten(flat, shape).reduce((at, index, k) => at * this.counts[k] + this.placeOf(k, box[k + 1][0] + index), 0)] = height;
    });
  }

  private over(first: readonly number[], counts: readonly number[]): Float64Array {
    const last = counts.length - 1;
    return new Float64Array(product(counts)).map((_, flat) => this.at(first[0] + Math.floor(flat / counts[last]), first[last] + (flat % counts[last])));
  }

  private interpolated(parent: Ground): Float64Array {
    const { box, ratio } = this.site.tie as Tie;
    const shape = parent.site.grid.shape.slice(1).map((cells) => cells + 2 * HALO);
    const rules = this.first.map((first, k) => (index: number) => refiningCells(ratio[k + 1])(index + first + (box[k + 1][0] + HALO) * ratio[k + 1]));
    return byRules(parent.over(shape.map(() => -HALO), shape), shape, this.counts, rules);
  }

  private placeOf(k: number, index: number): number {
    const [{ shape, boundary }, place] = [this.site.grid, index - this.first[k]];
    if (place >= 0 && place < this.counts[k]) return place;
    if (boundary[k + 1][Number(index >= 0)] === "open") return index < 0 ? 0 : this.counts[k] - 1;
    return imageOf(index, shape[k + 1], boundary[k + 1], "scalar").index - this.first[k];
  }
}

export function groundsOf(sites: readonly Site[], options: NestedOptions): Map<Site | undefined, Ground> {
  const grounds = new Map<Site | undefined, Ground>();
  for (const site of sites) grounds.set(site, new Ground(site, grounds.get(site.tie?.parent), options));
  for (const site of sites.toReversed()) if (site.tie && feedsBack(site.tie)) grounds.get(site.tie.parent)?.adopt(grounds.get(site) as Ground);
  return grounds;
}
