// Horizontal transport in the layers, as if no air crossed their interfaces.
import type { Field } from "../../grid/space.js";
import type { History } from "../../numerics/adams-bashforth.js";
import type { Task } from "../../runtime/engine.js";
import type { FimState } from "./state.js";

/** What rides on the mass in every step. */
export interface Carried {
  readonly field: Field;
  readonly history: History;
  /** Of the surface: the amount that clipping has made. */
  readonly clipped: Field;
}

const KERNELS = ["fimMassFluxes", "fimPressurePeaks", "fimLowThickness", "fimThicknessShares", "fimAllowance", "fimLimitFluxes", "fimNewThickness", "fimTracerFluxes", "fimTracerShares", "fimCorrectTracer"] as const;

export class Transport {
  readonly run: { readonly [Name in (typeof KERNELS)[number]]: Task<Name> };
  private readonly monotone: number;

  constructor(private readonly state: FimState) {
    this.monotone = Number(state.scheme.thicknessLimiter === "monotone");
    this.run = Object.fromEntries(KERNELS.map((name) => [name, state.task(name, name === "fimCorrectTracer" ? "own" : "all")])) as unknown as Transport["run"];
  }

  /** It reads the wind, so it comes before that changes. */
  findFluxes(dt: number): void {
    const { record, stepper } = this.state;
    this.run.fimMassFluxes(record, this.monotone, stepper.ofNow, stepper.ofLast, stepper.ofOlder, dt);
  }

  /** It follows the hydrostatics. `summed` is the address of three fields that gather the crossing mass, or 0. */
  advance(dt: number, carried: readonly Carried[], summed: number): void {
    const { run, state: { record, thickness, newThickness, scheme: { restoreFlux, pressureDamping }, stepper: { ofNow, ofLast, ofOlder } } } = this;
    if (restoreFlux) run.fimPressurePeaks(record);
    if (this.monotone) {
      run.fimLowThickness(record);
      run.fimThicknessShares(record);
    } else run.fimAllowance(record);
    run.fimLimitFluxes(record, this.monotone, summed, Number(restoreFlux), pressureDamping, ofNow);
    run.fimNewThickness(record, thickness.address);
    for (let index = 0; index < carried.length; index++) {
      const { field, history: { last, older }, clipped } = carried[index];
      run.fimTracerFluxes(record, field.address, ofNow, dt);
      run.fimTracerShares(record, field.address, last.address, older.address, clipped.address, ofNow, ofLast, ofOlder);
      run.fimCorrectTracer(record, field.address, older.address, ofNow);
    }
    thickness.swap(newThickness);
  }
}
