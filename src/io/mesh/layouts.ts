// The ways in which NetCDF files hold a mesh. Each reader returns undefined if the file is not of its kind.
import { extremes, transposed } from "../../base/arrays.js";
import { invalidFile } from "../../base/errors.js";
import { MOST_SIDES, type RawMesh, checkMeshSize } from "../../grid/mesh/assemble.js";
import { Plane, Sphere, type Surface, pointAt } from "../../grid/mesh/surface.js";
import { type Vector, norm, plus, unit, vectorAt, vectorsOf } from "../../grid/mesh/vectors.js";
import { DEGREE, EARTH_RADIUS } from "../../grid/structured.js";
import { baseName, isNumeric, readValues, roleOf } from "../netcdf/cf.js";
import { type Dataset, type StoredVariable, numberAttribute, textAttribute, variableNamed } from "../netcdf/dataset.js";

type Layout = (dataset: Dataset) => Omit<RawMesh, "origin"> | undefined;

/** Corners of a list that are nearer than this, in radians, are one vertex: a few roundings in single precision. */
const SAME_CORNER = 2e-6;

function required(dataset: Dataset, name: string, rank: number): StoredVariable {
  const variable = variableNamed(dataset, name);
  if (!variable || !isNumeric(variable) || variable.shape.length !== rank) throw invalidFile(dataset.name, `holds a mesh, but not the ${rank === 1 ? "list" : "table"} ${name} that belongs to it.`);
  // No list of a mesh is longer than its edges, at three for each cell.
  checkMeshSize(Math.floor(Math.max(...variable.shape) / 3));
  return variable;
}

/** A unit sphere stands for the Earth, as it does in the models that such files are made for. */
function sphereOf(dataset: Dataset): Sphere {
  const [radius = 1] = [...numberAttribute(dataset, "planet_radius"), ...numberAttribute(dataset, "sphere_radius").filter((stated) => stated !== 1)];
  return new Sphere(radius > 0 && (radius !== 1 || dataset.attributes.has("planet_radius")) ? radius : EARTH_RADIUS);
}

const planeOf = (dataset: Dataset): Plane => new Plane(["x_period", "y_period"].map((name) => (textAttribute(dataset, "is_periodic") === "NO" ? 0 : (numberAttribute(dataset, name)[0] ?? 0))) as [number, number]);

function sameLength(dataset: Dataset, variables: readonly StoredVariable[]): Float64Array[] {
  const values = variables.map((variable) => readValues(variable));
  if (values.some(({ length }) => length !== values[0].length)) throw invalidFile(dataset.name, `has ${variables.map(({ name }) => name).join(" and ")} of different lengths.`);
  return values;
}

/** Without units, angles are radians if they all fit. */
function pointsOnSphere(dataset: Dataset, lon: StoredVariable, lat: StoredVariable): Float64Array {
  const [lons, lats] = sameLength(dataset, [lon, lat]);
  const [units, reach] = [textAttribute(lat, "units").toLowerCase(), (values: Float64Array): number => Math.max(...extremes(values).map(Math.abs))];
  const factor = units.startsWith("rad") || (!units.startsWith("deg") && reach(lats) < 1.5709 && reach(lons) < 6.2833) ? 1 / DEGREE : 1;
  if (reach(lats) * factor > 90.001 && reach(lats) < Infinity) throw invalidFile(dataset.name, `has a latitude of ${reach(lats)} ${units || "degrees"} in ${lat.name}, at entry ${lats.findIndex((value) => Math.abs(value) === reach(lats))}.`);
  return vectorsOf(lons.length, (index) => pointAt(lons[index] * factor, lats[index] * factor));
}

/** A table with a row for each element, counted from 0. Padding at the end of a row is dropped. */
function rowsOf(table: StoredVariable, vertices: number, elementAxis: number, start?: number): { count: number; row: (element: number) => number[]; flat: Float64Array } {
  const [count, width] = elementAxis === 0 ? table.shape : table.shape.toReversed();
  const stored = transposed(readValues(table), table.shape, [elementAxis, 1 - elementAxis]);
  const first = numberAttribute(table, "start_index")[0] ?? start ?? Number(extremes(stored)[1] === vertices && !stored.includes(0));
  const flat = stored.map((index) => index - first);
  const row = (element: number): number[] => {
    const entries = Array.from(flat.subarray(element * width, (element + 1) * width));
    return entries.slice(0, entries.findLastIndex((index) => index >= 0) + 1);
  };
  return { count, row, flat };
}

