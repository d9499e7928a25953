// One rank's share of the control volumes: a stretch of a space-filling curve, and some rings round that.
import type { Ranks } from "../../runtime/ranks.js";
import { ownersAlongCurve } from "../mesh/owners.js";
import { SiteShare, dealt } from "../mesh/site-share.js";
import { ElementMesh } from "./element-mesh.js";

export interface VolumesPart {
  readonly mesh: ElementMesh;
  /** The faces between its sites, by their numbers in the whole and in that order, so that sums keep their bits. */
  readonly faces: Int32Array;
  /** Their ends among its sites. */
  readonly ends: Int32Array;
}

/** `rings` is the number of faces across which a result reaches, from one exchange to the next. Columns of `height` sites stay whole. */
export function volumesPartFor(mesh: ElementMesh, ranks: Ranks | undefined, rings: number, height: number = 1): VolumesPart {
  const [{ ends, faces }, { cells, centring }] = [mesh.volumes(), mesh];
  const all = new Int32Array(faces);
  for (let face = 0; face < faces; face++) all[face] = face;
  if (!ranks) return { mesh, faces: all, ends };
  const { order: curve, owners: alone } = ownersAlongCurve(mesh, ranks);
  const [bottoms, bottomOf] = [curve.filter((site) => site % height === 0), (site: number): number => site - (site % height)];
  const order = curve.map((_, place) => bottoms[Math.floor(place / height)] + (place % height));
  const owners = alone.slice();
  order.forEach((site, place) => (owners[site] = alone[curve[bottomOf(place)]]));
  const marks = new Uint8Array(cells).map((_, site) => Number(owners[site] === ranks.rank));
  for (let ring = 0; ring < rings; ring++) {
    const before = marks.slice();
    for (let end = 0; end < ends.length; end++) marks[ends[end]] |= before[ends[end ^ 1]];
  }
  marks.forEach((mark, site) => (marks[bottomOf(site)] |= mark));
  marks.forEach((_, site) => (marks[site] = marks[bottomOf(site)]));
  const share = new SiteShare(ranks, cells, dealt(order.filter((site) => marks[site]), ranks.size, (site) => owners[site]));
  const [siteOf, held] = [share.sitesByNumber(), all.filter((face) => marks[ends[2 * face]] & marks[ends[2 * face + 1]])];
  return { mesh: new ElementMesh(mesh.primary, centring, { whole: mesh, share }), faces: held, ends: new Int32Array(2 * held.length).map((_, end) => siteOf[ends[2 * held[end >> 1] + (end & 1)]]) };
}

/** The elements of `ground` under this rank's columns, in their order. */
export function groundUnder({ part }: ElementMesh, ground: ElementMesh): ElementMesh {
  if (!part) return ground;
  const { ranks, numbers, own, borrowed, total } = part.share;
  const height = total / ground.cells;
  const byOwner = borrowed.with(ranks.rank, [0, own]).map(([begin, end]) => numbers.subarray(begin, end).filter((site) => site % height === 0).map((site) => site / height));
  return new ElementMesh(ground.primary, ground.centring, { whole: ground, share: new SiteShare(ranks, ground.cells, byOwner) });
}
