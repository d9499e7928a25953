// A field that a case takes from a NetCDF file.
import { bracketOf, gathered, strideOf } from "../base/arrays.js";
import { FoehnError, invalidOption } from "../base/errors.js";
import { counted, formatNumber, listOf, quoted, suggestion } from "../base/text.js";
import type { ElementMesh } from "../grid/elements/element-mesh.js";
import { Mesh } from "../grid/mesh/mesh.js";
import { remap } from "../grid/mesh/remap.js";
import type { StructuredGrid } from "../grid/structured.js";
import { meshIn } from "../io/mesh/read-mesh.js";
import { type Coordinate, coordinatesOf, indexOfDegrees, indexOfValue, isNumeric, readSlab } from "../io/netcdf/cf.js";
import { type Dataset, variableNamed } from "../io/netcdf/dataset.js";
import { withDataset } from "../io/netcdf/open.js";
import type { Grid } from "../models/model.js";
import { WindGeometry } from "../models/plume/wind-grid.js";
import type { FileField } from "./schema.js";

/** Where the grid's cells or faces along an axis lie in the file. */
function positionsAlong(where: string, grid: StructuredGrid, axis: number, { name, values, role }: Coordinate): number[] {
  const { cells, spacing } = grid.axes[axis];
  const misfit = (problem: string): FoehnError => new FoehnError("invalid-array", { dimension: name }, `${where} does not fit the grid: ${problem}.`);
  if (grid.radius !== undefined && (role === "lon" || role === "lat")) {
    const find = (wanted: Float64Array): number[] => Array.from(wanted, (degrees) => indexOfDegrees(values, degrees, spacing / 100));
    const positions = [grid.centres(axis), grid.faces(axis)].map(find).find((found) => !found.includes(-1));
    if (positions) return positions;
    const span = (line: Float64Array): string => `${formatNumber(line[0], 6)} to ${formatNumber(line[line.length - 1], 6)} in ${line.length} points`;
    throw misfit(`its ${name} runs from ${span(values)}, and the cell centres from ${span(grid.centres(axis))}`);
  }
  if (values.length !== cells && values.length !== cells + 1) throw misfit(`its dimension ${name} has ${values.length} entries, and the grid has ${cells} cells along ${grid.axes[axis].name}`);
  return values[0] > values[values.length - 1] ? [...values.keys()].reverse() : [...values.keys()];
}

/** A variable of a file, with the dimensions that the case has not fixed. */
interface Selection {
  readonly label: string;
  /** How messages name it. */
  readonly where: string;
  readonly free: readonly Coordinate[];
  /** Its values over some of those, which must be all that have more than one entry. */
  read(axes: readonly Coordinate[]): Float64Array;
}

function selectField(label: string, dataset: Dataset, { variable: wanted, select = {} }: FileField): Selection {
  const variable = variableNamed(dataset, wanted);
  const fields = dataset.variables.filter(isNumeric).map(({ name }) => name);
  if (!variable || !isNumeric(variable)) throw invalidOption(label, `${label}: ${dataset.name} has no variable ${quoted(wanted)}. ${suggestion(wanted, fields)}`);
  const where = `${label}: ${variable.name} in ${dataset.name}`;
  const dimensions = coordinatesOf(dataset, variable).filter(({ axis }) => axis >= 0);
  const at = variable.shape.map(() => 0);
  for (const [name, value] of Object.entries(select)) {
    const dimension = dimensions.find((known) => known.name === name);
    if (!dimension) throw invalidOption(label, `${where} has no dimension ${quoted(name)}. ${suggestion(name, dimensions.map((known) => known.name))}`);
    at[dimension.axis] = indexOfValue(dimension.values, value);
    if (at[dimension.axis] < 0) throw invalidOption(label, `${where} has no ${name} ${value}. It has ${listOf([...dimension.values])}.`);
  }
  const free = dimensions.filter(({ name }) => !Object.hasOwn(select, name));
  const read = (axes: readonly Coordinate[]): Float64Array => {
    const surplus = free.find((dimension) => !axes.includes(dimension) && dimension.values.length !== 1);
    if (!surplus) return readSlab(variable, axes.map(({ axis }) => axis), at);
    const message = `${where} has ${surplus.values.length} entries along ${surplus.name}. Choose one with select = { ${surplus.name} = ${surplus.values.at(-1)} }.`;
    throw new FoehnError("ambiguous-input", { option: label, dimension: surplus.name }, message);
  };
  return { label, where, free, read };
}

function complete({ label, where }: Selection, values: Float64Array): Float64Array {
  if (values.some(Number.isNaN)) throw new FoehnError("missing-data", { option: label }, `${where} has missing values. Fill them first.`);
  return values;
}

