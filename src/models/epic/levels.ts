// The ζ of each interface, chosen in the mean first atmosphere, and where a column has those values.
import { invalidOption } from "../../base/errors.js";
import { log, pow } from "../../base/math.js";
import { formatNumber } from "../../base/text.js";
import { checkKeys, oneOf, positive, refuse, wholeNumber } from "../../base/validate.js";
import { orderedList } from "../hydrostatic/checks.js";
import { MOST_LAYERS } from "../hydrostatic/options.js";
import { HybridCoordinate } from "./coordinate.js";
import { EPIC_CHOICES, type EpicLevels } from "./options.js";

const USUAL_LAYERS = 24;
const LEAST_LAYERS = 3;
const MOST_ITERATIONS = 60;

/** θ, or its virtual kin, at a pressure in Pa. */
export type ThetaProfile = (pressure: number) => number;

/** The undisturbed interfaces in Pa, from the top down to the bottom. */
export function interfacesOf(levels: EpicLevels, layers: number | undefined, bottom: number): number[] {
  checkKeys("levels", levels, ["spacing", "top", "interfaces", "sigmaLayers", "zeta0", "zeta1", "alpha"]);
  if (levels.interfaces !== undefined) {
    if ((layers ?? levels.spacing ?? levels.top) !== undefined) throw invalidOption("levels.interfaces", "levels.interfaces gives every level. Leave out grid.layers, levels.spacing and levels.top.");
    return orderedList("levels.interfaces", levels.interfaces, 1, LEAST_LAYERS + 1).map((level) => 100 * positive("levels.interfaces", level));
  }
  const [count, spacing] = [wholeNumber("grid.layers", layers ?? USUAL_LAYERS, LEAST_LAYERS, MOST_LAYERS), oneOf("levels.spacing", levels.spacing ?? "mixed", EPIC_CHOICES.spacing)];
  const halved = Math.min(6, Math.max(1, Math.floor(count / 6)));
  const even = bottom / (count - halved);
  const [top, highest] = [levels.top === undefined ? (spacing === "mixed" ? even / (2 << halved) : bottom / 500) : 100 * positive("levels.top", levels.top), spacing === "mixed" ? even : bottom];
  if (!(top < highest)) refuse("levels.top", levels.top, `under ${formatNumber(highest / 100)} hPa`);
  return Array.from({ length: count + 1 }, (_, k) => {
    if (spacing === "mixed") return k > halved ? (bottom * (k - halved)) / (count - halved) : top * pow(even / top, k / (halved + 1));
    return k === count ? bottom : spacing === "pressure" ? top + ((bottom - top) * k) / count : top * pow(bottom / top, k / count);
  });
}

/** Here interfaces count from the top of the model, so layer k lies between k and k + 1. */
export class Levels {
  readonly layers: number;
  /** The interface on top of the σ layers. */
  readonly seam: number;
  readonly coordinate: HybridCoordinate;
  /** On the interfaces, undisturbed. */
  readonly sigmas: readonly number[];
  readonly zetas: readonly number[];
  /** In the layers, undisturbed: the pressure, ζ, and how far θ lies from that of the bottom toward that of the top. */
  readonly centres: readonly number[];
  readonly layerZetas: readonly number[];
  readonly thetaWeights: readonly number[];
  /** 0 in a σ layer. In any other, the share of its Δζ that is due to θ, and at least a half. */
  readonly isentropy: readonly number[];

