import { invalidOption } from "../../base/errors.js";
import type { FaceField, Field } from "../../grid/space.js";
import { DEGREE } from "../../grid/structured.js";
import type { Advectee, Advection } from "../../numerics/mpdata/advection.js";
import { type MissingPolicy, completeFrame, emptyRim } from "./gaps.js";
import { type PolarRates, PolarRows, directShare } from "./polar-rows.js";
import type { Wind } from "./wind.js";
import { type Bracket, WindGeometry } from "./wind-grid.js";

/** One frame of the wind on the model's grid, as advectors per second. */
interface Slot extends PolarRates {
  frame: number;
  readonly rate: FaceField;
  /** 1 in cells whose wind is missing. */
  readonly gaps: Field;
  hasGaps: boolean;
}

/** Drives MPDATA with a wind, interpolated bilinearly to faces and linearly to the middle of each step. */
export class WindFlow {
  readonly geometry: WindGeometry;
  readonly times: readonly number[];
  /** 1 in the cells of an empty rim, which count as outside the domain unless a policy is given. */
  readonly rim: Field | undefined;
  private readonly rimNodes: Float64Array | undefined;
  private readonly polar: PolarRows;
  /** Even frames go to the first slot and odd frames to the second. */
  private readonly slots: readonly Slot[];
  private readonly gaps: Field;
  private hasGaps: boolean = false;
  private frame: number;
  private dt: number = NaN;
  private courant: number = NaN;

  constructor(
    private readonly advection: Advection,
    private readonly wind: Wind,
    private readonly policy: MissingPolicy | undefined,
  ) {
    const { space } = advection;
    this.geometry = new WindGeometry(wind);
    this.times = wind.times ?? [0];
    this.checkCoverage();
    this.polar = new PolarRows(advection);
    this.gaps = space.field();
    this.rimNodes = policy === undefined ? emptyRim(wind, this.geometry) : undefined;
    if (this.rimNodes) this.markCells((this.rim = space.field()), this.rimNodes);
    this.slots = this.times.slice(0, 2).map(() => ({
      frame: -1,
      rate: space.faceField(),
      zonal: space.field(),
      peaks: new Float64Array(this.polar.rows.length),
      gaps: space.field(),
      hasGaps: false,
    }));
    this.frame = Math.max(0, Math.min(this.times.findLastIndex((time) => time <= 0), this.times.length - 2));
    this.slot(this.frame);
  }

  /** Sets the advector for the step from `time` to `time + dt`, and returns its Courant number. */
  prepare(time: number, dt: number): number {
    const { advection, times } = this;
    const steady = times.length === 1;
    if (steady && dt === this.dt) return this.courant;
    const middle = time + dt / 2;
    while (this.frame > 0 && times[this.frame] > middle) this.frame--;
    while (this.frame < times.length - 2 && times[this.frame + 1] <= middle) this.frame++;
    const a = this.slot(this.frame);
    const b = steady ? a : this.slot(this.frame + 1);
    const weight = steady ? 0 : Math.min(1, (middle - times[this.frame]) / (times[this.frame + 1] - times[this.frame]));
    for (let axis = 0; axis < 2; axis++) {
      advection.space.combine(advection.advector.components[axis], dt * (1 - weight), a.rate.components[axis], dt * weight, b.rate.components[axis]);
    }
    advection.fillAdvectorHalo();
    this.polar.prepare(a, (dt / 2) * (1 - weight), b, (dt / 2) * weight);
    this.hasGaps = a.hasGaps || b.hasGaps;
    if (this.hasGaps) {
      // The union of two masks: a + b - a b.
      advection.space.multiply(this.gaps, -1, a.gaps, b.gaps);
      advection.space.combine(this.gaps, 1, this.gaps, 1, a.gaps);
      advection.space.combine(this.gaps, 1, this.gaps, 1, b.gaps);
    }
    this.dt = dt;
    return (this.courant = advection.courant());
  }

  /** 1 in the cells where the prepared step lacks its wind; undefined if there are none. */
  get missingCells(): Field | undefined {
    return this.hasGaps ? this.gaps : undefined;
  }

