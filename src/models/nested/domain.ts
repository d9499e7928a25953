// One domain's state, and its step, which takes the steps of its nests with it.
import type { Field } from "../../grid/space.js";
import type { Task } from "../../runtime/engine.js";
import type { Coupling } from "./coupling.js";
import type { Frame } from "./frame.js";
import { HydrostaticPressure } from "./hydrostatic.js";
import { Level } from "./level.js";
import { Mixing } from "./mixing.js";
import { Momentum } from "./momentum.js";
import { Operators } from "./operators.js";
import { NonhydrostaticPressure, type Pressure } from "./pressure.js";
import { Scalars } from "./scalars.js";
import type { Settings } from "./settings.js";
import { Tiles } from "./tiles.js";

export const workingArrays = ({ viscosity, smagorinsky }: Settings, axes: number): number => (viscosity + smagorinsky > 0 ? Mixing.arraysFor(axes) : axes);

export class Domain {
  readonly before: Level;
  readonly now: Level;
  readonly next: Level;
  readonly tiles: Tiles;
  readonly mixing: Mixing | undefined;
  readonly scalars: Scalars;
  readonly momentum: Momentum;
  readonly pressure: Pressure;
  /** Free between the parts of a step. */
  readonly spare: Field;
  /** To its parent, and those of its nests. */
  coupling: Coupling | undefined;
  readonly nests: Coupling[] = [];
  /** Until it starts, a nest is spawned anew from this after each step. */
  source: Coupling | undefined;
  /** By scalar: what its nests interpolate, before, now and next. Levels that none needs repeat the present one. */
  offered: Field[][] = [];
  /** In seconds. The last is 0 before the first step, which is therefore a forward one. */
  lastStep: number = 0;
  thisStep: number = 0;
  /** By scalar, in the outer domain: the amount of each tracer that nests have inserted. */
  readonly inserted: Float64Array;
  private readonly filter: Task<"filterLevel">;

  constructor(readonly frame: Frame) {
    const { space, settings, site, axes } = frame;
    const operators = new Operators(frame);
    [this.before, this.now, this.next] = [0, 1, 2].map(() => new Level(frame));
    this.tiles = new Tiles(frame, workingArrays(settings, axes.length));
    this.mixing = settings.viscosity + settings.smagorinsky > 0 ? new Mixing(frame, this.tiles, operators) : undefined;
    this.scalars = new Scalars(frame, this.tiles, this.mixing);
    this.spare = this.scalars.advection.spare;
    this.momentum = new Momentum(frame, this.tiles, operators, this.mixing, this.spare);
    this.pressure = new (site.hydrostatic ? HydrostaticPressure : NonhydrostaticPressure)(frame, this.tiles, operators, this.spare);
    this.inserted = new Float64Array(this.scalars.all.length);
    this.filter = space.blockTask("filterLevel");
  }

  /** Makes room for the levels of scalars that a nest interpolates. */
  offer(next: boolean, before: boolean): void {
    const { space } = this.frame;
    if (this.offered.length === 0) this.offered = this.scalars.all.map(() => Array(3).fill(space.field()));
    for (const levels of this.offered) {
      if (before && levels[0] === levels[1]) levels[0] = space.field();
      if (next && levels[2] === levels[1]) levels[2] = space.field();
    }
  }

  /** Fills every ghost here and in all nests from the state alone, so that a resumed run has the same. Its own open ends come filled. */
  refresh(): void {
    const { offered, nests, frame } = this;
    this.before.fillHalos();
    this.now.fillHalos();
    this.publish(1);
    for (let k = 0; k < offered.length; k++) if (offered[k][0] !== offered[k][1]) frame.mirrorHalo(offered[k][0]);
    for (let k = 0; k < nests.length; k++) {
      const { nest } = nests[k];
      nest.source?.spawn();
      (nest.source ?? nests[k]).fillStart();
      nest.refresh();
    }
  }

  /** Takes a step that ends at `share` of the parent's. It needs a `refresh` before it. */
  advance(dt: number, share: number): void {
    const { before, now, next, spare, scalars, momentum, pressure, offered } = this;
    const span = this.lastStep + (this.thisStep = dt);
    scalars.buoyancyInto(spare);
    momentum.predict(next, now, before, spare, scalars.all[0].field, span, dt);
    pressure.balance(spare);
    this.close(span, dt, share);
    scalars.step(now, next, momentum.ambient[0], dt);
    if (offered.length > 0 && offered[0][2] !== offered[0][1]) {
      this.coupling?.fillScalars(share);
      this.publish(2);
    }
    this.advanceNests(dt);
    this.takeFromNests();
    this.correctDefects(span, dt);
    // The filter comes after the insertion. With uneven steps it draws toward the line through the other two levels.
    const weight = (2 * this.frame.settings.filter) / span;
    for (let axis = 0; axis < now.components.length; axis++) this.filter(before.components[axis].start, now.components[axis].start, next.components[axis].start, weight * dt, weight * this.lastStep);
    now.swap(next);
    for (let k = 0; k < offered.length; k++) offered[k][0].swap(offered[k][1]);
    this.lastStep = dt;
  }

  /** Gives the predicted level its boundary values and its pressure. */
  close(span: number, dt: number, share: number): void {
    this.coupling?.fillNext(share);
    this.momentum.followLevels(this.next);
    this.pressure.project(this.next, span, dt);
  }

  /** Overwrites the next level and the scalars with the means of the nests that feed back. */
  takeFromNests(): void {
    const { nests } = this;
    if (nests.length === 0) return;
    this.countTracers(-1);
    for (let k = 0; k < nests.length; k++) {
      if (!nests[k].feedsBack || nests[k].nest.source) continue;
      nests[k].averageFluxes(this.next.components);
      nests[k].insertScalars();
    }
    this.countTracers(1);
  }

  private publish(level: number): void {
    const { offered, scalars, frame } = this;
    for (let k = 0; k < scalars.all.length; k++) {
      frame.fillHalo(scalars.all[k].field);
      if (offered.length > 0) scalars.exchangedInto(offered[k][level], scalars.all[k]);
    }
  }

  private advanceNests(dt: number): void {
    for (let k = 0; k < this.nests.length; k++) {
      const { nest, tie: { substeps } } = this.nests[k];
      for (let substep = 0; substep < substeps && !nest.source; substep++) {
        if (substep > 0) {
          this.nests[k].fillScalars(substep / substeps);
          nest.refresh();
        }
        nest.advance(dt / substeps, (substep + 1) / substeps);
      }
    }
  }

  /**
   * The pressure defect correction (Clark and Hall 1991, eq. 23). Under a nest the explicit terms become the mean of its
   * explicit terms and pressure force, which is its new flux, less this domain's force. The pressure is then solved again.
   */
  private correctDefects(span: number, dt: number): void {
    const { nests, next, pressure } = this;
    for (let round = 0; ; round++) {
      let due = false;
      for (let k = 0; k < nests.length; k++) {
        if (round >= nests[k].tie.corrections || nests[k].nest.source) continue;
        if (round > 0) nests[k].averageFluxes(next.components);
        due = true;
      }
      if (!due) return;
      pressure.push(next, -span);
      pressure.project(next, span, dt);
    }
  }

  private countTracers(sign: number): void {
    const { inserted, scalars: { all }, frame: { space, density, settings } } = this;
    if (this.coupling) return;
    for (let k = all.length - settings.tracers.length; k < all.length; k++) inserted[k] += sign * space.dot(density, all[k].field);
  }
}
