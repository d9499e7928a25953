// The schemes of a run, each called at its own interval, and the accounts of what they and the core add.
import { formatDuration, toSeconds } from "../../base/duration.js";
import { invalidOption } from "../../base/errors.js";
import { listOf, quoted, suggestion } from "../../base/text.js";
import { checkName, isTable, refuse } from "../../base/validate.js";
import type { Field } from "../../grid/space.js";
import type { Task } from "../../runtime/engine.js";
import type { ColumnAir } from "./air.js";
import type { Formulas } from "./formulas.js";
import { BUILT_IN_SCHEMES, type ColumnPhysicsOptions, type ColumnScheme } from "./options.js";
import { type Reach, type Scheme, boundaryLayerScheme, condensationScheme, dryAdjustmentScheme, heldSuarezScheme } from "./schemes.js";
import { formulaScheme, functionScheme } from "./user-schemes.js";

interface Scheduled {
  readonly name: string;
  readonly scheme: Scheme;
  readonly isUsers: boolean;
  readonly interval: number;
  /** The time since its last call. */
  waited: number;
}

export interface PhysicsPlan {
  readonly options: ColumnPhysicsOptions;
  readonly schemes: Readonly<Record<string, ColumnScheme>>;
  readonly formulas: Formulas;
  /** The temperature of the sea on the columns. */
  sea(): Float64Array;
  /** Tracers that the core carries in long steps, and gives to `applyToLagging` at the end of each. */
  readonly lagging: readonly string[];
}

const isDue = ({ waited, interval }: Scheduled): boolean => waited >= interval * (1 - 1e-9);

/** Its accounts are fields of the surface in Pa, times the mixing ratio for a tracer. */
export class ColumnPhysics {
  readonly fallen: Field | undefined;
  readonly evaporated: Field | undefined;
  /** The temperature of the boundary layer's sea, which an analysis may change. */
  readonly sea: Field | undefined;
  /** By tracer: what the user's schemes and additions have brought. */
  readonly sources: ReadonlyMap<string, Field>;
  /** For "mass" and each tracer: a core adds here whatever its floors, clips and fixers make. */
  readonly fixed: ReadonlyMap<string, Field>;
  private readonly scheduled: readonly Scheduled[];
  private readonly prompt: Reach;
  private readonly lagging: Reach;
  private readonly burden: Task<"addBurden">;

  constructor(
    private readonly air: ColumnAir,
    { options, schemes, formulas, sea, lagging }: PhysicsPlan,
  ) {
    const { surface, tracers } = air;
    const { intervals = {} } = options;
    [this.fallen, this.evaporated] = [options.condensation, options.boundaryLayer].map((wanted) => (wanted ? surface.field() : undefined));
    const warmth = options.boundaryLayer ? sea() : undefined;
    this.sea = warmth && surface.fieldOf(warmth, warmth[0]);
    this.sources = new Map([...tracers.keys()].map((name) => [name, surface.field()]));
    this.fixed = new Map(["mass", ...tracers.keys()].map((name) => [name, surface.field()]));
    [this.prompt, this.lagging] = [false, true].map((late) => ({ air: !late, tracers: [...tracers].filter(([name]) => lagging.includes(name) === late) }));
    this.burden = air.task("addBurden", 0.1);
    const makers: Record<(typeof BUILT_IN_SCHEMES)[number], () => Scheme> = {
      heldSuarez: () => heldSuarezScheme(air),
      condensation: () => condensationScheme(air, this.fallen as Field),
      boundaryLayer: () => boundaryLayerScheme(air, this.sea as Field, this.evaporated as Field),
      dryAdjustment: () => dryAdjustmentScheme(air),
    };
    if (!isTable(schemes)) refuse("schemes", schemes, "a table of schemes by name");
    if (!isTable(intervals)) refuse("physics.intervals", intervals, "a table of times by scheme");
    const users = Object.entries(schemes).map(([name, scheme]) => {
      checkName(name);
      if (Object.hasOwn(makers, name)) throw invalidOption(`schemes.${name}`, `The name ${quoted(name)} is that of a scheme that is built in. Choose another.`);
      return { name, isUsers: true, scheme: typeof scheme === "function" ? functionScheme(air, scheme) : formulaScheme(`schemes.${name}`, air, scheme, formulas) };
    });
    const builtIn = BUILT_IN_SCHEMES.filter((name) => options[name]).map((name) => ({ name: name as string, isUsers: false, scheme: makers[name]() }));
    const all = builtIn.toSpliced(builtIn.length - Number(options.dryAdjustment ?? false), 0, ...users);
    const idle = Object.keys(intervals).find((name) => !all.some((each) => each.name === name));
    if (idle !== undefined) throw invalidOption("physics.intervals", `physics.intervals names ${quoted(idle)}, which is no scheme of this run. ${suggestion(idle, all.map(({ name }) => name))}`);
    this.scheduled = all.map((each) => ({ ...each, waited: 0, interval: Object.hasOwn(intervals, each.name) ? toSeconds(`physics.intervals.${each.name}`, intervals[each.name]) : 0 }));
  }

  /** Counts a step, and says whether the core should now load the air, call `apply` and store it. */
  advance(dt: number): boolean {
    for (let index = 0; index < this.scheduled.length; index++) this.scheduled[index].waited += dt;
    return this.scheduled.some(isDue);
  }

  /** Each scheme that is due acts for the time since its last call. */
  apply(time: number): void {
    const { scheduled } = this;
    for (let index = 0; index < scheduled.length; index++) if (isDue(scheduled[index])) scheduled[index].scheme.prepare?.();
    for (let index = 0; index < scheduled.length; index++) {
      if (!isDue(scheduled[index])) continue;
      this.call(scheduled[index], scheduled[index].waited, time, this.prompt);
      scheduled[index].waited = 0;
    }
  }

  /** Every scheme acts on the lagging tracers alone. */
  applyToLagging(dt: number, time: number): void {
    for (const each of this.scheduled) each.scheme.prepare?.();
    for (const each of this.scheduled) this.call(each, dt, time, this.lagging);
  }

  get isIdle(): boolean {
    return this.scheduled.length === 0;
  }

  /** What a checkpoint needs. */
  memory(): { fields: [string, Field][]; numbers: [string, () => number, (value: number) => void][] } {
    const accounts = Object.entries({ fallen: this.fallen, evaporated: this.evaporated }).filter((entry): entry is [string, Field] => entry[1] !== undefined);
    return {
      fields: [...accounts, ...(["sources", "fixed"] as const).flatMap((kind) => [...this[kind]].map(([name, field]): [string, Field] => [`${name}_${kind}`, field]))],
      numbers: this.scheduled.map((each) => [`${each.name}_waited`, (): number => each.waited, (value): void => void (each.waited = value)]),
    };
  }

  toString(): string {
    const words = this.scheduled.map(({ name, interval }) => `${name}${interval > 0 ? ` every ${formatDuration(interval)}` : ""}`);
    return `${this.air.vapour ? "moist" : "dry"} air${words.length > 0 ? `, with ${listOf(words)}` : ""}`;
  }

  private call({ scheme, isUsers }: Scheduled, dt: number, time: number, reach: Reach): void {
    if (isUsers) this.count(reach, -1);
    scheme.apply(dt, time, reach);
    if (isUsers) this.count(reach, 1);
  }

  private count({ tracers }: Reach, sign: number): void {
    for (const [name, field] of tracers) this.burden(this.air.record, (this.sources.get(name) as Field).address, field.address, sign);
  }
}