  advect(tracer: Advectee): void {
    this.polar.advect(tracer);
    this.advection.advect(tracer);
    this.polar.advect(tracer);
  }

  private checkCoverage(): void {
    const { geometry, advection: { space: { grid } } } = this;
    const [lat, lon] = [grid.faces(0), grid.faces(1)];
    const slack = 1e-6;
    const east = geometry.unwrap(lon[0]) + lon[lon.length - 1] - lon[0];
    if (lat[0] < geometry.latRange[0] - slack || lat[lat.length - 1] > geometry.latRange[1] + slack || (!geometry.wraps && east > geometry.lonRange[1] + slack)) {
      throw invalidOption("grid", `The grid reaches beyond the wind, which covers longitudes ${geometry.lonRange.join(" to ")} and latitudes ${geometry.latRange.join(" to ")}.`);
    }
  }

  /** The wind's `values` on a tensor grid of points. */
  private interpolate(values: Float64Array, lats: Float64Array, lons: Float64Array): Float64Array {
    const width = this.wind.lon.length;
    const columns = Array.from(lons, (lon) => this.geometry.lonBracket(lon));
    const result = new Float64Array(lats.length * lons.length);
    const along = (row: number, { low, high, highWeight }: Bracket): number => values[row * width + low] * (1 - highWeight) + values[row * width + high] * highWeight;
    lats.forEach((lat, j) => {
      const { low, high, highWeight } = this.geometry.latBracket(lat);
      for (let i = 0; i < columns.length; i++) result[j * columns.length + i] = along(low, columns[i]) * (1 - highWeight) + along(high, columns[i]) * highWeight;
    });
    return result;
  }

  private slot(frame: number): Slot {
    const slot = this.slots[frame % 2];
    if (slot.frame !== frame) this.load(slot, frame);
    return slot;
  }

  private load(slot: Slot, frame: number): void {
    const { space } = this.advection;
    const { grid } = space;
    const { u, v, missing } = completeFrame(this.wind, this.geometry, frame, this.policy ?? "stop");
    const [lats, lons, latFaces, lonFaces] = [grid.centres(0), grid.centres(1), grid.faces(0), grid.faces(1)];

    const northward = this.interpolate(v, latFaces, lons);
    latFaces.forEach((lat, j) => scaleRow(northward, j, lons.length, Math.cos(lat * DEGREE) / grid.width(0)));
    space.writeUnchecked(slot.rate.components[0], northward, grid.faceShape(0));

    const eastward = this.interpolate(u, lats, lonFaces);
    const zonal = eastward.slice();
    lats.forEach((lat, j) => {
      scaleRow(eastward, j, lonFaces.length, directShare(lat) / grid.width(1));
      scaleRow(zonal, j, lonFaces.length, (1 - directShare(lat)) / (Math.cos(lat * DEGREE) * grid.width(1)));
    });
    space.writeUnchecked(slot.rate.components[1], eastward, grid.faceShape(1));
    space.writeUnchecked(slot.zonal, zonal, grid.faceShape(1));
    this.polar.rows.forEach((row, item) => {
      const faces = zonal.subarray(row * lonFaces.length, (row + 1) * lonFaces.length);
      slot.peaks[item] = lons.reduce((peak, _, i) => Math.max(peak, Math.max(faces[i + 1], 0) - Math.min(faces[i], 0)), 0);
    });

    const gaps = missing?.map((mark, flat) => (this.rimNodes?.[flat] ? 0 : mark));
    slot.hasGaps = gaps?.includes(1) ?? false;
    space.fill(slot.gaps, 0);
    if (gaps) this.markCells(slot.gaps, gaps);
    slot.frame = frame;
  }

  /** Sets 1 in the cells whose wind depends on a marked node. */
  private markCells(cells: Field, nodes: Float64Array): void {
    const { space } = this.advection;
    space.writeUnchecked(cells, this.interpolate(nodes, space.grid.centres(0), space.grid.centres(1)).map((share) => Number(share > 0)));
  }
}

function scaleRow(values: Float64Array, row: number, length: number, factor: number): void {
  for (let at = row * length; at < (row + 1) * length; at++) values[at] *= factor;
}
