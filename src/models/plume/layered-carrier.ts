import { HALO } from "../../../assembly/records.js";
import { tabulate } from "../../base/arrays.js";
import type { FoehnError } from "../../base/errors.js";
import { sumOver } from "../../grid/across.js";
import { partFor } from "../../grid/part.js";
import type { FaceField, Field, HaloFiller, Space } from "../../grid/space.js";
import type { Layers, StructuredGrid } from "../../grid/structured.js";
import type { Advectee, Advection } from "../../numerics/mpdata/advection.js";
import type { Task } from "../../runtime/engine.js";
import { AirFluxes } from "./air-flux.js";
import type { Balance, CarrierInLayers } from "./carrier.js";
import { Columns } from "./columns.js";
import { Diffusion } from "./diffusion.js";
import type { CompleteFrame } from "./gaps.js";
import { airMasses } from "./layers.js";
import { MassBalance } from "./mass-balance.js";
import { type PlumeOptions, describePlumeScheme, undershoots } from "./options.js";
import { PolarRows, directShare } from "./polar-rows.js";
import { type PointSource, sourceOnGrid } from "./release.js";
import type { VerticalProcesses } from "./vertical-processes.js";
import { WindFrames, windRecord } from "./wind-frames.js";
import { WindGeometry } from "./wind-grid.js";

/** One frame of the wind, as fluxes of air in a second. `zonal` is the part that the polar rows carry. */
interface Rates {
  readonly rate: FaceField;
  readonly zonal: Field;
}

/**
 * Carries a mixing ratio through layers of air. Each part of a step moves the air with the same fluxes as the tracer,
 * and together they bring it back to where it was, so a uniform mixing ratio stays uniform.
 */
export class LayeredCarrier implements CarrierInLayers<StructuredGrid> {
  readonly space: Space;
  readonly tracer: Field;
  readonly spare: Field;
  readonly frames: WindFrames<Rates>;
  readonly source: PointSource;
  readonly cellSize: number;
  readonly heaviestLayer: number;
  readonly counter: Advectee;
  readonly courantLimit: number;
  readonly description: string;
  readonly isLinear: boolean;
  readonly undershoots: boolean;
  readonly lost: Field;
  readonly columnSizes: Float64Array;
  readonly strides: readonly [number, number];
  balanced: Balance | undefined;
  readonly columns: Columns;
  /** The mass of air over a square metre, times the cosine of latitude: at rest, and within a step. */
  readonly air: Field;
  readonly movedAir: Field;
  private readonly fillAirHalo: HaloFiller;
  private readonly moveAir: Task<"moveAir">;
  /** This rank's latitudes. */
  private readonly map: StructuredGrid;
  private readonly fluxes: AirFluxes;
  readonly polar: PolarRows;
  readonly diffusion: Diffusion | undefined;
  private dt: number = NaN;
  private courant: number = NaN;

