// The two kinds of flow of the transport model, which write the advector for each step.
import type { FaceField, Field } from "../../grid/space.js";
import type { StructuredGrid } from "../../grid/structured.js";
import { type Expression, nameFinder } from "../../numerics/formula/expression.js";
import { FieldFormula } from "../../numerics/formula/field-formula.js";
import type { Scope } from "../../numerics/formula/scope.js";
import { checkFinite } from "../../numerics/health.js";
import type { Advection } from "../../numerics/mpdata/advection.js";
import { extrapolationWeight } from "../../numerics/mpdata/divergence-form.js";
import { PrognosedFlow } from "../../numerics/mpdata/prognosed-flow.js";
import type { Stepper } from "../../numerics/mpdata/stepper.js";
import { type Memory, remembered } from "../model.js";

/** @internal */
export type TryStep = (dt: number, look: () => void) => void;

/** @internal Keeps the advector up to date. */
export interface Flow {
  readonly description: string;
  readonly followsFields: boolean;
  readonly memory: Memory;
  /** Sets the advector for the step from `time` to `time + dt`, and returns its Courant number. */
  prepare(time: number, dt: number): number;
  /** Comes before the prepared step. `tryStep` takes that step, calls its argument, and undoes it. */
  beginStep(time: number, dt: number, tryStep: TryStep): void;
  finishStep(dt: number): void;
}

const NO_MEMORY: Memory = { fields: [], numbers: [] };

/** @internal */
export function componentOf({ axes }: StructuredGrid, axis: number): "u" | "v" | "w" {
  return ({ x: "u", lon: "u", y: "v", lat: "v", z: "w", pressure: "w" } as const)[axes[axis].name];
}

/** @internal A flow that is a function of place, and perhaps of time, in which case it is taken at the middle of each step. */
export class PrescribedFlow implements Flow {
  readonly description: string;
  readonly followsFields: boolean = false;
  readonly memory: Memory = NO_MEMORY;
  private readonly rate: FaceField;
  private readonly formulas: (FieldFormula | undefined)[];
  private readonly steady: boolean;
  private dt: number = NaN;
  private courant: number = NaN;

  constructor(
    private readonly stepper: Stepper,
    scope: Scope,
    rates: readonly Expression[],
  ) {
    const { space } = stepper.advection;
    this.rate = space.faceField();
    this.formulas = rates.map((rate, axis) => {
      const label = `flow.${componentOf(space.grid, axis)}`;
      space.write(this.rate.components[axis], label, scope.sample(label, rate, 0, axis), space.grid.faceShape(axis));
      return nameFinder()(rate).has("t") ? new FieldFormula(space, scope, label, rate, new Map(), axis) : undefined;
    });
    this.steady = this.formulas.every((formula) => !formula);
    this.description = this.steady ? "steady" : "changing in time";
  }

  prepare(time: number, dt: number): number {
    if (this.steady && dt === this.dt) return this.courant;
    const { stepper: { advection }, rate, formulas } = this;
    for (let axis = 0; axis < formulas.length; axis++) {
      formulas[axis]?.evaluate(rate.components[axis], time + dt / 2);
      advection.space.scale(advection.advector.components[axis], dt, rate.components[axis]);
    }
    advection.fillAdvectorHalo();
    this.dt = dt;
    return (this.courant = finiteCourant(advection));
  }

  /** The third-order terms get centred differences of the flow at the start, the middle and the end of the step. */
  beginStep(time: number, dt: number): void {
    const { stepper: { form, advection: { space, spare } }, formulas } = this;
    if (!form?.change || this.steady) return;
    for (let axis = 0; axis < formulas.length; axis++) {
      const formula = formulas[axis];
      if (!formula) continue;
      const rate = form.change.rate.components[axis];
      const acceleration = form.change.acceleration.components[axis];
      formula.evaluate(spare, time);
      formula.evaluate(acceleration, time + dt);
      space.combine(rate, dt, acceleration, -dt, spare);
      space.combine(acceleration, 1, acceleration, 1, spare);
      space.combine(acceleration, 4 * dt, acceleration, -8 * dt, this.rate.components[axis]);
    }
    form.noteChange();
  }

