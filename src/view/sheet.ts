// A model's field as a regular array that a page can draw: a line, or a plane with x varying fastest.
import { byRuns, interpolator, strideOf, unflatten } from "../base/arrays.js";
import { refuse } from "../base/validate.js";
import type { StructuredGrid } from "../grid/structured.js";
import type { Grid, Model, Variable } from "../models/model.js";
import type { Nest } from "../models/nested/nests.js";
import { hasLevels } from "../models/spans.js";
import { type Extent, lengthExtent } from "../plot/extent.js";
import type { Outline } from "../plot/nested-planes.js";
import type { Plane, Side } from "../plot/planes.js";
import type { Contours } from "../plot/relief.js";
import { type Cut, cutOf, usualPressure } from "../plot/slice.js";
import { type Range, shareOf } from "../plot/ticks.js";
import type { ViewOptions } from "../plot/views.js";

export interface Sheet extends Pick<Plane, "ground" | "lid"> {
  readonly x: Side;
  /** A line has none. */
  readonly y?: Side;
  /** Of the planet, if the sheet is a map of it. */
  readonly radius?: number;
  /** The planet lacks the Earth's coasts, whatever its size. */
  readonly alien?: boolean;
  /** Of the ground under a map. */
  readonly contours?: Contours["pieces"];
  readonly nests?: readonly { readonly name: string; readonly outline: Outline }[];
  /** For each value: its height on a level that is not flat, and a factor on its colour. */
  readonly heights?: Float64Array;
  readonly light?: Float64Array;
  /** Of a grid in three dimensions: the axes that a slice can hold, and their cell centres. */
  readonly depths: readonly { name: string; centres: readonly number[] }[];
}

export interface Taken {
  readonly values: Float32Array;
  /** `lowest` for the level at the ground. */
  readonly cut?: Cut & { readonly lowest?: boolean };
  /** Where the grid moves, the sheet as it is now. */
  readonly sheet?: Sheet;
}

export interface Sheeter {
  /** Of a model whose formulas know pressures, and not the heights that a section shows: the hPa at one. */
  pressureAt?(height: number): number;
  readonly sheet: Sheet;
  take(values: ArrayLike<number>): Taken;
  /** The coordinate that the last sheet does not show, at a point on it, and the length of that axis. */
  depthAt?(point: readonly number[]): (Cut & { length: number }) | undefined;
}

/** A flat box still gets this many. */
const LEAST_LEVELS = 40;

function sideOf(grid: StructuredGrid, axis: number): Side {
  const { name, cells, first, spacing } = grid.axes[axis];
  const faces: Range = [first - spacing / 2, first + (cells - 0.5) * spacing];
  return grid.radius === undefined || name === "z" ? { ...lengthExtent(name, cells, faces), name } : { name, title: "", cells, faces, shown: faces };
}

/** Also where the sheet is a section of it. */
export const isOfSphere = ({ radius, depths }: Sheet): boolean => radius !== undefined || depths.some(({ name }) => name === "lon");

export const cellAt = ({ faces, cells }: Extent, place: number): number => Math.max(0, Math.min(cells - 1, Math.floor(shareOf(faces, place) * cells)));

