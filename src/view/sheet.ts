// A model's field as a regular array that a page can draw: a line, or a plane with x varying fastest.
import { bracketOf, extremes, strideOf, unflatten } from "../base/arrays.js";
import { formatNumber, listOf } from "../base/text.js";
import { refuse } from "../base/validate.js";
import type { StructuredGrid } from "../grid/structured.js";
import type { Grid, Model } from "../models/model.js";
import { type Extent, lengthExtent } from "../plot/extent.js";
import { type Range, shareOf } from "../plot/ticks.js";

const SECTION = { columns: 480, rows: 240 };

export interface Side extends Extent {
  readonly name: string;
}

export interface Sheet {
  readonly x: Side;
  /** A line has none. */
  readonly y?: Side;
  /** Of the planet, if x is longitude. */
  readonly radius?: number;
  /** The height of the ground under each column of a section. */
  readonly ground?: Float32Array;
  /** Of a field in three dimensions: the axes that a slice can hold, and their cell centres. */
  readonly depths: readonly { name: string; centres: readonly number[] }[];
}

/** The coordinate that a slice holds. */
export interface Cut {
  readonly name: string;
  readonly value: number;
}

export interface Sheeter {
  readonly sheet: Sheet;
  take(values: ArrayLike<number>): { values: Float32Array; cut?: Cut };
  /** The third coordinate of a point on the last sheet that was taken, and the length of its axis. */
  depthAt?(point: readonly number[]): Cut & { length: number };
}

function sideOf(grid: StructuredGrid, axis: number): Side {
  const { name, cells, first, spacing } = grid.axes[axis];
  const faces: Range = [first - spacing / 2, first + (cells - 0.5) * spacing];
  return grid.radius === undefined ? { ...lengthExtent(name, cells, faces), name } : { name, title: "", cells, faces, shown: faces };
}

export const cellAt = ({ faces, cells }: Extent, place: number): number => Math.max(0, Math.min(cells - 1, Math.floor(shareOf(faces, place) * cells)));

/** Interpolates from levels that follow the ground to true heights. Below the ground it gives NaN. */
function sectioner(heights: Float32Array, places: Float64Array, name: string): { sides: Pick<Sheet, "x" | "y" | "ground">; resample: (plane: Float32Array) => Float32Array } {
  const [{ columns, rows }, count, range] = [SECTION, places.length, extremes(heights)];
  const [corners, rights, ups, ground] = [new Int32Array(columns * rows), new Float32Array(columns), new Float32Array(columns * rows), new Float32Array(columns)];
  for (let column = 0; column < columns; column++) {
    const along = ((column + 0.5) / columns) * (count - 1);
    const [left, right] = [Math.floor(along), (rights[column] = along % 1)];
    const levels = Float64Array.from({ length: heights.length / count }, (_, level) => heights[level * count + left] * (1 - right) + heights[level * count + left + 1] * right);
    ground[column] = levels[0];
    for (let row = 0; row < rows; row++) {
      const height = range[0] + ((row + 0.5) / rows) * (range[1] - range[0]);
      const [low, high, share] = bracketOf(levels, height);
      const level = Math.min(low, levels.length - 2);
      corners[row * columns + column] = level * count + left;
      // The row just under the ground is kept, so that no gap shows above its outline.
      ups[row * columns + column] = height < levels[0] - (2 * (range[1] - range[0])) / rows ? NaN : low + (high - low) * share - level;
    }
  }
  const resample = (plane: Float32Array): Float32Array => {
    const values = new Float32Array(ups.length);
    for (let flat = 0; flat < values.length; flat++) {
      const at = corners[flat];
      const right = rights[flat % columns];
      const below = plane[at] + right * (plane[at + 1] - plane[at]);
      values[flat] = below + ups[flat] * (plane[at + count] + right * (plane[at + count + 1] - plane[at + count]) - below);
    }
    return values;
  };
  return { sides: { x: { ...lengthExtent(name, columns, [places[0], places[count - 1]]), name }, y: { ...lengthExtent("height", rows, range), name: "z" }, ground }, resample };
}

