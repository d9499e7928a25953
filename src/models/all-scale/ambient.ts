// The ambient atmosphere at a list of places: the model's nodes, or the heights of a table.
import { tabulate } from "../../base/arrays.js";
import { densityOf } from "../../physics/air.js";
import { type Air, type Planet, radiiAt } from "../../physics/atmospheres/atmosphere.js";
import { virtualFactor } from "../../physics/moisture.js";
import { type AirByPlace, dryDensityOf } from "./atmosphere.js";
import type { Equations } from "./options.js";

/** In radians, either way. */
const NORTHWARD_STEP = 1e-4;

export interface Places {
  readonly heights: Float64Array;
  /** Each place's own layer, over which a gradient is taken, so that a thin layer of a sounding is neither missed nor exaggerated. */
  readonly layerAt: (flat: number) => readonly [low: number, high: number];
  /** In radians. */
  readonly latitudes?: Float64Array;
}

export class Ambient {
  /** θ0: the potential temperature at the bottom of the grid. */
  readonly reference: number;
  readonly heights: Float64Array;
  readonly latitudes: Float64Array | undefined;
  readonly theta: Float64Array;
  readonly u: Float64Array;
  readonly v: Float64Array;
  readonly vapour: Float64Array;
  /** The derivatives with height, and on a sphere those northward. */
  readonly gradients: Readonly<Record<"theta" | "u" | "v", Float64Array>>;
  readonly northward: Readonly<Record<"theta" | "u", Float64Array>> | undefined;
  readonly exner: Float64Array;
  /** Of dry air. For soundproof flow it is that of the base state, which for Boussinesq flow is the bottom of the grid. */
  readonly density: Float64Array;
  /** The θ that divides θ′ in the buoyancy. */
  readonly buoyantTheta: Float64Array;
  /** ζ / G: the weight under which soundproof flow has no divergence. */
  readonly weight: Float64Array;

  constructor(air: AirByPlace, { heights, layerAt, latitudes }: Places, bottom: number, equations: Equations, planet: Planet | undefined) {
    /** Neighbours are often at one place. */
    const sampler = (north: number, heightAt: (flat: number) => number): ((flat: number) => Air) => {
      let last: { latitude: number; z: number; found: Air } | undefined;
      return (flat) => {
        const [latitude, z] = [latitudes?.[flat] ?? 0, heightAt(flat)];
        if (last?.latitude !== latitude || last.z !== z) last = { latitude, z, found: air.at(latitude + north, z) };
        return last.found;
      };
    };
    const arraysOf = <Key extends string>(keys: readonly Key[], at: (flat: number) => Record<Key, number>): Record<Key, Float64Array> => {
      const arrays = keys.map(() => new Float64Array(heights.length));
      for (let flat = 0; flat < heights.length; flat++) for (let k = 0, values = at(flat); k < keys.length; k++) arrays[k][flat] = values[keys[k]];
      return Object.fromEntries(keys.map((key, k) => [key, arrays[k]])) as Record<Key, Float64Array>;
    };
    const heightAt = (flat: number): number => heights[flat];
    ({ theta: this.theta, u: this.u, vapour: this.vapour, exner: this.exner } = arraysOf(["theta", "u", "vapour", "exner"], sampler(0, heightAt)));
    [this.heights, this.latitudes, this.v] = [heights, latitudes, heights.map(air.v)];
    const [below, above] = [0, 1].map((end) => sampler(0, (flat) => layerAt(flat)[end]));
    this.gradients = arraysOf(["theta", "u", "v"], (flat) => {
      const [[low, high], a, b] = [layerAt(flat), below(flat), above(flat)];
      return { theta: (b.theta - a.theta) / (high - low), u: (b.u - a.u) / (high - low), v: (air.v(high) - air.v(low)) / (high - low) };
    });
    const [south, north] = [-1, 1].map((way) => sampler(way * NORTHWARD_STEP, heightAt));
    this.northward = planet && arraysOf(["theta", "u"], (flat) => {
      const [a, b, apart] = [south(flat), north(flat), 2 * NORTHWARD_STEP * planet.radius * radiiAt(planet, heights[flat])];
      return { theta: (b.theta - a.theta) / apart, u: (b.u - a.u) / apart };
    });

    const ground = air.at(0, bottom);
    const reference = (this.reference = air.mean?.theta(bottom) ?? ground.theta);
    const [compressible, boussinesq] = [equations === "compressible" || equations === "acoustic", equations === "boussinesq"];
    const local = (flat: number): Air => ({ theta: this.theta[flat], exner: this.exner[flat], u: 0, vapour: this.vapour[flat] });
    const baseTheta = (flat: number): number => air.mean?.theta(heights[flat]) ?? this.theta[flat];
    if (boussinesq) this.exner.fill(ground.exner);
    this.density = tabulate(heights.length, (flat) => (boussinesq ? densityOf(ground.exner, reference) : compressible || !air.mean ? dryDensityOf(local(flat)) : air.mean.density(heights[flat])));
    this.buoyantTheta = this.theta.map((theta, flat) => (boussinesq ? reference : (equations === "anelastic" ? baseTheta(flat) : theta) * virtualFactor(this.vapour[flat])));
    this.weight = this.density.map((density, flat) => (boussinesq ? 1 : density * (equations === "pseudo-incompressible" ? baseTheta(flat) / reference : 1)));
  }
}
