// The eigenvalues of a scheme, linearised about rest.
import { tabulate } from "../../base/arrays.js";
import { FoehnError } from "../../base/errors.js";
import { wholeShapeOf } from "../../grid/across.js";
import type { Core } from "./core.js";

/** Level 3. The work goes as the cube of this: seconds at level 2, and minutes at level 3. */
const MOST_UNKNOWNS = 2600;

/** The eigenvalues of a linearised scheme. */
export interface NormalModes {
  /** In radians a second, rising. Each wave appears twice, once for each sign. */
  readonly frequencies: Float64Array;
  /** Per second, for each frequency. */
  readonly growthRates: Float64Array;
}

/** @internal */
export async function normalModesOf(core: Core, depth: Float64Array, gravity: number): Promise<NormalModes> {
  const sizes = core.stepper.state.map(({ space }) => wholeShapeOf(space.grid)[0]);
  const unknowns = sizes.reduce((sum, size) => sum + size, 0);
  if (unknowns > MOST_UNKNOWNS) throw new FoehnError("too-large", { unknowns }, `Normal modes come from a dense matrix of at most ${MOST_UNKNOWNS} unknowns, which is level 3, and this model has ${unknowns}.`);
  const rest = sizes.map((size, field) => (field === 0 ? depth.slice() : new Float64Array(size)));
  // In these units waves have as much in the depth as in the wind, which keeps the matrix near to normal.
  const scales = sizes.map((_, field) => (field === 0 ? depth[0] : Math.sqrt(gravity * depth[0])) / 64);
  // At rest the tendency is at most quadratic in any one unknown, so central differences are exact.
  const columns = sizes.flatMap((size, field) =>
    Array.from({ length: size }, (_, index) => {
      const still = rest[field][index];
      const [ahead, behind] = [1, -1].map((sense) => ((rest[field][index] = still + sense * scales[field]), core.stepper.tendency((stage) => core.stage(stage, 1, 0), rest)));
      rest[field][index] = still;
      return ahead.flatMap((rates, other) => Array.from(rates, (rate, site) => (rate - behind[other][site]) / (2 * scales[other])));
    }),
  );
  const { EigenvalueDecomposition } = await import("ml-matrix");
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(columns);
  const order = [...realEigenvalues.keys()].sort((a, b) => Math.abs(imaginaryEigenvalues[a]) - Math.abs(imaginaryEigenvalues[b]));
  return { frequencies: tabulate(unknowns, (k) => Math.abs(imaginaryEigenvalues[order[k]])), growthRates: tabulate(unknowns, (k) => realEigenvalues[order[k]]) };
}
