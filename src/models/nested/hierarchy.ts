// Builds the domains and ties them together.
import { Layout } from "../../grid/layout.js";
import { Advection } from "../../numerics/mpdata/advection.js";
import type { Workspace } from "../../runtime/workspace.js";
import { Air } from "./air.js";
import { Benchmark } from "./benchmark.js";
import { Coupling } from "./coupling.js";
import { Domain, workingArrays } from "./domain.js";
import { Frame, partOf } from "./frame.js";
import { facesOf } from "./grid.js";
import { type Ground, groundsOf } from "./ground.js";
import { Link } from "./link.js";
import type { NestedOptions } from "./options.js";
import { scalarNames } from "./scalars.js";
import type { Settings } from "./settings.js";
import { type Plot, type Site, feedsBack } from "./sites.js";
import { Tiles } from "./tiles.js";

export interface Hierarchy {
  /** The outer domain first, and each nest after its parent. */
  readonly domains: readonly Domain[];
  readonly benchmark: Benchmark | undefined;
}

/** Refuses what cannot fit before anything is made. It counts the fields that every run has, so a run may still need a few more. */
function ensureRoom(workspace: Workspace, sites: readonly Site[], settings: Settings): void {
  const { engine } = workspace;
  const cells = sites.reduce((total, site) => {
    const layout = new Layout(partOf(site, workspace, "wall"));
    const axes = layout.dimensions;
    const steady = 4 + axes + (settings.moist ? 3 : 0) + (settings.rain ? 5 : 0);
    const fields = 3 * axes + steady + scalarNames(settings).length + Tiles.fieldsFor(workingArrays(settings, axes), layout, settings.tiles) + (site.hydrostatic ? 2 : 4);
    return total + Advection.cellsNeeded(layout, engine, settings.scheme, fields);
  }, 0);
  const largest = sites.reduce((most, site) => (site.grid.cells > most.grid.cells ? site : most));
  const what = sites.length > 1 ? `A run of ${sites.length} domains with up to` : "A grid of";
  engine.heap.ensureRoom(cells * engine.bytesPerCell, `${what} ${largest.grid.shape.join(" x ")} cells${engine.ranks ? ", on each rank," : ""}`);
}

export function hierarchyOf(workspace: Workspace, { sites, benchmark }: Plot, options: NestedOptions, settings: Settings): Hierarchy {
  ensureRoom(workspace, sites, settings);
  const [grounds, { outer }] = [groundsOf(workspace, sites, options), sites[0]];
  const air = new Air(options, outer, facesOf(outer.axes[0])[0] + Math.min(...[...grounds.values()].map(({ range }) => range[0])));
  const frames = sites.map((site) => new Frame(workspace, site, grounds.get(site) as Ground, air, settings));
  const parents = sites.map(({ tie }) => (tie ? sites.indexOf(tie.parent) : -1));
  const links = sites.map(({ tie }, k) => tie && new Link(frames[parents[k]], frames[k], tie, feedsBack(tie)));
  // From the finest outward, a parent's cells get the mass of those that they cover.
  for (const k of [...sites.keys()].reverse()) {
    const { tie } = sites[k];
    if (!tie || !feedsBack(tie)) continue;
    links[k]?.cellMeans.apply(frames[parents[k]].density, frames[k].density);
    frames[parents[k]].fillWholeHalo(frames[parents[k]].density);
  }
  const domains = frames.map((frame) => new Domain(frame));
  sites.forEach(({ tie }, k) => {
    if (tie) domains[parents[k]].nests.push((domains[k].coupling = new Coupling(domains[parents[k]], domains[k], links[k] as Link, tie)));
  });
  return { domains, benchmark: benchmark && new Benchmark(domains[sites.indexOf(benchmark.site)], domains[sites.indexOf(benchmark.nest)], benchmark.together) };
}
