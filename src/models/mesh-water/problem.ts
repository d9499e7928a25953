// What the user has given, as values on the mesh and, where it is formulas, as smooth fields.
import { sumOf } from "../../base/arrays.js";
import { invalidOption } from "../../base/errors.js";
import { atan2, hypot, sin, tan } from "../../base/math.js";
import { formatNumber } from "../../base/text.js";
import { checkKeys, positive } from "../../base/validate.js";
import type { Mesh } from "../../grid/mesh/mesh.js";
import type { Sites } from "../../grid/mesh/sites.js";
import { pointAt } from "../../grid/mesh/surface.js";
import { type Vector, dot, plus, scaled } from "../../grid/mesh/vectors.js";
import { DEGREE } from "../../grid/structured.js";
import { evaluator } from "../../numerics/formula/evaluator.js";
import { type FieldInput, Scope } from "../../numerics/formula/scope.js";
import { type Component, WIND_KEYS, WindPlan } from "../../numerics/mesh/wind.js";
import { GAUSS_POINTS } from "../../numerics/quadrature.js";
import type { MeshWaterOptions } from "./options.js";

type Smooth = (point: Vector) => number;

/** The fields at a point, and their exact derivatives. */
export interface Local {
  readonly depth: number;
  readonly wind: Vector;
  readonly coriolis: number;
  readonly vorticity: number;
  /** Of h u. */
  readonly divergence: number;
  /** Of the Bernoulli function. */
  readonly gradient: Vector;
  /** Of the depth. */
  readonly laplacian: number;
}

/** Williamson et al. 1992. */
const GRAVITY = 9.80616;
const EARTH_CORIOLIS = "2 * 7.292e-5 * z";
/** They bring the balance of Galewsky's jet to round-off. */
const PANELS = 1024;
/** Of the spacing: central differences over this are good to about eight digits. */
const PROBE = 1e-3;

export class Problem {
  readonly gravity: number;
  readonly depth: Float64Array;
  readonly bottom: Float64Array;
  readonly scope: Scope<Mesh>;
  private readonly coriolis: FieldInput;
  private readonly balanced: Smooth | undefined;

  constructor(
    readonly mesh: Mesh,
    private readonly options: MeshWaterOptions,
  ) {
    const { initial, bottom = 0 } = options;
    checkKeys("initial", initial, ["h", "surface", "balancedDepth", ...WIND_KEYS]);
    if ((initial.h ?? initial.surface ?? initial.balancedDepth) === undefined) throw invalidOption("initial.h", "Shallow water needs a depth: initial.h, initial.surface or initial.balancedDepth.");
    if (initial.h !== undefined && initial.surface !== undefined) throw invalidOption("initial.surface", "initial.surface already sets the depth. Give it or initial.h.");
    const key = initial.surface === undefined ? "h" : "surface";
    this.scope = new Scope(mesh, options.define);
    this.gravity = positive("gravity", options.gravity ?? GRAVITY);
    this.coriolis = options.coriolis ?? (mesh.radius === undefined ? 0 : EARTH_CORIOLIS);
    this.bottom = this.scope.history("bottom", bottom)(0);
    this.balanced = initial.balancedDepth === undefined ? undefined : this.balance(positive("initial.balancedDepth", initial.balancedDepth));
    this.depth = this.scope.history(`initial.${key}`, initial[key] ?? 0)(0).map((height, cell) => height - (key === "h" ? 0 : this.bottom[cell]) + (this.balanced?.(mesh.at(cell)) ?? 0));
    const dry = this.depth.findIndex((depth) => !(depth > 0));
    if (dry >= 0) throw invalidOption(`initial.${key}`, `The depth is ${formatNumber(this.depth[dry])} m in ${mesh.describeCell([mesh.numberOf(dry)])}, and these schemes need water everywhere.`);
  }

  wind(sites: Sites, components: readonly Component[]): Float64Array[] {
    const { h, surface, balancedDepth, ...wind } = this.options.initial;
    return new WindPlan(this.mesh, sites, components, "initial", wind, this.options.define).initial();
  }

  /** `fromCells` brings an array to the sites. */
  coriolisAt(sites: Sites, fromCells: (values: Float64Array) => Float64Array = (values): Float64Array => values): Float64Array {
    const onCells = typeof this.coriolis !== "string";
    const values = new Scope(onCells ? this.mesh : sites, this.options.define).history("coriolis", this.coriolis)(0);
    return onCells ? fromCells(values) : values;
  }

