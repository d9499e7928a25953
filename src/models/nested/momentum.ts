// The explicit part of the leapfrog step (Clark and Hall 1991, eqs. 14 to 16), a tile at a time.
import type { Field } from "../../grid/space.js";
import { GRAVITY } from "../../physics/air.js";
import type { Task } from "../../runtime/engine.js";
import type { Frame } from "./frame.js";
import type { Level } from "./level.js";
import type { Mixing } from "./mixing.js";
import type { Operators, Recast } from "./operators.js";
import type { Tile, Tiles } from "./tiles.js";

/** A tile's first working arrays hold the wind, by axis. */
interface TileKernels {
  readonly tile: Tile;
  readonly toUpward: Recast | undefined;
  readonly velocity: Task<"faceVelocity">;
  readonly advect: Task<"advectFaces">;
  readonly push: Task<"pushFaces">;
  readonly turn: Task<"turnFaces">;
  readonly leap: Task<"leapFaces">;
}

export class Momentum {
  /** The ambient wind as mass fluxes, by axis. That of the height is 0. */
  readonly ambient: readonly Field[];
  private readonly kernels: readonly TileKernels[];
  private readonly toAcross: Recast | undefined;
  /** A hydrostatic domain has no equation for the axis 0. */
  private readonly firstAxis: number;

  /** It turns the frame's ambient wind into fluxes, with the help of `spare`. */
  constructor(
    private readonly frame: Frame,
    tiles: Tiles,
    operators: Operators,
    private readonly mixing: Mixing | undefined,
    spare: Field,
  ) {
    const { space, axes, flat, ambient: { u, v } } = frame;
    this.ambient = axes.map((axis) => {
      if (axis === 0) return space.field();
      const wind = axis === axes.length - 1 ? u : v;
      frame.fluxOf(spare, wind, axis);
      space.scale(wind, 1, spare);
      return wind;
    });
    this.firstAxis = Number(frame.site.hydrostatic);
    this.toAcross = flat || frame.site.hydrostatic ? undefined : operators.recast(tiles.floors, "across");
    this.kernels = tiles.all.map((tile) => ({
      ...{ tile, toUpward: flat ? undefined : operators.recast(tile.deep, "upward"), velocity: tile.deep.task("faceVelocity") },
      ...{ advect: tile.cells.task("advectFaces"), push: tile.cells.task("pushFaces"), turn: tile.cells.task("turnFaces"), leap: tile.cells.task("leapFaces") },
    }));
  }

  /** Leaps `span` from `before` without the pressure. The upward component of `next` is Cartesian until `followLevels`. */
  predict(next: Level, now: Level, before: Level, buoyancy: Field, theta: Field, span: number, dt: number): void {
    const { kernels, mixing } = this;
    for (let k = 0; k < kernels.length; k++) {
      this.accelerate(kernels[k], next, now, buoyancy, span);
      mixing?.findEddies(k, theta, dt);
    }
    mixing?.shareEddies();
    for (let k = 0; k < kernels.length; k++) {
      this.leap(kernels[k], next, before, span);
      mixing?.addStress(k, next, this.firstAxis, span);
    }
    if (this.firstAxis > 0) this.frame.space.scale(next.components[0], 1, before.components[0]);
  }

  /** Turns the upward component into that across the levels, once the others have their boundary values. */
  followLevels(next: Level): void {
    if (!this.toAcross) return;
    next.fillHalos(1);
    this.toAcross(next.addresses[0], next.addresses, 1);
  }

  /** One component of the wind, on its faces or at the centres. */
  windInto(out: Field, level: Level, axis: number, atCentres: boolean): void {
    for (let k = 0; k < this.kernels.length; k++) {
      const { cells, work } = this.kernels[k].tile;
      this.findWind(this.kernels[k], axis, this.cartesian(this.kernels[k], level, axis));
      cells.combine(out.address, 0.5, work[axis], 0.5, work[axis] + (atCentres ? this.frame.steps[axis] : 0));
    }
  }

  /** Where the Cartesian mass flux along an axis lies, once it has been found. */
  private cartesian({ tile, toUpward }: TileKernels, level: Level, axis: number): number {
    if (axis > 0 || !toUpward) return level.addresses[axis];
    toUpward(tile.work[0], level.addresses, 1);
    return tile.work[0];
  }

  private findWind({ tile, velocity }: TileKernels, axis: number, flux: number): void {
    const { density, steps, spacings } = this.frame;
    velocity(tile.deep.record, tile.work[axis], flux, density.address, steps[axis], spacings[axis]);
  }

  private accelerate(kernels: TileKernels, next: Level, now: Level, buoyancy: Field, span: number): void {
    const { tile: { cells: { record }, work }, advect, push, turn } = kernels;
    const { steps, spacings, settings: { coriolis, smagorinsky } } = this.frame;
    for (let axis = smagorinsky > 0 ? 0 : this.firstAxis; axis < steps.length; axis++) this.findWind(kernels, axis, this.cartesian(kernels, now, axis));
    for (let axis = this.firstAxis; axis < steps.length; axis++) {
      const out = next.addresses[axis];
      const scale = span / spacings[axis];
      advect(record, out, work[axis], now.address, steps[axis], scale);
      if (axis === 0) push(record, out, buoyancy.address, steps[0], GRAVITY * scale);
      else if (coriolis !== 0) {
        const other = 3 - axis;
        turn(record, out, now.addresses[other], this.ambient[other].address, steps[axis], steps[other], (axis - other) * coriolis * spacings[other] * scale);
      }
    }
  }

  /** With mixing, it leaves the wind of `before` in the tile. */
  private leap(kernels: TileKernels, next: Level, before: Level, span: number): void {
    const { tile: { cells }, leap } = kernels;
    const { steps, ambient: { rate }, settings: { absorber } } = this.frame;
    for (let axis = this.mixing ? 0 : this.firstAxis; axis < steps.length; axis++) {
      const out = next.addresses[axis];
      const flux = this.cartesian(kernels, before, axis);
      if (axis >= this.firstAxis && absorber) leap(cells.record, out, flux, this.ambient[axis].address, rate.address, steps[axis], span);
      else if (axis >= this.firstAxis) cells.combine(out, 1, out, 1, flux);
      if (this.mixing) this.findWind(kernels, axis, flux);
    }
  }
}
