// Tridiagonal solves along an axis that ranks cut (Piotrowski et al. 2016, section 3.2). Only the planes at the cuts
// are sent. A solve is two recurrences, one out and one back, and the forms differ in how those pass through the ranks.
import { BLOCK, Factor } from "../../../assembly/records.js";
import { type Cut, cutOf } from "../../grid/part.js";
import type { Field, Space } from "../../grid/space.js";
import type { Task } from "../../runtime/engine.js";
import type { Message, Ranks } from "../../runtime/ranks.js";
import type { LineSolve } from "./options.js";
import { type LineSolver, Tridiagonal, chainsOf, lineFactoriser } from "./tridiagonal.js";
import { WholeLines } from "./whole-lines.js";

/** Of the pipeline: enough to keep its filling short, and not so many that messages are mostly latency. */
const BATCHES_PER_RANK = 4;
const LEAST_BATCH_CELLS = 512;

type Direction = 1 | -1;

/** Columns of the planes that go through the ranks together, `delay` rounds after the first. */
interface Batch {
  readonly from: number;
  readonly to: number;
  readonly outward: Direction;
  readonly delay: number;
  readonly recur: Task<"recurThroughPlanes">;
}

class SharedLines implements LineSolver {
  private readonly part: { readonly ranks: Ranks; readonly shape: readonly number[] };
  private readonly stride: number;
  /** From a plane's first real cell past its last, in whole vectors. */
  private readonly columns: number;
  private readonly cyclic: boolean;
  private readonly batches: readonly Batch[];
  /** By `Factor`. A ring has one more, whose last planes hold the factors of its last unknowns. */
  private readonly factors: readonly Field[];
  /** For last-from-first, out and back: what each cell takes of the value that enters the rank. */
  private readonly responses: readonly Field[];
  /** On the first rank, for the gathered form: every rank's last planes, of a solve and of the two responses. */
  private readonly gathered: readonly number[];
  private readonly sweep: number;
  private readonly addCarried: Task<"addCarried">;
  private readonly closeRings: Task<"closeRings">;

  constructor(
    private readonly space: Space,
    { ranks }: Cut,
    private readonly reach: number,
    form: LineSolve,
  ) {
    const { layout: { strides }, engine, workspace } = space;
    const { shape, cells, whole } = space.grid;
    this.part = { ranks, shape };
    const columns = (this.columns = 4 * Math.ceil((1 + shape.reduce((last, count, axis) => last + (axis > 0 ? (count - 1) * strides[axis] : 0), 0)) / 4));
    [this.stride, this.cyclic] = [strides[0], whole.boundary[0][0] === "periodic"];
    const opposed = form === "opposite-ends" && !this.cyclic;
    const count = opposed ? 2 : form === "pipelined" || form === "opposite-ends" ? Math.max(1, Math.min(BATCHES_PER_RANK * ranks.size, Math.floor(columns / LEAST_BATCH_CELLS))) : 1;
    this.batches = Array.from({ length: count }, (_, k): Batch => {
      const [from, to] = [k, k + 1].map((edge) => 4 * Math.floor((edge * columns) / 4 / count));
      return { from, to, outward: opposed && k > 0 ? -1 : 1, delay: opposed ? 0 : k, recur: engine.task("recurThroughPlanes", Math.ceil((to - from) / BLOCK), cells / count / 4) };
    });
    this.factors = Array.from({ length: this.cyclic ? 5 : 3 }, () => space.field());
    this.responses = form.startsWith("last-from-first") ? [space.field(), space.field()] : [];
    this.gathered = form === "last-from-first-gathered" ? [0, 1, 2].map(() => (ranks.rank === 0 ? workspace.cells(ranks.size * reach * this.stride) : 0)) : [];
    this.sweep = workspace.record([shape[0], reach]).address;
    this.addCarried = engine.task("addCarried", Math.ceil(columns / BLOCK), cells / 8);
    this.closeRings = engine.task("closeRings", Math.ceil(columns / BLOCK), columns);
  }

