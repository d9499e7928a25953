// Which α each step takes.
import { counted, formatNumber } from "../../base/text.js";
import { boolean, checkKeys, oneOf, wholeNumber } from "../../base/validate.js";
import { type BlendedOptions, RETURN_PRESSURES, checkShare } from "./options.js";

export class Schedule {
  /** Outside a switch. */
  readonly usual: number;
  readonly halfPressure: boolean;
  /** 1 if the next step begins a switch. */
  pending: number;
  /** Steps that the present switch has still to take, its ramp included. */
  left: number = 0;
  private readonly steps: number;
  private readonly ramp: number;
  private readonly start: boolean;

  constructor({ alpha = 1, blending = {}, initial }: BlendedOptions) {
    checkKeys("blending", blending, ["start", "steps", "ramp", "pressure"]);
    this.usual = checkShare("alpha", alpha);
    this.steps = wholeNumber("blending.steps", blending.steps ?? 1, 1);
    this.ramp = wholeNumber("blending.ramp", blending.ramp ?? 0, 0);
    this.halfPressure = oneOf("blending.pressure", blending.pressure ?? "half", RETURN_PRESSURES) === "half";
    this.start = boolean("blending.start", blending.start ?? initial?.pressure === undefined);
    this.pending = Number(this.start);
  }

  /** The α that the state's P stands for, which the next step takes unless a switch is pending. */
  get alpha(): number {
    return this.usual * Math.max(0, 1 - this.left / (this.ramp + 1));
  }

  beginSwitch(): void {
    this.pending = 0;
    this.left = this.steps + this.ramp;
  }

  countStep(): void {
    this.left = Math.max(0, this.left - 1);
  }

  get equations(): string {
    return this.usual === 1 ? "compressible" : this.usual === 0 ? "pseudo-incompressible" : `alpha = ${formatNumber(this.usual)}`;
  }

  toString(): string {
    const ramp = this.ramp > 0 ? ` and a ramp of ${this.ramp}` : "";
    return `${counted(this.steps, "soundproof step")}${ramp} ${this.start ? "at the start and " : ""}on request, with the ${this.halfPressure ? "half" : "full"} step's pressure`;
  }
}