const mpas: Layout = (dataset) => {
  if (!variableNamed(dataset, "verticesOnCell")) return undefined;
  const surface = textAttribute(dataset, "on_a_sphere").toUpperCase() === "NO" ? planeOf(dataset) : sphereOf(dataset);
  const points = (element: string): Float64Array => {
    if (surface instanceof Sphere && !variableNamed(dataset, `x${element}`)) return pointsOnSphere(dataset, required(dataset, `lon${element}`, 1), required(dataset, `lat${element}`, 1));
    const [x, y, z] = sameLength(dataset, [..."xyz"].map((axis) => required(dataset, axis + element, 1)));
    // A unit vector keeps its bits.
    const onSphere = (point: Vector): Vector => (Math.abs(norm(point) - 1) < 1e-14 ? point : unit(point));
    return vectorsOf(x.length, (index) => (surface instanceof Sphere ? onSphere([x[index], y[index], z[index]]) : [x[index], y[index], 0]));
  };
  const [vertices, centres, sides] = [points("Vertex"), points("Cell"), readValues(required(dataset, "nEdgesOnCell", 1))];
  const table = required(dataset, "verticesOnCell", 2);
  const { count, flat } = rowsOf(table, 0, Number(table.shape[0] !== sides.length), 1);
  const width = flat.length / count;
  const pairs = variableNamed(dataset, "verticesOnEdge") && required(dataset, "verticesOnEdge", 2);
  const cornersOf = (cell: number): number[] => Array.from(flat.subarray(cell * width, cell * width + Math.min(width, sides[cell])));
  return { surface, vertices, centres, cells: count, cornersOf, edgeVertices: pairs && rowsOf(pairs, 0, Number(pairs.shape[0] === 2), 1).flat };
};

/** The variable that describes a file's UGRID mesh. */
export function ugridTopology(dataset: Dataset): StoredVariable | undefined {
  return dataset.variables.find((variable) => textAttribute(variable, "cf_role") === "mesh_topology" && textAttribute(variable, "face_node_connectivity") !== "");
}

const ugrid: Layout = (dataset) => {
  const topology = ugridTopology(dataset);
  if (!topology) return undefined;
  const listed = (attribute: string): string[] => textAttribute(topology, attribute).split(/\s+/).filter(Boolean);
  const pairOf = (attribute: string): StoredVariable[] => {
    const [a, b] = [0, 1].map((k) => required(dataset, listed(attribute)[k] ?? attribute, 1));
    return roleOf(a) === "lat" || roleOf(b) === "lon" ? [b, a] : [a, b];
  };
  const [x] = pairOf("node_coordinates");
  const surface: Surface = roleOf(x) === "lon" || /^(deg|rad)/i.test(textAttribute(x, "units")) ? sphereOf(dataset) : planeOf(dataset);
  const points = (attribute: string): Float64Array => {
    const [first, second] = pairOf(attribute);
    if (surface instanceof Sphere) return pointsOnSphere(dataset, first, second);
    const [[xs, ys], metres] = [sameLength(dataset, [first, second]), /^(km|kilomet)/i.test(textAttribute(first, "units")) ? 1000 : 1];
    return vectorsOf(xs.length, (index) => [metres * xs[index], metres * ys[index], 0]);
  };
  const vertices = points("node_coordinates");
  const table = (element: string): ReturnType<typeof rowsOf> => {
    const variable = required(dataset, listed(`${element}_node_connectivity`)[0], 2);
    const second = baseName({ name: variable.dimensions[1] }) === textAttribute(topology, `${element}_dimension`) || variable.shape[1] > MOST_SIDES;
    return rowsOf(variable, vertices.length / 3, Number(second));
  };
  // Files often name optional parts that they do not hold.
  const holds = (attribute: string): boolean => listed(attribute).length > 0 && listed(attribute).every((name) => variableNamed(dataset, name));
  const { count, row } = table("face");
  return { surface, vertices, cells: count, cornersOf: row, centres: holds("face_coordinates") ? points("face_coordinates") : undefined, edgeVertices: holds("edge_node_connectivity") ? table("edge").flat : undefined };
};

