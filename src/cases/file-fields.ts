// A field that a case takes from a NetCDF file. It is read when the model asks for this rank's part.
import { bracketOf, extremes, strideOf } from "../base/arrays.js";
import { FoehnError, invalidOption } from "../base/errors.js";
import { counted, formatNumber, listOf, quoted, suggestion } from "../base/text.js";
import type { ElementMesh } from "../grid/elements/element-mesh.js";
import { type FieldReader, indexRange } from "../grid/field-reader.js";
import { Mesh } from "../grid/mesh/mesh.js";
import { interpolationTo } from "../grid/mesh/remap.js";
import { Sites } from "../grid/mesh/sites.js";
import { Sparse } from "../grid/mesh/sparse.js";
import { vectorsOf } from "../grid/mesh/vectors.js";
import type { StructuredGrid } from "../grid/structured.js";
import { meshIn } from "../io/mesh/read-mesh.js";
import { type Coordinate, coordinatesOf, indexOfDegrees, indexOfValue, isNumeric } from "../io/netcdf/cf.js";
import { type Dataset, sameVariableIn, variableNamed } from "../io/netcdf/dataset.js";
import { type Visit, visitsTo } from "../io/netcdf/open.js";
import { readScattered } from "../io/netcdf/scattered.js";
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
  /** What reads it over some of those, which must be all that have more than one entry. */
  over(axes: readonly Coordinate[]): (indices: readonly ArrayLike<number>[]) => Float64Array;
}

function selectField(label: string, dataset: Dataset, visit: Visit, { variable: wanted, select = {} }: FileField): Selection {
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
  const over: Selection["over"] = (axes) => {
    const surplus = free.find((dimension) => !axes.includes(dimension) && dimension.values.length !== 1);
    if (!surplus) return (indices) => visit((opened) => readScattered(sameVariableIn(opened, variable), axes.map(({ axis }) => axis), at, indices));
    const message = `${where} has ${surplus.values.length} entries along ${surplus.name}. Choose one with select = { ${surplus.name} = ${surplus.values.at(-1)} }.`;
    throw new FoehnError("ambiguous-input", { option: label, dimension: surplus.name }, message);
  };
  return { label, where, free, over };
}

function complete({ label, where }: Selection, values: Float64Array): Float64Array {
  if (values.some(Number.isNaN)) throw new FoehnError("missing-data", { option: label }, `${where} has missing values. Fill them first.`);
  return values;
}

function onGrid(grid: StructuredGrid, selection: Selection): FieldReader {
  const { label, where, free } = selection;
  const named = grid.axes.map(({ name }) => free.find((dimension) => dimension.role === name || dimension.name.toLowerCase().replace(/^n|_?(faces?|stag|edges?|[uvw])$/g, "") === name));
  // Dimensions with other names are taken in CF's order: z, y, x, or latitude and longitude.
  const unnamed = free.filter((dimension) => !named.includes(dimension) && dimension.values.length > 1 && dimension.role !== "time");
  const missing = [...named.keys()].filter((axis) => !named[axis]);
  if (grid.axes[0].name === "x") missing.reverse();
  const axes = named.map((dimension, axis) => dimension ?? unnamed[unnamed.length - missing.length + missing.indexOf(axis)]);
  if (axes.some((dimension) => !dimension)) throw invalidOption(label, `${where} has the dimensions (${free.map(({ name }) => name).join(", ")}), which are too few for the grid.`);
  const [read, positions] = [selection.over(axes), axes.map((dimension, axis) => positionsAlong(where, grid, axis, dimension))];
  return { shape: positions.map(({ length }) => length), read: (indices) => complete(selection, read(indices.map((line, axis) => line.map((index) => positions[axis][index])))) };
}

/** Applies weights to a stored array of `shape`, of which only the lines that they touch are read. It uses them up. */
function interpolated(weights: Sparse, shape: readonly number[], read: (indices: readonly Int32Array[]) => Float64Array): Float64Array {
  const entries = weights.columns.subarray(0, weights.start[weights.rows]);
  const renumbered = new Int32Array(entries.length);
  const lines = shape.map((size, axis) => {
    const stride = strideOf(shape, axis);
    const indices = entries.map((flat) => Math.floor(flat / stride) % size);
    const touched = indices.toSorted().filter((index, k, all) => index !== all[k - 1]);
    indices.forEach((index, entry) => {
      const [low, high] = bracketOf(touched, index);
      renumbered[entry] = renumbered[entry] * touched.length + (touched[low] === index ? low : high);
    });
    return touched;
  });
  entries.set(renumbered);
  return weights.apply(read(lines));
}

/** The dimension of a file's cells, and the weights from those unless they are the model's. The file's mesh is not kept. */
function fromStoredMesh(mesh: Mesh, dataset: Dataset, { label, where, free }: Selection): { along: Coordinate; weights: Sparse | undefined } {
  const own = meshIn(dataset) ?? mesh;
  const along = free.find(({ values }) => values.length === own.cells);
  if (!along) throw invalidOption(label, `${where} has neither longitudes and latitudes nor a dimension of ${own.cells} cells.`);
  const same = own.cells === mesh.cells && own.points.every((value, at) => Math.abs(value - mesh.points[at]) < 1e-12 * (1 + Math.abs(value)));
  // Each point is sought from the last, which decides ties, so a part alone would get other bits.
  return { along, weights: same ? undefined : interpolationTo(own, mesh) };
}