  /** Each line is factored whole on one rank, as it is in one process. */
  factor(...coefficients: ArrayLike<number>[]): void {
    const { space, space: { grid: { whole: { shape } } }, reach, factors, batches } = this;
    const lines = new WholeLines(space, 0, false);
    const [lower, diagonal, upper] = coefficients.map((values) => lines.collectArray(values));
    const [cells, chains, found] = [shape[0], chainsOf(shape[0], reach, this.cyclic), factors.map(() => new Float64Array(diagonal.length))];
    const [order, count] = [chains.flat(), diagonal.length / cells];
    const [upward, downward] = [lineFactoriser(chains, this.cyclic, lower, diagonal, upper), lineFactoriser(chains, this.cyclic, upper, diagonal, lower)];
    for (let line = 0; line < count; line++) {
      const column = lines.offsetOf(line);
      const { outward } = batches.find(({ to }) => column < to) as Batch;
      const [start, stride] = outward > 0 ? [line, count] : [line + (cells - 1) * count, -count];
      (outward > 0 ? upward : downward)(start, stride, (row, factor, value) => {
        if (row < cells) found[factor][start + order[row] * stride] = value;
        else found[factors.length - 1][start + (row + (factor - 3) * reach) * stride] = value;
      });
    }
    factors.forEach((field, k) => space.writeUnchecked(field, lines.deliverArray(found[k])));
    this.responses.forEach((response, back) => {
      space.fill(response, 0);
      this.recur(batches[0], back ? -1 : 1, response, response, undefined, factors[back ? Factor.Upper : Factor.Lower], 1, 1);
      if (this.gathered.length > 0) this.gather(response, back ? -1 : 1, this.gathered[1 + back]);
    });
  }

  solve(out: Field, factor: number, right: Field): void {
    const { factors } = this;
    const pass = this.responses.length > 0 ? this.lastFromFirst : this.inRounds;
    pass.call(this, 1, out, right, factors[Factor.Pivot], factors[Factor.Lower], factor);
    pass.call(this, -1, out, out, undefined, factors[Factor.Upper], 1);
    if (this.cyclic) this.closeRing(out);
  }

  /** In each round every batch moves on by one rank. */
  private inRounds(way: Direction, out: Field, right: Field, pivots: Field | undefined, links: Field, scale: number): void {
    const { batches, part: { ranks } } = this;
    for (let round = 0; round < ranks.size + batches[batches.length - 1].delay; round++) {
      const [sends, receives]: Message[][] = [[], []];
      batches.forEach((batch, index) => {
        const direction = (way * batch.outward) as Direction;
        const [place, reached] = [this.placeAlong(direction), round - batch.delay];
        if (reached === place) this.recur(batch, direction, out, right, pivots, links, scale, place === 0 ? 0 : undefined);
        if (reached === place && place < ranks.size - 1) sends.push(...this.messages(ranks.rank + direction, this.lastPlanes(out, direction), batch, index % 2));
        if (reached === place - 1 && place > 0) receives.push(...this.messages(ranks.rank - direction, this.entering(out, direction), batch, index % 2));
      });
      ranks.exchange(sends, receives);
    }
  }

  /** All ranks recur from zero at once, and then add their response to what truly enters (eq. 20). */
  private lastFromFirst(direction: Direction, out: Field, right: Field, pivots: Field | undefined, links: Field, scale: number): void {
    const { batches: [all], reach, gathered, part: { ranks, shape: [planes] } } = this;
    const [response, place, entering] = [this.responses[Number(direction < 0)], this.placeAlong(direction), this.entering(out, direction)];
    const finish = (first: number, count: number): void => {
      if (place > 0) this.add(this.planeOf(out, direction, first), this.planeOf(response, direction, first), this.planeOf(out, direction, -reach), count, direction);
    };
    this.recur(all, direction, out, right, pivots, links, scale, 0);
    if (gathered.length > 0) {
      this.gather(out, direction, gathered[0]);
      const order = ranks.rank === 0 ? Array.from({ length: ranks.size }, (_, k) => (direction > 0 ? k : ranks.size - 1 - k)) : [];
      const slot = (table: number, rank: number): number => gathered[table] + rank * reach * this.stride;
      for (const rank of order.slice(1, -1)) this.add(slot(0, rank), slot(direction > 0 ? 1 : 2, rank), slot(0, rank - direction), reach, 1);
      ranks.exchange(order.slice(1).flatMap((rank) => this.messages(rank, slot(0, rank - direction))), place > 0 ? this.messages(0, entering) : []);
      return finish(0, planes);
    }
    if (place > 0) ranks.exchange([], this.messages(ranks.rank - direction, entering));
    if (place === ranks.size - 1) return finish(0, planes);
    finish(planes - reach, reach);
    ranks.exchange(this.messages(ranks.rank + direction, this.lastPlanes(out, direction)), []);
    finish(0, planes - reach);
  }

