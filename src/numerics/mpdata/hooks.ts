import { invalidOption } from "../../base/errors.js";
import { checkKeys, refuse } from "../../base/validate.js";

export interface StepEvent {
  /** The step that is being taken, from 1. */
  readonly step: number;
}

export interface FieldEvent<Name> extends StepEvent {
  readonly field: Name;
}

export interface PassEvent<Name> extends FieldEvent<Name> {
  /** From 1, which is the donor-cell pass. */
  readonly pass: number;
  /** What this pass moved through the faces of an axis: Gψ in units of a cell, after the limiter. */
  getFlux(axis: number): Float64Array | Float32Array;
}

/** Functions that are called within a step, and may read and set fields. They must not be async. */
export interface Hooks<Name, Access = unknown> {
  /** Comes before any source. */
  beforeStep?: (event: StepEvent & Access) => void;
  /** Fields move in order, so here the earlier ones have moved and the later ones have not. */
  beforeField?: (event: FieldEvent<Name> & Access) => void;
  /** Comes after each pass of each field. */
  afterPass?: (event: PassEvent<Name> & Access) => void;
  /** Comes when all fields have moved, and after any source. */
  afterStep?: (event: StepEvent & Access) => void;
}

const HOOK_KEYS = ["beforeStep", "beforeField", "afterPass", "afterStep"] as const;

/** @internal The same hooks, each followed by `check`. */
export function checkedHooks<Name, Access>(hooks: Hooks<Name, Access>, check: () => void): Hooks<Name, Access> {
  checkKeys("hooks", hooks, HOOK_KEYS);
  const checked: Record<string, (event: never) => void> = {};
  for (const key of HOOK_KEYS) {
    const hook = hooks[key] as ((event: never) => unknown) | undefined;
    if (hook === undefined) continue;
    if (typeof hook !== "function") refuse(`hooks.${key}`, hook, "a function");
    checked[key] = (event): void => {
      if (hook(event) instanceof Promise) throw invalidOption(`hooks.${key}`, `hooks.${key} returned a promise, but a step cannot wait. Do async work between steps.`);
      check();
    };
  }
  return checked as Hooks<Name, Access>;
}
