import { AIR_SCRATCH_ROWS, AirSlot, COLUMN_GROUP } from "../../../assembly/hydrostatic/records.js";
import { tabulate } from "../../base/arrays.js";
import type { ColumnSpace } from "../../grid/columns/column-space.js";
import type { Field } from "../../grid/space.js";
import type { Engine, Task } from "../../runtime/engine.js";
import type { Table } from "../../runtime/workspace.js";
import type { PlanetConstants } from "../planet.js";
import { VAPOUR } from "./options.js";

/** In SI units, at the centres of the columns. `temperature` is the true one, and `exner` is (p / 1000 hPa)^κ. */
export type AirFields = Readonly<Record<"u" | "v" | "temperature" | "pressure" | "thickness" | "exner" | "surfacePressure", Field>>;

/** What a core already has in this layout, or lends the memory for. The air makes the rest. */
export type GivenAir = Partial<AirFields> & { readonly tracers?: ReadonlyMap<string, Field> };

/** The state as physics and output see it. A core fills it from its own, and takes back what has changed. */
export class ColumnAir implements AirFields {
  readonly u: Field;
  readonly v: Field;
  readonly temperature: Field;
  readonly pressure: Field;
  readonly thickness: Field;
  readonly exner: Field;
  readonly surfacePressure: Field;
  /** Mixing ratios, with water first. */
  readonly tracers: ReadonlyMap<string, Field>;
  readonly vapour: Field | undefined;
  readonly surface: ColumnSpace;
  private readonly table: Table;
  private readonly items: number;
  private readonly exnerTask: Task<"exnerOfLayers">;

  /** The width of `space` must be a multiple of 4. `ground` is the geopotential on the columns. */
  constructor(
    readonly space: ColumnSpace,
    readonly planet: PlanetConstants,
    readonly ground: Float64Array,
    tracers: readonly string[],
    given: GivenAir = {},
  ) {
    const { workspace, engine, columns, levels } = space;
    this.surface = space.surface();
    [this.u, this.v, this.temperature, this.pressure, this.thickness, this.exner] = (["u", "v", "temperature", "pressure", "thickness", "exner"] as const).map((name) => given[name] ?? space.field());
    this.surfacePressure = given.surfacePressure ?? this.surface.field();
    this.tracers = new Map(tracers.map((name) => [name, given.tracers?.get(name) ?? space.field()]));
    this.vapour = this.tracers.get(VAPOUR);
    const firsts = [...new Set(columns.held.slice(0, columns.count).sort().map((slot) => slot - (slot % COLUMN_GROUP)))];
    const [scratch, constants] = [workspace.scratch(AIR_SCRATCH_ROWS * COLUMN_GROUP * levels), workspace.doubles(3)];
    engine.doubles.set([planet.gasConstant, planet.heatCapacity, planet.gravity], constants.index);
    const words = {
      [AirSlot.Levels]: levels,
      [AirSlot.LevelStep]: space.levelStep,
      [AirSlot.Groups]: workspace.record(firsts.flatMap((slot) => [space.offsetOf(slot) * engine.cell, slot * engine.cell])).address,
      [AirSlot.Constants]: constants.address,
      [AirSlot.Scratch]: scratch.address,
      [AirSlot.ScratchSize]: scratch.size,
      [AirSlot.SineSquared]: this.surface.fieldOf(tabulate(columns.count, (column) => columns.at(column)[2] ** 2)).address,
    };
    this.table = workspace.record(Object.assign(new Array<number>(AirSlot.Size).fill(0), words));
    this.items = firsts.length;
    this.exnerTask = this.task("exnerOfLayers", 1);
  }

  /** The address of its record, brought up to date, since fields may trade their memory. */
  get record(): number {
    const { table: { index, address }, space: { engine: { words } } } = this;
    words[index + AirSlot.U] = this.u.address;
    words[index + AirSlot.V] = this.v.address;
    words[index + AirSlot.Temperature] = this.temperature.address;
    words[index + AirSlot.Pressure] = this.pressure.address;
    words[index + AirSlot.Thickness] = this.thickness.address;
    words[index + AirSlot.Exner] = this.exner.address;
    words[index + AirSlot.Vapour] = this.vapour?.address ?? 0;
    words[index + AirSlot.SurfacePressure] = this.surfacePressure.address;
    return address;
  }

  /** A kernel over the groups of columns that hold any of the rank's own. */
  task<Name extends keyof Engine["kernels"]>(name: Name, cost: number): Task<Name> {
    return this.space.engine.task(name, this.items, this.space.grid.cells * cost);
  }

  /** Fills `exner` from `pressure`. */
  deriveExner(): void {
    this.exnerTask(this.record, this.planet.kappa);
  }
}
