// A field on levels as a sheet, at the true positions of its nodes.
import { extremes, gathered, strideOf, sum, tabulate } from "../base/arrays.js";
import { refuse } from "../base/validate.js";
import type { StructuredGrid } from "../grid/structured.js";
import type { Grid, Model, Variable } from "../models/model.js";
import { placesName, spanOf } from "../models/spans.js";
import { BentPlan, isBent } from "../plot/bent-plan.js";
import { SAND } from "../plot/colours.js";
import { type Nodes, landmarkOf, nearestNode, nodesOf, wrapped } from "../plot/nodes.js";
import { mapPlane, sectionPlane, sideAlong, smoothly } from "../plot/planes.js";
import { contoursOf, isEarth, lightOn } from "../plot/relief.js";
import { type Cut, cutOf } from "../plot/slice.js";
import type { Range } from "../plot/ticks.js";
import type { ViewOptions } from "../plot/views.js";
import type { Sheet, Sheeter, Taken } from "./sheet.js";

const [COLUMNS, ROWS] = [480, 240];
/** So many even nodes across a section need no samples between them, which cost frames. */
const ENOUGH = 160;
/** The heights of a moving section grow by this much more than they must, so that its axis changes seldom. */
const HEADROOM = 0.08;

/** Along each side of the lattice on which a bent grid is drawn. */
const LATTICE_INTERVALS = 200;

/** Where the nodes are at one time. With a bent plan, `nodes` and `ground` are those of its lattice. */
interface Geometry {
  readonly nodes: readonly Nodes[];
  readonly heights: ArrayLike<number>;
  readonly ground: Float64Array;
  readonly bent?: BentPlan;
}

interface Layout {
  readonly geometry: Geometry;
  readonly sheet: Sheet;
  readonly cut?: Taken["cut"];
  readonly index: number;
  resample(values: ArrayLike<number>): Float64Array;
}

const samplesFor = ({ places: { length } }: Nodes, most: number): number => Math.max(length, Math.min(most, 8 * length));

function geometryOf(model: Model<Grid>, grid: StructuredGrid): Geometry {
  const [heights, perLevel] = [model.getField(placesName("z")), strideOf(grid.shape, 0)];
  const ground = tabulate(perLevel, (flat) => heights[flat]);
  const lowest = ground.indexOf(extremes(ground)[0]);
  const nodes = grid.axes.map(({ name, cells, spacing }, axis) => {
    if (axis === 0) return nodesOf(name, tabulate(cells, (level) => heights[level * perLevel + lowest]));
    const mapped = model.variables.some((variable) => variable.name === placesName(name)) ? Float64Array.from(model.getField(placesName(name))) : undefined;
    return nodesOf(name, grid.centres(axis), mapped, grid.boundary[axis][0] === "periodic" ? cells * spacing : undefined);
  });
  const counts = [grid.shape[2], grid.shape[1]];
  if (nodes.length < 3 || !isBent(nodes[2], nodes[1], counts)) return { nodes, heights, ground };
  const bent = new BentPlan(nodes[2], nodes[1], counts, LATTICE_INTERVALS);
  return { nodes: [nodes[0], ...bent.nodes.toReversed()], heights, ground: bent.straightened(ground), bent };
}

/** Of an array along the axes `span`, the part where one of them has an index. */
function planeOf(values: ArrayLike<number>, { shape }: StructuredGrid, { bent }: Geometry, span: readonly number[], held: number, index: number): Float64Array {
  if (bent && held > 0) return bent.straightened(values, held === 1 ? { row: index } : { column: index });
  const sizes = span.map((axis) => shape[axis]);
  const plane = gathered(values, span.map((axis, k) => (axis === held ? [index] : [...Array(sizes[k]).keys()]).map((at) => at * strideOf(sizes, k))));
  return !bent ? plane : span.includes(2) ? bent.straightened(plane) : bent.straightenedMeans(plane);
}

function grown(last: Range | undefined, [low, high]: Range): Range {
  if (!last) return [low, high];
  const room = HEADROOM * (high - low);
  return [low < last[0] - room / 20 ? low - room : last[0], high > last[1] + room / 20 ? high + room : last[1]];
}

