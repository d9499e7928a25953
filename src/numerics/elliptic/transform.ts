import { cos, sin } from "../../base/math.js";
import { cutOf } from "../../grid/part.js";
import type { Field, Space } from "../../grid/space.js";
import type { StructuredGrid } from "../../grid/structured.js";
import type { Task } from "../../runtime/engine.js";
import { Lines } from "./lines.js";
import { WholeLines } from "./whole-lines.js";

export function radicesOf(length: number): number[] {
  const radices: number[] = [];
  for (let rest = length, radix = 4; rest > 1; ) {
    if (rest % radix === 0) rest /= radices[radices.push(radix) - 1];
    else radix = radix === 4 ? 2 : radix === 2 ? 3 : radix + 2;
  }
  return radices;
}

/** Of a line's periodic extension. Mode k has 2πk / period radians to a cell, and a transform there and back multiplies by it. */
export function periodOf({ whole: { shape, boundary } }: StructuredGrid, axis: number): number {
  return boundary[axis][0] === "periodic" ? shape[axis] : 2 * shape[axis] - (boundary[axis][0] === "wall" ? 0 : 2);
}

/** What each mode adds to the diagonal of a stencil whose two weights have a mean sum of 1. */
export function eigenvaluesAlong(grid: StructuredGrid, axis: number, reach: number): number[] {
  const [period, cells] = [periodOf(grid, axis), grid.whole.shape[axis]];
  // Between walls a line has the weights of one cell fewer.
  const links = 2 * (cells - Number(grid.whole.boundary[axis][0] !== "periodic"));
  return Array.from({ length: cells }, (_, mode) => {
    const turns = (reach * mode) % period;
    return turns === 0 ? 0 : (4 * sin((Math.PI * turns) / period) ** 2 * cells) / links;
  });
}

/**
 * The real transform along an axis that makes a constant stencil diagonal: Hartley's on a ring, and between walls the
 * cosine transform whose mirrors lie on the end nodes (rigid and open edges) or on the end faces.
 */
export class Transform {
  private readonly records: readonly number[];
  private readonly run: Task<"transformLines">;

  constructor(space: Space, axis: number) {
    const { grid, engine, workspace } = space;
    const [cells, [edge]] = [grid.shape[axis], grid.boundary[axis]];
    const period = periodOf(grid, axis);
    const table = (entry: (k: number) => number[]): number => {
      const values = Array.from({ length: period }, (_, k) => entry(k)).flat();
      const { index, address } = workspace.doubles(values.length);
      engine.doubles.set(values, index);
      return address;
    };
    const turn = (share: number): number[] => [cos(2 * Math.PI * share), -sin(2 * Math.PI * share)];
    const lines = new Lines(space, axis, true);
    const shared = [cells, workspace.record([...radicesOf(period), 0]).address, table((k) => turn(k / period))];
    const record = (mirror: number, before: number, after: number): number => {
      const order = Array.from({ length: period }, (_, j) => (j < cells ? j : Math.min(mirror - j, cells - 1)));
      return workspace.record([...lines.record(order, 2 * period + 2), ...shared, before, after]).address;
    };
    if (edge === "wall") {
      const unshift = (k: number): number[] => (k === cells ? [0, 0, 0, 0] : [...turn((k < cells ? k : k - period) / period / 2), 0, 0]);
      this.records = [record(period - 1, 0, table(unshift)), record(period, table(unshift), 0)];
    } else {
      const ownInverse = record(period, 0, edge === "periodic" ? table(() => [0.5, 0.5, 0.5, -0.5]) : 0);
      this.records = [ownInverse, ownInverse];
    }
    this.run = engine.task("transformLines", lines.bundles, grid.cells);
  }

  forward(out: Field, field: Field): void {
    this.run(this.records[0], out.address, field.address);
  }

  backward(field: Field): void {
    this.run(this.records[1], field.address, field.address);
  }
}

/** A transform whose lines may cross ranks. */
export function transformAlong(space: Space, axis: number): Pick<Transform, "forward" | "backward"> {
  if (!cutOf(space.grid, axis)) return new Transform(space, axis);
  const lines = new WholeLines(space, axis, true).allocate();
  const own = lines.own && new Transform(lines.own.space, 0);
  return {
    forward: (out, field) => lines.apply(out, field, (whole) => own?.forward(whole, whole)),
    backward: (field) => lines.apply(field, field, (whole) => own?.backward(whole)),
  };
}