/** Over terrain a section through the summit; elsewhere the level of z that holds the largest value, wherever that goes. */
function heldAxis(grid: StructuredGrid, heights: ArrayLike<number> | undefined, slice: Readonly<Record<string, number>> | undefined): { axis: number; index?: number } {
  const names = grid.coordinates;
  const [given, surplus] = Object.entries(slice ?? {});
  if (given) {
    const axis = names.indexOf(given[0]);
    if (surplus || axis < 0 || !Number.isFinite(given[1])) refuse("slice", slice, `one of ${listOf(names, "or")} with a number`);
    const side = sideOf(grid, axis);
    if (given[1] < side.faces[0] || given[1] > side.faces[1]) refuse(`slice.${given[0]}`, given[1], `from ${formatNumber(side.faces[0])} to ${formatNumber(side.faces[1])}`);
    return { axis, index: cellAt(side, given[1]) };
  }
  if (!heights) return { axis: names.indexOf("z") };
  const ground = Array.from({ length: grid.cells / grid.shape[0] }, (_, flat) => heights[flat]);
  const [[lowest, highest], axis] = [extremes(ground), names.indexOf("y")];
  return { axis, index: lowest < highest ? unflatten(ground.indexOf(highest), grid.shape)[axis] : grid.shape[axis] >> 1 };
}

function gridSheeter(grid: StructuredGrid, heights: ArrayLike<number> | undefined, slice: Readonly<Record<string, number>> | undefined): Sheeter {
  const { shape, radius, coordinates: names } = grid;
  if (slice && shape.length < 3) refuse("slice", slice, `left out, because the field has only ${shape.length === 1 ? "one dimension" : "two dimensions"}`);
  if (shape.length === 1) return { sheet: { x: sideOf(grid, 0), depths: [] }, take: (values) => ({ values: Float32Array.from(values) }) };
  const held = shape.length === 3 ? heldAxis(grid, heights, slice) : undefined;
  const [across, up] = ["lon", "lat", "x", "y", "z"].map((name) => names.indexOf(name)).filter((axis) => axis >= 0 && axis !== held?.axis);
  const [x, y, acrossStride, upStride, heldStride] = [sideOf(grid, across), sideOf(grid, up), strideOf(shape, across), strideOf(shape, up), held ? strideOf(shape, held.axis) : 0];
  let index = held?.index ?? 0;
  const planeOf = (values: ArrayLike<number>): Float32Array => {
    const plane = new Float32Array(x.cells * y.cells);
    for (let row = 0; row < y.cells; row++) for (let column = 0; column < x.cells; column++) plane[row * x.cells + column] = values[index * heldStride + row * upStride + column * acrossStride];
    return plane;
  };
  const levels = heights && y.name === "z" ? planeOf(heights) : undefined;
  const uneven = levels?.some((height, flat) => Math.abs(height - grid.axes[up].first - Math.floor(flat / x.cells) * grid.axes[up].spacing) > grid.axes[up].spacing / 100);
  const section = levels && uneven ? sectioner(levels, grid.centres(across), x.name) : undefined;
  const depths = held ? names.map((name, axis) => ({ name, centres: [...grid.centres(axis)] })) : [];
  const cut = (): Cut | undefined => held && { name: names[held.axis], value: depths[held.axis].centres[index] };
  return {
    sheet: { x, y, radius, depths, ...section?.sides },
    take(values): ReturnType<Sheeter["take"]> {
      if (held && held.index === undefined) {
        let peak = 0;
        for (let flat = 0; flat < values.length; flat++) if (Math.abs(values[flat]) > Math.abs(values[peak])) peak = flat;
        index = unflatten(peak, shape)[held.axis];
      }
      return { values: section ? section.resample(planeOf(values)) : planeOf(values), cut: cut() };
    },
    depthAt:
      held &&
      ((point): Cut & { length: number } => {
        const [{ name, value }, { cells, spacing }] = [cut() as Cut, grid.axes[held.axis]];
        return { name, value: heights && name === "z" ? planeOf(heights)[cellAt(y, point[1]) * x.cells + cellAt(x, point[0])] : value, length: cells * spacing };
      }),
  };
}

export async function sheeterOf(model: Model<Grid>, slice?: Readonly<Record<string, number>>): Promise<Sheeter> {
  const { grid } = model;
  if ("axes" in grid) return gridSheeter(grid, model.variables.some(({ name, steady }) => steady && name === "height") ? model.getField("height") : undefined, slice);
  // Half the mesh's spacing, up to a third of a degree.
  const { interpolationTo, regularGridOver } = await import("../grid/mesh/remap.js");
  const regular = regularGridOver(grid, (grid.period ? Math.max(...grid.period) : 180) / Math.min(540, Math.max(90, Math.round(1.6 * Math.sqrt(grid.cells)))));
  const [weights, { sheet, take }] = [interpolationTo(grid, regular), gridSheeter(regular, undefined, slice)];
  return { sheet, take: (values) => take(weights.apply(values)) };
}
