// The advecting flux as the mean of the old and the new one, found by iteration (Benacchio and Klein 2016, section 2.2).
import { Part } from "../../../assembly/blended/records.js";
import { FoehnError, invalidOption } from "../../base/errors.js";
import { counted, formatNumber } from "../../base/text.js";
import { checkKeys, oneOf, positive, wholeNumber } from "../../base/validate.js";
import type { Task } from "../../runtime/engine.js";
import type { Advection, Air, Faces } from "./advection.js";
import type { Lattice } from "./lattice.js";
import { FLUX_METHODS, type FluxOptions } from "./options.js";
import type { Pressure } from "./pressure.js";

export function isIterated(options: FluxOptions = {}): boolean {
  checkKeys("flux", options, ["method", "tolerance", "maxIterations"]);
  if (oneOf("flux.method", options.method ?? "predictor", FLUX_METHODS) === "iterated") return true;
  const idle = (["tolerance", "maxIterations"] as const).find((key) => options[key] !== undefined);
  if (idle) throw invalidOption(`flux.${idle}`, `flux.${idle} is for the method "iterated".`);
  return false;
}

export class FluxCorrection {
  readonly tolerance: number;
  /** In the last step. */
  corrections: number = 0;
  private readonly most: number;
  private readonly old: Faces;
  private readonly change: Faces;
  private readonly divide: Task<"divide">;

  constructor(
    private readonly lattice: Lattice,
    private readonly advection: Advection,
    private readonly pressure: Pressure,
    options: FluxOptions,
  ) {
    const { cells } = lattice;
    this.tolerance = positive("flux.tolerance", options.tolerance ?? (cells.engine.precision === "f32" ? 1e-4 : 1e-6));
    this.most = wholeNumber("flux.maxIterations", options.maxIterations ?? 30, 1, 1e4);
    this.old = cells.block(cells.layout.dimensions);
    this.change = cells.block(cells.layout.dimensions);
    this.divide = cells.blockTask("divide");
  }

  /** Keeps the flux at the start of the step, which is also the first guess. */
  begin(faces: Faces): void {
    for (let k = 0; k < faces.length; k++) this.lattice.cells.scale(this.old[k], 1, faces[k]);
  }

  /** `air` has been advected by `faces`, and its pressure solved for. Returns the one of the two blocks that holds the corrected air. */
  settle(air: Air, spare: Air, faces: Faces, dt: number): Air {
    const { change, lattice: { cells } } = this;
    for (this.corrections = 0; ; this.corrections++) {
      const gap = this.findChange(air, faces, dt);
      if (gap <= this.tolerance) return air;
      if (this.corrections === this.most) throw this.failure(gap);
      this.advection.advectAtOnce(spare, air, change, dt);
      [air, spare] = [spare, air];
      for (let k = 0; k < faces.length; k++) cells.combine(faces[k], 1, faces[k], 1, change[k]);
      this.pressure.solve(air);
    }
  }

  /** Eqs. 11 and 12. Returns the largest Courant number of the change. */
  private findChange(air: Air, faces: Faces, dt: number): number {
    const { change, old, lattice, lattice: { cells, spare } } = this;
    lattice.fillFlux();
    this.advection.findFaces(change);
    let gap = 0;
    for (let k = 0; k < faces.length; k++) {
      cells.combine(change[k], 0.5, change[k], 0.5, old[k]);
      cells.combine(change[k], 1, change[k], -1, faces[k]);
      this.divide(spare.start, change[k].start, air[Part.P].start, dt / cells.grid.width(cells.layout.kernelAxes[k]));
      gap = Math.max(gap, cells.largestMagnitude(spare));
    }
    return gap;
  }

  private failure(gap: number): FoehnError {
    const { corrections: iterations, tolerance } = this;
    const message = `The advecting flux still changes by a Courant number of ${formatNumber(gap)} after ${counted(iterations, "correction")}, and the tolerance is ${formatNumber(tolerance)}.`;
    return new FoehnError("not-converged", { iterations, residual: gap, tolerance }, `${message} Try a shorter step, a looser flux.tolerance or a larger flux.maxIterations.`);
  }
}
