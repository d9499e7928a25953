import { SEGMENT } from "../../../assembly/records.js";
import { invalidOption } from "../../base/errors.js";
import { counted } from "../../base/text.js";
import type { Ranks } from "../../runtime/ranks.js";
import { siteCuts } from "./site-share.js";
import type { Sites } from "./sites.js";
import { curveOrder } from "./transform.js";

/** The sites along a space-filling curve, and the rank that has each. */
export function ownersAlongCurve({ cells, points, noun }: Sites, { size }: Ranks): Record<"order" | "owners", Int32Array> {
  const most = Math.ceil(cells / SEGMENT);
  if (size > most) throw invalidOption("ranks", `This mesh cannot be cut into ${size} parts: it has ${counted(cells, noun)}, and a rank needs ${SEGMENT}. Use at most ${counted(most, "rank")}.`);
  const [order, cuts, owners] = [curveOrder(points), siteCuts(cells, size), new Int32Array(cells)];
  for (let rank = 0; rank < size; rank++) for (let place = cuts[rank]; place < cuts[rank + 1]; place++) owners[order[place]] = rank;
  return { order, owners };
}
