import type { FoehnError } from "../../base/errors.js";
import { cos } from "../../base/math.js";
import type { FaceField, Field, Space } from "../../grid/space.js";
import { DEGREE, type StructuredGrid } from "../../grid/structured.js";
import type { Advectee, Advection } from "../../numerics/mpdata/advection.js";
import { Integrator } from "../measures.js";
import type { Carrier } from "./carrier.js";
import { Diffusion } from "./diffusion.js";
import { type PlumeOptions, describePlumeScheme, undershoots } from "./options.js";
import { type PolarRates, PolarRows, directShare } from "./polar-rows.js";
import { type PointSource, sourceOnGrid } from "./release.js";
import { WindFrames, windRecord } from "./wind-frames.js";
import { WindGeometry } from "./wind-grid.js";

/** One frame of the wind on the model's grid, as advectors per second. */
interface Rates extends PolarRates {
  readonly rate: FaceField;
}

/** Drives MPDATA with a wind, interpolated bilinearly to faces and linearly to the middle of each step. */
export class GridCarrier implements Carrier<StructuredGrid> {
  readonly space: Space;
  readonly tracer: Field;
  readonly spare: Field;
  readonly frames: WindFrames<Rates>;
  readonly source: PointSource;
  readonly cellSize: number;
  readonly counter: Advectee;
  readonly courantLimit: number;
  readonly description: string;
  readonly isLinear: boolean;
  readonly undershoots: boolean;
  private readonly geometry: WindGeometry;
  readonly polar: PolarRows;
  readonly diffusion: Diffusion | undefined;
  private readonly integrator: Integrator;
  private dt: number = NaN;
  private courant: number = NaN;

  constructor(
    readonly advection: Advection,
    { wind, source, missing, diffusivity = 0 }: PlumeOptions,
  ) {
    const { space, scheme, spare, space: { grid } } = advection;
    [this.space, this.spare, this.cellSize, this.courantLimit, this.description] = [space, spare, grid.cellSize, scheme.courantLimit, describePlumeScheme(scheme)];
    [this.isLinear, this.undershoots] = [!scheme.nonoscillatory, undershoots(scheme)];
    this.source = sourceOnGrid(space, source);
    advection.setJacobian("The metric", grid.metric() as Float64Array);
    this.counter = advection.advectee("tracer");
    this.tracer = this.counter.field;
    this.geometry = new WindGeometry(wind, grid.faces(0));
    this.geometry.checkCovers(grid.whole);
    this.polar = new PolarRows(advection);
    this.frames = new WindFrames<Rates>(space, windRecord(space.ranks, wind, this.geometry, missing), {
      make: () => ({ rate: space.faceField(), zonal: space.field(), peaks: new Float64Array(this.polar.rows.length) }),
      load: (rates, { u, v }) => this.load(rates, u, v),
      onCells: (values) => this.geometry.sample(values, grid.centres(0), grid.centres(1)),
    });
    this.diffusion = diffusivity > 0 ? new Diffusion(space, diffusivity) : undefined;
    this.integrator = new Integrator(space);
  }

  prepare(time: number, dt: number): number {
    const { advection, frames } = this;
    if (frames.steady && dt === this.dt) return this.courant;
    frames.seek(time + dt / 2);
    const { earlier, later, weight } = frames;
    for (let axis = 0; axis < 2; axis++) {
      advection.space.combine(advection.advector.components[axis], dt * (1 - weight), earlier.rate.components[axis], dt * weight, later.rate.components[axis]);
    }
    advection.fillAdvectorHalo();
    this.polar.prepare(earlier, (dt / 2) * (1 - weight), later, (dt / 2) * weight);
    this.dt = dt;
    return (this.courant = advection.courant());
  }

  carry(dt: number): void {
    this.polar.advect(this.counter);
    this.advection.advect(this.counter);
    this.polar.advect(this.counter);
    this.diffusion?.apply(this.tracer, this.spare, dt);
  }

  total(field: Field): number {
    return this.integrator.total(field);
  }

  courantError(advise: (factor: number) => string): FoehnError {
    this.advection.courant();
    return this.advection.courantError(advise);
  }

  private load(slot: Rates, u: Float64Array, v: Float64Array): void {
    const { space } = this.advection;
    const { grid } = space;
    const [lats, lons, latFaces, lonFaces] = [grid.centres(0), grid.centres(1), grid.faces(0), grid.faces(1)];

    const northward = this.geometry.sample(v, latFaces, lons);
    latFaces.forEach((lat, j) => scaleRow(northward, j, lons.length, cos(lat * DEGREE) / grid.width(0)));
    space.writeUnchecked(slot.rate.components[0], northward, grid.faceShape(0));

    const eastward = this.geometry.sample(u, lats, lonFaces);
    const zonal = eastward.slice();
    lats.forEach((lat, j) => {
      scaleRow(eastward, j, lonFaces.length, directShare(lat) / grid.width(1));
      scaleRow(zonal, j, lonFaces.length, (1 - directShare(lat)) / (cos(lat * DEGREE) * grid.width(1)));
    });
    space.writeUnchecked(slot.rate.components[1], eastward, grid.faceShape(1));
    space.writeUnchecked(slot.zonal, zonal, grid.faceShape(1));
    this.polar.rows.forEach((row, item) => {
      const faces = zonal.subarray(row * lonFaces.length, (row + 1) * lonFaces.length);
      slot.peaks[item] = lons.reduce((peak, _, i) => Math.max(peak, Math.max(faces[i + 1], 0) - Math.min(faces[i], 0)), 0);
    });
  }
}

function scaleRow(values: Float64Array, row: number, length: number, factor: number): void {
  for (let at = row * length; at < (row + 1) * length; at++) values[at] *= factor;
}
