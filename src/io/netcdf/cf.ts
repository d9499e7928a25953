// The CF conventions: packing, fill values, and what a dimension stands for.
import { product, tabulate, transposed } from "../../base/arrays.js";
import { FoehnError, invalidFile } from "../../base/errors.js";
import { DEGREE } from "../../grid/structured.js";
import { type Dataset, type StoredVariable, numberAttribute, textAttribute } from "./dataset.js";

/** What NetCDF leaves in floating-point cells that were never written. */
const UNWRITTEN = 9.969209968386869e36;

/** More than the edges of the largest mesh. A dimension takes no bytes of a file if nothing is written along it. */
const LONGEST_DIMENSION = 2 ** 25;

export const isNumeric = ({ type }: StoredVariable): boolean => type !== "text" && type !== "other";
export const baseName = ({ name }: { name: string }): string => name.slice(name.lastIndexOf("/") + 1);

/** A box of values, unpacked, with NaN where they are missing. */
export function readValues(variable: StoredVariable, start?: readonly number[], count?: readonly number[]): Float64Array {
  const values = variable.read(start, count);
  // Marks are compared as numbers and never cast, so that a NaN on an integer variable masks nothing.
  const marks = [...numberAttribute(variable, "_FillValue"), ...numberAttribute(variable, "missing_value"), UNWRITTEN];
  const stored = variable.type === "float32" ? marks.map(Math.fround) : marks;
  const [[scale = 1], [offset = 0]] = [numberAttribute(variable, "scale_factor"), numberAttribute(variable, "add_offset")];
  const wrap = variable.type.startsWith("int") && textAttribute(variable, "_Unsigned").toLowerCase() === "true" ? 2 ** Number(variable.type.slice(3)) : 0;
  for (let flat = 0; flat < values.length; flat++) {
    const raw = values[flat];
    values[flat] = stored.includes(raw) ? NaN : (raw < 0 ? raw + wrap : raw) * scale + offset;
  }
  return values;
}

/** Returns the values of a variable, unless one is too large to be true. NaN passes. */
export function withinReach(dataset: Dataset, variable: StoredVariable, values: Float64Array, most: number): Float64Array {
  const vast = values.find((value) => Math.abs(value) > most);
  if (vast === undefined) return values;
  throw invalidFile(dataset.name, `has a value of ${vast} in ${variable.name}. If that marks missing data, declare it as the _FillValue.`);
}

/** The values over the axes `kept`, in C order of that list, with every other axis at its entry of `at`. */
export function readSlab(variable: StoredVariable, kept: readonly number[], at: readonly number[]): Float64Array {
  const count = variable.shape.map((size, axis) => (kept.includes(axis) ? size : 1));
  const values = readValues(variable, count.map((_, axis) => (kept.includes(axis) ? 0 : at[axis])), count);
  return transposed(values, count, kept);
}

export type Role = "lon" | "lat" | "pressure" | "time" | "other";

const HECTOPASCALS: readonly (readonly [RegExp, number])[] = [
  [/^(hpa|hectopascals?|mb|mbars?|millibars?)$/, 1],
  [/^(pa|pascals?)$/, 0.01],
  [/^(kpa|kilopascals?)$/, 10],
  [/^bars?$/, 1000],
];
export const hectopascalsIn = (units: string): number | undefined => HECTOPASCALS.find(([spelling]) => spelling.test(units.toLowerCase()))?.[1];
const PRESSURE_NAME = /^(p|pres|press|pressure|air_pressure|pressure_level|plev|plevel|lev|level|levelist|isobaric\w*)\d*$/;
const TIME_NAME = /^(t|time|times|xtime|valid_time|timestep|time_counter|date|step|forecast_period|forecast_time|lead_?time)\d*$/;

export function roleOf(coordinate: StoredVariable): Role {
  const [units, standard] = ["units", "standard_name"].map((key) => textAttribute(coordinate, key).toLowerCase());
  const name = baseName(coordinate).toLowerCase();
  // The coordinates of a rotated pole are in degrees too.
  if (standard.startsWith("grid_")) return "other";
  if (/^degrees?[ _]?e(ast)?$/.test(units) || standard === "longitude" || /^(g\d_|x)?(lon|long|longitude)s?(_?\d+)?$/.test(name)) return "lon";
  if (/^degrees?[ _]?n(orth)?$/.test(units) || standard === "latitude" || /^(g\d_|[xy])?(lat|latitude)s?(_?\d+)?$/.test(name)) return "lat";
  if (HECTOPASCALS.some(([spelling]) => spelling.test(units)) || (units === "" && PRESSURE_NAME.test(name))) return "pressure";
  return / (since|as) /.test(units) || standard === "time" || TIME_NAME.test(name) ? "time" : "other";
}

