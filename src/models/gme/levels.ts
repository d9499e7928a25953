// Hybrid levels, and the vertical modes of air at rest on them.
import { LayerCell } from "../../../assembly/gme/records.js";
import { innerProduct, sumOf, tabulate } from "../../base/arrays.js";
import { invalidOption } from "../../base/errors.js";
import { log } from "../../base/math.js";
import { listOfLength, nonNegative, oneOf, refuse, wholeNumber } from "../../base/validate.js";
import { tridiagonalModes } from "../../numerics/elliptic/eigen.js";
import type { PlanetConstants } from "../../physics/planet.js";
import { orderedList } from "../hydrostatic/checks.js";
import { MOST_LAYERS } from "../hydrostatic/options.js";
import { COORDINATES, type GmeGrid } from "./options.js";

const USUAL_LAYERS = 20;

/** Interface k lies at a[k] + b[k] ps. */
export class Levels {
  readonly count: number;
  readonly a: readonly number[];
  readonly b: readonly number[];

  constructor({ layers, coordinate, a, b }: GmeGrid, usualPressure: number) {
    if (b === undefined) {
      if (a !== undefined) throw invalidOption("grid.a", "grid.a needs grid.b.");
      const count = wholeNumber("grid.layers", layers ?? USUAL_LAYERS, 1, MOST_LAYERS);
      const even = Array.from({ length: count + 1 }, (_, k) => k / count);
      this.b = oneOf("grid.coordinate", coordinate ?? "sigma", COORDINATES) === "sigma" ? even : even.map((s) => s * s);
      this.a = even.map((s, k) => usualPressure * (s - this.b[k]));
    } else {
      if ((layers ?? coordinate) !== undefined) throw invalidOption("grid.b", "grid.b gives the levels, so leave out grid.layers and grid.coordinate.");
      if (a === undefined) orderedList("grid.b", b, 1);
      if (!Array.isArray(b)) refuse("grid.b", b, "a list of numbers");
      this.b = b.map((value, k) => nonNegative(`grid.b[${k}]`, value));
      this.a = a === undefined ? b.map(() => 0) : listOfLength("grid.a", a, b.length, "numbers, as grid.b has").map((value, k) => nonNegative(`grid.a[${k}]`, value));
      orderedList("The pressure of the interfaces, grid.a + grid.b ps,", this.interfaces(usualPressure), 1);
      if (b[0] !== 0 || b.at(-1) !== 1 || this.a.at(-1) !== 0) throw invalidOption("grid.b", "The top must be an isobar and the last interface the ground: let grid.b run from 0 to 1, and end grid.a with 0.");
    }
    this.count = this.b.length - 1;
  }

  get isSigma(): boolean {
    return this.a.every((value) => value === 0);
  }

  interfaces(ps: number): number[] {
    return this.b.map((b, k) => this.a[k] + b * ps);
  }

  middle(k: number, ps: number): number {
    return (this.a[k] + this.a[k + 1] + (this.b[k] + this.b[k + 1]) * ps) / 2;
  }

  /** Δp, δ and α of Simmons and Burridge (1981). Under a top at 0 the first δ is infinite and multiplies 0, so it is given as 0. */
  layer(k: number, ps: number): { thickness: number; delta: number; alpha: number } {
    const [top, bottom] = [k, k + 1].map((face) => this.a[face] + this.b[face] * ps);
    const [thickness, delta] = [bottom - top, top > 0 ? log(bottom / top) : 0];
    return { thickness, delta, alpha: top > 0 ? 1 - (top / thickness) * delta : Math.LN2 };
  }

  /** By level and `LayerCell`. */
  table(usualPressure: number): Float64Array {
    const [{ a, b }, cells] = [this, new Float64Array(this.count * LayerCell.Size)];
    for (let k = 0; k < this.count; k++) {
      const [{ delta, alpha }, open] = [this.layer(k, usualPressure), a[k] + b[k] === 0];
      const varies = !open && a[k] * b[k + 1] !== a[k + 1] * b[k];
      // ∇ln p takes the limit of α, which is 1, so that it is ∇ln ps in every σ layer.
      cells.set([a[k], b[k], b[k + 1], a[k + 1] - a[k], b[k + 1] - b[k], (b[k + 1] - b[k]) / (open ? alpha : 1), Number(varies), delta, alpha], k * LayerCell.Size);
    }
    return cells;
  }
}

export interface VerticalMode {
  readonly speed: number;
  /** By level: the mode, and its row of the inverse. */
  readonly toWind: Float64Array;
  readonly fromWind: Float64Array;
  /** By level and then for ps: the mode's share of P = G T + R T_r ps / p_r, and the rate at which its divergence lowers each. */
  readonly fromWarmth: Float64Array;
  readonly toWarmth: Float64Array;
}

/** The eigenpairs of a symmetric operator. Lanczos's recurrence, kept orthogonal, brings it to three diagonals. */
function symmetricModes(size: number, apply: (x: Float64Array) => Float64Array): { value: number; vector: Float64Array }[] {
  const [basis, diagonal, beside] = [[tabulate(size, (k) => Number(k === size - 1))], [] as number[], [] as number[]];
  for (let k = 0; k < size; k++) {
    let next = apply(basis[k]);
    diagonal.push(innerProduct(next, basis[k]));
    if (k === size - 1) break;
    for (const earlier of [...basis, ...basis]) {
      const share = innerProduct(next, earlier);
      next = next.map((value, row) => value - share * earlier[row]);
    }
    beside.push(Math.sqrt(innerProduct(next, next)));
    basis.push(next.map((value) => value / beside[k]));
  }
  const { values, vectors } = tridiagonalModes(diagonal, beside);
  return values.map((value, mode) => ({ value, vector: tabulate(size, (row) => sumOf(size, (k) => vectors[mode][k] * basis[k][row])) }));
}

/** From the fastest down. The matrix G Θ + R T_r 1 Δpᵀ / p_r is not symmetric, but it is in the product that weighs by Δp. */
export function verticalModes(levels: Levels, { gasConstant, kappa, surfacePressure }: PlanetConstants, temperature: number): VerticalMode[] {
  const [{ count }, layers] = [levels, Array.from({ length: levels.count }, (_, k) => levels.layer(k, surfacePressure))];
  const [roots, perPressure] = [tabulate(count, (k) => Math.sqrt(layers[k].thickness / surfacePressure)), (gasConstant * temperature) / surfacePressure];
  const hydrostatic = (k: number, j: number): number => (j === count ? perPressure : j < k ? 0 : gasConstant * (j > k ? layers[j].delta : layers[k].alpha));
  const cooling = (divergence: Float64Array): Float64Array =>
    tabulate(count + 1, (k) => {
      const above = sumOf(k, (j) => layers[j].thickness * divergence[j]);
      return k === count ? above : kappa * temperature * ((layers[k].delta * above) / layers[k].thickness + layers[k].alpha * divergence[k]);
    });
  const pairs = symmetricModes(count, (x) => {
    const rates = cooling(x.map((value, k) => value / roots[k]));
    return roots.map((root, k) => root * sumOf(count + 1, (j) => hydrostatic(k, j) * rates[j]));
  });
  return pairs.sort((x, y) => y.value - x.value).map(({ value, vector }) => {
    const [toWind, fromWind] = [vector.map((entry, k) => entry / roots[k]), vector.map((entry, k) => entry * roots[k])];
    return { speed: Math.sqrt(Math.max(0, value)), toWind, fromWind, toWarmth: cooling(toWind), fromWarmth: tabulate(count + 1, (j) => sumOf(count, (k) => fromWind[k] * hydrostatic(k, j))) };
  });
}
