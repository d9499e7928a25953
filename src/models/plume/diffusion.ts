import { cos } from "../../base/math.js";
import { largestOver } from "../../grid/across.js";
import { SHARED } from "../../grid/boundary.js";
import { Layout } from "../../grid/layout.js";
import type { Field, HaloFiller, Space } from "../../grid/space.js";
import { DEGREE, StructuredGrid } from "../../grid/structured.js";
import type { Task } from "../../runtime/engine.js";

/** The largest share of a row or a cell that goes to its neighbours in one substep. */
export const LARGEST_EXCHANGE = 0.5;

/** Horizontal diffusion with a constant coefficient on a longitude-latitude grid, or in each layer over one. */
export class Diffusion {
  private readonly weights: number;
  /** The layout of one layer, and their number. */
  private readonly record: number;
  private readonly layers: number;
  private readonly exchangeRate: number;
  private readonly sharedEnds: number;
  private readonly fillGhostRows: HaloFiller | undefined;
  private readonly scratch: { address: number; size: number };
  private readonly run: Task<"diffuseOnSphere">;

  constructor(
    private readonly space: Space,
    readonly diffusivity: number,
  ) {
    const { grid, workspace, engine } = space;
    const [latAxis, lonAxis] = [grid.shape.length - 2, grid.shape.length - 1];
    const map = new StructuredGrid(grid.axes.slice(latAxis), grid.boundary.slice(latAxis));
    [this.record, this.layers] = [workspace.record(new Layout(map).record(engine.cell)).address, grid.cells / map.cells];
    const faces = grid.faces(latAxis).map((lat) => cos(lat * DEGREE) / grid.width(latAxis) ** 2);
    const rows = Array.from(grid.centres(latAxis), (lat, j) => {
      const cosine = cos(lat * DEGREE);
      return [faces[j] / cosine, faces[j + 1] / cosine, 1 / (grid.width(lonAxis) * cosine) ** 2];
    });
    const table = workspace.doubles(3 * rows.length);
    engine.doubles.set(rows.flat(), table.index);
    this.weights = table.address;
    this.exchangeRate = diffusivity * largestOver(grid, rows.reduce((most, [south, north]) => Math.max(most, south + north), 0));
    this.sharedEnds = grid.boundary[latAxis].reduce((bits, edge, high) => bits | (Number(edge === SHARED) << high), 0);
    this.fillGhostRows = this.sharedEnds ? space.haloFiller(1, undefined, latAxis) : undefined;
    this.scratch = workspace.scratch(3 * grid.shape[lonAxis] + 8);
    this.run = engine.task("diffuseOnSphere", rows.length, map.cells / 4);
  }

  apply(field: Field, spare: Field, dt: number): void {
    const { scratch } = this;
    const substeps = this.substepsIn(dt);
    for (let substep = 0; substep < substeps; substep++) {
      this.fillGhostRows?.(field);
      for (let layer = 0; layer < this.layers; layer++) {
        this.run(this.record, this.at(spare, layer), this.at(field, layer), this.weights, (this.diffusivity * dt) / substeps, scratch.address, scratch.size, this.sharedEnds);
      }
      field.swap(spare);
    }
  }

  /** What `apply` is to a sensitivity. */
  transposed(): Diffusion["apply"] {
    const { record, weights, scratch, layers, space: { engine, grid } } = this;
    const [rows, cost] = [grid.shape[grid.shape.length - 2], grid.cells / layers / 8];
    const [within, across] = [engine.task("diffuseWithinRows", rows, cost), engine.task("diffuseAcrossRows", rows, cost)];
    return (field, spare, dt) => {
      const substeps = this.substepsIn(dt);
      const kappaDt = (this.diffusivity * dt) / substeps;
      for (let substep = 0; substep < substeps; substep++) {
        for (let layer = 0; layer < layers; layer++) within(record, this.at(field, layer), weights, kappaDt, scratch.address, scratch.size);
        this.fillGhostRows?.(field);
        for (let layer = 0; layer < layers; layer++) across(record, this.at(spare, layer), this.at(field, layer), weights, kappaDt, this.sharedEnds);
        field.swap(spare);
      }
    };
  }

  private substepsIn(dt: number): number {
    return Math.ceil((this.exchangeRate * dt) / LARGEST_EXCHANGE);
  }

  private at({ address }: Field, layer: number): number {
    const { layout, engine } = this.space;
    return (address + layer * layout.strides[0] * engine.cell) | 0;
  }
}
