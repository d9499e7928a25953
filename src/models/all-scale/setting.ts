// All that the options fix before the first step, as arrays.
import { strideOf, tabulate } from "../../base/arrays.js";
import { invalidOption } from "../../base/errors.js";
import { cos } from "../../base/math.js";
import { formatNumber } from "../../base/text.js";
import { boolean, checkArray, checkKeys, finite, nonNegative, oneOf, positive, refuse } from "../../base/validate.js";
import { extremesOver, indexAlong, sectionAt } from "../../grid/across.js";
import { DEGREE, type StructuredGrid } from "../../grid/structured.js";
import { type Geometry, Levels, jacobianOf } from "../../grid/terrain-following.js";
import { type Expression, nameFinder, number, substitute } from "../../numerics/formula/expression.js";
import { type FieldInput, Scope } from "../../numerics/formula/scope.js";
import { GRAVITY } from "../../physics/air.js";
import { type Planet, radiiAt } from "../../physics/atmospheres/atmosphere.js";
import { Ambient } from "./ambient.js";
import { type AirByPlace, airOf } from "./atmosphere.js";
import { HorizontalMap } from "./horizontal-map.js";
import { type AllScaleOptions, EQUATIONS, type Equations, FORMS, type Form } from "./options.js";

const EARTH_ROTATION = 7.29212e-5;

/** The grid at one time. */
export interface Placing {
  readonly geometry: Geometry;
  readonly ambient: Ambient;
  /** ζ: the weight under which the soundproof flow has no divergence, with the Jacobian in it. */
  readonly weight: Float64Array;
  /** Of the whole grid's nodes along x and y, where a map has moved them. */
  readonly positions: readonly (Float64Array | undefined)[];
}

function planetOf({ radius }: StructuredGrid, options: AllScaleOptions, gravity: number): Planet | undefined {
  const stray = (radius === undefined ? (["rotation", "deep", "heldSuarez"] as const) : (["coriolis", "magnetic", "sand"] as const)).find((key) => options[key] !== undefined);
  if (stray) throw invalidOption(stray, `${stray} is for ${radius === undefined ? "a sphere, and this grid is a box" : "a box, and this grid is a sphere"}.`);
  return radius === undefined ? undefined : { radius, gravity: positive("gravity", gravity), rotation: finite("rotation", options.rotation ?? EARTH_ROTATION), deep: boolean("deep", options.deep ?? false) };
}

export class Setting {
  readonly equations: Equations;
  readonly form: Form;
  readonly gravity: number;
  readonly coriolis: number;
  readonly planet: Planet | undefined;
  readonly stretch: number;
  readonly maps: readonly (HorizontalMap | undefined)[];
  /** Whether the nodes move. */
  readonly moves: boolean;
  /** At the start. */
  readonly levels: Levels;
  readonly ambient: Ambient;
  /** The heights between which the atmosphere is known. */
  readonly reach: readonly number[];
  readonly absorber: Float64Array | undefined;
  readonly scope: Scope;
  /** Gives the grid as it is now, if it moves. */
  follow: (() => Placing) | undefined;
  private readonly positions: Placing["positions"];
  private readonly air: AirByPlace;

