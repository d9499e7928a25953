// Neither the operators nor the trajectories conserve. This gives back what a step has lost, in proportion to what is there.
import { Unknown } from "../../../assembly/gme/records.js";
import type { Field } from "../../grid/space.js";
import type { Task } from "../../runtime/engine.js";
import type { Diamonds } from "./diamonds.js";
import type { Flow } from "./flow.js";

export class Fixer {
  /** ∫ ps, which is kept. */
  mass: number = 0;
  private readonly tracers: readonly { readonly field: Field; readonly fixed: Field; amount: number }[];
  private readonly massFixed: Field;
  private readonly totals: Field;
  private readonly sizes: Field;
  private readonly weighTask: Task<"weighTracer">;

  /** `fixed` are the accounts of what it adds. */
  constructor(
    private readonly diamonds: Diamonds,
    private readonly flow: Flow,
    tracers: ReadonlyMap<string, Field>,
    fixed: ReadonlyMap<string, Field>,
  ) {
    this.tracers = [...tracers].map(([name, field]) => ({ field, fixed: fixed.get(name) as Field, amount: 0 }));
    [this.massFixed, this.totals, this.sizes, this.weighTask] = [fixed.get("mass") as Field, diamonds.surface.field(), diamonds.surface.field(), diamonds.task("weighTracer", 0.2)];
    this.keepPresentMass();
  }

  keepPresentMass(): void {
    this.mass = this.diamonds.surface.integral(this.flow.now[Unknown.Pressure]);
  }

  /** Comes before a step. */
  weighTracers(): void {
    for (let index = 0; index < this.tracers.length; index++) {
      this.weigh(this.tracers[index].field, 0);
      this.tracers[index].amount = this.diamonds.surface.integral(this.totals);
    }
  }

  restoreMass(): void {
    const [{ surface }, old, now] = [this.diamonds, this.flow.old[Unknown.Pressure], this.flow.now[Unknown.Pressure]];
    const growth = this.mass / surface.integral(now) - 1;
    surface.combine(this.massFixed, 1, this.massFixed, growth, now);
    surface.combine(old, 1, old, growth, now);
    surface.combine(now, 1, now, growth, now);
  }

  restoreTracers(): void {
    const { diamonds: { surface }, totals, sizes } = this;
    for (let index = 0; index < this.tracers.length; index++) {
      const { field, fixed, amount } = this.tracers[index];
      this.weigh(field, 0);
      const growth = (amount - surface.integral(totals)) / (surface.integral(sizes) || Infinity);
      surface.combine(fixed, 1, fixed, growth, sizes);
      this.weigh(field, growth);
    }
  }

  private weigh(field: Field, growth: number): void {
    this.weighTask(this.diamonds.record, this.flow.record, field.address, this.totals.address, this.sizes.address, growth);
  }
}
