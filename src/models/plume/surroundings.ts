import { tabulate } from "../../base/arrays.js";
import { invalidOption } from "../../base/errors.js";
import { anyOver, extremesOver } from "../../grid/across.js";
import type { ElementMesh } from "../../grid/elements/element-mesh.js";
import type { Mesh } from "../../grid/mesh/mesh.js";
import type { SiteSpace, SparseKernel } from "../../grid/mesh/site-space.js";
import type { Sparse } from "../../grid/mesh/sparse.js";
import type { Field } from "../../grid/space.js";
import type { Carrier } from "./carrier.js";
import { LARGEST_EXCHANGE } from "./diffusion.js";

type OnMesh = Pick<Carrier<Mesh | ElementMesh>, "tracer" | "spare" | "source" | "counter" | "cellSize" | "total"> & { readonly space: SiteSpace };

/** Where a plume on a mesh goes besides with the wind: into neighbouring cells by diffusion, and out of the wind's region. */
export class Surroundings {
  readonly beyond: Field | undefined;
  private readonly diffusion: { laplacian: SparseKernel; exchangeRate: number } | undefined;

  /** `uncovered` is 1 in the cells that a regional wind does not cover. Each row of the Laplacian starts with its diagonal. */
  constructor(
    private readonly carrier: OnMesh,
    uncovered: Float64Array,
    private readonly diffusivity: number,
    laplacian: () => Sparse,
  ) {
    const { space, space: { grid } } = carrier;
    this.beyond = anyOver(grid, uncovered.includes(1)) ? space.fieldOf(uncovered) : undefined;
    if (diffusivity === 0) return;
    const matrix = laplacian();
    const [diagonal] = extremesOver(grid, tabulate(grid.cells, (cell) => matrix.weights[matrix.start[cell]]));
    this.diffusion = { laplacian: space.kernelOf(matrix), exchangeRate: -diffusivity * diagonal };
  }

  checkSource(): void {
    if (this.beyond && this.carrier.source.touches(this.beyond)) throw invalidOption("source", "The source is within a cell of the edge of the wind. Use a finer mesh, or move --source inward.");
  }

  take(dt: number): void {
    this.diffuse(dt);
    this.leave();
  }

  diffuse(dt: number): void {
    const { carrier: { space, tracer, spare }, diffusion } = this;
    const substeps = diffusion ? Math.ceil((diffusion.exchangeRate * dt) / LARGEST_EXCHANGE) : 0;
    for (let substep = 0; diffusion && substep < substeps; substep++) {
      space.refresh(tracer);
      diffusion.laplacian(spare, tracer, (this.diffusivity * dt) / substeps, tracer);
      tracer.swap(spare);
    }
  }

  leave(): void {
    const { carrier, carrier: { space, tracer, spare }, beyond } = this;
    if (!beyond) return;
    space.multiply(spare, 1, tracer, beyond);
    carrier.counter.outflow += carrier.total(spare) / carrier.cellSize;
    space.combine(tracer, 1, tracer, -1, spare);
  }
}