  constructor(
    readonly grid: StructuredGrid,
    options: AllScaleOptions,
  ) {
    this.equations = oneOf("equations", options.equations ?? "anelastic", EQUATIONS);
    this.form = oneOf("form", options.form ?? "ref", FORMS);
    this.gravity = nonNegative("gravity", options.gravity ?? GRAVITY);
    this.coriolis = finite("coriolis", options.coriolis ?? 0);
    this.planet = planetOf(grid, options, this.gravity);
    this.stretch = positive("stretch", options.stretch ?? 1);
    this.scope = new Scope(grid, options.define);
    const [{ first, cells, spacing }, shaped] = [grid.whole.axes[0], [options.terrain, options.lid, options.stretch, options.sand, options.surfaceDrag].some((given) => given !== undefined)];
    if (grid.whole.boundary[0][0] === "periodic" && (shaped || options.moist || (this.equations !== "boussinesq" && this.gravity > 0))) {
      throw invalidOption("vertical", "A box that is periodic in height has no ground, lid, stretch or rain, and needs the Boussinesq equations or no gravity.");
    }
    this.maps = HorizontalMap.allOf(grid, this.scope, options.map);
    this.positions = this.maps.map((map) => map?.positionsAt(0));
    const timed = (["terrain", "lid"] as const).filter((key) => typeof options[key] === "string" && nameFinder()(this.scope.expression(key, options[key])).has("t"));
    this.moves = timed.length > 0 || options.sand !== undefined || this.maps.some((map) => map?.moves);
    if (this.moves && (this.compressible || this.planet || grid.whole.boundary[0][0] === "periodic")) {
      throw invalidOption(this.compressible ? "equations" : "grid", "A grid that moves needs a box with a ground and a lid, and soundproof equations: boussinesq, anelastic or pseudo-incompressible.");
    }
    const [ground, lid] = [this.columns("terrain", options.terrain ?? first), this.columns("lid", options.lid ?? first + (cells - 1) * spacing)];
    this.levels = new Levels(grid, ground, lid, this.stretch, (heights) => this.scalesAt(heights));
    const range = extremesOver(grid, this.levels.heights);
    this.reach = range.map((height, high) => height + (this.moves ? (2 * high - 1) * (range[1] - range[0]) : 0));
    this.air = airOf(options, this.scope, this.gravity, this.planet, range, this.reach);
    this.ambient = this.ambientAt(this.levels, range);
    this.checkAmbient(range);
    this.absorber = options.absorber === undefined ? undefined : this.absorberRates(options.absorber);
    if (this.form.startsWith("gb") && !this.tiltsBuoyancy) {
      throw invalidOption("form", `The form "${this.form}" differs from "${this.form === "gb" ? "ref" : "is"}" only under rotation or on a sphere, in pseudo-incompressible or compressible flow. Use that.`);
    }
  }

  get compressible(): boolean {
    return this.equations === "compressible" || this.equations === "acoustic";
  }

  /** Whether θ multiplies the pressure gradient. */
  get baroclinic(): boolean {
    return this.equations !== "boussinesq" && this.equations !== "anelastic";
  }

  /** Whether the ambient pressure gradient that balances rotation and curvature acts on θ′. */
  get tiltsBuoyancy(): boolean {
    return this.baroclinic && (this.coriolis !== 0 || this.planet !== undefined);
  }

  /** The horizontal axis whose spacing varies most, if any does. */
  get uneven(): number | undefined {
    return this.planet ? 1 : this.maps.find(Boolean)?.axis;
  }

  get now(): Placing {
    const { levels, ambient, positions } = this;
    return this.follow?.() ?? { geometry: levels, ambient, positions, get weight(): Float64Array { return jacobianOf(levels).map((jacobian, flat) => jacobian * ambient.weight[flat]); } };
  }

  /** Gradients are taken within `range`. */
  ambientAt({ heights, thickness }: Pick<Geometry, "heights" | "thickness">, [lowest, highest]: readonly number[] = this.reach): Ambient {
    const [{ first, spacing }] = this.grid.axes;
    const layerAt = (flat: number): [number, number] => [Math.max(lowest, heights[flat] - (thickness[flat] * spacing) / 2), Math.min(highest, heights[flat] + (thickness[flat] * spacing) / 2)];
    return new Ambient(this.air, { heights, layerAt, latitudes: this.planet && this.latitudes() }, first, this.equations, this.planet);
  }

  /** A line of the whole grid's nodes along an axis, at each of this rank's. */
  spread(line: Float64Array, axis: number): Float64Array {
    const indexOf = indexAlong(this.grid, axis);
    return tabulate(this.grid.cells, (flat) => line[indexOf(flat)]);
  }

  /** An input at the nodes, with their true coordinates. */
  values(label: string, input: FieldInput): Float64Array {
    return this.sampler(label, input)(0);
  }

  sampler(label: string, input: FieldInput): (time: number) => Float64Array {
    const expression = this.scope.expression(label, input);
    return (time) => {
      const { geometry: { heights }, positions } = this.now;
      const values = this.scope.sample(label, this.atNodes(expression, positions, { kind: "array", values: () => heights, steady: true }), time);
      checkArray(label, values, this.grid.shape, Number.MAX_VALUE, this.grid.offsets);
      return values;
    };
  }