  /** `shares` are the layers' of the release. */
  constructor(
    readonly advection: Advection,
    wholeMap: StructuredGrid,
    { wind, source, missing, diffusivity = 0 }: PlumeOptions,
    shares: Float64Array,
    private readonly processes: VerticalProcesses,
  ) {
    const { space, scheme, spare, space: { grid } } = advection;
    const map = (this.map = partFor(wholeMap, space.ranks, "whole-rows"));
    const [geometry, masses] = [new WindGeometry(wind, map.faces(0)), airMasses(grid.axes[0].layers as Layers)];
    [this.space, this.spare, this.cellSize, this.courantLimit, this.heaviestLayer] = [space, spare, grid.cellSize, scheme.courantLimit, Math.max(...masses)];
    this.description = `${describePlumeScheme(scheme)}; implicit in the vertical where that needs it`;
    [this.isLinear, this.undershoots] = [!scheme.nonoscillatory, undershoots(scheme)];
    this.source = sourceOnGrid(space, source, shares.map((share, k) => share / masses[k]), masses);
    geometry.checkCovers(wholeMap);
    this.air = space.fieldOf((grid.metric() as Float64Array).map((cosine, flat) => cosine * masses[Math.floor((flat * masses.length) / grid.cells)]), 1);
    this.movedAir = advection.jacobian = space.field();
    this.fillAirHalo = space.haloFiller(HALO);
    this.moveAir = space.segmentTask("moveAir");
    this.counter = advection.advectee("mixing_ratio");
    this.tracer = this.counter.field;
    this.polar = new PolarRows(advection, this.movedAir);
    this.columns = new Columns(advection, this.air, this.polar.courant, processes.exchanges);
    [this.lost, this.columnSizes, this.strides] = [this.columns.lost, (grid.metric() as Float64Array).slice(0, map.cells), [map.cells, 1]];
    this.fluxes = new AirFluxes(new MassBalance(space.workspace, map), map, geometry, masses);
    this.frames = new WindFrames<Rates>(space, windRecord(space.ranks, wind, geometry, missing), {
      make: () => ({ rate: space.faceField(), zonal: space.field() }),
      load: (rates, frame) => this.load(rates, frame),
      onCells(values): Float64Array {
        const cells = new Float64Array(grid.cells);
        masses.forEach((_, k) => cells.set(geometry.sample(geometry.level(values, k), grid.centres(1), grid.centres(2)), (k * grid.cells) / masses.length));
        return cells;
      },
    });
    this.diffusion = diffusivity > 0 ? new Diffusion(space, diffusivity) : undefined;
  }

  prepare(time: number, dt: number): number {
    const { advection, frames, space, columns } = this;
    if (frames.steady && dt === this.dt) return this.courant;
    frames.seek(time + dt / 2);
    const { earlier, later, weight } = frames;
    for (let axis = 0; axis < 3; axis++) {
      space.combine(axis === 0 ? columns.upward : advection.advector.components[axis], dt * (1 - weight), earlier.rate.components[axis], dt * weight, later.rate.components[axis]);
    }
    this.polar.blend(earlier.zonal, (dt / 2) * (1 - weight), later.zonal, (dt / 2) * weight);
    this.courant = columns.courant();
    columns.prepare((this.dt = dt));
    advection.fillAdvectorHalo();
    return this.courant;
  }

  carry(dt: number): void {
    const { space, advection, movedAir, counter, tracer } = this;
    space.scale(movedAir, 1, this.air);
    this.polar.advect(counter);
    this.moveAir(space.record, movedAir.address, advection.advector.address);
    this.fillAirHalo(movedAir);
    advection.advect(counter, true);
    this.polar.advect(counter);
    this.columns.solve(tracer, movedAir);
    this.diffusion?.apply(tracer, this.spare, dt);
  }

  total(field: Field): number {
    return this.space.dot(field, this.air) * this.cellSize;
  }

  sumOverColumns(values: Float64Array): number {
    return sumOver(this.space.grid, values);
  }

  courantError(advise: (factor: number) => string): FoehnError {
    this.columns.courant();
    return this.advection.courantError(advise);
  }

  private load({ rate, zonal }: Rates, frame: CompleteFrame): void {
    const { space, map, processes: { sinking }, space: { grid } } = this;
    const { up, north, east, correction } = this.fluxes.of(frame);
    this.balanced ??= { correction, hasOmega: frame.omega !== undefined };
    const write = (field: Field, axis: number, values: Float64Array): void => space.writeUnchecked(field, values, grid.faceShape(axis));
    const [cosines, shares, [rows, columns]] = [map.metric() as Float64Array, map.centres(0).map(directShare), map.shape];
    const direct = tabulate(east.length, (face) => east[face] * shares[Math.floor(face / (columns + 1)) % rows]);
    write(rate.components[0], 0, up.map((flux, face) => flux - sinking[Math.floor(face / map.cells)] * cosines[face % map.cells]));
    write(rate.components[1], 1, north);
    write(rate.components[2], 2, direct);
    write(zonal, 2, east.map((flux, face) => flux - direct[face]));
  }
}
