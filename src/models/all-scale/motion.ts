// Nodes that move with the ground, the lid and a map (Prusa and Gutowski 2006).
import { ColumnField, FlowSlot } from "../../../assembly/all-scale/records.js";
import { HALO } from "../../../assembly/records.js";
import { FoehnError } from "../../base/errors.js";
import { formatNumber } from "../../base/text.js";
import type { FaceField, Field, HaloFiller, Space } from "../../grid/space.js";
import { levelShare } from "../../grid/terrain-following.js";
import { named, number, steadyArray, substitute } from "../../numerics/formula/expression.js";
import { FieldFormula } from "../../numerics/formula/field-formula.js";
import { Scope } from "../../numerics/formula/scope.js";
import { checkFinite } from "../../numerics/health.js";
import type { Task } from "../../runtime/engine.js";
import type { Table } from "../../runtime/workspace.js";
import { type Memory, remembered } from "../model.js";
import { Columns } from "./columns.js";
import { MovingMaps } from "./moving-maps.js";
import type { AllScaleOptions } from "./options.js";
import type { Dynamics } from "./process.js";
import { type Placing, foldError } from "./setting.js";

/** The ground and the lid may close in to this share of their least distance at the start. */
const NARROWEST = 0.15;

/** Ground that is part of the state. */
export interface Bed {
  /** Over the columns: its height now and at the start, and how fast it rose in the last step. */
  readonly ground: Field;
  readonly first: Field;
  readonly rate: Field;
  /** Renews `ground` from a state that has been restored. */
  restore(): void;
}

export class Motion {
  readonly columns: Columns;
  /** ρ* as the advector carries it, which keeps a uniform tracer uniform and conserves any other. */
  readonly mass: Field;
  /** G and ζ as the nodes lie. */
  readonly jacobian: Field;
  readonly weight: Field;
  readonly heights: Field;
  /** The nodes' own contravariant velocity. */
  readonly velocity: FaceField;
  /** Called when the nodes have moved. */
  readonly listeners: (() => void)[] = [];
  bed: Bed | undefined;
  /** That of the present geometry. */
  time: number = 0;
  private restored: boolean = false;
  private placing: Placing | undefined;
  private narrowest: number = 0;
  private readonly space: Space;
  /** By `ColumnField`. */
  private readonly plan: readonly Field[];
  private readonly spare: Field;
  private readonly maps: MovingMaps;
  /** Whether a map depends on both axes. */
  private readonly skewed: boolean;
  /** On a sphere, each node's row in the tables of the atmosphere. */
  private readonly rows: Field | undefined;
  private readonly surfaces: readonly FieldFormula[];
  private readonly density: Field;
  private readonly record: Table;
  private readonly massHalo: HaloFiller;
  private readonly placeNodes: Task<"placeNodes">;
  private readonly carryMass: Task<"carryMass">;

  constructor(
    private readonly dynamics: Dynamics,
    options: AllScaleOptions,
  ) {
    const { advection: { space }, setting, profiles } = dynamics;
    const { workspace, engine, grid: { whole, shape, offsets } } = (this.space = space);
    const columns = (this.columns = new Columns(space));
    [this.mass, this.jacobian, this.weight, this.heights] = [0, 1, 2, 3].map(() => space.fieldOf(setting.levels.thickness, 1));
    [this.velocity, this.density] = [space.faceField(), profiles.of(({ weight }) => weight)];
    [this.plan, this.spare, this.rows, this.skewed] = [columns.block(ColumnField.Size), columns.field(), setting.planet && space.field(), setting.levels.skews.some(Boolean)];
    const [{ first, cells, spacing }, scope, { byName: fields }] = [whole.axes[0], new Scope(columns.grid), (this.maps = new MovingMaps(columns, this.plan, setting))];
    this.surfaces = ([["terrain", options.terrain ?? first], ["lid", options.lid ?? first + (cells - 1) * spacing]] as const).map(([label, input]) => {
      const expression = typeof input === "object" ? steadyArray(setting.columns(label, input)) : setting.scope.expression(label, input);
      return new FieldFormula(columns, scope, label, substitute(expression, (name) => (name === "z" ? number(first) : fields.has(`true_${name}`) ? named(`true_${name}`) : undefined)), fields);
    });
    const shares = workspace.doubles(2 * shape[0]);
    const shareAt = (level: number): number => levelShare(level, cells, setting.stretch);
    for (let own = 0, level = offsets[0]; own < shape[0]; own++, level++) {
      const [below, above] = [Math.max(0, level - 1), Math.min(cells - 1, level + 1)];
      engine.doubles.set([shareAt(level), (shareAt(above) - shareAt(below)) / ((above - below) * spacing)], shares.index + 2 * own);
    }
    this.record = workspace.record([this.plan[0].address, columns.layout.size * engine.cell, shares.address, this.heights.address, this.jacobian.address, this.velocity.address, Number(this.skewed), this.rows?.address ?? 0]);
    this.massHalo = space.haloFiller(HALO);
    this.placeNodes = space.segmentTask("placeNodes", 1);
    this.carryMass = space.segmentTask("carryMass");
  }