  /** `coldest` gives the least θ at a share of the bottom's pressure. */
  constructor(
    options: EpicLevels,
    readonly interfaces: readonly number[],
    mean: ThetaProfile,
    coldest: (share: number) => number,
  ) {
    const layers = (this.layers = interfaces.length - 1);
    const [top, bottom] = [interfaces[0], interfaces[layers]];
    const usual = Math.min(layers - 1, Math.max(1, interfaces.filter((pressure) => pressure >= 0.899 * bottom).length - 1));
    const seam = (this.seam = layers - wholeNumber("levels.sigmaLayers", options.sigmaLayers ?? usual, 1, layers - 1));
    // In stable air ζ rises with height if ζ₀ + (ζ₁ - ζ₀) σ stays under θ.
    const colds = interfaces.slice(0, seam + 1).map((pressure) => ({ theta: coldest(pressure / bottom), sigma: log(pressure / bottom) / log(top / bottom) }));
    const zeta0 = positive("levels.zeta0", options.zeta0 ?? Number((0.8 * Math.min(...colds.map(({ theta }) => theta))).toPrecision(3)));
    const slope = Math.max(0.05 * zeta0, Math.min(1.7 * zeta0, ...colds.map(({ theta, sigma }) => (0.9 * theta - zeta0) / sigma)));
    const shape = { top, zeta0, zeta1: positive("levels.zeta1", options.zeta1 ?? Number((zeta0 + slope).toPrecision(3))), alpha: positive("levels.alpha", options.alpha ?? 50) };
    if (!(shape.zeta1 > zeta0)) refuse("levels.zeta1", shape.zeta1, `above levels.zeta0, which is ${zeta0}`);
    // The seam lies exactly on its interface.
    const coordinate = (this.coordinate = new HybridCoordinate({ ...shape, seam: new HybridCoordinate({ ...shape, seam: 0 }).sigma(interfaces[seam], bottom) }));
    const zetaAt = (pressure: number): number => coordinate.zeta(coordinate.sigma(pressure, bottom), mean(pressure));
    this.sigmas = interfaces.map((pressure) => coordinate.sigma(pressure, bottom));
    this.zetas = interfaces.map(zetaAt);
    this.centres = interfaces.slice(1).map((pressure, k) => Math.sqrt(pressure * interfaces[k]));
    this.layerZetas = this.centres.map(zetaAt);
    const folded = this.layerZetas.findIndex((zeta, k) => !(this.zetas[k] > zeta && zeta > this.zetas[k + 1]));
    if (folded >= 0) {
      const where = `${formatNumber(interfaces[folded + 1] / 100)} to ${formatNumber(interfaces[folded] / 100)} hPa`;
      throw invalidOption("levels", `The vertical coordinate is not monotonic: ζ does not rise from ${where} in the mean column. ${this.remedy}`);
    }
    const thermal = (k: number): number => coordinate.share(coordinate.sigma(this.centres[k], bottom)) * (mean(interfaces[k]) - mean(interfaces[k + 1]));
    this.isentropy = this.centres.map((_, k) => (k >= seam ? 0 : Math.max(0.5, Math.min(1, thermal(k) / (this.zetas[k] - this.zetas[k + 1])))));
    this.thetaWeights = this.centres.map((pressure, k) => {
      const [over, under] = [mean(interfaces[k]), mean(interfaces[k + 1])];
      return k >= seam || !(over > under) ? 0.5 : Math.max(0.1, Math.min(0.9, (mean(pressure) - under) / (over - under)));
    });
  }

  get remedy(): string {
    return `Lower levels.zeta0 and levels.zeta1 from ${formatNumber(this.coordinate.zeta0)} and ${formatNumber(this.coordinate.zeta1)} K, put unstable air into the σ layers with levels.sigmaLayers, or lower levels.alpha.`;
  }

  /** The pressures of a column's interfaces, or what is wrong with it. `near` has the σ of a column like it, and gets its own. */
  place(bottom: number, theta: ThetaProfile, near: number[]): number[] | string {
    const { coordinate, zetas, sigmas, seam } = this;
    if (!(bottom > coordinate.top)) return `The levels cross: the ground lies above the top of the model, at ${formatNumber(bottom / 100)} hPa`;
    const zetaAt = (sigma: number): number => coordinate.zeta(sigma, theta(coordinate.pressure(sigma, bottom)));
    const notRising = (sigma: number): string => `The vertical coordinate is not monotonic: ζ does not rise with height at ${formatNumber(coordinate.pressure(sigma, bottom) / 100)} hPa`;
    const highest = zetaAt(1);
    if (!(highest > zetas[1])) return `The levels cross: θ at the top of the model is ${formatNumber(highest)} K, and the interface under it has ζ = ${formatNumber(zetas[1])} K`;
    if (!(zetaAt(sigmas[seam] + 1e-4) > zetas[seam])) return notRising(sigmas[seam]);
    for (let k = seam - 1; k > 0; k--) {
      near[k] = rootOf((sigma) => zetaAt(sigma) - zetas[k], near[k + 1], near[k], (zetas[k - 1] - zetas[k + 1]) / (sigmas[k - 1] - sigmas[k + 1]), 1e-13 * zetas[k]);
      const halfway = (near[k] + near[k + 1]) / 2;
      const between = zetaAt(halfway);
      if (!(between > zetas[k + 1] && between < zetas[k])) return notRising(halfway);
    }
    return near.map((sigma, k) => (k === 0 ? coordinate.top : coordinate.pressure(sigma, bottom)));
  }

  toString(): string {
    const { layers, seam, interfaces, coordinate: { zeta0, zeta1, alpha } } = this;
    return `${layers} up to ${formatNumber(interfaces[0] / 100)} hPa, ${layers - seam} of them σ; ζ₀ = ${formatNumber(zeta0)} K, ζ₁ = ${formatNumber(zeta1)} K, α = ${formatNumber(alpha)}`;
  }
}

/** Of a function that is negative at `low` and positive at 1: secants from a guess and a slope, and halving where they stray. */
function rootOf(miss: (sigma: number) => number, low: number, guess: number, slope: number, tolerance: number): number {
  let [high, at] = [1, guess > low ? guess : low + (1 - low) / 16];
  for (let left = MOST_ITERATIONS, found = miss(at); left > 0 && Math.abs(found) > tolerance && high - low > 1e-15; left--) {
    if (found < 0) low = at;
    else high = at;
    const secant = at - found / slope;
    const next = secant > low && secant < high ? secant : (low + high) / 2;
    const then = miss(next);
    [slope, at, found] = [(then - found) / (next - at), next, then];
  }
  return at;
}