/** `usual` is the case's slice. A variable that lacks an axis is shown whole, whatever the slice. */
export function levelsSheeter(model: Model<Grid>, grid: StructuredGrid, variable: Variable, slice: ViewOptions["slice"], usual: ViewOptions["slice"]): Sheeter {
  const { shape, radius, coordinates: names } = grid;
  const [all, last, start] = [[...shape.keys()], shape.length - 1, geometryOf(model, grid)];
  const span = spanOf(grid, variable) ?? all;
  const moves = model.variables.some(({ name, steady }) => !steady && names.map(placesName).includes(name));
  if (slice && last < 2) refuse("slice", slice, "left out, because the field has only two dimensions");
  const limits = (name: string): Range => (name === "lon" ? start.nodes[last].range : extremes([...start.nodes[names.indexOf(name)].range, ...grid.faces(names.indexOf(name))]));
  const [asked, [named]] = [slice && cutOf(slice, names, limits), Object.entries(usual ?? {})];
  const natural = (): Cut => (radius === undefined ? { name: "y", value: start.nodes[1].places[landmarkOf(start.ground, start.nodes[2].places.length, moves)[0]] } : { name: "z", value: start.nodes[0].places[0] });
  const wanted = span.length < 3 ? undefined : (asked ?? (named ? { name: named[0], value: named[1] } : natural()));
  const held = wanted ? names.indexOf(wanted.name) : -1;
  const shown = span.filter((axis) => axis !== held);
  const depths = last < 2 ? [] : start.nodes.map((nodes) => ({ name: nodes.name, centres: Array.from(nodes.places, (place) => wrapped(nodes, place)).sort((a, b) => a - b) }));
  let range: Range | undefined;

  const layOut = (geometry: Geometry): Layout => {
    const { nodes, heights, ground } = geometry;
    // A level is kept as it moves, and a vertical plane stays in its place.
    const index = wanted ? nearestNode((held === 0 ? start.nodes : nodes)[held], wanted.value) : 0;
    const cut = wanted && { name: wanted.name, value: wrapped(nodes[held], nodes[held].places[index]), lowest: held === 0 && index === 0 };
    const [pick, across] = [(values: ArrayLike<number>): Float64Array => planeOf(values, grid, geometry, span, held, index), nodes[shown[shown.length - 1]]];
    if (shown.length === 1) {
      const x = sideAlong(across, samplesFor(across, 2 * COLUMNS));
      return { geometry, index, sheet: { x, depths }, resample: (values) => smoothly(across, values, x) };
    }
    if (shown[0] === 0) {
      const levels = pick(span.includes(last) ? heights : tabulate(grid.cells / shape[last], (row) => sum(tabulate(shape[last], (k) => heights[row * shape[last] + k])) / shape[last]));
      const { resample, ...sides } = sectionPlane(across, levels, across.mapped || across.places.length < ENOUGH ? Math.max(COLUMNS, across.places.length) : across.places.length, Math.max(ROWS, shape[0]), (range = grown(range, extremes(levels))));
      return { geometry, index, cut, sheet: { ...sides, depths }, resample: (values) => resample(pick(values)) };
    }
    const [plane, contours] = [mapPlane(across, nodes[1], samplesFor(across, COLUMNS), samplesFor(nodes[1], radius === undefined ? COLUMNS : ROWS)), contoursOf(across, nodes[1], ground, radius === undefined ? 8 : 4)];
    const level = planeOf(heights, grid, geometry, all, 0, index);
    const [lowest, highest] = extremes(level);
    const sheet: Sheet = {
      ...{ x: plane.x, y: plane.y, radius, depths, contours: contours?.pieces },
      alien: radius !== undefined && !isEarth(across, nodes[1], ground),
      heights: cut && lowest < highest ? plane.resample(level) : undefined,
      light: variable.name === SAND && radius === undefined ? lightOn(plane, plane.resample(ground)) : undefined,
    };
    return { geometry, index, cut, sheet, resample: (values) => plane.resample(pick(values)) };
  };

  let layout = layOut(start);
  return {
    sheet: layout.sheet,
    take(values): Taken {
      if (moves) layout = layOut(geometryOf(model, grid));
      return { values: Float32Array.from(layout.resample(values)), cut: layout.cut, sheet: moves ? layout.sheet : undefined };
    },
    // What has no z is painted at the ground, and a zonal mean all round.
    depthAt(point): ReturnType<NonNullable<Sheeter["depthAt"]>> {
      const { geometry, geometry: { nodes, heights }, cut, index } = layout;
      const lengthOf = (axis: number): number => shape[axis] * grid.axes[axis].spacing;
      if (shown[0] === 0) return cut && { ...cut, length: lengthOf(held) };
      const counts = nodes.map(({ places }) => places.length);
      const height = planeOf(heights, grid, geometry, all, 0, index)[shown.reduce((flat, axis, k) => flat + nearestNode(nodes[axis], point[shown.length - 1 - k]) * strideOf(counts, axis), 0)];
      return { name: "z", value: Number.isNaN(height) ? nodes[0].places[index] : height, length: lengthOf(0) };
    },
  };
}
