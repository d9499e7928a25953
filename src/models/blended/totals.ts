import { Part } from "../../../assembly/blended/records.js";
import type { Field } from "../../grid/space.js";
import { type Measurement, type Memory, remembered } from "../model.js";
import type { State } from "./state.js";

/** The sum of a field that steps conserve. Conversions, additions and analyses move what is expected of it. */
export class Total {
  expected: number;
  private before: number = 0;

  static allOf({ parts }: State): Total[] {
    return [new Total("rho", "density", parts[Part.Chi]), new Total("rho_theta", "density times potential temperature", parts[Part.P])];
  }

  private constructor(
    private readonly name: string,
    private readonly longName: string,
    private readonly field: Field,
  ) {
    this.expected = this.sum;
  }

  get sum(): number {
    return this.field.space.sum(this.field);
  }

  beforeChange(): void {
    this.before = this.sum;
  }

  afterChange(): void {
    this.expected += this.sum - this.before;
  }

  get number(): Memory["numbers"][number] {
    return remembered(`${this.name}_expected`, this, "expected");
  }

  measure(): Measurement {
    return { name: `${this.name}_drift`, units: "1", longName: `relative error in the budget of ${this.longName}`, value: this.sum / this.expected - 1 };
  }
}
