// All that the options fix on a structured grid before the first step, as arrays.
import { strideOf, tabulate, unflatten } from "../../base/arrays.js";
import { FoehnError, invalidOption } from "../../base/errors.js";
import { cos } from "../../base/math.js";
import { checkArray, positive } from "../../base/validate.js";
import { extremesOver, indexAlong, ranksOf, sectionAt } from "../../grid/across.js";
import { indexRange, isReader, readChecked } from "../../grid/field-reader.js";
import { DEGREE, type StructuredGrid } from "../../grid/structured.js";
import { type Geometry, Levels, type Stretches, areaAt, jacobianOf } from "../../grid/terrain-following.js";
import { type Expression, nameFinder, number, steadyArray, substitute } from "../../numerics/formula/expression.js";
import type { FieldInput } from "../../numerics/formula/scope.js";
import { radiiAt } from "../../physics/atmospheres/atmosphere.js";
import { COLUMN_REACH } from "../../physics/atmospheres/column.js";
import { allOrNone } from "../../runtime/ranks.js";
import { Ambient } from "./ambient.js";
import { type AirByPlace, airOf } from "./atmosphere.js";
import { atEveryLevel } from "./columns.js";
import { type AxisMap, HorizontalMap } from "./horizontal-map.js";
import type { AllScaleOptions } from "./options.js";
import { PlanMap } from "./plan-map.js";
import { type AirTable, Scene, ramp } from "./scene.js";

/** The heights of a moving grid's table of the atmosphere. On a sphere it has so many rows for each of the grid's, which is odd so that those are among them. */
const [ENTRIES, ROWS_EACH] = [{ box: 8192, sphere: 384 }, 5];

export function foldError(grid: StructuredGrid, cell: readonly number[]): FoehnError {
  return new FoehnError("invalid-array", { name: "map", cell }, `The map folds in ${grid.describeCell(cell)}, where it turns the cells inside out. Make it weaker or smoother, and let it wrap where the grid does.`);
}

/** The grid at one time. */
export interface Placing {
  readonly geometry: Geometry;
  readonly ambient: Ambient;
  /** ζ: the weight under which the soundproof flow has no divergence, with the Jacobian in it. */
  readonly weight: Float64Array;
  /** Of the whole grid's nodes along x and y, or of this rank's columns, where a map has moved them. */
  readonly positions: readonly (Float64Array | undefined)[];
}

export class Setting extends Scene<StructuredGrid> {
  readonly stretch: number;
  readonly maps: readonly (AxisMap | undefined)[];
  readonly moves: boolean;
  /** Whether the volume can change. A map keeps that of a sphere, but for the error of its differences. */
  readonly breathes: boolean;
  readonly levels: Levels;
  readonly ambient: Ambient;
  /** The heights between which the atmosphere is known. */
  readonly reach: readonly number[];
  readonly absorber: Float64Array | undefined;
  /** Gives the grid as it is now, if it moves. */
  follow: (() => Placing) | undefined;
  private readonly positions: Placing["positions"];
  private readonly air: AirByPlace;

