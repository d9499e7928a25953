// The momentum equations, by the third-order Adams-Bashforth method or the leapfrog (Dowling et al. 2006, §5.3).
import { Held, WindSlot } from "../../../assembly/epic/records.js";
import type { Field } from "../../grid/space.js";
import { AdamsBashforth, type History } from "../../numerics/adams-bashforth.js";
import type { Table } from "../../runtime/workspace.js";
import { type Memory, remembered } from "../model.js";
import type { Frame, RowTask } from "./frame.js";
import type { EpicScheme } from "./scheme.js";
import { type Smoothing, shortestWave, smoothingOf } from "./smoothing.js";

interface Wind extends History {
  readonly name: string;
  readonly now: Field;
  readonly next: Field;
}

export class Winds {
  /** The leapfrog's; 0 before the first. */
  lastStep: number = 0;
  private readonly winds: readonly Wind[];
  private readonly stepper: AdamsBashforth = new AdamsBashforth();
  private readonly table: Table;
  private readonly prepare: RowTask<"prepareForces">;
  private readonly advance: RowTask<"stepWinds">;
  private readonly asselin: RowTask<"filterInTime">;
  private readonly sponge: RowTask<"dampEddiesAloft">;
  private readonly spread: RowTask<"spreadToFaces">;

  constructor(
    private readonly frame: Frame,
    private readonly scheme: EpicScheme,
    private readonly smoothing: Smoothing,
  ) {
    const { space, fields, workspace } = frame;
    this.winds = ["u", "v"].map((name, axis) => ({ ...this.stepper.track(name, [space.field(), space.field()]), name, now: fields[Held.U + axis], next: space.field() }));
    this.table = workspace.words(2 * WindSlot.Size);
    this.prepare = frame.task("prepareForces", 1, 1, 1, true);
    this.advance = frame.task("stepWinds", 2);
    this.asselin = frame.task("filterInTime", 0.1);
    this.sponge = frame.task("dampEddiesAloft", 0.02);
    this.spread = frame.task("spreadToFaces", 0.2);
  }

  /** The address of its table, brought up to date. */
  get record(): number {
    const { table, winds, frame: { workspace: { engine: { words } } } } = this;
    for (let axis = 0, at = table.index; axis < 2; axis++, at += WindSlot.Size) {
      words[at + WindSlot.Next] = winds[axis].next.address;
      words[at + WindSlot.Last] = winds[axis].last.address;
      words[at + WindSlot.Older] = winds[axis].older.address;
    }
    return table.address;
  }

  /** The mass has taken its step. The leapfrog's dissipation lags, and acts over both of its steps. */
  step(dt: number): void {
    const { frame: { space, fields, band: { lattice: { spacing } } }, scheme, scheme: { leapfrog }, winds, stepper, lastStep } = this;
    if (leapfrog && lastStep === 0) for (let axis = 0; axis < 2; axis++) space.scale(winds[axis].older, 1, winds[axis].now);
    const steps = leapfrog ? 1 + lastStep / dt : 1;
    const strength = steps * smoothingOf(scheme, spacing, dt);
    const damped = leapfrog ? "older" : "now";
    this.prepare(winds[0][damped].address, winds[1][damped].address, (scheme.damping * spacing * spacing) / dt, 0.125 / dt, 2 * shortestWave(strength, scheme.order, spacing));
    this.smoothing.scalar(fields[Held.Kinetic], fields[Held.Kinetic], 0);
    space.refresh(fields[Held.Kinetic]);
    stepper.begin(dt);
    this.advance(this.record, Number(leapfrog), dt, leapfrog ? lastStep : stepper.ofLast, stepper.ofOlder, strength);
    for (let axis = 0; axis < 2; axis++) {
      const { now, next, older } = winds[axis];
      this.smoothing.wind(next, axis, strength);
      if (scheme.spongeLayers > 0) this.sponge(next.address, steps * dt);
      if (leapfrog) this.asselin(older.address, now.address, next.address, lastStep > 0 ? scheme.asselin : 0);
      now.swap(next);
    }
    if (leapfrog) this.lastStep = dt;
    else stepper.end();
    this.refresh();
  }

  /** Adds changes at the centres, to both of the leapfrog's levels. */
  add(east: Field, north: Field): void {
    const { frame: { space }, winds } = this;
    space.refresh(east);
    space.refresh(north);
    this.spread(winds[0].now.address, winds[1].now.address, east.address, north.address);
    if (this.scheme.leapfrog) this.spread(winds[0].older.address, winds[1].older.address, east.address, north.address);
    this.refresh();
  }

  /** Fills `Held.Pv`, and changes no state. */
  findPv(): void {
    this.prepare(0, 0, 0, 0, 0);
  }

  restart(): void {
    this.stepper.restart();
    this.lastStep = 0;
  }

  memory(): Memory {
    const { fields, numbers } = this.stepper.memory();
    return { fields, numbers: this.scheme.leapfrog ? [remembered("last_step", this, "lastStep")] : numbers };
  }

  private refresh(): void {
    const { frame: { space }, winds } = this;
    for (let axis = 0; axis < 2; axis++) {
      space.refresh(winds[axis].now);
      if (this.scheme.leapfrog) space.refresh(winds[axis].older);
    }
  }
}
