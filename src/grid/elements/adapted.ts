// Static adaptation (Ahmad et al. 2006, §3.1): criteria and regions give a spacing, which the mesher then follows.
import { tabulate } from "../../base/arrays.js";
import { invalidOption } from "../../base/errors.js";
import { cos } from "../../base/math.js";
import { formatNumber } from "../../base/text.js";
import { checkKeys, finite, positive, refuse } from "../../base/validate.js";
import { boundsOf } from "../mesh/remap.js";
import { DEGREE } from "../structured.js";
import { ElementMesh } from "./element-mesh.js";
import { checkRemeshable, gradedMesh, spacingFunction } from "./graded.js";
import { type MeshRegion, regionsOn } from "./regions.js";
import { GROWTH } from "./triangulation.js";

/** Of x and y, or on a globe of the longitude and the latitude in degrees. */
export type PlaceFunction = (x: number, y: number) => number;

export interface AdaptedMeshOptions {
  /** The length of edges in metres where no criterion acts. That of the base by default. */
  spacing?: number | PlaceFunction;
  /** Their length where a criterion is fully met. */
  finest?: number;
  /** The height of the ground in metres, for `slope` and `coast`. `terrainOn` gives that of a file. */
  ground?: PlaceFunction;
  /** The slope of the ground from which the mesh is finest. */
  slope?: number;
  /** The height of the sea, along whose shore the mesh is finest. */
  coast?: number;
  /** Any other criterion, from 0 for none to 1 for the finest mesh. */
  feature?: PlaceFunction;
  /** Each has its own `spacing` and `finest`. Where two overlap, the later counts. */
  regions?: readonly MeshRegion[];
}

/** The criteria are sampled at up to this many points. */
const MOST_SAMPLES = 2 ** 20;

/** Points over the whole of a mesh, in rows from south to north. On a globe the last of a row is its first again. */
class Lattice {
  readonly columns: number;
  readonly rows: number;
  /** Metres between rows, and between the points of each row. */
  private readonly rise: number;
  private readonly runs: Float64Array;
  private readonly bounds: readonly (readonly number[])[];
  private readonly wraps: boolean;

  constructor(mesh: ElementMesh, finest: number) {
    [this.wraps, this.bounds] = [mesh.radius !== undefined, mesh.radius === undefined ? boundsOf(mesh) : [[-180, 180], [-90, 90]]];
    const [width, height] = this.bounds.map(([low, high]) => (high - low) * (mesh.radius === undefined ? 1 : mesh.radius * DEGREE));
    const step = Math.max(finest, Math.sqrt((width * height) / MOST_SAMPLES), (width + height) / MOST_SAMPLES);
    [this.columns, this.rows] = [width, height].map((length) => Math.max(4, Math.ceil(length / step)) + 1);
    this.rise = height / (this.rows - 1);
    this.runs = tabulate(this.rows, (row) => (width / (this.columns - 1)) * (this.wraps ? Math.max(1e-3, cos(this.along(1, row / (this.rows - 1)) * DEGREE)) : 1));
  }

  sample(value: (x: number, y: number, flat: number) => number): Float64Array {
    const { columns, rows } = this;
    return tabulate(columns * rows, (flat) => value(this.along(0, (flat % columns) / (columns - 1)), this.along(1, Math.floor(flat / columns) / (rows - 1)), flat));
  }

  /** The size of the gradient, from the steeper side along each axis. */
  steepness(values: Float64Array, flat: number): number {
    const towards = (across: number, up: number): number => Math.abs(values[this.beside(flat, across, up)] - values[flat]);
    const [east, north] = [Math.max(towards(-1, 0), towards(1, 0)) / Math.max(this.rise / 2, this.runs[Math.floor(flat / this.columns)]), Math.max(towards(0, -1), towards(0, 1)) / this.rise];
    return Math.sqrt(east * east + north * north);
  }

  /** Whether the values pass a level between a point and one of its neighbours. */
  passes(values: Float64Array, flat: number, level: number): boolean {
    return [-1, 1].some((step) => values[this.beside(flat, step, 0)] > level !== values[flat] > level || values[this.beside(flat, 0, step)] > level !== values[flat] > level);
  }

  /** Lowers the spacings that grow too fast, so that the mesher finds a thin feature from afar. */
  grade(spacings: Float64Array): void {
    const { columns, rise, runs } = this;
    for (const way of this.wraps ? [1, -1, 1, -1] : [1, -1]) {
      for (let k = 0; k < spacings.length; k++) {
        const flat = way > 0 ? k : spacings.length - 1 - k, run = runs[Math.floor(flat / columns)];
        const diagonal = Math.min(spacings[this.beside(flat, -1, -way)], spacings[this.beside(flat, 1, -way)]) + GROWTH * Math.sqrt(run * run + rise * rise);
        spacings[flat] = Math.min(spacings[flat], spacings[this.beside(flat, -way, 0)] + GROWTH * run, spacings[this.beside(flat, 0, -way)] + GROWTH * rise, diagonal);
      }
    }
  }

