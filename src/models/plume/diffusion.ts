import { cos } from "../../base/math.js";
import { largestOver } from "../../grid/across.js";
import { SHARED } from "../../grid/boundary.js";
import type { Field, HaloFiller, Space } from "../../grid/space.js";
import { DEGREE } from "../../grid/structured.js";
import type { Task } from "../../runtime/engine.js";

/** The largest share of a row or a cell that goes to its neighbours in one substep. */
export const LARGEST_EXCHANGE = 0.5;

/** Horizontal diffusion with a constant coefficient on a longitude-latitude grid. */
export class Diffusion {
  private readonly weights: number;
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
    const faces = grid.faces(0).map((lat) => cos(lat * DEGREE) / grid.width(0) ** 2);
    const rows = Array.from(grid.centres(0), (lat, j) => {
      const cosine = cos(lat * DEGREE);
      return [faces[j] / cosine, faces[j + 1] / cosine, 1 / (grid.width(1) * cosine) ** 2];
    });
    const table = workspace.doubles(3 * rows.length);
    engine.doubles.set(rows.flat(), table.index);
    this.weights = table.address;
    this.exchangeRate = diffusivity * largestOver(grid, rows.reduce((most, [south, north]) => Math.max(most, south + north), 0));
    this.sharedEnds = grid.boundary[0].reduce((bits, edge, high) => bits | (Number(edge === SHARED) << high), 0);
    this.fillGhostRows = this.sharedEnds ? space.haloFiller(1, undefined, 0) : undefined;
    this.scratch = workspace.scratch(3 * grid.shape[1] + 8);
    this.run = engine.task("diffuseOnSphere", rows.length, grid.cells / 4);
  }

  apply(field: Field, spare: Field, dt: number): void {
    const { space, scratch } = this;
    const substeps = Math.ceil((this.exchangeRate * dt) / LARGEST_EXCHANGE);
    for (let substep = 0; substep < substeps; substep++) {
      this.fillGhostRows?.(field);
      this.run(space.record, spare.address, field.address, this.weights, (this.diffusivity * dt) / substeps, scratch.address, scratch.size, this.sharedEnds);
      field.swap(spare);
    }
  }
}
