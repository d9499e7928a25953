// One rank's share of a mesh. It owns a run of the cells, edges and vertices, which on a renumbered mesh is a stretch of
// a space-filling curve. It also computes some rings round those, so that one exchange serves a whole stage.
import { SEGMENT } from "../../../assembly/records.js";
import { invalidOption } from "../../base/errors.js";
import { counted } from "../../base/text.js";
import type { Ranks } from "../../runtime/ranks.js";
import { cutsOf } from "../part.js";
import type { Location, Mesh } from "./mesh.js";

/** Sites are computed and exchanged this many at a time. */
const CHUNK = 32;

export type Run = readonly [begin: number, end: number];

/** Of one kind of site. Sites keep the numbers that they have in the whole mesh. */
export interface SiteShare {
  readonly ranks: Ranks;
  /** Each rank's own, which are whole segments. */
  readonly owned: readonly Run[];
  /** This rank's own, and the rings round them. */
  readonly computed: readonly Run[];
  /** What each other rank computes and this one owns, and the reverse. */
  readonly sent: readonly (readonly Run[])[];
  readonly received: readonly (readonly Run[])[];
}

export type MeshPart = Readonly<Record<Location, SiteShare>>;

/** The marked chunks within a run, as runs of sites. */
function runsOf(marks: Uint8Array, [begin, end]: Run): Run[] {
  const runs: [number, number][] = [];
  for (let site = begin; site < end; site += CHUNK) {
    if (!marks[site / CHUNK]) continue;
    if (runs.at(-1)?.[1] !== site) runs.push([site, site]);
    runs[runs.length - 1][1] = Math.min(end, site + CHUNK);
  }
  return runs;
}

/** `rings` is how many layers of cells that share a vertex a result depends on, from one exchange to the next. */
export function meshPartFor(mesh: Mesh, ranks: Ranks | undefined, rings: number): MeshPart | undefined {
  if (!ranks) return undefined;
  const { topology: { cellOf, edgeOf, corners }, cells, edges, vertices } = mesh;
  const most = Math.ceil(cells / SEGMENT);
  if (ranks.size > most) throw invalidOption("ranks", `This mesh cannot be cut into ${ranks.size} parts: it has ${cells} cells, and a rank needs ${SEGMENT}. Use at most ${counted(most, "rank")}.`);
  const cuts = cutsOf(most, ranks.size, 1);
  const kinds = ([[cells, cellOf], [edges, edgeOf], [vertices, corners]] as const).map(([count, ofSide]) => {
    const starts = cuts.map((cut) => (cut === most ? count : Math.min(SEGMENT * Math.floor(count / SEGMENT), SEGMENT * Math.round((cut * count) / cells))));
    return { count, ofSide, owned: starts.slice(1).map((end, rank): Run => [starts[rank], end]) };
  });
  const [near, touched] = [new Uint8Array(cells), new Uint8Array(vertices)];
  for (const { ofSide, owned: { [ranks.rank]: [begin, end] } } of kinds) ofSide.forEach((site, side) => (near[cellOf[side]] |= Number(site >= begin && site < end)));
  for (let ring = 0; ring < rings; ring++) {
    corners.forEach((vertex, side) => (touched[vertex] |= near[cellOf[side]]));
    corners.forEach((vertex, side) => (near[cellOf[side]] |= touched[vertex]));
  }
  const [cell, edge, vertex] = kinds.map(({ count, ofSide, owned }): SiteShare => {
    const marks = new Uint8Array(Math.ceil(count / CHUNK));
    ofSide.forEach((site, side) => (marks[Math.floor(site / CHUNK)] |= near[cellOf[side]]));
    const all = new Uint8Array(ranks.size * marks.length);
    ranks.gather(marks, all);
    const others = (runs: (rank: number) => Run[]): Run[][] => owned.map((_, rank) => (rank === ranks.rank ? [] : runs(rank)));
    return { ranks, owned, computed: runsOf(marks, [0, count]), sent: others((rank) => runsOf(all.subarray(rank * marks.length), owned[ranks.rank])), received: others((rank) => runsOf(marks, owned[rank])) };
  });
  return { cell, edge, vertex };
}
