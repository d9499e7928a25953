import { FlowSlot } from "../../../assembly/all-scale/records.js";
import { invalidOption } from "../../base/errors.js";
import { extremesOver, sectionAt } from "../../grid/across.js";
import type { Field } from "../../grid/space.js";
import { nameFinder } from "../../numerics/formula/expression.js";
import { type DuneNodes, centroid, crestHeight, hornLength, steepestSlopes } from "../../physics/dune-shape.js";
import { Sand } from "../../physics/sand.js";
import { type Measurement, type Memory, type Variable, remembered } from "../model.js";
import { type Columns, atEveryLevel } from "./columns.js";
import type { Bed, Motion } from "./motion.js";
import type { AllScaleOptions } from "./options.js";
import { PlanMap } from "./plan-map.js";
import type { Dynamics, Process } from "./process.js";

/** Ground of sand that the wind moves, and that moves the grid (Ortiz and Smolarkiewicz 2006). */
export class Dunes implements Process, Bed {
  readonly description: string;
  readonly variables: readonly Variable[] = [{ name: "sand_depth", units: "m", longName: "depth of the sand", lacks: "z" }];
  /** The depth, in the ground nodes. */
  readonly resting: readonly { name: string; field: Field }[];
  readonly ground: Field;
  readonly first: Field;
  readonly rate: Field;
  private readonly columns: Columns;
  private readonly sand: Sand;
  private readonly firstVolume: number;
  /** The depth of the bed that a dune stands on. */
  private readonly bed: number;
  private readonly nodes: DuneNodes;

  constructor(
    private readonly dynamics: Dynamics,
    private readonly motion: Motion,
    { sand: { floor, ...options } = {}, terrain }: AllScaleOptions,
  ) {
    const { advection: { space }, setting, setting: { maps, levels, grid, now: { positions } } } = dynamics;
    if (maps.some((map) => map?.moves) || (typeof terrain === "string" && nameFinder()(setting.scope.expression("terrain", terrain)).has("t"))) {
      throw invalidOption("sand", "Sand moves the ground itself, so neither the terrain nor a map may depend on t.");
    }
    if (maps.some((map) => map instanceof PlanMap)) throw invalidOption("map", "Sand needs maps that each depend on their own axis alone.");
    const columns = (this.columns = motion.columns);
    const [hard, depth] = [setting.columns("sand.floor", floor ?? levels.groundRange[0]), sectionAt(grid, levels.heights, 0, 0)].map((heights) => columns.fieldOf(heights));
    columns.combine(depth, 1, depth, -1, hard);
    const stretches = maps.map((map, k) => {
      const plan = map && columns.field();
      if (plan) columns.writeLine(plan, map.scalesOf(positions[k] as Float64Array), k);
      return plan;
    });
    this.sand = new Sand(columns, options, hard, depth, { x: stretches[0], y: stretches[1] });
    [this.ground, this.first, this.rate, this.firstVolume, this.bed] = [this.sand.ground, columns.field(), columns.field(), this.sand.volume, extremesOver(columns.grid, columns.read(depth))[0]];
    columns.scale(this.first, 1, this.ground);
    this.resting = [{ name: "sand", field: space.field() }];
    columns.deposit(this.resting[0].field, depth);
    this.nodes = { x: positions[0] ?? grid.whole.centres(grid.shape.length - 1), y: grid.shape.length > 2 ? (positions[1] ?? grid.whole.centres(1)) : undefined, part: columns.grid };
    this.description = `sand${this.sand.options.acceleration === 1 ? "" : `, ${this.sand.options.acceleration} times as fast`}`;
    motion.bed = this;
  }

  restore(): void {
    this.columns.collect(this.sand.depth, this.resting[0].field, 0);
    this.sand.renewGround();
  }

  /** Also finds the sand's flux in the wind of the first level. */
  courant(dt: number): number {
    const { columns, sand, rate, dynamics: { forces: { slots } } } = this;
    for (let k = 0; k < 3; k++) {
      const wind = k === 0 ? sand.u : k === 1 ? sand.v : sand.w;
      columns.collect(wind, slots[FlowSlot.State + k], 1);
      if (slots[FlowSlot.Offset + k] === slots[FlowSlot.Ambient + k]) continue;
      columns.collect(rate, slots[FlowSlot.Ambient + k], 1);
      columns.combine(wind, 1, wind, 1, rate);
    }
    columns.collect(sand.level, this.motion.heights, 1);
    columns.combine(sand.level, 1, sand.level, -1, sand.ground);
    return sand.courant(dt);
  }

  beforeTransport(dt: number): void {
    const { columns, sand, rate } = this;
    columns.scale(rate, 1, sand.ground);
    sand.move(dt);
    columns.combine(rate, 1 / dt, sand.ground, -1 / dt, rate);
    columns.deposit(this.resting[0].field, sand.depth);
  }

  derived(): Float64Array {
    return atEveryLevel(this.dynamics.setting.grid, this.columns.read(this.sand.depth));
  }

  measure(): Measurement[] {
    const { nodes, sand, firstVolume } = this;
    const depth = Float64Array.from(this.columns.read(sand.depth));
    const dune = depth.map((own) => own - this.bed);
    const [centre, { lee, windward }] = [centroid(nodes, dune), steepestSlopes(nodes, dune)];
    const rows: [string, string, string, number][] = [
      ["sand_volume", nodes.y ? "m3" : "m2", "volume of the sand", sand.volume],
      ["sand_drift", "1", "relative error in the budget of sand", (sand.volume + sand.outflow - firstVolume) / (firstVolume || 1)],
      ["sand_min", "m", "least depth of the sand", extremesOver(this.columns.grid, depth)[0]],
      ["dune_height", "m", "height of the crest over the bed", crestHeight(dune, nodes.part)],
      ["dune_x", "m", "centroid of the dune along x", centre.x || 0],
      ["dune_y", "m", "centroid of the dune along y", centre.y || 0],
      ["lee_slope", "1", "steepest fall along x", lee],
      ["windward_slope", "1", "steepest rise along x", windward],
      ["horn_length", "m", "reach of the horns beyond the slip face", hornLength(nodes, dune)],
    ];
    return rows.map(([name, units, longName, value]) => ({ name, units, longName, value }));
  }

  memory(): Memory {
    return { fields: [], numbers: [remembered("sand_outflow", this.sand, "outflow")] };
  }
}
