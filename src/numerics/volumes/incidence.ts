import { GROUP } from "../../../assembly/mesh/records.js";
import type { SiteSpace } from "../../grid/mesh/site-space.js";

/** Tables with some entries for each site, in rows that are as wide as the longest in their group. */
export class Incidence {
  /** The address of the summed widths. */
  readonly starts: number;
  readonly counts: Int32Array;
  private readonly widths: Int32Array;
  /** For each entry: its site, and where it lies in a table of single numbers. */
  private readonly places: Int32Array;

  /** `siteOf` has the site of each entry, in the order in which that site's kernel meets them, or -1 to leave one out. */
  constructor(
    private readonly space: SiteSpace,
    siteOf: Int32Array,
  ) {
    const [{ grid: { cells }, engine: { lanes } }, groups] = [space, Math.ceil(space.grid.cells / GROUP)];
    const [counts, widths, met] = [(this.counts = new Int32Array(cells)), (this.widths = new Int32Array(groups + 1)), new Int32Array(cells)];
    for (const site of siteOf) if (site >= 0) counts[site]++;
    for (let group = 0; group < groups; group++) widths[group + 1] = widths[group] + Math.max(...counts.subarray(group * GROUP, (group + 1) * GROUP));
    this.places = siteOf.map((site) => (site < 0 ? -1 : this.rowOf(site) + met[site]++ * lanes));
    const { address, index } = space.workspace.words(groups + 1);
    space.engine.words.set(widths, index);
    this.starts = address;
  }

  /** The address of a table with a link for each entry. Padding links to the site itself, or to 0 if `toFaces`. */
  links(link: (entry: number) => number, toFaces: boolean): number {
    const { widths, space: { workspace, engine, grid: { cells } } } = this;
    const { address, index } = workspace.words(this.size);
    const { words, cell, lanes } = engine;
    for (let site = 0; !toFaces && site < cells; site++) {
      const group = Math.floor(site / GROUP);
      for (let k = 0; k < widths[group + 1] - widths[group]; k++) words[index + this.rowOf(site) + k * lanes] = site * cell;
    }
    this.places.forEach((place, entry) => place >= 0 && (words[index + place] = link(entry) * cell));
    return address;
  }

  /** The address of a table with `width` reals for each entry, and zeros for padding. */
  weights(width: number, weightsOf: (entry: number) => ArrayLike<number>): number {
    const { workspace, engine } = this.space;
    const index = workspace.cells(this.size * width);
    const { reals, cell, lanes } = engine;
    this.places.forEach((place, entry) => {
      if (place < 0) return;
      const [lane, weights] = [place % lanes, weightsOf(entry)];
      for (let k = 0; k < width; k++) reals[index + (place - lane) * width + k * lanes + lane] = weights[k];
    });
    return (index * cell) | 0;
  }

  private get size(): number {
    return GROUP * Math.max(1, this.widths[this.widths.length - 1]);
  }

  private rowOf(site: number): number {
    const [{ widths }, group, lane] = [this, Math.floor(site / GROUP), site % this.space.engine.lanes];
    return GROUP * widths[group] + ((site % GROUP) - lane) * (widths[group + 1] - widths[group]) + lane;
  }
}
