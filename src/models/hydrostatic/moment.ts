// The air at one time, as arrays on this rank's cells, and from them the values on any pressure.
import { tabulate } from "../../base/arrays.js";
import { pow } from "../../base/math.js";
import { once } from "../../base/once.js";
import type { Columns } from "../../grid/columns/columns.js";
import type { Field } from "../../grid/space.js";
import { minmod } from "../../numerics/profiles.js";
import { REFERENCE_PRESSURE } from "../../physics/air.js";
import type { PlanetConstants } from "../../physics/planet.js";
import { LAPSE_SHARE } from "../../physics/start/excerpt.js";
import type { Core } from "./core.js";
import type { Interpolation } from "./options.js";

export const HEIGHT = "geopotential_height";

/** A pressure surface: in each column its pressure, its Exner function, and the layer that holds it. */
interface Surface {
  readonly pressure: Float64Array;
  readonly exner: Float64Array;
  readonly layer: Int32Array;
}

export class Moment {
  readonly columns: Columns;
  readonly levels: number;
  readonly planet: PlanetConstants;
  /** The pressure under each layer. */
  readonly bottoms: () => Float64Array = once(() => {
    const [{ levels }, thickness, ps] = [this, this.values("thickness"), this.values("ps")];
    const bottoms = new Float64Array(thickness.length);
    for (let cell = bottoms.length - 1; cell >= 0; cell--) bottoms[cell] = cell % levels === levels - 1 ? ps[Math.floor(cell / levels)] : bottoms[cell + 1] - thickness[cell + 1];
    return bottoms;
  });
  /** Under each layer: the Exner function, and the geopotential. */
  private readonly stack: () => Record<"exners" | "geopotentials" | "thetas", Float64Array> = once(() => {
    const { levels, planet: { kappa, heatCapacity, virtual }, core: { air } } = this;
    const [theta, q] = [this.values("theta"), air.vapour && this.values("q")];
    const exners = this.bottoms().map((pressure) => pow(Math.max(0, pressure) / REFERENCE_PRESSURE, kappa));
    const [thetas, geopotentials] = [tabulate(theta.length, (cell) => theta[cell] * (1 + virtual * (q?.[cell] ?? 0))), new Float64Array(theta.length)];
    for (let cell = theta.length - 1; cell >= 0; cell--) {
      geopotentials[cell] = cell % levels === levels - 1 ? air.ground[Math.floor(cell / levels)] : geopotentials[cell + 1] + heatCapacity * thetas[cell + 1] * (exners[cell + 1] - exners[cell]);
    }
    return { exners, geopotentials, thetas };
  });
  private readonly known: Map<string, ArrayLike<number>> = new Map();
  private readonly surfaces: Map<string, Surface> = new Map();

  /** It is good until the core steps. */
  constructor(
    private readonly core: Core,
    private readonly interpolation: Interpolation,
  ) {
    [this.columns, this.levels, this.planet] = [core.air.space.columns, core.air.space.levels, core.air.planet];
    core.load();
  }

  /** On the cells, or on the columns for a variable of the surface. */
  values(name: string): ArrayLike<number> {
    if (!this.known.has(name)) this.known.set(name, this.compute(name));
    return this.known.get(name) as ArrayLike<number>;
  }

  /** Σ value Δp, in each column. */
  summed(value: (cell: number) => number, thickness: ArrayLike<number> = this.values("thickness")): (column: number) => number {
    const { levels } = this;
    return (column) => {
      let total = 0;
      for (let cell = column * levels; cell < (column + 1) * levels; cell++) total += value(cell) * thickness[cell];
      return total;
    };
  }

  /** From 0 at the top. */
  inLayer(name: string, layer: number): Float64Array {
    const values = this.values(name);
    return tabulate(this.columns.count, (column) => values[column * this.levels + layer]);
  }

  /** On the columns, at a pressure in hPa. Under the lowest level the air warms as the troposphere does, and all else is constant. */
  onLevel(name: string, level: number, sigma: boolean = false): Float64Array {
    const { exner, layer } = this.surfaceAt(level, sigma);
    if (name === HEIGHT) return exner.map((x, column) => this.heightAt(column * this.levels + layer[column], x));
    if (name === "theta") return this.onLevel("temperature", level, sigma).map((temperature, column) => temperature / exner[column]);
    const [{ levels }, values, centres] = [this, this.values(name), this.values("exner")];
    return exner.map((x, column) => {
      const [top, last] = [column * levels, (column + 1) * levels - 1];
      if (x >= centres[last]) return name === "temperature" ? values[last] * (1 + LAPSE_SHARE * (x / centres[last] - 1)) : values[last];
      return x <= centres[top] ? values[top] : this.between(values, centres, top, top + layer[column], x);
    });
  }