  constructor(grid: StructuredGrid, options: AllScaleOptions) {
    super(grid, grid.shape.length, options);
    this.stretch = positive("stretch", options.stretch ?? 1);
    const [{ first, cells, spacing }, shaped] = [grid.whole.axes[0], [options.terrain, options.lid, options.stretch, options.sand, options.surfaceDrag].some((given) => given !== undefined)];
    if (grid.whole.boundary[0][0] === "periodic" && (shaped || options.moist || (this.equations !== "boussinesq" && this.gravity > 0))) {
      throw invalidOption("vertical", "A box that is periodic in height has no ground, lid, stretch or rain, and needs the Boussinesq equations or no gravity.");
    }
    this.maps = HorizontalMap.allOf(grid, this.scope, options.map);
    this.positions = this.maps.map((map) => map?.positionsAt(0));
    const timed = (["terrain", "lid"] as const).filter((key) => typeof options[key] === "string" && nameFinder()(this.scope.expression(key, options[key])).has("t"));
    this.moves = timed.length > 0 || options.sand !== undefined || this.maps.some((map) => map?.moves);
    this.breathes = this.planet ? timed.length > 0 : this.moves;
    if (this.moves && (this.compressible || grid.whole.boundary[0][0] === "periodic")) {
      throw invalidOption(this.compressible ? "equations" : "grid", "A grid that moves needs a ground and a lid, and soundproof equations: boussinesq, anelastic or pseudo-incompressible.");
    }
    const [ground, lid] = [this.columns("terrain", options.terrain ?? first), this.columns("lid", options.lid ?? first + (cells - 1) * spacing)];
    this.levels = new Levels(grid, ground, lid, this.stretch, (heights) => this.stretchesAt(heights));
    const range = extremesOver(grid, this.levels.heights);
    const [lowest, highest] = range.map((height, high) => height + (this.moves ? (2 * high - 1) * (range[1] - range[0]) : 0));
    this.reach = this.planet ? [Math.max(lowest, Math.min(range[0], COLUMN_REACH[0])), Math.min(highest, Math.max(range[1], COLUMN_REACH[1]))] : [lowest, highest];
    this.air = airOf(options, this.scope, this.gravity, this.planet, first, range, this.reach);
    this.ambient = this.ambientAt(this.levels, this.latitudesAt(this.positions), range);
    this.checkAmbient(this.air, range, (name, values) => checkArray(name, values, grid.shape, 1e6, grid.offsets));
    this.absorber = options.absorber === undefined ? undefined : this.absorberRates(options.absorber);
  }

