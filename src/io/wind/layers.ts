// Cuts a wind variable down to one level: a stack of maps, one for each time.
import { FoehnError, invalidFile, invalidOption } from "../../base/errors.js";
import { formatNumber, listOf } from "../../base/text.js";
import { type Coordinate, type Role, coordinatesOf, indexOfDegrees } from "../netcdf/cf.js";
import { textAttribute } from "../netcdf/dataset.js";
import { readScattered } from "../netcdf/scattered.js";
import type { Part } from "./components.js";

const DEFAULT_LEVEL = 500;

/** A part with its dimensions sorted by what they stand for. */
export interface Stack extends Part {
  readonly lon: Coordinate;
  readonly lat: Coordinate;
  readonly pressure: Coordinate | undefined;
  readonly time: Coordinate | undefined;
  readonly others: readonly Coordinate[];
}

export function stackOf(part: Part): Stack {
  const { dataset, variable } = part;
  const coordinates = coordinatesOf(dataset, variable);
  // A forecast has both a start and a lead time, of which one runs.
  const find = (role: Role): Coordinate | undefined => coordinates.filter((found) => found.role === role).sort((a, b) => b.values.length - a.values.length)[0];
  const [lon, lat, pressure, time] = (["lon", "lat", "pressure", "time"] as const).map(find);
  if (!lon || !lat || lon.axis < 0 || lat.axis < 0) {
    throw invalidFile(
      dataset.name,
      `has ${variable.name} on the dimensions ${listOf(variable.dimensions)}, and no ${lon ? "latitude" : "longitude"} runs along one of them. A projected, rotated or unstructured grid must be remapped first, for example with: cdo remapbil,r360x180 IN OUT`,
    );
  }
  const empty = coordinates.find(({ values }) => values.length === 0);
  if (empty) throw invalidFile(dataset.name, `holds no values of ${variable.name}: its dimension ${empty.name} is empty.`);
  const gappy = [lon, lat, pressure, time].find((coordinate) => coordinate && !coordinate.values.every(Number.isFinite));
  if (gappy) throw invalidFile(dataset.name, `has a missing value in its coordinate ${gappy.name}.`);
  return { ...part, lon, lat, pressure, time, others: coordinates.filter((found) => found.axis >= 0 && ![lon, lat, pressure, time].includes(found)) };
}

export const listed = (values: ArrayLike<number>, conjunction?: string): string => listOf(Array.from(values, (value) => formatNumber(value, 7)), conjunction);

/** The distinct pressures in hPa, in the order of the files. */
export const levelsOf = (stacks: readonly Stack[]): number[] => [...new Set(stacks.flatMap(({ pressure }) => Array.from(pressure?.values ?? [], (level) => Number(level.toPrecision(7)))))];

/** The level in hPa, if the wind has any, and how to report it. */
export function chooseLevel(stacks: readonly Stack[], wanted: number | undefined): { level: number | undefined; text: string } {
  const levels = levelsOf(stacks);
  const [{ dataset, variable, others }] = stacks;
  if (levels.length === 0) {
    if (wanted === undefined) return { level: undefined, text: textAttribute(variable, "GRIB_level") || "no pressure level is given in the file" };
    const instead = others.find(({ values }) => values.length > 1);
    throw invalidOption("level", `${variable.name} in ${dataset.name} has no pressure levels. Leave --level out${instead ? `, and choose with --select ${instead.name}=VALUE` : ""}.`);
  }
  const target = wanted ?? DEFAULT_LEVEL;
  const level = levels.reduce((best, other) => (Math.abs(other - target) < Math.abs(best - target) || (Math.abs(other - target) === Math.abs(best - target) && other > best) ? other : best));
  if (wanted !== undefined && Math.abs(level - wanted) > 1e-4 * level) {
    throw invalidOption("level", `There is no wind at ${wanted} hPa in ${dataset.name}. Set --level to ${listed(levels, "or")} (hPa).`);
  }
  const reason = wanted === undefined && levels.length > 1 ? `, the nearest to ${DEFAULT_LEVEL} of ${levels.length} levels (--level)` : "";
  return { level, text: `${formatNumber(level, 7)} hPa${reason}` };
}

/** All levels up to `top`, from the ground up. */
export function chooseLevels(stacks: readonly Stack[], top: number | undefined): { levels: number[]; text: string } {
  const [all, [{ dataset, variable }]] = [levelsOf(stacks).sort((a, b) => b - a), stacks];
  if (all.length < 2) {
    const held = all.length === 0 ? "no pressure levels" : `only the level of ${all[0]} hPa`;
    throw invalidOption("wind", `${variable.name} in ${dataset.name} has ${held}, and a plume in three dimensions needs 2 or more. Add files of other levels with --wind, or leave --height and --pressure out to stay on one level.`);
  }
  const levels = all.filter((level) => level >= (top ?? 0) * (1 - 1e-6));
  if (levels.length < 2) throw invalidOption("top", `A top at ${top} hPa leaves fewer than 2 of the levels ${listed(all)}. Set --top to ${formatNumber(all[1], 7)} or less.`);
  return { levels, text: `${levels.length} from ${formatNumber(levels[0], 7)} to ${formatNumber(levels[levels.length - 1], 7)} hPa (--top), at their heights in the standard atmosphere` };
}

/** Where each of the reference's coordinates lies in the stack, which may store them in another order. */
function positionsIn(stack: Stack, reference: Stack, role: "lon" | "lat"): number[] {
  const [own, wanted] = [stack[role].values, reference[role].values];
  if (own.length === wanted.length && own.every((value, k) => Math.abs(value - wanted[k]) < 1e-4)) return [...own.keys()];
  const positions = Array.from(wanted, (degrees) => indexOfDegrees(own, degrees, 1e-4));
  if (!positions.includes(-1)) return positions;
  const [a, b] = [reference, stack].map(({ variable, dataset }) => `${variable.name} in ${dataset.name}`);
  throw new FoehnError("invalid-file", { file: stack.dataset.name }, `${a} and ${b} have different ${role === "lon" ? "longitudes" : "latitudes"}. Remap them to one grid.`);
}

/** Reads rows of a record's map times `factor`, on the grid of `reference`, with longitude varying fastest. */
export function mapReader(stack: Stack, reference: Stack, at: readonly number[], factor: number): (record: number, rows: readonly number[]) => Float64Array {
  const { variable, lon, lat, time } = stack;
  const [north, east] = [positionsIn(stack, reference, "lat"), positionsIn(stack, reference, "lon")];
  return (record, rows) => readScattered(variable, [lat.axis, lon.axis], time && time.axis >= 0 ? at.with(time.axis, record) : at, [rows.map((row) => north[row]), east]).map((speed) => speed * factor);
}
