import { product } from "../../base/arrays.js";
import { invalidOption } from "../../base/errors.js";
import { formatNumber, summary } from "../../base/text.js";
import { checkKeys, finite, listOfLength, nonNegative, oneOf, wholeNumber } from "../../base/validate.js";
import { Space } from "../../grid/space.js";
import { type StructuredGrid, checkGrid } from "../../grid/structured.js";
import { type Runtime, describeEngine, engineOf } from "../../runtime/runtime.js";
import { Workspace } from "../../runtime/workspace.js";
import { checkFinite } from "../health.js";
import { Advection } from "./advection.js";
import { FACE_FLOWS, extrapolationWeight } from "./divergence-form.js";
import { checkFaceArrays, writeFaceArrays } from "./face-arrays.js";
import { type Hooks, checkedHooks } from "./hooks.js";
import { SCHEME_KEYS, type SchemeOptions, checkSign, resolveScheme } from "./scheme.js";
import { type Carried, Stepper } from "./stepper.js";
import { VARIANT_KEYS, type VariantOptions, describeVariant, resolveVariants } from "./variants.js";

const MID_STEP_FLOWS = ["exact", "extrapolated"] as const;
const NO_HOOKS: MpdataHooks = {};

export interface MpdataOptions extends SchemeOptions, VariantOptions {
  /** How many fields share the advector. 1 by default. */
  fields?: number;
  /** For `fullThirdOrder`: the advector is "exact" on faces (the default), the mean of two cells, or (7, 7, -1, -1)/12 of four. */
  faceFlow?: keyof typeof FACE_FLOWS;
  /** For `fullThirdOrder`: it is "exact" at mid-step (the default), or extrapolated from the starts of this step and the last. */
  midStepFlow?: (typeof MID_STEP_FLOWS)[number];
}

/** A field is known by its index. Use the solver's own methods to read and set fields, and to set the flow. */
export type MpdataHooks = Hooks<number>;

type FaceArrays = readonly ArrayLike<number>[];

/** MPDATA on a caller's own arrays. They are flat, in C order, without halos, and always copied. */
export interface Mpdata {
  /** G at cell centres: a density, a Jacobian or their product. It is 1 until set. */
  setJacobian(values: ArrayLike<number>): void;
  /**
   * The advector G u Δt/Δx: an array for each axis, with one entry more along that axis. For a flow that changes, call
   * it before each step with the value at the middle of that step. Faces on walls and poles are taken as 0.
   * `fullThirdOrder` then also wants Δt times its first derivative in time, and Δt² times its second; they are 0 if left out.
   */
  setCourant(components: FaceArrays, rate?: FaceArrays, acceleration?: FaceArrays): void;
  /** K Δt/Δx², for all axes or for each. The field must keep one sign. */
  setDiffusion(numbers: number | readonly number[], field?: number): void;
  /** ψ at cell centres. Fields count from 0, which is the default. */
  setField(values: ArrayLike<number>, field?: number): void;
  /** The value that enters through inflow edges. It is 0 until set. */
  setInflow(value: number, field?: number): void;
  /** Takes that many steps at once, and calls any hooks within them. */
  advance(steps: number, hooks?: MpdataHooks): void;
  /** A copy of ψ, in the runtime's precision. */
  getField(field?: number): Float64Array | Float32Array;
  /** The sum of Gψ that has left through inflow edges since `setField` outside a hook, less what has entered. */
  getOutflow(field?: number): number;
  /** Returns the solver's memory to its runtime. */
  dispose(): void;
  toString(): string;
}

class MpdataSolver implements Mpdata {
  private readonly advection: Advection;
  private readonly space: Space;
  private readonly carried: Carried[];
  private advectorState: "unset" | "unchecked" | "checked" = "unset";
  private steps: number = 0;
  private advancing: boolean = false;

  /** `accelerationWeight` is the γ of the third-order terms. */
  constructor(
    private readonly stepper: Stepper,
    fields: number,
    private readonly accelerationWeight: number,
  ) {
    this.advection = stepper.advection;
    this.space = stepper.advection.space;
    this.carried = Array.from({ length: fields }, (_, index) => stepper.carry(fields > 1 ? `Field ${index}` : "The field"));
  }

  setJacobian(values: ArrayLike<number>): void {
    this.space.workspace.assertLive();
    this.advection.setJacobian("The Jacobian", values);
    if (this.advectorState === "checked") this.advectorState = "unchecked";
  }

  setCourant(components: FaceArrays, rate?: FaceArrays, acceleration?: FaceArrays): void {
    const { space, advection, stepper: { form } } = this;
    space.workspace.assertLive();
    const unsteady = rate !== undefined || acceleration !== undefined;
    if (unsteady && !form?.change) throw invalidOption("rate", "Only fullThirdOrder uses the derivatives of the advector. Set it, or leave them out.");
    checkFaceArrays(space, "courant", components);
    if (rate !== undefined) checkFaceArrays(space, "rate", rate);
    if (acceleration !== undefined) checkFaceArrays(space, "acceleration", acceleration);
    writeFaceArrays(space, advection.advector, components);
    advection.fillAdvectorHalo();
    if (unsteady && form?.change) {
      writeFaceArrays(space, form.change.rate, rate);
      writeFaceArrays(space, form.change.acceleration, acceleration);
      for (const component of form.change.acceleration.components) space.scale(component, this.accelerationWeight, component);
    }
    form?.noteChange(unsteady);
    this.advectorState = "unchecked";
  }