function onGrid(grid: StructuredGrid, selection: Selection): Float64Array {
  const { label, where, free } = selection;
  const named = grid.axes.map(({ name }) => free.find((dimension) => dimension.role === name || dimension.name.toLowerCase().replace(/^n|_?(faces?|stag|edges?|[uvw])$/g, "") === name));
  // Dimensions with other names are taken in CF's order: z, y, x, or latitude and longitude.
  const unnamed = free.filter((dimension) => !named.includes(dimension) && dimension.values.length > 1 && dimension.role !== "time");
  const missing = [...named.keys()].filter((axis) => !named[axis]);
  if (grid.axes[0].name === "x") missing.reverse();
  const axes = named.map((dimension, axis) => dimension ?? unnamed[unnamed.length - missing.length + missing.indexOf(axis)]);
  if (axes.some((dimension) => !dimension)) throw invalidOption(label, `${where} has the dimensions (${free.map(({ name }) => name).join(", ")}), which are too few for the grid.`);
  const [stored, values] = [axes.map(({ values: { length } }) => length), selection.read(axes)];
  return complete(selection, gathered(values, axes.map((dimension, axis) => positionsAlong(where, grid, axis, dimension).map((position) => position * strideOf(stored, axis)))));
}

/** Interpolated from longitudes and latitudes or from the file's own mesh, or else taken cell by cell. */
function onMesh(mesh: Mesh, dataset: Dataset, selection: Selection): Float64Array {
  const { label, where, free } = selection;
  const [lat, lon] = ["lat", "lon"].map((role) => free.find((dimension) => dimension.role === role));
  if (lat && lon && mesh.radius !== undefined) {
    const geometry = new WindGeometry({ lon: lon.values, lat: lat.values, frame: () => ({ u: [], v: [] }) });
    const outside = mesh.sample(([east, north]) => Number(!geometry.covers(east, north))).indexOf(1);
    if (outside >= 0) throw new FoehnError("missing-data", { option: label }, `${where} does not reach ${mesh.describeCell([outside])}.`);
    return complete(selection, geometry.interpolation(mesh).apply(selection.read([lat, lon])));
  }
  const own = meshIn(dataset) ?? mesh;
  const along = free.find(({ values }) => values.length === own.cells);
  if (!along) throw invalidOption(label, `${where} has neither longitudes and latitudes nor a dimension of ${own.cells} cells.`);
  const values = complete(selection, selection.read([along]));
  const same = own.cells === mesh.cells && own.points.every((value, at) => Math.abs(value - mesh.points[at]) < 1e-12 * (1 + Math.abs(value)));
  return same ? values : remap(own, values, mesh);
}

/** Interpolated from a grid whose dimensions are called x, y and z, or else taken value by value. */
function onElements(mesh: ElementMesh, selection: Selection): Float64Array {
  const { label, where, free } = selection;
  const axes = mesh.coordinates.flatMap((name) => free.find((dimension) => dimension.name.toLowerCase() === name) ?? []);
  const along = free.find(({ values }) => values.length === mesh.cells);
  if (axes.length < mesh.dimensions && !along) throw invalidOption(label, `${where} has neither the dimensions ${listOf(mesh.coordinates)} nor one of ${counted(mesh.cells, mesh.centring)}.`);
  if (along && axes.length < mesh.dimensions) return complete(selection, selection.read([along]));
  const [stored, shape] = [selection.read(axes), axes.map(({ values }) => values.length)];
  const lines = axes.map(({ values }) => {
    const way = values[0] > values[values.length - 1] ? -1 : 1;
    return { way, places: values.map((place) => way * place) };
  });
  // Values at the centres of cells also hold in the outer halves of those.
  const reaches = ({ way, places }: (typeof lines)[number], place: number): boolean => way * place >= 1.501 * places[0] - 0.501 * places[1] && way * place <= 1.501 * places[places.length - 1] - 0.501 * places[places.length - 2];
  const outside = mesh.sample((position) => Number(!lines.every((line, axis) => reaches(line, position[axis])))).indexOf(1);
  if (outside >= 0) throw new FoehnError("missing-data", { option: label }, `${where} does not reach ${mesh.describeCell([outside])}.`);
  const valueAt = (position: Float64Array, axis: number, flat: number): number => {
    if (axis === shape.length) return stored[flat];
    const [low, high, share] = bracketOf(lines[axis].places, lines[axis].way * position[axis]);
    const part = (index: number, weight: number): number => (weight > 0 ? weight * valueAt(position, axis + 1, flat * shape[axis] + index) : 0);
    return part(low, 1 - share) + part(high, share);
  };
  return complete(selection, mesh.sample((position) => valueAt(position, 0, 0)));
}

export function readField(label: string, grid: Grid, spec: FileField): Promise<Float64Array> {
  return withDataset(spec.file, (dataset) => {
    const selection = selectField(label, dataset, spec);
    return grid instanceof Mesh ? onMesh(grid, dataset, selection) : "axes" in grid ? onGrid(grid, selection) : onElements(grid, selection);
  });
}
