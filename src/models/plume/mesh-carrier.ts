import { extremes, tabulate } from "../../base/arrays.js";
import type { FoehnError } from "../../base/errors.js";
import type { Mesh } from "../../grid/mesh/mesh.js";
import type { SiteSpace } from "../../grid/mesh/site-space.js";
import { dot } from "../../grid/mesh/vectors.js";
import type { Field } from "../../grid/space.js";
import { courantError } from "../../numerics/health.js";
import type { MeshAdvection } from "../../numerics/mesh/advection.js";
import { cellLaplacian } from "../../numerics/mesh/laplacian.js";
import { describeLeastSquares } from "../../numerics/mesh/scheme.js";
import type { Carrier } from "./carrier.js";
import type { PlumeOptions } from "./options.js";
import { type PointSource, sourceOnMesh } from "./release.js";
import { Surroundings } from "./surroundings.js";
import { WindFrames, windRecord } from "./wind-frames.js";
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
  readonly isLinear: boolean;
  readonly undershoots: boolean;
  readonly surroundings: Surroundings;
  private dt: number = NaN;
  private courant: number = NaN;

  constructor(
    readonly advection: MeshAdvection,
    { wind, source, missing, diffusivity = 0 }: PlumeOptions,
  ) {
    const { cells, edges, scheme, cells: { grid: mesh, grid: { surface } } } = advection;
    [this.space, this.tracer, this.spare, this.courantLimit, this.description] = [cells, cells.field(), cells.field(), scheme.courantLimit, describeLeastSquares(scheme)];
    this.isLinear = this.undershoots = scheme.limiter === "none";
    this.cellSize = (4 * Math.PI * surface.scale ** 2) / mesh.whole.cells;
    const geometry = new WindGeometry(wind, [mesh, edges.grid].flatMap((sites) => extremes(tabulate(sites.cells, (site) => surface.position(sites.at(site))[1]))));
    this.source = sourceOnMesh(cells, source, geometry);
    const [toCells, toEdges] = [mesh, edges.grid].map((sites) => geometry.interpolation(sites));
    const [cosines, sines] = [surface.east, surface.north].map((direction) => tabulate(mesh.edges, (edge) => dot(mesh.normal(edge), direction.call(surface, edges.grid.at(edge)))));
    this.frames = new WindFrames<readonly Field[]>(cells, windRecord(cells.ranks, wind, geometry, missing), {
      make: () => [edges.field(), edges.field()],
      load([normal, tangential], { u, v }): void {
        const [east, north] = [toEdges.apply(u), toEdges.apply(v)];
        edges.writeUnchecked(normal, cosines.map((cosine, edge) => cosine * east[edge] + sines[edge] * north[edge]));
        edges.writeUnchecked(tangential, cosines.map((cosine, edge) => cosine * north[edge] - sines[edge] * east[edge]));
      },
      onCells: (values) => toCells.apply(values),
    });
    this.surroundings = new Surroundings(this, mesh.sample(([lon, lat]) => Number(!geometry.covers(lon, lat))), diffusivity, () => cellLaplacian(mesh));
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
    this.advection.carryDensity(this.tracer, false);
    this.surroundings.take(dt);
  }

  total(field: Field): number {
    return this.space.dot(field, this.advection.areas);
  }

  courantError(advise: (factor: number) => string): FoehnError {
    const { courants } = this.advection;
    return courantError(courants, this.courant / this.space.largest(courants), this.courantLimit, advise);
  }
}