  /** Undefined unless the depth, the bottom, f, u and v are all formulas or numbers. */
  continuum(): ((point: Vector) => Local) | undefined {
    const { mesh: { surface, meanSpacing }, gravity, options: { initial, bottom } } = this;
    const [h, b, f, u, v] = [initial.h ?? initial.surface, bottom, this.coriolis, initial.u, initial.v].map((input) => this.smooth(input ?? 0));
    if (!h || !b || !f || !u || !v || initial.streamFunction !== undefined || initial.normal !== undefined) return undefined;
    const stateAt = (point: Vector): { depth: number; wind: Vector; bernoulli: number } => {
      const [depth, wind] = [h(point) - (initial.surface === undefined ? 0 : b(point)) + (this.balanced?.(point) ?? 0), plus(scaled(surface.east(point), u(point)), surface.north(point), v(point))];
      return { depth, wind, bernoulli: gravity * (depth + b(point)) + dot(wind, wind) / 2 };
    };
    const step = PROBE * meanSpacing;
    return (point) => {
      const [east, north] = [surface.east(point), surface.north(point)];
      const [x, y] = [east, north].map((direction) => {
        const [ahead, behind] = [step, -step].map((metres) => stateAt(surface.onto(plus(point, direction, metres / surface.scale))));
        const slope = (a: Vector, c: Vector): Vector => scaled(plus(a, c, -1), 1 / (2 * step));
        return { depths: ahead.depth + behind.depth, wind: slope(ahead.wind, behind.wind), flux: slope(scaled(ahead.wind, ahead.depth), scaled(behind.wind, behind.depth)), bernoulli: (ahead.bernoulli - behind.bernoulli) / (2 * step) };
      });
      const { depth, wind } = stateAt(point);
      const [vorticity, divergence] = [dot(x.wind, north) - dot(y.wind, east), dot(x.flux, east) + dot(y.flux, north)];
      return { depth, wind, coriolis: f(point), vorticity, divergence, gradient: plus(scaled(east, x.bernoulli), north, y.bernoulli), laplacian: (x.depths + y.depths - 4 * depth) / step ** 2 };
    };
  }

  private smooth(input: FieldInput): Smooth | undefined {
    if (typeof input !== "string" && typeof input !== "number") return undefined;
    const evaluate = evaluator(this.scope.expression("initial", input), this.scope.coordinates);
    return (point) => evaluate({ position: this.mesh.surface.position(point), time: 0, flat: 0 });
  }

  /** g dh/dθ = -u (a f + u tan θ), integrated from the south pole (Galewsky et al. 2004). */
  private balance(mean: number): Smooth {
    const { mesh: { radius }, options: { initial } } = this;
    const [u, f] = [initial.u ?? [], this.coriolis].map((input) => this.smooth(input));
    const zonal = (field: Smooth): boolean => Array.from({ length: 179 }, (_, k) => k - 89).every((lat) => Math.abs(field(pointAt(100 + lat, lat)) - field(pointAt(0, lat))) <= 1e-9 * Math.abs(field(pointAt(0, lat))));
    if (radius === undefined || !u || !f || !zonal(u) || !zonal(f)) throw invalidOption("initial.balancedDepth", "balancedDepth needs a sphere, and formulas for u and coriolis that depend on the latitude alone.");
    const slope = (angle: number): number => {
      const point = pointAt(0, angle / DEGREE);
      return (-u(point) * (radius * f(point) + u(point) * tan(angle))) / this.gravity;
    };
    const over = (from: number, width: number, integrand: (angle: number) => number): number => GAUSS_POINTS.reduce((sum, [place, weight]) => sum + weight * width * integrand(from + place * width), 0);
    const [width, sums] = [Math.PI / PANELS, [0]];
    const startOf = (panel: number): number => panel * width - Math.PI / 2;
    for (let panel = 0; panel < PANELS; panel++) sums.push(sums[panel] + over(startOf(panel), width, slope));
    // The mean over the sphere, by parts.
    const offset = mean - sumOf(PANELS, (panel) => over(startOf(panel), width, (angle) => (slope(angle) * (1 - sin(angle))) / 2));
    return ([x, y, z]) => {
      const angle = atan2(z, hypot(x, y));
      const panel = Math.min(PANELS - 1, Math.floor((angle + Math.PI / 2) / width));
      return offset + sums[panel] + over(startOf(panel), angle - startOf(panel), slope);
    };
  }
}