  /** Within the centres of the column that starts at `top`. `cell` holds the point. */
  private between(values: ArrayLike<number>, centres: ArrayLike<number>, top: number, cell: number, x: number): number {
    const { levels, interpolation } = this;
    const upper = x < centres[cell] ? cell - 1 : cell;
    const inner = cell > top && cell < top + levels - 1;
    if (!inner || interpolation === "linear") return values[upper] + slopeUnder(values, centres, upper) * (x - centres[upper]);
    const above = slopeUnder(values, centres, cell - 1);
    const below = slopeUnder(values, centres, cell);
    if (interpolation === "limited") return values[cell] + minmod(above, below) * (x - centres[cell]);
    return values[cell] + (x - centres[cell]) * (above + ((below - above) * (x - centres[cell - 1])) / (centres[cell + 1] - centres[cell - 1] || 1));
  }

  /** ∂Φ/∂Π = -θ from the bottom of the layer, with θ on a limited slope (Bao et al. 2012, §6). */
  private heightAt(cell: number, x: number): number {
    const [{ exners, geopotentials, thetas }, centres, { levels, planet }] = [this.stack(), this.values("exner"), this];
    const inner = cell % levels > 0 && cell % levels < levels - 1;
    const tilt = inner ? (minmod(slopeUnder(thetas, centres, cell - 1), slopeUnder(thetas, centres, cell)) * (x - exners[cell - 1])) / 2 : 0;
    return (geopotentials[cell] + planet.heatCapacity * (exners[cell] - x) * (thetas[cell] + tilt)) / planet.gravity;
  }

  private surfaceAt(level: number, sigma: boolean): Surface {
    const key = `${level} ${sigma}`;
    if (!this.surfaces.has(key)) {
      const [{ levels, planet: { kappa, surfacePressure } }, ps, bottoms] = [this, this.values("ps"), this.bottoms()];
      const pressure = tabulate(ps.length, (column) => 100 * level * (sigma ? ps[column] / surfacePressure : 1));
      const exnerOf = (value: number): number => pow(value / REFERENCE_PRESSURE, kappa);
      const layer = new Int32Array(ps.length);
      for (let column = 0; column < ps.length; column++) while (layer[column] < levels - 1 && bottoms[column * levels + layer[column]] < pressure[column]) layer[column]++;
      this.surfaces.set(key, { pressure, layer, exner: sigma ? pressure.map(exnerOf) : new Float64Array(ps.length).fill(exnerOf(100 * level)) });
    }
    return this.surfaces.get(key) as Surface;
  }

  private compute(name: string): ArrayLike<number> {
    const { core: { air, physics, variables }, planet: { gravity }, levels, columns: { count } } = this;
    const { u, v, temperature, pressure, thickness, exner, surfacePressure: ps } = air;
    const field = new Map<string, Field>([...Object.entries({ u, v, temperature, pressure, thickness, exner, ps }), ...air.tracers]).get(name);
    if (field) return field.space.read(field);
    if (name === "ground") return air.ground.map((geopotential) => geopotential / gravity);
    if (name === "rainfall") return Float64Array.from(air.surface.read(physics.fallen as Field), (fallen) => fallen / gravity);
    const centres = this.values("exner");
    if (name === HEIGHT) return tabulate(count * levels, (cell) => this.heightAt(cell, centres[cell]));
    if (name === "theta") return Float64Array.from(this.values("temperature")).map((warmth, cell) => warmth / centres[cell]);
    // A core may use the air's memory for scratch.
    const values = variables?.find((variable) => variable.name === name)?.values() as ArrayLike<number>;
    this.core.load();
    return values;
  }
}

/** From a cell's centre to the next one down. Layers without mass share a centre. */
const slopeUnder = (values: ArrayLike<number>, centres: ArrayLike<number>, cell: number): number => (centres[cell + 1] > centres[cell] ? (values[cell + 1] - values[cell]) / (centres[cell + 1] - centres[cell]) : 0);