/** A dimension of a variable, or a scalar coordinate of it, for which `axis` is -1. */
export interface Coordinate {
  readonly name: string;
  readonly axis: number;
  readonly role: Role;
  readonly variable: StoredVariable | undefined;
  /** Longitude and latitude in degrees, pressure in hPa, indices where there is no variable, and the rest as stored. */
  readonly values: Float64Array;
}

function coordinate(name: string, axis: number, variable: StoredVariable | undefined, size: number): Coordinate {
  if (!variable) return { name, axis, role: "other", variable, values: tabulate(size, (k) => k) };
  const [role, values, units] = [roleOf(variable), readValues(variable), textAttribute(variable, "units").toLowerCase()];
  const onlyPascalsFit = values.some((value) => value > 1200);
  const toHectopascals = hectopascalsIn(units) ?? (onlyPascalsFit ? 0.01 : 1);
  const factor = role === "pressure" ? toHectopascals : (role === "lon" || role === "lat") && units.startsWith("rad") ? 1 / DEGREE : 1;
  return { name, axis, role, variable, values: values.map((value) => value * factor) };
}

/** The variable that labels a dimension: its namesake, or else one that is recognised and has no other dimension. */
export function labelsOf(dataset: Dataset, dimension: string, size: number): StoredVariable | undefined {
  const along = dataset.variables.filter((other) => isNumeric(other) && other.dimensions.length === 1 && other.dimensions[0] === dimension && other.shape[0] === size);
  const namesake = along.find(({ name }) => name === dimension);
  const recognised = along.find((other) => roleOf(other) !== "other" && (roleOf(other) !== "pressure" || PRESSURE_NAME.test(baseName(other).toLowerCase())));
  return namesake && roleOf(namesake) !== "other" ? namesake : (recognised ?? namesake);
}

export function coordinatesOf(dataset: Dataset, variable: StoredVariable): Coordinate[] {
  const empty = variable.shape.indexOf(0);
  if (empty >= 0) throw invalidFile(dataset.name, `holds no values of ${variable.name}: its dimension ${baseName({ name: variable.dimensions[empty] })} is empty.`);
  const longest = Math.max(...variable.shape);
  if (longest > LONGEST_DIMENSION) throw new FoehnError("too-large", { file: dataset.name }, `${dataset.name} has ${longest} entries along a dimension of ${variable.name}, and the limit is ${LONGEST_DIMENSION}.`);
  const axes = variable.dimensions.map((name, axis) => coordinate(baseName({ name }), axis, labelsOf(dataset, name, variable.shape[axis]), variable.shape[axis]));
  const negative = axes.find(({ role, values }) => role === "pressure" && values.some((value) => value < 0));
  if (negative) throw invalidFile(dataset.name, `has a pressure below 0 in its coordinate ${negative.name}.`);
  const listed = textAttribute(variable, "coordinates").split(/\s+/);
  const scalars = dataset.variables.filter(
    (other) => isNumeric(other) && product(other.shape) === 1 && (listed.includes(baseName(other)) || (other.shape.length === 0 && roleOf(other) === "time")),
  );
  const extra = scalars.map((other) => coordinate(baseName(other), -1, other, 1)).filter(({ role }) => role !== "other" && !axes.some((known) => known.role === role));
  return [...axes, ...extra];
}

/** Single-precision coordinates match what a user types. */
export function indexOfValue(values: ArrayLike<number>, wanted: number): number {
  const exact = Array.from(values).indexOf(wanted);
  return exact >= 0 ? exact : Array.from(values).findIndex((value) => Math.fround(value) === Math.fround(wanted) || Math.abs(value - wanted) <= 1e-9 * Math.abs(wanted));
}

/** Whole turns do not count. */
export function indexOfDegrees(values: Float64Array, wanted: number, tolerance: number): number {
  return values.findIndex((value) => Math.abs(value - wanted - 360 * Math.round((value - wanted) / 360)) < tolerance);
}
