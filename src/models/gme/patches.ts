// How the ten diamonds are cut among ranks, and which node each slot of a rank holds (Majewski et al. 2002, §7a).
import { RIM } from "../../../assembly/gme/records.js";
import { invalidOption } from "../../base/errors.js";
import { DIAMONDS, diamondNode } from "../../grid/mesh/diamonds.js";
import { cutsOf } from "../../grid/part.js";

/** Patches are cut at multiples of the widest vector. */
export const LANE_GROUP = 4;

/** The node at (i, j), where the lattice goes on across the edges into the next diamonds. Round a corner it repeats some. */
export function unfolded(n: number, diamond: number, i: number, j: number): number {
  const [south, turned] = [diamond >= 5, (turns: number): number => (diamond + turns) % 5];
  if (i < 0 && j <= n) return unfolded(n, 5 * Number(south) + turned(1), i + j, -i);
  if (j < 0 && i <= n + 1) return unfolded(n, 5 * Number(south) + turned(4), -j, i + j);
  if (i > n) return unfolded(n, south ? diamond - 5 : 5 + turned(4), n - j, 2 * n - i);
  if (j > n) return unfolded(n, south ? turned(1) : diamond + 5, 2 * n - j, n - i);
  return diamondNode(n, diamond, i, j);
}

export interface Row {
  readonly diamond: number;
  readonly j: number;
  /** Of the patch's first own node, and how many it has along a row. */
  readonly i: number;
  readonly nodes: number;
  /** 0 for a row of own nodes, and else 1 or 2. */
  readonly ring: number;
}

/** Each rank has the same patch of every diamond. The first also has the poles, each as a patch of one node. */
export class Patches {
  readonly rows: readonly Row[];
  /** Slots in a row. */
  readonly width: number;
  private readonly alongI: readonly number[];
  private readonly alongJ: readonly number[];

  constructor(
    readonly n: number,
    rank: number,
    size: number,
  ) {
    const fitting = Array.from({ length: n / LANE_GROUP }, (_, k) => k + 1).filter((across) => size % across === 0 && size / across <= n);
    if (fitting.length === 0) throw invalidOption("grid.intervals", `Diamonds of ${n} intervals cannot be cut among ${size} ranks. Take a product of two numbers, one up to ${n / LANE_GROUP} and one up to ${n}.`);
    const across = fitting.reduce((best, each) => (each + size / each < best + size / best ? each : best));
    [this.alongI, this.alongJ] = [cutsOf(n, across, LANE_GROUP), cutsOf(n, size / across, 1)];
    const [[left, right], [first, end]] = [this.alongI.slice(rank % across), this.alongJ.slice(Math.floor(rank / across))];
    const patch = (diamond: number, i: number, nodes: number, j: number, count: number): Row[] =>
      Array.from({ length: count + 2 * RIM }, (_, k) => ({ diamond, i, nodes, j: j + k - RIM, ring: Math.max(0, RIM - k, k - RIM - count + 1) }));
    const poles = rank === 0 ? [0, 5].flatMap((diamond) => patch(diamond, 0, 1, 0, 1)) : [];
    this.rows = [...Array.from({ length: DIAMONDS }, (_, diamond) => patch(diamond, left + 1, right - left, first, end - first)).flat(), ...poles];
    this.width = right - left + 2 * RIM;
  }

  /** 0 for an own node. */
  ringOf(slot: number): number {
    const [{ ring, nodes }, place] = [this.rows[Math.floor(slot / this.width)], slot % this.width];
    return Math.max(ring, RIM - place, place - RIM - nodes + 1);
  }

  /** For each slot up to a ring, and -1 beyond. */
  numbers(rings: number): Int32Array {
    return new Int32Array(this.rows.length * this.width).map((_, slot) => {
      const { diamond, i, j } = this.rows[Math.floor(slot / this.width)];
      return this.ringOf(slot) > rings ? -1 : unfolded(this.n, diamond, i + (slot % this.width) - RIM, j);
    });
  }

  ownerOf(node: number): number {
    if (node < 2) return 0;
    const { n, alongI, alongJ } = this;
    const [i, j] = [(node - 2) % n, Math.floor((node - 2) / n) % n];
    return alongI.findLastIndex((cut) => cut <= i) + (alongI.length - 1) * alongJ.findLastIndex((cut) => cut <= j);
  }
}
