import { invalidOption } from "../../base/errors.js";
import { quoted, suggestion } from "../../base/text.js";
import { refuse, wholeNumber } from "../../base/validate.js";
import { FieldFormula } from "../../numerics/formula/field-formula.js";
import type { FieldInput, Scope } from "../../numerics/formula/scope.js";
import { type Hooks, checkedHooks } from "../../numerics/mpdata/hooks.js";
import type { Carried, Stepper } from "../../numerics/mpdata/stepper.js";
import type { TransportField } from "./fields.js";

/** What a hook of the transport model is given, besides the step. */
export interface TransportAccess {
  /** The start of the step and its length, in seconds. */
  readonly time: number;
  readonly dt: number;
  getField(name: string): Float64Array | Float32Array;
  /** Replaces a field. Its budget allows for that. */
  setField(name: string, values: FieldInput): void;
}

/** Functions that `transport` calls within a step. A field is known by its name. */
export type TransportHooks = Hooks<string, TransportAccess>;

/** @internal */
export const MOMENTS = ["beforeStep", "afterPass", "afterStep"] as const;
type Moment = (typeof MOMENTS)[number];

/** @internal What the model does for the hooks. */
export interface HookHost {
  readonly time: number;
  readonly prognostic: readonly Carried[];
  getField(name: string): Float64Array | Float32Array;
  replaceField(index: number, values: FieldInput, time: number): void;
}

/** @internal Runs the formulas of the fields and then the caller's function, at each moment of a step. */
export class StepHooks {
  /** By field; undefined where nothing is to be done. */
  readonly afterPass: readonly (((pass: number) => void) | undefined)[];
  private readonly hooks: TransportHooks;
  private readonly formulas: Readonly<Record<Moment, readonly (FieldFormula | undefined)[]>>;
  private step: number = 0;
  private dt: number = 0;

  constructor(
    private readonly host: HookHost,
    private readonly stepper: Stepper,
    scope: Scope,
    fields: readonly TransportField[],
    hooks: TransportHooks,
  ) {
    const { space } = stepper.advection;
    const byName = new Map(host.prognostic.map(({ name, field }) => [name, field]));
    const formulasAt = (moment: Moment): (FieldFormula | undefined)[] =>
      fields.map(({ [moment]: formula }, index) => {
        const label = `fields.${host.prognostic[index].name}.${moment}`;
        if (formula !== undefined && typeof formula !== "string") refuse(label, formula, "a formula");
        return formula === undefined ? undefined : new FieldFormula(space, scope, label, scope.expression(label, formula), byName);
      });
    this.hooks = checkedHooks(hooks, () => space.workspace.assertLive());
    this.formulas = { beforeStep: formulasAt("beforeStep"), afterPass: formulasAt("afterPass"), afterStep: formulasAt("afterStep") };
    this.afterPass = this.formulas.afterPass.map((formula, index) => (formula || hooks.afterPass ? (pass: number): void => this.passed(index, pass) : undefined));
    if (this.afterPass.some(Boolean)) stepper.allowPasses();
  }

  beforeStep(step: number, dt: number): void {
    this.step = step;
    this.dt = dt;
    for (let index = 0; index < this.afterPass.length; index++) this.replace("beforeStep", index, 0);
    this.hooks.beforeStep?.(this.event(0));
  }

  beforeField(index: number): void {
    this.hooks.beforeField?.({ ...this.event(0), field: this.host.prognostic[index].name });
  }

  afterStep(): void {
    for (let index = 0; index < this.afterPass.length; index++) this.replace("afterStep", index, this.dt);
    this.hooks.afterStep?.(this.event(this.dt));
  }

  private passed(index: number, pass: number): void {
    this.replace("afterPass", index, this.dt);
    this.hooks.afterPass?.({ ...this.event(this.dt), field: this.host.prognostic[index].name, pass, getFlux: (axis) => this.flux(axis) });
  }

  private flux(axis: number): Float64Array | Float32Array {
    const { ranks, grid } = this.stepper.advection.space;
    if (ranks) throw invalidOption("getFlux", "getFlux is not available under MPI, where a rank holds only its own faces. Use threads.");
    return this.stepper.flux(wholeNumber("axis", axis, 0, grid.shape.length - 1));
  }

  /** `elapsed` is how far into the step a formula's t lies. */
  private replace(moment: Moment, index: number, elapsed: number): void {
    const formula = this.formulas[moment][index];
    if (!formula) return;
    const carried = this.host.prognostic[index];
    const { spare } = this.stepper.advection;
    formula.evaluate(spare, this.host.time + elapsed);
    carried.field.swap(spare);
    this.stepper.forgetRemainder(carried);
  }

  private event(elapsed: number): { step: number } & TransportAccess {
    const { host, step, dt } = this;
    const setField = (name: string, values: FieldInput): void => {
      const names = host.prognostic.map((carried) => carried.name);
      if (!names.includes(name)) throw invalidOption("name", `The model has no field ${quoted(name)}. ${suggestion(String(name), names)}`);
      host.replaceField(names.indexOf(name), values, host.time + elapsed);
    };
    return { step, time: host.time, dt, getField: (name) => host.getField(name), setField };
  }
}
