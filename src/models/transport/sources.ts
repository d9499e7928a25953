import { FoehnError } from "../../base/errors.js";
import { formatNumber } from "../../base/text.js";
import type { Field, Places, Space } from "../../grid/space.js";
import { type Expression, nameFinder } from "../../numerics/formula/expression.js";
import { FieldFormula } from "../../numerics/formula/field-formula.js";
import type { Scope } from "../../numerics/formula/scope.js";

export const SOURCE_SCHEMES = ["trapezoidal", "euler-before", "euler-after"] as const;

/**
 * When sources act (Jaruga et al. 2015, eqs. 14 to 16). Both Euler schemes take the source at the start of the step and
 * add it before or after advection. The trapezoidal rule adds half before, and half of the source at the end after.
 */
export type SourceScheme = (typeof SOURCE_SCHEMES)[number];

const MOST_ITERATIONS = 100;

interface Forced {
  readonly name: string;
  readonly field: Field;
  readonly formula: FieldFormula;
  readonly source: Field;
  /** The field as advection left it, while the trapezoidal rule iterates. */
  readonly advected: Field | undefined;
}

/** @internal The right-hand sides of the fields that have one. */
export class Sources {
  private readonly forced: Forced[];
  private readonly implicit: boolean;

  constructor(
    private readonly space: Space<Places>,
    scope: Scope<Places>,
    readonly scheme: SourceScheme,
    sources: ReadonlyMap<string, Expression>,
    fields: ReadonlyMap<string, Field>,
  ) {
    const namesIn = nameFinder();
    this.implicit = scheme === "trapezoidal" && [...sources.values()].some((source) => [...namesIn(source)].some((name) => sources.has(name)));
    this.forced = [...sources].map(([name, source]) => ({
      name,
      field: fields.get(name) as Field,
      formula: new FieldFormula(space, scope, `fields.${name}.source`, source, fields),
      source: space.field(),
      advected: this.implicit ? space.field() : undefined,
    }));
  }

  beforeAdvection(time: number, dt: number): void {
    this.evaluate(time);
    if (this.scheme !== "euler-after") this.add(this.scheme === "trapezoidal" ? dt / 2 : dt);
  }

  afterAdvection(time: number, dt: number): void {
    if (this.scheme === "euler-after") this.add(dt);
    if (this.scheme !== "trapezoidal") return;
    if (this.implicit) return this.solve(time + dt, dt);
    this.evaluate(time + dt);
    this.add(dt / 2);
  }

  private evaluate(time: number): void {
    for (const { formula, source } of this.forced) formula.evaluate(source, time);
  }

  private add(dt: number): void {
    for (const { field, source } of this.forced) this.space.combine(field, 1, field, dt, source);
  }

  /** ψ = ψ* + ½Δt R(ψ) by fixed-point iteration, which converges while ½Δt |∂R/∂ψ| < 1. */
  private solve(time: number, dt: number): void {
    const { space, forced } = this;
    for (const { field, advected } of forced) space.scale(advected as Field, 1, field);
    let lastWorst = Infinity;
    for (let iteration = 1; ; iteration++) {
      this.evaluate(time);
      let [worst, slowest] = [0, ""];
      for (const { name, field, source, advected } of forced) {
        space.combine(source, 1, advected as Field, dt / 2, source);
        const difference = space.largestDifference(source, field);
        const change = difference > 0 ? difference / (space.largestMagnitude(source) * space.engine.epsilon) : 0;
        if (!(change <= worst)) [worst, slowest] = [change, name];
        field.swap(source);
      }
      // Round-off in a long formula can keep the last few bits moving.
      if (worst <= 2 || (worst < 1000 && worst >= lastWorst)) return;
      if (iteration === MOST_ITERATIONS) {
        throw new FoehnError(
          "not-converged",
          { field: slowest, iterations: iteration },
          `The trapezoidal rule for the source of ${slowest} has not converged in ${iteration} iterations: the source acts faster than a step of ${formatNumber(dt)} s. Try a shorter time step.`,
        );
      }
      lastWorst = worst;
    }
  }
}