/** In three dimensions, by default the level of z that holds the largest value, wherever that goes. */
export function gridSheeter(grid: StructuredGrid, slice: ViewOptions["slice"]): Sheeter {
  const { shape, radius, coordinates: names } = grid;
  if (slice && shape.length < 3) refuse("slice", slice, `left out, because the field has only ${shape.length === 1 ? "one dimension" : "two dimensions"}`);
  if (shape.length === 1) return { sheet: { x: sideOf(grid, 0), depths: [] }, take: (values) => ({ values: Float32Array.from(values) }) };
  const asked = slice && cutOf(slice, names, (name) => sideOf(grid, names.indexOf(name)).faces);
  const held = shape.length === 3 ? { axis: names.indexOf(asked?.name ?? "z"), index: asked && cellAt(sideOf(grid, names.indexOf(asked.name)), asked.value) } : undefined;
  const [across, up] = ["lon", "lat", "x", "y", "z"].map((name) => names.indexOf(name)).filter((axis) => axis >= 0 && axis !== held?.axis);
  const [x, y, acrossStride, upStride, heldStride] = [sideOf(grid, across), sideOf(grid, up), strideOf(shape, across), strideOf(shape, up), held ? strideOf(shape, held.axis) : 0];
  let index = held?.index ?? 0;
  const planeOf = (values: ArrayLike<number>): Float32Array => {
    const plane = new Float32Array(x.cells * y.cells);
    for (let row = 0; row < y.cells; row++) for (let column = 0; column < x.cells; column++) plane[row * x.cells + column] = values[index * heldStride + row * upStride + column * acrossStride];
    return plane;
  };
  const depths = held ? names.map((name, axis) => ({ name, centres: Array.from(grid.centres(axis), (centre) => (Math.abs(centre) < 1e-9 * grid.axes[axis].spacing ? 0 : centre)) })) : [];
  const cut = (): Cut | undefined => held && { name: names[held.axis], value: depths[held.axis].centres[index] };
  return {
    sheet: radius !== undefined && y.name === "z" ? { x: { ...x, title: x.name === "lon" ? "longitude" : "latitude", degrees: x.name === "lon" ? "WE" : "SN" }, y, depths } : { x, y, radius, depths },
    take(values): Taken {
      if (held && held.index === undefined) {
        let peak = 0;
        for (let flat = 0; flat < values.length; flat++) if (Math.abs(values[flat]) > (Math.abs(values[peak]) || 0)) peak = flat;
        index = unflatten(peak, shape)[held.axis];
      }
      return { values: planeOf(values), cut: cut() };
    },
    depthAt: held && ((): Cut & { length: number } => ({ ...(cut() as Cut), length: shape[held.axis] * grid.axes[held.axis].spacing })),
  };
}

/** `usual` is the case's slice. */
export async function sheeterOf(model: Model<Grid>, variable: Variable, slice: ViewOptions["slice"], usual: ViewOptions["slice"]): Promise<Sheeter> {
  const { grid } = model;
  if ("axes" in grid && model.attributes.moving_grid) return (await import("./moved-sheet.js")).movedSheeter(model, grid, gridSheeter(grid, slice));
  if ("axes" in grid && grid.axes[0].layers) {
    const { foehn_core: core, plot_coasts: coasts } = model.attributes;
    const sheeter = (await import("./layers-sheet.js")).layersSheeter(grid, variable, slice ?? (core ? (usual ?? { pressure: usualPressure(grid.centres(0)) }) : undefined));
    if (core) sheeter.pressureAt = interpolator(grid.axes[0].layers.heightFaces, grid.axes[0].layers.pressureFaces);
    return { ...sheeter, sheet: { ...sheeter.sheet, alien: coasts === "none" } };
  }
  // A benchmark has no parent, and is not drawn.
  const nests = Object.values((model as { nests?: Readonly<Record<string, Nest>> }).nests ?? {}).filter(({ parent }) => parent !== undefined);
  if (nests.length > 0) return (await import("./nested-sheet.js")).nestedSheeter(model as Model, nests, variable, slice, usual);
  if ("axes" in grid) return hasLevels(grid) ? (await import("./levels-sheet.js")).levelsSheeter(model, grid, variable, slice, usual) : gridSheeter(grid, slice);
  const { hasElements, interpolationTo, regularGridOver, spacingFor } = await import("../grid/mesh/remap.js");
  // Half the mesh's spacing, up to a third of a degree.
  const spacing = hasElements(grid) ? spacingFor(grid, Math.min(3e5, Math.max(4e4, 8 * grid.cells))) : (grid.period ? Math.max(...grid.period) : 180) / Math.min(540, Math.max(90, Math.round(1.6 * Math.sqrt(grid.cells))));
  const regular = regularGridOver(grid, spacing, LEAST_LEVELS);
  const layers = model.remeshing?.layers;
  const sheeter = layers ? (await import("./layers-sheet.js")).layersSheeter((await import("../models/plume/layers.js")).layeredPart(regular, layers, undefined), variable, slice) : gridSheeter(regular, slice ?? (regular.shape.length === 3 ? usual : undefined));
  let [mesh, weights] = [grid, interpolationTo(grid, regular)];
  const take: Sheeter["take"] = (values) => {
    if (model.grid !== mesh) weights = interpolationTo((mesh = model.grid as typeof grid), regular);
    return sheeter.take(layers ? byRuns(values as Float64Array, mesh.cells, (layer) => weights.apply(layer)) : weights.apply(values));
  };
  // Air on a smooth globe has no coasts.
  const columns = model.attributes.foehn_fluid && hasElements(grid) ? grid.primary.stack : undefined;
  const alien = columns?.base?.heights.every((height, node) => node % (columns.layers + 1) > 0 || height === 0);
  return { ...sheeter, sheet: { ...sheeter.sheet, alien }, take };
}
