// Optimum interpolation by the box method: all points of a box take the same observations, so one factorisation serves them.
import { tabulate } from "../../base/arrays.js";
import { FoehnError } from "../../base/errors.js";
import { factorBanded, solveFactored } from "../../base/linear.js";
import { cos } from "../../base/math.js";
import { pointAt } from "../../grid/mesh/surface.js";
import { type Vector, dot } from "../../grid/mesh/vectors.js";
import { DEGREE } from "../../grid/structured.js";
import type { GuessErrors, Probe } from "./guess-errors.js";

/** "used", or what an observation was too far from. */
export type Verdict = "used" | "guess" | "analysis";

/** @internal */
export interface Sighting extends Probe {
  readonly lon: number;
  readonly lat: number;
  readonly departure: number;
  readonly error: number;
  verdict: Verdict;
}

/** @internal */
export interface BoxRules {
  /** In radii. */
  readonly size: number;
  readonly most: number;
  /** In standard deviations. */
  readonly rejection: number;
}

interface Box {
  readonly key: number;
  readonly centre: Vector;
  readonly size: number;
}

/** @internal (H B Hᵀ + R)⁻¹ (y - H x_b) for the observations of a box. */
export interface Solution {
  readonly taken: readonly Sighting[];
  readonly weights: Float64Array;
}

/** A box takes what lies within so many of its sizes, and of the correlation's lengths, of its centre. */
const [BOX_REACH, CORRELATION_REACH] = [0.8, 3];
/** A box gives way to smaller ones, so many times at most, if its own observations are this share of all that it may take. */
const [MOST_HALVINGS, CROWDED] = [6, 0.2];

/** Bands of latitude, each cut into about square parts. */
function boxOf(lon: number, lat: number, size: number, halvings: number): Box {
  const bands = Math.max(1, Math.round(Math.PI / size)) * 2 ** halvings;
  const band = Math.min(bands - 1, Math.floor(((lat + 90) / 180) * bands));
  const middle = ((band + 0.5) / bands) * 180 - 90;
  const parts = Math.max(1, Math.round(2 * bands * cos(middle * DEGREE)));
  const part = Math.floor(((((lon / 360) % 1) + 1) % 1) * parts);
  return { key: (band * 2 * bands + part) * (MOST_HALVINGS + 1) + halvings, centre: pointAt(((part + 0.5) / parts) * 360, middle), size: Math.PI / bands };
}

/** @internal It sets the verdicts. */
export class Boxes {
  private readonly counts: Map<number, number> = new Map();
  private readonly solutions: Map<number, Solution> = new Map();
  private readonly plausible: readonly Sighting[];

  constructor(
    readonly errors: GuessErrors,
    sightings: readonly Sighting[],
    private readonly rules: BoxRules,
  ) {
    for (const each of sightings) if (each.departure ** 2 > rules.rejection ** 2 * (errors.variance(each) + each.error ** 2)) each.verdict = "guess";
    this.plausible = sightings.filter(({ verdict }) => verdict === "used");
    for (const { lon, lat } of this.plausible) {
      for (let halvings = 0; halvings < MOST_HALVINGS; halvings++) {
        const { key } = boxOf(lon, lat, rules.size, halvings);
        this.counts.set(key, (this.counts.get(key) ?? 0) + 1);
      }
    }
    const homes = new Map<number, [Box, Set<Sighting>]>();
    for (const each of this.plausible) {
      const box = this.boxAt(each.lon, each.lat);
      homes.set(box.key, [box, (homes.get(box.key)?.[1] ?? new Set<Sighting>()).add(each)]);
    }
    for (const [box, own] of homes.values()) this.solve(box, own);
    for (const [key, { taken }] of this.solutions) if (taken.some(({ verdict }) => verdict !== "used")) this.solutions.delete(key);
  }

  solutionAt(lon: number, lat: number): Solution {
    const box = this.boxAt(lon, lat);
    return this.solutions.get(box.key) ?? this.solve(box, new Set());
  }

  private boxAt(lon: number, lat: number): Box {
    for (let halvings = 0; ; halvings++) {
      const box = boxOf(lon, lat, this.rules.size, halvings);
      if ((this.counts.get(box.key) ?? 0) <= CROWDED * this.rules.most) return box;
    }
  }

  /** Each of `checked` is compared with the analysis that all others make at its place, and the worst is rejected until all agree. */
  private solve(box: Box, checked: ReadonlySet<Sighting>): Solution {
    const { errors, rules: { most, rejection } } = this;
    const least = cos(Math.min(Math.PI, BOX_REACH * box.size + CORRELATION_REACH * errors.angle));
    const near = this.plausible.filter(({ at, verdict }) => verdict === "used" && dot(at, box.centre) >= least);
    const taken = near.length > most ? near.sort((a, b) => dot(b.at, box.centre) - dot(a.at, box.centre)).slice(0, most) : near;
    const [{ length: count }, factor] = [taken, this.covariances(taken)];
    if (!factorBanded(factor, count, count)) throw new FoehnError("not-converged", {}, "The observations of a box repeat each other with errors that are too small to tell them apart. Raise their errors, or thin them.");
    const weights = solveFactored(factor, count, tabulate(count, (k) => taken[k].departure));
    // Left out, observation k would miss by its weight over the inverse's diagonal, which is also one over the miss's variance.
    const misses = taken.map((each, k) => (checked.has(each) ? weights[k] ** 2 / inverseDiagonal(factor, count, k) : 0));
    const worst = misses.reduce((best, miss, k) => (miss > misses[best] ? k : best), 0);
    if (misses[worst] > rejection ** 2) {
      taken[worst].verdict = "analysis";
      return this.solve(box, checked);
    }
    return this.solutions.set(box.key, { taken, weights }).get(box.key) as Solution;
  }

  /** The lower triangle of H B Hᵀ + R. */
  private covariances(taken: readonly Sighting[]): Float64Array {
    const [{ errors }, matrix] = [this, new Float64Array(taken.length ** 2)];
    taken.forEach((a, i) => {
      for (let j = 0, nearness = 0; j <= i; j++) {
        const b = taken[j];
        if (j === 0 || b.lon !== taken[j - 1].lon || b.lat !== taken[j - 1].lat) nearness = errors.nearness(a.at, b.at);
        matrix[i * taken.length + j] = nearness * errors.across(a, b) * errors.upward(a, b) + (i === j ? a.error ** 2 : 0);
      }
    });
    return matrix;
  }
}

/** The square of column k of the factor's inverse. */
function inverseDiagonal(factor: Float64Array, count: number, k: number): number {
  const column = new Float64Array(count);
  let total = 0;
  for (let i = k; i < count; i++) {
    let rest = Number(i === k);
    for (let j = k; j < i; j++) rest -= factor[i * count + j] * column[j];
    column[i] = rest / factor[i * count + i];
    total += column[i] ** 2;
  }
  return total;
}
