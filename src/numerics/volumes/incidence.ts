import { GROUP } from "../../../assembly/mesh/records.js";
import type { SiteSpace } from "../../grid/mesh/site-space.js";

/** Tables with some entries for each site, in rows that are as wide as the longest in their group. */
export class Incidence {
  /** The address of the summed widths. */
  readonly starts: number;
  readonly counts: Int32Array;
  private readonly widths: Int32Array;
  /** For each site: where its first entry lies. */
  private readonly rows: Int32Array;
  /** For each entry: where it lies in a table of single numbers. */
  private readonly places: Int32Array;

  /** `siteOf` has the site of each entry, in the order in which that site's kernel meets them, or -1 to leave one out. */
  constructor(
    private readonly space: SiteSpace,
    siteOf: Int32Array,
  ) {
    const [{ grid: { cells }, engine: { lanes } }, groups] = [space, Math.ceil(space.grid.cells / GROUP)];
    const [counts, widths, met] = [(this.counts = new Int32Array(cells)), (this.widths = new Int32Array(groups + 1)), new Int32Array(cells)];
    for (let entry = 0; entry < siteOf.length; entry++) if (siteOf[entry] >= 0) counts[siteOf[entry]]++;
    for (let group = 0; group < groups; group++) {
      let width = 0;
      for (let site = group * GROUP; site < Math.min(cells, (group + 1) * GROUP); site++) width = Math.max(width, counts[site]);
      widths[group + 1] = widths[group] + width;
      // From here on `met` has where a site's next entry goes.
      for (let k = 0; k < GROUP && group * GROUP + k < cells; k++) met[group * GROUP + k] = GROUP * widths[group] + (k - (k % lanes)) * width + (k % lanes);
    }
    this.rows = met.slice();
    const places = (this.places = new Int32Array(siteOf.length));
    for (let entry = 0; entry < siteOf.length; entry++) places[entry] = siteOf[entry] < 0 ? -1 : (met[siteOf[entry]] += lanes) - lanes;
    const { address, index } = space.workspace.words(groups + 1);
    space.engine.words.set(widths, index);
    this.starts = address;
  }

  /** The address of a table with a link for each entry. Padding links to the site itself, or to 0 if `toFaces`. */
  links(link: (entry: number) => number, toFaces: boolean): number {
    const { widths, rows, places, counts, space: { workspace, engine, grid: { cells } } } = this;
    const { address, index } = workspace.words(this.size);
    const { words, cell, lanes } = engine;
    for (let site = 0; !toFaces && site < cells; site++) {
      const group = Math.floor(site / GROUP);
      for (let k = counts[site]; k < widths[group + 1] - widths[group]; k++) words[index + rows[site] + k * lanes] = site * cell;
    }
    for (let entry = 0; entry < places.length; entry++) if (places[entry] >= 0) words[index + places[entry]] = link(entry) * cell;
    return address;
  }

  /** The address of a table with `width` reals for each entry, and zeros for padding. */
  weights(width: number, weightsOf: (entry: number) => ArrayLike<number>): number {
    const { places, space: { workspace, engine } } = this;
    const index = workspace.cells(this.size * width);
    const { reals, cell, lanes } = engine;
    for (let entry = 0; entry < places.length; entry++) {
      if (places[entry] < 0) continue;
      const lane = places[entry] & (lanes - 1), weights = weightsOf(entry);
      for (let k = 0, at = index + (places[entry] - lane) * width + lane; k < width; k++, at += lanes) reals[at] = weights[k];
    }
    return (index * cell) | 0;
  }

  private get size(): number {
    return GROUP * Math.max(1, this.widths[this.widths.length - 1]);
  }
}
