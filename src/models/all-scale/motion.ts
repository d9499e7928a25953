// Nodes that move with the ground, the lid and a map (Prusa and Gutowski 2006).
import { ColumnField, FlowSlot } from "../../../assembly/all-scale/records.js";
import { HALO } from "../../../assembly/records.js";
import { FoehnError } from "../../base/errors.js";
import { formatNumber } from "../../base/text.js";
import { End } from "../../grid/ends.js";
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
import type { AllScaleOptions } from "./options.js";
import type { Dynamics } from "./process.js";
import type { Placing } from "./setting.js";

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
  /** The true x and y of the columns, for formulas. */
  private readonly places: readonly Field[];
  private readonly surfaces: readonly FieldFormula[];
  private readonly density: Field;
  private readonly record: Table;
  private readonly planEnds: readonly End[];
  private readonly planHalo: HaloFiller;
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
    [this.plan, this.spare, this.places] = [columns.block(ColumnField.Size), columns.field(), [columns.field(), columns.field()]];
    for (const k of [0, 1]) columns.fill(this.plan[ColumnField.Scale + k], 1);
    const [{ first, cells, spacing }, scope] = [whole.axes[0], new Scope(columns.grid)];
    const fields = new Map(setting.maps.flatMap((map, k) => (map ? [[`true_${map.name}`, this.places[k]]] : [])));
    this.surfaces = ([["terrain", options.terrain ?? first], ["lid", options.lid ?? first + (cells - 1) * spacing]] as const).map(([label, input]) => {
      const expression = typeof input === "object" ? steadyArray(input) : setting.scope.expression(label, input);
      return new FieldFormula(columns, scope, label, substitute(expression, (name) => (name === "z" ? number(first) : fields.has(`true_${name}`) ? named(`true_${name}`) : undefined)), fields);
    });
    const shares = workspace.doubles(2 * shape[0]);
    const shareAt = (level: number): number => levelShare(level, cells, setting.stretch);
    for (let own = 0, level = offsets[0]; own < shape[0]; own++, level++) {
      const [below, above] = [Math.max(0, level - 1), Math.min(cells - 1, level + 1)];
      engine.doubles.set([shareAt(level), (shareAt(above) - shareAt(below)) / ((above - below) * spacing)], shares.index + 2 * own);
    }
    this.record = workspace.record([this.plan[0].address + columns.shift * engine.cell, columns.layout.size * engine.cell, shares.address, this.heights.address, this.jacobian.address, this.velocity.address]);
    [this.planEnds, this.planHalo, this.massHalo] = [End.allOf(columns), columns.haloFiller(1), space.haloFiller(HALO)];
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
    const { columns, plan, spare, space, bed, dynamics: { forces, profiles, setting: { maps } } } = this;
    const [earlier, later] = lag > 0 ? [this.positionsAt(time - lag), this.positionsAt(time + lag)] : [];
    for (let k = 0; earlier && later && k < 2; k++) {
      const [from, to] = [earlier[k], later[k]];
      if (from && to) columns.writeLine(plan[ColumnField.Drift + k], to.map((place, node) => (place - from[node]) / (2 * lag)), k);
      this.surface(plan[ColumnField.GroundRate + k], k, time + lag, later);
      this.surface(spare, k, time - lag, earlier);
      columns.combine(plan[ColumnField.GroundRate + k], 1 / (2 * lag), plan[ColumnField.GroundRate + k], -1 / (2 * lag), spare);
    }
    const positions = this.positionsAt(time);
    for (let k = 0; k < 2; k++) {
      this.surface(plan[ColumnField.Ground + k], k, time, positions);
      if (k === 0 && ground) columns.scale(plan[ColumnField.Ground], 1, ground);
      this.planHalo(plan[ColumnField.Ground + k]);
      for (const end of this.planEnds) end.extrapolate(plan[ColumnField.Ground + k]);
      const line = positions[k];
      if (line) columns.writeLine(plan[ColumnField.Scale + k], maps[k]?.scalesOf(line) ?? line, k);
    }
    if (bed) columns.scale(plan[ColumnField.GroundRate], 1, bed.rate);
    this.checkRoom();
    this.placeNodes(space.record, forces.link(), forces.numbers.address, this.record.address);
    profiles.follow(this.heights);
    space.multiply(this.weight, 1, this.jacobian, this.density);
    [this.time, this.placing] = [time, undefined];
    for (const listener of this.listeners) listener();
  }

  /** For preconditioners, which must be the same in a resumed run. */
  placeAsAtStart(): void {
    this.place(0, 0, this.bed?.first);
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

  memory(): Memory {
    const [name, get, set] = remembered("grid_time", this, "time");
    return { fields: [["carried_mass", this.mass]], numbers: [[name, get, (time): void => (set(time), void (this.restored = true))]] };
  }

  private positionsAt(time: number): Placing["positions"] {
    return this.dynamics.setting.maps.map((map) => map?.positionsAt(time));
  }

  /** The ground, or for `k` = 1 the lid, under columns at those positions. */
  private surface(out: Field, k: number, time: number, positions: Placing["positions"]): void {
    positions.forEach((line, axis) => line && this.columns.writeLine(this.places[axis], line, axis));
    this.surfaces[k].evaluate(out, time);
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
    const [heights, weight, ...metrics] = [this.heights, this.weight, ...slots.slice(FlowSlot.Metric, FlowSlot.Metric + 3), ...slots.slice(FlowSlot.Scale, FlowSlot.Scale + 2)].map((field) => Float64Array.from(space.read(field)));
    const geometry = { heights, slopes: metrics.slice(0, 2), thickness: metrics[2], scales: metrics.slice(3) };
    return { geometry, ambient: setting.ambientAt(geometry), weight, positions: this.positionsAt(this.time) };
  }
}