/** Interpolated from longitudes and latitudes or from the file's own mesh, or else taken cell by cell. */
function onMesh(mesh: Mesh, dataset: Dataset, selection: Selection): FieldReader {
  const { label, where, free } = selection;
  const readerOf = (valuesAt: (cells: Int32Array) => Float64Array): FieldReader => ({ shape: mesh.shape, read: ([cells]) => complete(selection, valuesAt(cells)) });
  const [lat, lon] = ["lat", "lon"].map((role) => free.find((dimension) => dimension.role === role));
  if (lat && lon && mesh.radius !== undefined) {
    const [geometry, read] = [new WindGeometry({ lon: lon.values, lat: lat.values, frame: () => ({ u: [], v: [] }) }), selection.over([lat, lon])];
    return readerOf((cells) => {
      const sites = new Sites(mesh.surface, vectorsOf(cells.length, (site) => mesh.at(cells[site])), mesh.noun);
      const outside = sites.sample(([east, north]) => Number(!geometry.covers(east, north))).indexOf(1);
      if (outside >= 0) throw new FoehnError("missing-data", { option: label }, `${where} does not reach ${mesh.describeCell([cells[outside]])}.`);
      const rows = geometry.lat.positions;
      return interpolated(geometry.interpolation(sites), [rows.length, geometry.width], ([north, east]) => read([north.map((row) => rows[row]), east]));
    });
  }
  const { along, weights } = fromStoredMesh(mesh, dataset, selection);
  const read = selection.over([along]);
  return readerOf((cells) => (weights ? interpolated(new Sparse(cells.length, (site, add) => weights.each(cells[site], add)), [along.values.length], read) : read([cells])));
}

/** Interpolated from a grid whose dimensions are called x, y and z, or else taken value by value. */
function onElements(mesh: ElementMesh, selection: Selection): FieldReader {
  const { label, where, free } = selection;
  const axes = mesh.coordinates.flatMap((name) => free.find((dimension) => dimension.name.toLowerCase() === name) ?? []);
  const along = free.find(({ values }) => values.length === mesh.cells);
  if (axes.length < mesh.dimensions && !along) throw invalidOption(label, `${where} has neither the dimensions ${listOf(mesh.coordinates)} nor one of ${counted(mesh.cells, mesh.centring)}.`);
  const read = selection.over(along && axes.length < mesh.dimensions ? [along] : axes);
  if (axes.length < mesh.dimensions) return { shape: mesh.shape, read: (indices) => complete(selection, read(indices)) };
  const lines = axes.map(({ values }) => {
    const way = values[0] > values[values.length - 1] ? -1 : 1;
    return { way, places: values.map((place) => way * place) };
  });
  // Values at the centres of cells also hold in the outer halves of those.
  const reaches = ({ way, places }: (typeof lines)[number], place: number): boolean => way * place >= 1.501 * places[0] - 0.501 * places[1] && way * place <= 1.501 * places[places.length - 1] - 0.501 * places[places.length - 2];
  const valuesAt = (cells: Int32Array): Float64Array => {
    const sites = new Sites(mesh.surface, vectorsOf(cells.length, (site) => mesh.at(cells[site])), mesh.noun);
    const outside = sites.sample((position) => Number(!lines.every((line, axis) => reaches(line, position[axis])))).indexOf(1);
    if (outside >= 0) throw new FoehnError("missing-data", { option: label }, `${where} does not reach ${mesh.describeCell([cells[outside]])}.`);
    const window = lines.map(({ way, places }, axis) => {
      const [[first], [, last]] = extremes(sites.sample((position) => way * position[axis])).map((place) => bracketOf(places, place));
      return indexRange(first, last + 1 - first);
    });
    const stored = read(window);
    const valueAt = (position: Float64Array, axis: number, flat: number): number => {
      if (axis === lines.length) return stored[flat];
      const [low, high, share] = bracketOf(lines[axis].places, lines[axis].way * position[axis]);
      const part = (index: number, weight: number): number => (weight > 0 ? weight * valueAt(position, axis + 1, flat * window[axis].length + index - window[axis][0]) : 0);
      return part(low, 1 - share) + part(high, share);
    };
    return sites.sample((position) => valueAt(position, 0, 0));
  };
  return { shape: mesh.shape, read: ([cells]) => complete(selection, valuesAt(cells)) };
}

export async function readField(label: string, grid: Grid, spec: FileField): Promise<FieldReader> {
  const visit = await visitsTo(spec.file);
  return visit((dataset) => {
    const selection = selectField(label, dataset, visit, spec);
    return grid instanceof Mesh ? onMesh(grid, dataset, selection) : "axes" in grid ? onGrid(grid, selection) : onElements(grid, selection);
  });
}
