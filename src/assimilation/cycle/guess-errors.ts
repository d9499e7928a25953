// The covariances of a first guess's errors. Height has a Gaussian correlation in chord distance and in log p, and the
// temperature and the wind are derivatives of such fields, so every matrix made from them is positive definite.
import { cos, exp, log, sin } from "../../base/math.js";
import { UNIT_SPHERE, pointAt } from "../../grid/mesh/surface.js";
import { type Vector, dot, scaled } from "../../grid/mesh/vectors.js";
import { DEGREE } from "../../grid/structured.js";
import type { PlanetConstants } from "../../physics/planet.js";

export interface ErrorModel {
  readonly deviation: number;
  /** In metres, and in log p. */
  readonly length: number;
  readonly verticalLength: number;
  /** The correlation of the stream function with the height outside the tropics, and the divergent share of the wind's variance. */
  readonly coupling: number;
  readonly divergence: number;
  /** Of the wind's rotational part, if it is not to be geostrophic. */
  readonly windError?: number;
}

/** A quantity at a place. */
export interface Probe {
  readonly at: Vector;
  readonly logPressure: number;
  /** It is a derivative in log p. */
  readonly sloped: boolean;
  readonly size: number;
  /** Of a wind: the directions in which the stream function and the potential are differentiated, and its parts with and without the height. */
  readonly wind?: { readonly stream: Vector; readonly potential: Vector; readonly tied: number; readonly free: number };
}

/** Nearer the equator the wind lets go of the height, and its error stops growing. */
const TROPICS = 30;

export class GuessErrors {
  /** The length in radii. */
  readonly angle: number;

  constructor(
    private readonly model: ErrorModel,
    private readonly planet: PlanetConstants,
  ) {
    this.angle = model.length / planet.radius;
  }

  /** Any other variable is the field itself. */
  probe(variable: string, lon: number, lat: number, pressure: number): Probe {
    const { model: { deviation, length, coupling, windError }, planet: { gravity, gasConstant, rotation } } = this;
    const [at, logPressure] = [pointAt(lon, lat), log(pressure)];
    if (variable === "temperature") return { at, logPressure, sloped: true, size: (-gravity * deviation) / gasConstant };
    if (variable !== "u" && variable !== "v") return { at, logPressure, sloped: false, size: deviation };
    const [east, north] = [UNIT_SPHERE.east(at), UNIT_SPHERE.north(at)];
    const tied = coupling * Math.sign(rotation * lat) * (Math.abs(lat) < TROPICS ? cos((1 - Math.abs(lat) / TROPICS) * 90 * DEGREE) : 1);
    const size = windError ?? (gravity * deviation) / (2 * Math.abs(rotation) * sin(Math.max(TROPICS, Math.abs(lat)) * DEGREE) * length);
    const [stream, potential] = variable === "u" ? [scaled(north, -1), east] : [east, north];
    return { at, logPressure, sloped: false, size, wind: { stream, potential, tied, free: Math.sqrt(1 - tied * tied) } };
  }

  /** A covariance is the product of this, `across` and `upward`. */
  nearness(a: Vector, b: Vector): number {
    return exp((dot(a, b) - 1) / this.angle ** 2);
  }

  across(a: Probe, b: Probe): number {
    const { angle, model: { divergence } } = this;
    if (!a.wind) return a.size * b.size * (b.wind ? (b.wind.tied * dot(a.at, b.wind.stream)) / angle : 1);
    if (!b.wind) return this.across(b, a);
    const rotational = dot(a.wind.stream, b.wind.stream) + (dot(a.wind.stream, b.at) * dot(a.at, b.wind.stream)) / (angle * angle);
    const divergent = dot(a.wind.potential, b.wind.potential) + (dot(a.wind.potential, b.at) * dot(a.at, b.wind.potential)) / (angle * angle);
    return a.size * b.size * ((a.wind.tied * b.wind.tied + a.wind.free * b.wind.free) * rotational + (divergence / (1 - divergence)) * divergent);
  }

  upward(a: Pick<Probe, "logPressure" | "sloped">, b: Pick<Probe, "logPressure" | "sloped">): number {
    const { verticalLength: width } = this.model;
    const apart = (a.logPressure - b.logPressure) / width;
    const factor = a.sloped ? (b.sloped ? (1 - apart * apart) / (width * width) : -apart / width) : b.sloped ? apart / width : 1;
    return apart === 0 ? factor : factor * exp((-apart * apart) / 2);
  }

  variance(a: Probe): number {
    return this.across(a, a) * this.upward(a, a);
  }
}
