import { CollocatedOperator } from "../../numerics/elliptic/collocated.js";
import { gridGcr } from "../../numerics/elliptic/preconditioners.js";
import type { Forces } from "./forces.js";
import type { Gas } from "./gas.js";
import type { PressureOptions } from "./options.js";
import { Pressure, type SolverMaker } from "./pressure.js";
import type { Dynamics } from "./process.js";

export type GridPressure = Pressure<CollocatedOperator>;

/** The pressure that keeps the vector of `forces` solenoidal on a structured grid. */
export function gridPressure({ advection: { space, advector }, setting }: Dynamics, forces: Forces, gas: Gas | undefined, options: PressureOptions): GridPressure {
  const operator = new CollocatedOperator(space, space.faceField(), forces.crossed, gas !== undefined);
  const solverFor: SolverMaker = (given) => {
    const gcr = gridGcr(space, operator, 2, given, setting.uneven);
    return { gcr, precondition: () => gcr.preconditioner.set(operator.withoutCrossTerms()) };
  };
  return new Pressure(space, operator, solverFor, forces, gas, advector, options);
}
