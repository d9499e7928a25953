// One run of an ensemble. Its methods take and give plain data, so that they can be called from another thread.
import { sum } from "../../base/arrays.js";
import { FoehnError, invalidOption } from "../../base/errors.js";
import { isTable, refuse } from "../../base/validate.js";
import type { Field } from "../../grid/space.js";
import { type Grid, type Measurement, type Memory, Model, remembered } from "../../models/model.js";
import type { Reals } from "../../runtime/engine.js";
import { type Runtime, engineOf } from "../../runtime/runtime.js";
import { imbalanceAfter } from "./imbalance.js";
import { type EnsembleOptions, type MemberBuilder, namesAmong } from "../options.js";
import { Random } from "../random.js";
import { shownValues } from "../shown.js";

export interface Run {
  /** Its place among all runs. */
  readonly index: number;
  /** Runs with the same number start alike. */
  readonly member: number;
  /** For messages, and for checkpoints. */
  readonly label: string;
  readonly prefix: string;
}

/** How a run starts, besides what builds its model. */
export type Start = Required<Pick<EnsembleOptions, "seed" | "noise">>;

/** A prognostic field where it lies, or else a variable. */
export interface Wanted {
  readonly name: string;
  readonly isPrognostic: boolean;
}

/** The contents of a member's `memory`. */
export interface Saved {
  readonly fields: readonly Reals[];
  readonly numbers: readonly number[];
}

export function blamed(error: unknown, { index, label }: Run): unknown {
  return error instanceof FoehnError ? new FoehnError(error.code, { ...error.facts, member: label, run: index }, `${error.message} It happened in ${label}.`) : error;
}

export const prognosticField = (model: Model<Grid>, name: string): Field | undefined => model.prognostic.find((each) => each.name === name)?.field;

export class Member {
  /** By the name of a drift: how much of it came from outside the model. */
  private readonly excused: Record<string, number>;

  constructor(
    readonly model: Model<Grid>,
    readonly run: Run,
  ) {
    this.excused = Object.fromEntries(model.drifts().map(({ name }) => [name, 0]));
  }

  /** Members must agree on it. */
  outline(): string {
    const [{ grid, variables }, { fields, numbers }] = [this.model, this.memory()];
    const places = "axes" in grid ? grid.axes.map(({ first, spacing }) => [first, spacing]) : sum(grid.points.map((part, at) => part * (1 + (at % 7))));
    return JSON.stringify([String(grid), places, variables.map(({ name }) => name), fields.map(([name]) => name), numbers.map(([name]) => name)]);
  }

  read(wanted: readonly Wanted[]): Reals[] {
    return wanted.map(({ name, isPrognostic }) => {
      const field = isPrognostic ? prognosticField(this.model, name) : undefined;
      return field ? field.space.read(field) : this.variable(name);
    });
  }

  variable(name: string): Reals {
    return shownValues(this.model, name);
  }

  /** Returns the imbalance that the change brings, given the width in cells of the regions in which it was found. */
  overwrite(fields: Readonly<Record<string, Reals>>, rebalances: boolean, patch?: number): number {
    const { model } = this;
    const imbalance = patch === undefined ? undefined : imbalanceAfter(model, fields, patch);
    this.excusing(() => {
      for (const { name, field } of model.prognostic) if (Object.hasOwn(fields, name)) field.space.writeUnchecked(field, fields[name]);
      model.stateChanged();
      model.checkHealth();
    });
    if (rebalances) model.rebalance();
    return imbalance?.() ?? 0;
  }

  add(to: string, label: string, values: Float64Array): void {
    this.excusing(() => this.model.inlets().find(({ name }) => name === to)?.add(label, values));
  }

  drifts(): Measurement[] {
    return this.model.drifts().map((drift) => ({ ...drift, value: drift.value - this.excused[drift.name] }));
  }

  courant(dt: number): number {
    return this.model.prepare(dt);
  }

  /** The error of the prepared step without its advice, and the factor that the advice needs. */
  courantError(): { facts: FoehnError["facts"]; message: string; factor: number } {
    let factor = NaN;
    const { facts, message } = this.model.courantError((needed) => ((factor = needed), ""));
    return { facts, message, factor };
  }

  /** With the prognostic fields first. */
  memory(): Memory {
    const { model, excused } = this;
    const { fields, numbers } = model.memory();
    return {
      fields: [...model.prognostic.map(({ name, field }): [string, Field] => [name, field]), ...fields],
      numbers: [...numbers, ...Object.keys(excused).map((name) => remembered(`${name}_excused`, excused, name))],
    };
  }

  save(): Saved {
    const { fields, numbers } = this.memory();
    return { fields: fields.map(([, field]) => field.space.read(field)), numbers: numbers.map(([, get]) => get()) };
  }

  load(saved: Saved): void {
    const { fields, numbers } = this.memory();
    fields.forEach(([, field], index) => field.space.writeUnchecked(field, saved.fields[index]));
    numbers.forEach(([, , set], index) => set(saved.numbers[index]));
    this.model.restored();
  }

  private excusing(change: () => void): void {
    const before = this.model.drifts();
    change();
    this.model.drifts().forEach(({ name, value }, index) => (this.excused[name] += value - before[index].value));
  }
}

function checkUsable(model: Model<Grid>): void {
  if (model.remeshing || "moving_grid" in model.attributes) {
    throw invalidOption("member", "An ensemble compares its members point by point, so their cells must not move or adapt. Use a fixed grid or mesh.");
  }
  if ("ensemble_size" in model.attributes) throw invalidOption("member", "An ensemble cannot be a member of another.");
}

const enlisted = new WeakSet<Model<Grid>>();

export async function buildMember(runtime: Runtime, build: MemberBuilder, run: Run, { seed, noise }: Start): Promise<Member> {
  let model: Model<Grid> | undefined;
  try {
    const built = await build(runtime, new Random(seed, "member", run.member), run.member);
    if (!(built instanceof Model)) refuse("What member returns", built, "a model, such as the result of shallowWater");
    if (built.space.engine !== engineOf(runtime) || built.time > 0 || enlisted.has(built)) throw invalidOption("member", "member must build a new model each time, on the runtime that it is given.");
    enlisted.add((model = built));
    checkUsable(built);
    const [member, names] = [new Member(built, run), Object.keys(isTable(noise) ? noise : refuse("noise", noise, "a table by field"))];
    if (names.length === 0) return member;
    namesAmong("noise", names, built.prognostic.map(({ name }) => name), "prognostic field");
    const { withNoise } = await import("./noise.js");
    const noisy = names.map((name) => [name, withNoise(`noise.${name}`, built.grid, prognosticField(built, name) as Field, noise[name], new Random(seed, "noise", name, run.member))]);
    member.overwrite(Object.fromEntries(noisy), false);
    return member;
  } catch (error) {
    model?.dispose();
    // What fails in the first is seldom due to its draws.
    throw run.index > 0 ? blamed(error, run) : error;
  }
}

/** A builder, or the default export of the module at an address. */
export async function builderFrom(member: MemberBuilder | string): Promise<MemberBuilder> {
  if (typeof member === "function") return member;
  const loaded = (await import(/* @vite-ignore */ /* webpackIgnore: true */ member)) as { default?: MemberBuilder };
  return typeof loaded.default === "function" ? loaded.default : refuse(`The default export of ${member}`, loaded.default, "a function that builds a member");
}
