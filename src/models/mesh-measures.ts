// Diagnostics that the models on meshes share. They are computed for records only, never in a step.
import { tabulate } from "../base/arrays.js";
import { extremesOver, sumsOver } from "../grid/across.js";
import type { Sites } from "../grid/mesh/sites.js";
import type { ErrorNorms } from "../numerics/norms.js";
import { type Measurement, type Memory, type Variable, remembered } from "./model.js";

export const sumOn = (sites: Sites, term: (site: number) => number): number => sumsOver(sites, 1, (sums, site) => (sums[0] += term(site)))[0];

export const integral = (sites: Sites, areas: ArrayLike<number>, value: (site: number) => number): number => sumOn(sites, (site) => areas[site] * value(site));

/** The mean, the root mean square and the largest of the magnitudes. */
export function normsOn(sites: Sites, size: (site: number) => number, areas: ArrayLike<number>): ErrorNorms {
  const sizes = tabulate(sites.cells, (site) => Math.abs(size(site)));
  const total = integral(sites, areas, () => 1);
  const mean = (value: (site: number) => number): number => integral(sites, areas, value) / total;
  return { l1: mean((site) => sizes[site]), l2: Math.sqrt(mean((site) => sizes[site] * sizes[site])), linf: extremesOver(sites, sizes)[1] };
}

export function relativeNormsOn(sites: Sites, error: (site: number) => number, exact: (site: number) => number, areas: ArrayLike<number>): ErrorNorms {
  const [errors, sizes] = [normsOn(sites, error, areas), normsOn(sites, exact, areas)];
  return { l1: errors.l1 / (sizes.l1 || 1), l2: errors.l2 / (sizes.l2 || 1), linf: errors.linf / (sizes.linf || 1) };
}

export const errorsOn = (sites: Sites, values: ArrayLike<number>, exact: ArrayLike<number>, areas: ArrayLike<number>): ErrorNorms =>
  relativeNormsOn(sites, (site) => values[site] - exact[site], (site) => exact[site], areas);

export const ratio = (name: string, longName: string, value: number): Measurement => ({ name, units: "1", longName, value });

/** The extremes and the total of a field, and how far the total has moved from that of `initial`. */
export class MeshBudget {
  /** The integral of what has been added since the start. */
  added: number = 0;
  private readonly first: number;
  private readonly scale: number;

  constructor(
    private readonly variable: Variable,
    /** The owner of a mesh that changes replaces it, and gives the weights each time. */
    public cells: Sites,
    private readonly areas: ArrayLike<number>,
    initial: ArrayLike<number>,
  ) {
    [this.first, this.scale] = [integral(cells, areas, (cell) => initial[cell]), integral(cells, areas, (cell) => Math.abs(initial[cell]))];
  }

  get number(): Memory["numbers"][number] {
    return remembered(`${this.variable.name}_added`, this, "added", 0);
  }

  noteAdded(values: ArrayLike<number>, weights: ArrayLike<number> = this.areas): void {
    this.added += integral(this.cells, weights, (cell) => values[cell]);
  }

  /** `outflow` is what has left through the boundary, if there is one. */
  measure(values: ArrayLike<number>, weights: ArrayLike<number> = this.areas, outflow?: number): Measurement[] {
    const { first, scale, added, variable: { name, units, longName } } = this;
    const amount = `${units === "1" ? "" : `${units} `}m${"dimensions" in this.cells ? this.cells.dimensions : 2}`;
    const [[least, greatest], total] = [extremesOver(this.cells, values), integral(this.cells, weights, (cell) => values[cell])];
    return [
      { name: `${name}_min`, units, longName: `least ${longName}`, value: least },
      { name: `${name}_max`, units, longName: `greatest ${longName}`, value: greatest },
      { name: `${name}_total`, units: amount, longName: `integral of ${longName}`, value: total },
      ...(outflow === undefined ? [] : [{ name: `${name}_outflow`, units: amount, longName: `net outflow of ${longName}`, value: outflow }]),
      ratio(`${name}_drift`, `relative error in the budget of ${longName}`, (total + (outflow ?? 0) - first - added) / (scale + Math.abs(added) + Math.abs(outflow ?? 0) || 1)),
    ];
  }
}

export function errorMeasurements(name: string, longName: string, norms: ErrorNorms): Measurement[] {
  return (["l1", "l2", "linf"] as const).map((norm) => ratio(`${name}_${norm}_error`, `normalised ${norm} error of ${longName}`, norms[norm]));
}

export const errorVariable = ({ name, units, longName }: Variable): Variable => ({ name: `${name}_error`, units, longName: `error of ${longName}` });