  /** Once all that follows the nodes has been made. Their velocity is taken over `lag` either way. */
  start(lag: number): void {
    this.place(0, lag);
    this.narrowest = -NARROWEST * this.largestClosing();
    this.space.scale(this.mass, 1, this.weight);
    this.massHalo(this.mass);
    this.dynamics.setting.follow = (): Placing => (this.settle(), (this.placing ??= this.read()));
  }

  /** The grid at a time, with its velocity over `lag` either way if that is not 0. */
  place(time: number, lag: number, ground: Field | undefined = this.bed?.ground): void {
    const { columns, plan, spare, space, bed, maps, surfaces, dynamics: { forces, profiles, setting: { planet } } } = this;
    if (lag > 0) {
      maps.findDrift(time, lag);
      maps.locate(time + lag);
      for (let k = 0; k < 2; k++) surfaces[k].evaluate(plan[ColumnField.GroundRate + k], time + lag);
      maps.locate(time - lag);
      for (let k = 0; k < 2; k++) {
        surfaces[k].evaluate(spare, time - lag);
        columns.combine(plan[ColumnField.GroundRate + k], 1 / (2 * lag), plan[ColumnField.GroundRate + k], -1 / (2 * lag), spare);
      }
    }
    maps.place(time);
    for (let k = 0; k < 2; k++) {
      if (k === 0 && ground) columns.scale(plan[ColumnField.Ground], 1, ground);
      else surfaces[k].evaluate(plan[ColumnField.Ground + k], time);
      maps.close(plan[ColumnField.Ground + k]);
    }
    if (bed) columns.scale(plan[ColumnField.GroundRate], 1, bed.rate);
    this.checkRoom();
    this.placeNodes(space.record, forces.link(), forces.numbers.address, this.record.address, planet?.deep ? 1 / planet.radius : 0);
    if (this.skewed) this.checkFolds();
    profiles.follow(this.heights, this.rows);
    space.multiply(this.weight, 1, this.jacobian, this.density);
    [this.time, this.placing] = [time, undefined];
    for (const listener of this.listeners) listener();
  }

  /** For preconditioners, which must be the same in a resumed run. */
  placeAsAtStart(): void {
    this.place(0, 0, this.bed?.first);
  }

  /** For a state that was overwritten, whose sand may have moved the ground. */
  unsettle(): void {
    this.restored = true;
  }

  /** Puts the nodes where a restored state has them. */
  settle(): void {
    if (!this.restored) return;
    this.restored = false;
    this.bed?.restore();
    this.massHalo(this.mass);
    this.place(this.time, 0);
  }

  /** Moves the mass on with the advector, before the fields that it weighs. */
  carry(advector: FaceField): void {
    this.carryMass(this.space.record, this.mass.address, advector.address);
    this.massHalo(this.mass);
  }

  /** ζ at the middle of the advector's step. */
  weightHalfway(advector: FaceField, out: Field): Field {
    const { space, weight } = this;
    space.scale(out, 1, weight);
    this.carryMass(space.record, out.address, advector.address);
    space.combine(out, 1 / 2, out, 1 / 2, weight);
    return out;
  }

  memory(): Memory {
    const [name, get, set] = remembered("grid_time", this, "time");
    return { fields: [["carried_mass", this.mass]], numbers: [[name, get, (time): void => (set(time), void (this.restored = true))]] };
  }

  private checkFolds(): void {
    const { space, weight, jacobian } = this;
    checkFinite("The map", jacobian, "Check its formulas.");
    space.scale(weight, -1, jacobian);
    if (space.largest(weight) >= 0) throw foldError(space.grid, space.find(weight, (value) => value >= 0) ?? []);
  }

  /** Leaves the ground less the lid in `spare`. */
  private largestClosing(): number {
    this.columns.combine(this.spare, 1, this.plan[ColumnField.Ground], -1, this.plan[ColumnField.Lid]);
    return this.columns.largest(this.spare);
  }

  private checkRoom(): void {
    const { columns, spare } = this;
    const closing = this.largestClosing();
    checkFinite("The height of the ground or the lid", spare, "Check their formulas.");
    if (-closing > this.narrowest) return;
    const cell = columns.find(spare, (value) => value >= closing) ?? [];
    const message = `The ${this.bed ? "sand" : "ground"} has come ${closing < 0 ? `within ${formatNumber(-closing)} m of` : "up to"} the lid in ${columns.grid.describeCell(cell)}. Raise the lid${this.bed ? "" : ", or make the motion smaller"}.`;
    throw new FoehnError("invalid-array", { name: "terrain", cell }, message);
  }

  private read(): Placing {
    const { space, dynamics: { setting, forces: { slots } } } = this;
    const pair = (slot: number): Field[] => slots.slice(slot, slot + 2);
    const [[heights, weight, thickness], slopes, scales, skews] = [[this.heights, this.weight, slots[FlowSlot.Metric + 2]], pair(FlowSlot.Metric), pair(FlowSlot.Scale), this.skewed ? pair(FlowSlot.Skew) : []].map((fields) => fields.map((field) => Float64Array.from(space.read(field))));
    const [geometry, positions] = [{ heights, slopes, thickness, scales, skews }, setting.maps.map((map) => map?.positionsAt(this.time))];
    return { geometry, ambient: setting.ambientAt(geometry, setting.latitudesAt(positions)), weight, positions };
  }
}