  finishStep(): void {}
}

/** @internal */
export class FlowOfFields implements Flow {
  readonly description: string = "following the fields";
  readonly followsFields: boolean = true;
  readonly memory: Memory;
  private readonly flow: PrognosedFlow;
  private readonly formulas: FieldFormula[];
  /** For the third-order terms: the flow before the last step, and the length of the step before that. */
  private readonly earlier: readonly Field[];
  private readonly history: { earlierStep: number } = { earlierStep: 0 };

  constructor(
    private readonly stepper: Stepper,
    scope: Scope,
    fluxes: readonly Expression[],
    fields: ReadonlyMap<string, Field>,
  ) {
    const { space } = stepper.advection;
    this.flow = new PrognosedFlow(stepper.advection);
    this.formulas = fluxes.map((flux, axis) => new FieldFormula(space, scope, `flow.${componentOf(space.grid, axis)}`, flux, fields));
    this.earlier = stepper.form?.change ? fluxes.map(() => space.field()) : [];
    this.memory = {
      fields: [...this.flow.memory, ...this.earlier.map((field, axis) => [`previous_flow_${fluxes.length + axis}`, field] as const)],
      numbers: [remembered("last_step", this.flow, "lastStep"), ...(this.earlier.length > 0 ? [remembered("earlier_step", this.history, "earlierStep")] : [])],
    };
  }

  prepare(time: number, dt: number): number {
    for (let axis = 0; axis < this.formulas.length; axis++) this.formulas[axis].evaluate(this.flow.now[axis], time);
    this.flow.setAdvector(dt);
    return finiteCourant(this.stepper.advection);
  }

  /** The third-order terms get backward differences. */
  beginStep(time: number, dt: number, tryStep: TryStep): void {
    const { stepper: { form, advection: { space, spare } }, flow, earlier } = this;
    if (!form?.change) return;
    if (flow.lastStep === 0) this.inventPast(time, dt, tryStep);
    const last = flow.lastStep;
    const older = this.history.earlierStep;
    const curvature = older > 0 ? (2 * dt * dt * extrapolationWeight(last, dt)) / (last + older) : 0;
    for (let axis = 0; axis < earlier.length; axis++) {
      space.combine(spare, dt / last, flow.now[axis], -dt / last, flow.before[axis]);
      flow.averageToFaces(form.change.rate, axis, spare, dt);
      space.combine(spare, curvature / dt, spare, -curvature / (older || 1), flow.before[axis]);
      space.combine(spare, 1, spare, curvature / (older || 1), earlier[axis]);
      flow.averageToFaces(form.change.acceleration, axis, spare, dt);
    }
    form.noteChange();
  }

  finishStep(dt: number): void {
    for (let axis = 0; axis < this.earlier.length; axis++) this.earlier[axis].swap(this.flow.before[axis]);
    this.history.earlierStep = this.flow.lastStep;
    this.flow.finishStep(dt);
  }

  /** With nothing to extrapolate from, the first step would leave an error of second order. A trial step gives the trend. */
  private inventPast(time: number, dt: number, tryStep: TryStep): void {
    const { flow, formulas, stepper: { advection: { space } } } = this;
    tryStep(dt, () => formulas.forEach((formula, axis) => formula.evaluate(flow.before[axis], time + dt)));
    flow.before.forEach((ahead, axis) => space.combine(ahead, 2, flow.now[axis], -1, ahead));
    flow.lastStep = dt;
    flow.setAdvector(dt);
  }
}

/** A maximum skips a NaN, and a formula can make one. */
function finiteCourant(advection: Advection): number {
  const courant = advection.courant();
  checkFinite("The flow", advection.spare, "Check its formulas.");
  return courant;
}