  interpolate(values: Float64Array, x: number, y: number): number {
    const { columns, rows, bounds: [[west, east], [south, north]] } = this;
    const across = ((columns - 1) * (x - west)) / (east - west), up = ((rows - 1) * (y - south)) / (north - south);
    const column = Math.max(0, Math.min(columns - 2, Math.floor(across))), row = Math.max(0, Math.min(rows - 2, Math.floor(up)));
    const inRow = (flat: number): number => values[flat] + (across - column) * (values[flat + 1] - values[flat]);
    return (row + 1 - up) * inRow(row * columns + column) + (up - row) * inRow((row + 1) * columns + column);
  }

  private along(axis: number, share: number): number {
    return this.bounds[axis][0] + share * (this.bounds[axis][1] - this.bounds[axis][0]);
  }

  private beside(flat: number, across: number, up: number): number {
    const { columns, rows, wraps } = this;
    const column = (flat % columns) + across;
    return Math.max(0, Math.min(rows - 1, Math.floor(flat / columns) + up)) * columns + (wraps ? (column + columns - 1) % (columns - 1) : Math.max(0, Math.min(columns - 1, column)));
  }
}

/** The side of an equilateral triangle of the mean area. */
const usualSpacing = (mesh: ElementMesh): number => Math.sqrt((4 * mesh.cellAreas().reduce((all, area) => all + area)) / (Math.sqrt(3) * mesh.elements));

/** Triangles that are fine over steep ground, along coasts, at other features and within regions, and grow smoothly from there. */
export function adaptedMesh(base: ElementMesh, options: AdaptedMeshOptions): ElementMesh {
  checkRemeshable(base);
  checkKeys("adaptedMesh", options, ["spacing", "finest", "ground", "slope", "coast", "feature", "regions"]);
  const [{ ground, feature }, regions, widest] = [options, regionsOn(base, options.regions ?? []), spacingFunction(base, options.spacing ?? usualSpacing(base))];
  const [finest, slope] = (["finest", "slope"] as const).map((key) => (options[key] === undefined ? undefined : positive(key, options[key])));
  const [coast, hasCriterion] = [options.coast === undefined ? undefined : finite("coast", options.coast), (slope ?? options.coast ?? feature) !== undefined];
  const limits = [finest, ...regions.map((region) => region.finest)].filter((length) => length !== undefined);
  if (((slope ?? coast) === undefined) !== (ground === undefined)) throw invalidOption("ground", ground ? "ground has no effect without slope or coast." : `${slope ? "slope" : "coast"} needs the ground.`);
  if (hasCriterion !== limits.length > 0) throw invalidOption("finest", hasCriterion ? "A criterion needs finest, the length of edges where it is met." : "finest has no effect without slope, coast or feature.");
  if (!hasCriterion && regions.length === 0) throw invalidOption("regions", "There is nothing to adapt the mesh to. Give slope, coast, feature or regions.");
  if (typeof options.spacing === "number" && finest !== undefined && finest > options.spacing) refuse("finest", finest, `at most the spacing of ${formatNumber(options.spacing)}`);

  const lattice = new Lattice(base, Math.min(usualSpacing(base), typeof options.spacing === "number" ? options.spacing : Infinity, ...limits, ...regions.map(({ spacing }) => spacing ?? Infinity)));
  const [heights, features] = Object.entries({ ground, feature }).map(([name, at]) => {
    if (at !== undefined && typeof at !== "function") refuse(name, at, "a function of the place");
    return at && lattice.sample((x, y, _, value = at(x, y)) => (Number.isFinite(value) ? value : refuse(`${name} at (${formatNumber(x, 6)}, ${formatNumber(y, 6)})`, value, "a finite number")));
  });
  // The floor of the sea has no slope that the air feels.
  const land = heights && (coast === undefined ? heights : heights.map((height) => Math.max(coast, height)));
  const spacings = lattice.sample((x, y, flat) => {
    const region = regions.findLast(({ distance }) => distance(x, y) === 0);
    const most = region?.spacing ?? widest(x, y), least = Math.min(most, region?.finest ?? finest ?? most);
    const met = (land && slope ? lattice.steepness(land, flat) / slope : 0) + (heights && coast !== undefined ? Number(lattice.passes(heights, flat, coast)) : 0) + Math.max(0, features?.[flat] ?? 0);
    return most / (1 + (most / least - 1) * Math.min(1, met));
  });
  lattice.grade(spacings);
  // A region may be smaller than the lattice's step.
  const { primary } = gradedMesh(base, (x, y) => regions.reduce((least, { spacing = Infinity, distance }) => Math.min(least, spacing + GROWTH * distance(x, y)), lattice.interpolate(spacings, x, y)));
  return new ElementMesh({ ...primary, origin: `adapted ${base.primary.origin}` });
}
