import { extremesOver } from "../../grid/across.js";
import type { ElementMesh } from "../../grid/elements/element-mesh.js";
import { integral, sumOn } from "../mesh-measures.js";
import type { Measurement, Variable } from "../model.js";

/** Those of Ahmad et al. 2006, eqs. 19 to 22. `grid` may be one rank's part. */
export function elementErrors(grid: ElementMesh, { name, units }: Variable, values: ArrayLike<number>, truth: Float64Array): Measurement[] {
  const { whole } = grid;
  const [sizes, squared] = [grid.cellAreas(), (site: number): number => (values[site] - truth[site]) ** 2];
  const [peak, truePeak] = [values, truth].map((all) => {
    const [, value] = extremesOver(grid, all);
    return { value, site: extremesOver(grid, sizes.map((_, site) => (all[site] === value ? grid.numberOf(site) : NaN)))[0] };
  });
  const rows: [string, string, string, number][] = [
    ["rms_error", units, "root-mean-square error", Math.sqrt(sumOn(grid, squared) / whole.cells)],
    ["max_error", units, "largest error", extremesOver(grid, sizes.map((_, site) => Math.sqrt(squared(site))))[1]],
    ["integral_error", `${units === "1" ? "" : `${units} `}m${grid.dimensions === 2 ? "" : "^1.5"}`, "root of the integral of the squared error", Math.sqrt(integral(grid, sizes, squared))],
    ["peak_error", units, "loss of the peak", truePeak.value - peak.value],
    ["peak_shift", "m", "distance from the true place of the peak", whole.surface.distance(whole.at(peak.site), whole.at(truePeak.site))],
  ];
  return rows.map(([suffix, own, what, value]) => ({ name: `${name}_${suffix}`, units: own, longName: `${what} of ${name}`, value }));
}