const icon: Layout = (dataset) => {
  if (!variableNamed(dataset, "vertex_of_cell")) return undefined;
  const points = (prefix: string): Float64Array => pointsOnSphere(dataset, required(dataset, `${prefix}lon`, 1), required(dataset, `${prefix}lat`, 1));
  const table = required(dataset, "vertex_of_cell", 2);
  const { count, row } = rowsOf(table, 0, Number(table.shape[0] === 3), 1);
  return { surface: sphereOf(dataset), vertices: points("v"), cells: count, cornersOf: row, centres: variableNamed(dataset, "clon") && points("c") };
};

/** Numbers the distinct points of a list, and gives -1 for a missing one. */
function merged(points: Float64Array): { vertices: Float64Array; numbers: Int32Array } {
  const boxes = new Map<number, number[]>();
  const kept: number[] = [];
  const boxOf = (point: Vector, nudges: number): number =>
    point.reduce((key, value, axis) => key * 2 ** 15 + Math.floor((value + 1.01 + (nudges < 0 ? 0 : (nudges >> axis) & 1 ? SAME_CORNER : -SAME_CORNER)) * 1e4), 0);
  const numbers = new Int32Array(points.length / 3).map((_, index) => {
    const point = vectorAt(points, index);
    if (Number.isNaN(norm(point))) return -1;
    for (let nudges = 0; nudges < 8; nudges++) {
      const same = boxes.get(boxOf(point, nudges))?.find((vertex) => norm(plus(vectorAt(points, kept[vertex]), point, -1)) < SAME_CORNER);
      if (same !== undefined) return same;
    }
    boxes.set(boxOf(point, -1), [...(boxes.get(boxOf(point, -1)) ?? []), kept.length]);
    return kept.push(index) - 1;
  });
  return { vertices: vectorsOf(kept.length, (vertex) => vectorAt(points, kept[vertex])), numbers };
}

/** CF bounds, SCRIP grids and the like, in which each cell lists the positions of its own corners. */
const cornerList: Layout = (dataset) => {
  const axes = ["lon", "lat"].map((axis) => {
    const isAxis = (variable: StoredVariable): boolean => isNumeric(variable) && (roleOf(variable) === axis || baseName(variable).toLowerCase().includes(axis));
    const lists = dataset.variables.filter((variable) => isAxis(variable) && variable.shape.length === 1);
    const named = lists.map((list) => textAttribute(list, "bounds"));
    const corners = dataset.variables.find(({ name, shape }, at) => shape.length === 2 && Math.min(...shape) >= 3 && (named.includes(name) || (isAxis(dataset.variables[at]) && /corner|vert|bounds|bnds/i.test(name))));
    const centres = corners && lists.find(({ dimensions }) => corners.dimensions.includes(dimensions[0]));
    // CF lets bounds go without units.
    return { centres, corners: corners && { ...required(dataset, corners.name, 2), attributes: new Map([...(centres?.attributes ?? []), ...corners.attributes]) } };
  });
  const [lon, lat] = axes;
  if (!lon.corners || !lat.corners) return undefined;
  const { shape, dimensions } = lon.corners;
  const cellAxis = lon.centres ? dimensions.indexOf(lon.centres.dimensions[0]) : Number(shape[1] > shape[0]);
  const { vertices, numbers } = merged(pointsOnSphere(dataset, lon.corners, lat.corners));
  const cornersOf = (cell: number): number[] => Array.from({ length: shape[1 - cellAxis] }, (_, k) => numbers[cellAxis === 0 ? cell * shape[1] + k : k * shape[1] + cell]).filter((vertex) => vertex >= 0);
  return { surface: sphereOf(dataset), vertices, cells: shape[cellAxis], cornersOf, centres: lon.centres && lat.centres && pointsOnSphere(dataset, lon.centres, lat.centres) };
};

export const LAYOUTS: Readonly<Record<string, Layout>> = { MPAS: mpas, UGRID: ugrid, ICON: icon, "corner-list": cornerList };
