import { type FoehnError, invalidOption } from "../../base/errors.js";
import { extremes, tabulate } from "../../base/arrays.js";
import { anyOver, extremesOver } from "../../grid/across.js";
import type { Mesh } from "../../grid/mesh/mesh.js";
import type { SiteSpace, SparseKernel } from "../../grid/mesh/site-space.js";
import { dot } from "../../grid/mesh/vectors.js";
import type { Field } from "../../grid/space.js";
import { courantError } from "../../numerics/health.js";
import type { MeshAdvection } from "../../numerics/mesh/advection.js";
import { cellLaplacian } from "../../numerics/mesh/laplacian.js";
import { describeLeastSquares } from "../../numerics/mesh/scheme.js";
import type { Carrier } from "./carrier.js";
import { LARGEST_EXCHANGE } from "./diffusion.js";
import type { PlumeOptions } from "./options.js";
import { type PointSource, sourceOnMesh } from "./release.js";
import { WindFrames } from "./wind-frames.js";
import { WindGeometry } from "./wind-grid.js";

/** Drives swept-area transport with a wind, interpolated bilinearly to the edges and linearly to the middle of each step. */
export class MeshCarrier implements Carrier<Mesh> {
  readonly space: SiteSpace<Mesh>;
  readonly tracer: Field;
  readonly spare: Field;
  readonly frames: WindFrames<readonly Field[]>;
  readonly source: PointSource;
  readonly cellSize: number;
  readonly counter: { outflow: number } = { outflow: 0 };
  readonly courantLimit: number;
  readonly description: string;
  /** 1 in the cells that a regional wind does not cover. */
  private readonly beyond: Field | undefined;
  private readonly diffusion: { laplacian: SparseKernel; diffusivity: number; exchangeRate: number } | undefined;
  private dt: number = NaN;
  private courant: number = NaN;

  constructor(
    private readonly advection: MeshAdvection,
    { wind, source, missing, diffusivity = 0 }: PlumeOptions,
  ) {
    const { cells, edges, scheme, cells: { grid: mesh, grid: { surface } } } = advection;
    [this.space, this.tracer, this.spare, this.courantLimit, this.description] = [cells, cells.field(), cells.field(), scheme.courantLimit, describeLeastSquares(scheme)];
    this.cellSize = (4 * Math.PI * surface.scale ** 2) / mesh.whole.cells;
    const geometry = new WindGeometry(wind, [mesh, edges.grid].flatMap((sites) => extremes(tabulate(sites.cells, (site) => surface.position(sites.at(site))[1]))));
    this.source = sourceOnMesh(cells, source, geometry);
    const [toCells, toEdges] = [mesh, edges.grid].map((sites) => geometry.interpolation(sites));
    const [cosines, sines] = [surface.east, surface.north].map((direction) => tabulate(mesh.edges, (edge) => dot(mesh.normal(edge), direction.call(surface, edges.grid.at(edge)))));
    this.frames = new WindFrames<readonly Field[]>(cells, wind, geometry, missing, {
      make: () => [edges.field(), edges.field()],
      load([normal, tangential], { u, v }): void {
        const [east, north] = [toEdges.apply(u), toEdges.apply(v)];
        edges.writeUnchecked(normal, cosines.map((cosine, edge) => cosine * east[edge] + sines[edge] * north[edge]));
        edges.writeUnchecked(tangential, cosines.map((cosine, edge) => cosine * north[edge] - sines[edge] * east[edge]));
      },
      onCells: (values) => toCells.apply(values),
    });
    const uncovered = mesh.sample(([lon, lat]) => Number(!geometry.covers(lon, lat)));
    this.beyond = anyOver(mesh, uncovered.includes(1)) ? cells.fieldOf(uncovered) : undefined;
    if (this.beyond && this.source.touches(this.beyond)) throw invalidOption("source", "The source is within a cell of the edge of the wind. Use a finer mesh, or move --source inward.");
    if (diffusivity > 0) {
      const matrix = cellLaplacian(mesh);
      const [diagonal] = extremesOver(mesh, tabulate(mesh.cells, (cell) => matrix.weights[matrix.start[cell]]));
      this.diffusion = { laplacian: cells.kernelOf(matrix), diffusivity, exchangeRate: -diffusivity * diagonal };
    }
  }

  prepare(time: number, dt: number): number {
    const { frames, advection, advection: { edges } } = this;
    if (frames.steady && dt === this.dt) return this.courant;
    frames.seek(time + dt / 2);
    edges.combine(advection.normal, 1 - frames.weight, frames.earlier[0], frames.weight, frames.later[0]);
    edges.combine(advection.tangential, 1 - frames.weight, frames.earlier[1], frames.weight, frames.later[1]);
    return (this.courant = advection.prepare((this.dt = dt)));
  }

  carry(dt: number): void {
    const { space, tracer, spare, diffusion, beyond } = this;
    this.advection.carryDensity(tracer, false);
    const substeps = diffusion ? Math.ceil((diffusion.exchangeRate * dt) / LARGEST_EXCHANGE) : 0;
    for (let substep = 0; diffusion && substep < substeps; substep++) {
      space.refresh(tracer);
      diffusion.laplacian(spare, tracer, (diffusion.diffusivity * dt) / substeps, tracer);
      tracer.swap(spare);
    }
    if (!beyond) return;
    space.multiply(spare, 1, tracer, beyond);
    this.counter.outflow += this.total(spare) / this.cellSize;
    space.combine(tracer, 1, tracer, -1, spare);
  }

  total(field: Field): number {
    return this.space.dot(field, this.advection.areas);
  }

  courantError(advise: (factor: number) => string): FoehnError {
    const { courants } = this.advection;
    return courantError(courants, this.courant / this.space.largest(courants), this.courantLimit, advise);
  }
}