  get tableRows(): number {
    return this.planet ? ROWS_EACH * this.grid.whole.shape[1] : 1;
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
  ambientAt({ heights, thickness }: Pick<Geometry, "heights" | "thickness">, latitudes: Float64Array | undefined, [lowest, highest]: readonly number[] = this.reach): Ambient {
    const [{ first, spacing }] = this.grid.axes;
    const layerAt = (flat: number): [number, number] => [Math.max(lowest, heights[flat] - (thickness[flat] * spacing) / 2), Math.min(highest, heights[flat] + (thickness[flat] * spacing) / 2)];
    return new Ambient(this.air, { heights, layerAt, latitudes }, first, this.equations, this.planet);
  }

  override airTable(): AirTable | undefined {
    const { moves, reach, reach: [low, high], grid, levels, planet, tableRows } = this;
    if (!moves) return undefined;
    const [entries, layer] = [ENTRIES[planet ? "sphere" : "box"], (levels.lid - levels.groundRange[0]) / (grid.whole.shape[0] - 1) / grid.axes[0].spacing];
    const heights = tabulate(entries * tableRows, (k) => low + ((high - low) * (k % entries)) / (entries - 1));
    const latitudes = planet && heights.map((_, k) => Math.PI * ((Math.floor(k / entries) + 1 / 2) / tableRows - 1 / 2));
    return { ambient: this.ambientAt({ heights, thickness: heights.map(() => layer) }, latitudes), entries, reach };
  }

  groundHeights(): Float64Array {
    return atEveryLevel(this.grid, sectionAt(this.grid, this.levels.heights, 0, 0));
  }

  /** Values for the whole grid's nodes along an axis, or for this rank's columns under a `map` of both, at each of this rank's nodes. */
  spread(values: Float64Array, map: AxisMap | { axis: number }): Float64Array {
    if (map instanceof PlanMap) return atEveryLevel(this.grid, values);
    const indexOf = indexAlong(this.grid, map.axis);
    return tabulate(this.grid.cells, (flat) => values[indexOf(flat)]);
  }

  /** On a sphere, in radians. */
  latitudesAt(positions: Placing["positions"]): Float64Array | undefined {
    return this.planet && this.spread((positions[1] ?? this.grid.whole.centres(1)).map((degrees) => degrees * DEGREE), this.maps[1] ?? { axis: 1 });
  }

  expression(label: string, input: FieldInput): Expression {
    return this.atNodesNow(this.scope.expression(label, input));
  }

  sampler(label: string, input: FieldInput): (time: number) => Float64Array {
    const expression = this.scope.expression(label, input);
    return (time) => {
      const values = this.scope.sample(label, this.atNodesNow(expression), time);
      checkArray(label, values, this.grid.shape, Number.MAX_VALUE, this.grid.offsets);
      return values;
    };
  }

  /** A height for each of this rank's columns, at the start. */
  columns(label: string, input: NonNullable<AllScaleOptions["terrain"]>): Float64Array {
    const { shape, offsets, whole, axes } = this.grid;
    if (typeof input === "object") {
      if (this.maps.some((map) => map?.moves)) throw invalidOption(label, `Under a map that moves, ${label} must be a formula.`);
      if (isReader(input)) {
        return allOrNone(ranksOf(this.grid), () => {
          const own = readChecked(label, input, whole.shape.slice(1), shape.map((count, axis) => indexRange(offsets[axis], count)).slice(1));
          checkArray(label, own, shape.slice(1), 1e6, offsets.slice(1));
          return Float64Array.from(own);
        });
      }
      checkArray(label, input, whole.shape.slice(1), 1e6);
      const start = offsets[1] * strideOf(shape, 1);
      return tabulate(strideOf(shape, 0), (column) => input[start + column]);
    }
    const values = sectionAt(this.grid, this.scope.sample(label, this.atNodes(this.scope.expression(label, input), this.positions, number(axes[0].first))), 0, 0);
    checkArray(label, values, shape.slice(1), 1e6, offsets.slice(1));
    return values;
  }

  private atNodesNow(expression: Expression): Expression {
    const { geometry: { heights }, positions } = this.now;
    return this.atNodes(expression, positions, steadyArray(heights));
  }

  private atNodes(expression: Expression, positions: Placing["positions"], z: Expression): Expression {
    const mapped = new Map(this.maps.flatMap((map, k) => (map ? [[map.name, steadyArray(this.spread(positions[k] as Float64Array, map))]] : [])));
    return substitute(expression, (name) => (name === "z" ? z : mapped.get(name)));
  }

  private stretchesAt(heights: Float64Array): Stretches {
    const { planet, maps, positions, grid } = this;
    const latitudes = this.latitudesAt(positions);
    const inMetres = (stretch: Float64Array | undefined, k: number): Float64Array | undefined =>
      planet && latitudes ? heights.map((z, flat) => radiiAt(planet, z) * (k === 0 ? cos(latitudes[flat]) : 1) * (stretch?.[flat] ?? 1)) : stretch;
    const stretches = {
      scales: maps.map((map, k) => inMetres(map && this.spread(map.scalesOf(positions[k] as Float64Array), map), k)),
      skews: maps.map((map, k) => (map instanceof PlanMap ? inMetres(this.spread(map.skewsOf(positions[k] as Float64Array), map), k) : undefined)),
    };
    const folded = stretches.skews.some(Boolean) ? heights.findIndex((_, flat) => !(areaAt(stretches, flat) > 0)) : -1;
    if (folded >= 0) throw foldError(grid, unflatten(folded, grid.shape));
    return stretches;
  }

  private absorberRates(options: NonNullable<AllScaleOptions["absorber"]>): Float64Array {
    const { top, sides, rate } = this.absorberLayers(options);
    const { grid: { whole }, planet, levels: { heights, lid } } = this;
    const fromSides = [whole.shape.length - 1, 1].slice(0, whole.shape.length - 1).map((axis, k) => {
      const [line, { cells, spacing }] = [(this.maps[k] instanceof PlanMap ? undefined : this.positions[k]) ?? whole.centres(axis), whole.axes[axis]];
      if (planet) return k === 0 ? undefined : this.spread(line.map((lat) => ramp((planet.radius * Math.PI * (90 - Math.abs(lat))) / 180, sides)), { axis });
      if (whole.boundary.flat().includes("open") && whole.boundary[axis][0] !== "open") return undefined;
      const end = whole.boundary[axis][0] === "periodic" ? line[0] + cells * spacing : line[cells - 1];
      return this.spread(line.map((place) => ramp(Math.min(place - line[0], end - place), sides)), { axis });
    });
    return heights.map((z, flat) => rate * Math.max(ramp(lid - z, top), fromSides[0]?.[flat] ?? 0, fromSides[1]?.[flat] ?? 0));
  }
}