  /** A height for each of this rank's columns, at the start. */
  columns(label: string, input: NonNullable<AllScaleOptions["terrain"]>): Float64Array {
    const { shape, offsets, whole, axes } = this.grid;
    if (typeof input === "object") {
      if (this.maps.some((map) => map?.moves)) throw invalidOption(label, `Under a map that moves, ${label} must be a formula.`);
      checkArray(label, input, whole.shape.slice(1), 1e6);
      const start = offsets[1] * strideOf(shape, 1);
      return tabulate(strideOf(shape, 0), (column) => input[start + column]);
    }
    const values = sectionAt(this.grid, this.scope.sample(label, this.atNodes(this.scope.expression(label, input), this.positions, number(axes[0].first))), 0, 0);
    checkArray(label, values, shape.slice(1), 1e6, offsets.slice(1));
    return values;
  }

  private atNodes(expression: Expression, positions: Placing["positions"], z: Expression): Expression {
    const mapped = new Map(this.maps.flatMap((map, k) => (map ? [[map.name, this.spread(positions[k] as Float64Array, map.axis)]] : [])));
    return substitute(expression, (name) => (name === "z" ? z : mapped.has(name) ? { kind: "array", values: () => mapped.get(name) as Float64Array, steady: true } : undefined));
  }

  private latitudes(): Float64Array {
    return this.spread((this.positions[1] ?? this.grid.whole.centres(1)).map((degrees) => degrees * DEGREE), 1);
  }

  private scalesAt(heights: Float64Array): Geometry["scales"] {
    const { planet } = this;
    const stretches = this.maps.map((map, k) => map && this.spread(map.scalesOf(this.positions[k] as Float64Array), map.axis));
    const latitudes = planet && this.latitudes();
    return stretches.map((stretch, k) => (planet && latitudes ? heights.map((z, flat) => radiiAt(planet, z) * (k === 0 ? cos(latitudes[flat]) : 1) * (stretch?.[flat] ?? 1)) : stretch));
  }

  private checkAmbient([lowest, highest]: readonly number[]): void {
    const { grid, ambient, air } = this;
    const [coldest] = extremesOver(grid, ambient.theta);
    if (coldest <= 0) refuse("The ambient theta", coldest, "above 0 K");
    if (extremesOver(grid, ambient.exner)[0] <= 0) {
      const top = tabulate(4001, (k) => lowest + ((highest - lowest) * k) / 4000).find((z) => !(air.at(0, z).exner > 0)) ?? highest;
      throw invalidOption("z", `This atmosphere ends at ${formatNumber(top, 3)} m, under the lid at ${formatNumber(highest)} m. Lower the lid, or make it more stable.`);
    }
    for (const key of ["theta", "u", "v", "vapour", "density"] as const) checkArray(`The ambient ${key}`, ambient[key], grid.shape, 1e6, grid.offsets);
    const [driest] = extremesOver(grid, ambient.vapour);
    if (driest < 0) refuse("The ambient vapour", driest, "0 or more");
  }

  private absorberRates(options: NonNullable<AllScaleOptions["absorber"]>): Float64Array {
    checkKeys("absorber", options, ["top", this.planet ? "poles" : "sides", "rate"]);
    const [top, sides, rate] = [nonNegative("absorber.top", options.top ?? 0), this.planet ? nonNegative("absorber.poles", options.poles ?? 0) : nonNegative("absorber.sides", options.sides ?? 0), positive("absorber.rate", options.rate)];
    if (top === 0 && sides === 0) throw invalidOption("absorber", `The absorber has no layer. Give its top or its ${this.planet ? "poles" : "sides"} a thickness.`);
    const { grid: { whole }, planet, levels: { heights, lid } } = this;
    const ramp = (distance: number, thickness: number): number => (distance < thickness ? cos((Math.PI * distance) / (2 * thickness)) ** 2 : 0);
    const fromSides = [whole.shape.length - 1, 1].slice(0, whole.shape.length - 1).map((axis, k) => {
      const [line, { cells, spacing }] = [this.positions[k] ?? whole.centres(axis), whole.axes[axis]];
      if (planet) return k === 0 ? undefined : this.spread(line.map((lat) => ramp((planet.radius * Math.PI * (90 - Math.abs(lat))) / 180, sides)), axis);
      if (whole.boundary.flat().includes("open") && whole.boundary[axis][0] !== "open") return undefined;
      const end = whole.boundary[axis][0] === "periodic" ? line[0] + cells * spacing : line[cells - 1];
      return this.spread(line.map((place) => ramp(Math.min(place - line[0], end - place), sides)), axis);
    });
    return heights.map((z, flat) => rate * Math.max(ramp(lid - z, top), fromSides[0]?.[flat] ?? 0, fromSides[1]?.[flat] ?? 0));
  }
}