  /** The ring has been solved as if its last unknowns were 0. The last rank finds them, and all correct for them. */
  private closeRing(out: Field): void {
    const { reach, stride, factors, space: { engine }, part: { ranks, shape: [planes] } } = this;
    const [last, above] = [ranks.size - 1, this.entering(out, -1)];
    const at = (field: Field, plane: number): number => this.address(this.planeOf(field, 1, plane));
    ranks.exchange(ranks.rank === 0 ? this.messages(last, out.index) : [], ranks.rank === last ? this.messages(0, above) : []);
    for (let plane = planes - reach; ranks.rank === last && plane < planes; plane++) {
      this.closeRings(at(out, plane), at(out, plane - reach), at(out, plane + reach), at(factors[factors.length - 1], plane - 2 * reach), reach * stride * engine.cell, this.columns * engine.cell);
    }
    const found = ranks.rank === last ? this.lastPlanes(out, 1) : above;
    ranks.broadcast(engine.reals.subarray(found, found + (reach - 1) * stride + this.columns), last);
    this.add(out.index, factors[Factor.Coupling].index, found, planes - (ranks.rank === last ? reach : 0), 1);
  }

  /** `entering` is put where the rank before would send its last planes. */
  private recur({ from, to, recur }: Batch, direction: Direction, out: Field, right: Field, pivots: Field | undefined, links: Field, scale: number, entering?: number): void {
    const { stride, space: { engine: { reals, cell } } } = this;
    for (let plane = 0, start = this.entering(out, direction); entering !== undefined && plane < this.reach; plane++, start += stride) reals.fill(entering, start + from, start + to);
    const at = (field: Field): number => this.address(this.planeOf(field, direction, 0) + from);
    recur(this.sweep, at(out), at(right), pivots ? at(pivots) : 0, at(links), scale, (to - from) * cell, direction * stride * cell);
  }

  private add(out: number, weights: number, carried: number, planes: number, direction: Direction): void {
    const { cell } = this.space.engine;
    this.addCarried(this.address(out), this.address(weights), this.address(carried), planes, this.reach, this.columns * cell, direction * this.stride * cell);
  }

  private gather(field: Field, direction: Direction, table: number): void {
    const { ranks } = this.part;
    const receives = Array.from({ length: ranks.rank === 0 ? ranks.size : 0 }, (_, rank) => this.messages(rank, table + rank * this.reach * this.stride));
    ranks.exchange(this.messages(0, this.lastPlanes(field, direction)), receives.flat());
  }

  /** The `reach` planes from `start` on: one message, or for a batch one for each plane. */
  private messages(rank: number, start: number, batch?: Batch, tag: number = 0): Message[] {
    const { reach, stride, space: { engine: { reals } } } = this;
    if (!batch || this.batches.length === 1) return [{ rank, data: reals.subarray(start, start + (reach - 1) * stride + this.columns) }];
    return Array.from({ length: reach }, (_, plane) => ({ rank, tag: tag * reach + plane, data: reals.subarray(start + plane * stride + batch.from, start + plane * stride + batch.to) }));
  }

  private placeAlong(direction: Direction): number {
    return direction > 0 ? this.part.ranks.rank : this.part.ranks.size - 1 - this.part.ranks.rank;
  }

  /** The index of a plane, counted from where a recurrence in that direction enters this rank. */
  private planeOf({ index }: Field, direction: Direction, plane: number): number {
    return index + (direction > 0 ? plane : this.part.shape[0] - 1 - plane) * this.stride;
  }

  /** The lower in memory of the ghost planes before a recurrence, and below of its last planes. */
  private entering(field: Field, direction: Direction): number {
    return this.planeOf(field, direction, direction > 0 ? -this.reach : -1);
  }

  private lastPlanes(field: Field, direction: Direction): number {
    return this.planeOf(field, direction, this.part.shape[0] - (direction > 0 ? this.reach : 1));
  }

  private address(index: number): number {
    return (index * this.space.engine.cell) | 0;
  }
}

function transposedLines(lines: WholeLines, reach: number): LineSolver {
  const { own } = lines.allocate();
  const solver = own && new Tridiagonal(own.space, 0, reach);
  return {
    factor(...coefficients): void {
      const [lower, diagonal, upper] = coefficients.map((values) => lines.collectArray(values));
      solver?.factor(lower, diagonal, upper);
    },
    solve: (out, factor, right) => lines.apply(out, right, (whole) => solver?.solve(whole, factor, whole)),
  };
}

/** A solver whose lines may cross ranks. */
export function tridiagonalAlong(space: Space, axis: number, reach: number, form: LineSolve): LineSolver {
  const { grid } = space;
  const cut = cutOf(grid, axis);
  if (!cut) return new Tridiagonal(space, axis, reach);
  // One line has no lanes, steps of 2 go twice round an odd ring, and the second axis has no planes to pass on.
  const winding = grid.whole.boundary[0][0] === "periodic" && grid.whole.shape[0] % reach !== 0;
  return form === "transposed" || winding || grid.shape.length === 1 || axis > 0 ? transposedLines(new WholeLines(space, axis, false), reach) : new SharedLines(space, cut, reach, form);
}