  setDiffusion(numbers: number | readonly number[], field: number = 0): void {
    const { space, space: { grid } } = this;
    const carried = this.fieldAt(field);
    const perAxis = Array.isArray(numbers) ? listOfLength("diffusion", numbers, grid.shape.length, "numbers, one for each axis") : grid.shape.map(() => numbers);
    const rates = perAxis.map((each, axis) => new Float64Array(product(grid.faceShape(axis))).fill(nonNegative("diffusion", each)));
    checkSign(carried.name, space.read(carried.field), this.advection.scheme, space.engine.epsilon, rates.some(([rate]) => rate > 0));
    this.stepper.setDiffusion(carried, rates, this.carried);
    if (this.advectorState === "checked") this.advectorState = "unchecked";
  }

  setField(values: ArrayLike<number>, field: number = 0): void {
    const { space, advection } = this;
    const carried = this.fieldAt(field);
    space.write(advection.spare, carried.name, values);
    checkSign(carried.name, values, advection.scheme, space.engine.epsilon, Boolean(carried.diffusion?.strength));
    carried.field.swap(advection.spare);
    this.stepper.forgetRemainder(carried);
    if (this.advancing) return;
    this.stepper.noteStart(carried, values);
    carried.outflow = 0;
  }

  setInflow(value: number, field: number = 0): void {
    if (!this.space.grid.boundary.flat().includes("inflow")) throw invalidOption("inflow", 'setInflow needs a grid with an "inflow" edge.');
    this.fieldAt(field).inflow = finite("inflow", value);
  }

  advance(steps: number, hooks?: MpdataHooks): void {
    const { workspace } = this.space;
    workspace.assertLive();
    wholeNumber("steps", steps, 0);
    if (this.advancing) throw invalidOption("hooks", "A hook must not call advance.");
    const checked = hooks === undefined ? NO_HOOKS : checkedHooks(hooks, () => workspace.assertLive());
    // Otherwise a hook may bring the flow.
    if (!checked.beforeStep && !checked.beforeField) this.checkFlow();
    this.advancing = true;
    try {
      for (let left = steps; left > 0; left--) this.step(checked);
    } finally {
      this.advancing = false;
    }
    for (const { name, field } of this.carried) {
      checkFinite(name, field, `That is after step ${this.steps}. Try a shorter time step, or the nonoscillatory option.`);
    }
  }

  getField(field: number = 0): Float64Array | Float32Array {
    return this.space.read(this.fieldAt(field).field);
  }

  getOutflow(field: number = 0): number {
    return this.fieldAt(field).outflow;
  }

  dispose(): void {
    this.space.workspace.dispose();
  }

  toString(): string {
    return summary(describeVariant(this.advection.scheme, this.stepper.variants), {
      grid: String(this.space.grid),
      fields: String(this.carried.length),
      runtime: describeEngine(this.space.engine),
    });
  }

  private step(hooks: MpdataHooks): void {
    const step = this.steps + 1;
    hooks.beforeStep?.({ step });
    for (let field = 0; field < this.carried.length; field++) {
      hooks.beforeField?.({ step, field });
      this.checkFlow();
      this.stepper.advect(this.carried[field], this.steps, hooks.afterPass && this.passHook(hooks.afterPass, step, field));
    }
    this.steps = step;
    hooks.afterStep?.({ step });
  }

  private passHook(afterPass: NonNullable<MpdataHooks["afterPass"]>, step: number, field: number): (pass: number) => void {
    const getFlux = (axis: number): Float64Array | Float32Array => this.stepper.flux(wholeNumber("axis", axis, 0, this.space.grid.shape.length - 1));
    return (pass) => afterPass({ step, field, pass, getFlux });
  }

  private checkFlow(): void {
    if (this.advectorState === "checked") return;
    if (this.advectorState === "unset") throw invalidOption("courant", "There is no flow yet. Call setCourant before advance.");
    if (!this.advection.allows(this.stepper.prepare(this.advection.courant(), 1))) {
      throw this.stepper.courantError((factor) => `Before step ${this.steps + 1}, shorten the time step to ${formatNumber(factor, 3)} of its length or less.`);
    }
    this.advectorState = "checked";
  }

  private fieldAt(field: number): Carried {
    this.space.workspace.assertLive();
    return this.carried[wholeNumber("field", field, 0, this.carried.length - 1)];
  }
}

/** Solves ∂(Gψ)/∂t + ∇·(G u ψ) = 0. By default it takes two passes and no option. */
export function mpdata(runtime: Runtime, grid: StructuredGrid, options: MpdataOptions = {}): Mpdata {
  const engine = engineOf(runtime);
  checkGrid(grid, true);
  checkKeys("mpdata", options, [...SCHEME_KEYS, ...VARIANT_KEYS, "fields", "faceFlow", "midStepFlow"]);
  const scheme = resolveScheme(options, grid);
  const variants = resolveVariants(options, scheme, grid.shape.length);
  const fields = wholeNumber("fields", options.fields ?? 1, 1);
  const faceFlow = oneOf("faceFlow", options.faceFlow ?? "exact", Object.keys(FACE_FLOWS) as (keyof typeof FACE_FLOWS)[]);
  const extrapolated = oneOf("midStepFlow", options.midStepFlow ?? "exact", MID_STEP_FLOWS) === "extrapolated";
  const idle = (["faceFlow", "midStepFlow"] as const).find((key) => options[key] !== undefined);
  if (idle && !variants.fullThirdOrder) throw invalidOption(idle, `${idle} changes the terms of fullThirdOrder, which is not set.`);
  return Workspace.build(engine, (workspace) => {
    const space = new Space(workspace, grid, (layout) => Stepper.cellsNeeded(layout, engine, scheme, variants, fields, 0));
    const stepper = new Stepper(new Advection(space, scheme), variants);
    stepper.form?.setFaceFlow(faceFlow);
    return new MpdataSolver(stepper, fields, extrapolated ? extrapolationWeight(1, 1) : 1);
  });
}
