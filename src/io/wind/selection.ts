// Chooses along the dimensions other than place, pressure and time, such as an ensemble's, across all files.
import { invalidOption } from "../../base/errors.js";
import { formatNumber, listOf, quoted, suggestion } from "../../base/text.js";
import { type Coordinate, indexOfValue } from "../netcdf/cf.js";
import { textAttribute } from "../netcdf/dataset.js";
import { type Stack, listed } from "./layers.js";

export interface Choice {
  readonly name: string;
  readonly value: number;
  /** The values in all files. */
  readonly among: readonly number[];
  readonly given: boolean;
}

/** A stack's maps at one level: the index along each dimension but the map's and the time's, and the records that are there. */
export interface Placed {
  readonly stack: Stack;
  readonly at: readonly number[];
  readonly records: readonly number[];
}

const named = ({ others }: Stack, name: string): Coordinate | undefined => others.find((other) => other.name.toLowerCase() === name.toLowerCase());

/** Members, and GRIB's levels, often come a file each. Taking the first of every file would mix them. */
const spansFiles = ({ variable }: Coordinate): boolean => variable !== undefined && (textAttribute(variable, "standard_name") === "realization" || textAttribute(variable, "GRIB_level") !== "");

function noSuchDimension(name: string, { others }: Stack): never {
  throw invalidOption("select", `The wind has no further dimension ${quoted(name)} to select from. ${suggestion(name, others.map((other) => other.name))}`);
}

/** What is selected, and for members and levels that are not, the least that a file begins with. */
export function choicesFor(stacks: readonly Stack[], select: Readonly<Record<string, number>>): Choice[] {
  const along = (name: string): Coordinate[] => stacks.flatMap((stack) => named(stack, name) ?? []);
  const valuesOf = (name: string): number[] => [...new Set(along(name).flatMap(({ values }) => [...values]))].sort((a, b) => a - b);
  const given = Object.entries(select).map(([name, value]): Choice => {
    const among = along(name).length > 0 ? valuesOf(name) : noSuchDimension(name, stacks[0]);
    if (indexOfValue(among, value) < 0) throw invalidOption("select", `There is no ${along(name)[0].name} ${value} in ${listOf(stacks.map(({ dataset }) => dataset.name))}. ${stacks.length > 1 ? "They have" : "It has"} ${listed(among)}.`);
    return { name: along(name)[0].name, value, among, given: true };
  });
  const open = [...new Set(stacks.flatMap(({ others }) => others.filter(spansFiles).map(({ name }) => name)))].filter((name) => !given.some((choice) => choice.name === name));
  return [...given, ...open.map((name) => ({ name, value: Math.min(...along(name).map(({ values }) => values[0])), among: valuesOf(name), given: false }))];
}

/** Undefined if the stack has nothing for the level and the choices. */
export function placeIn(stack: Stack, level: number | undefined, choices: readonly Choice[]): Placed | undefined {
  const { pressure, time, variable } = stack;
  const at = variable.shape.map(() => 0);
  if (pressure && level !== undefined) {
    const index = pressure.values.findIndex((value) => Math.abs(value - level) <= 1e-6 * level);
    if (index < 0) return undefined;
    if (pressure.axis >= 0) at[pressure.axis] = index;
  }
  for (const { name, value, given } of choices) {
    const coordinate = named(stack, name) ?? (given ? noSuchDimension(name, stack) : undefined);
    if (coordinate && (at[coordinate.axis] = indexOfValue(coordinate.values, value)) < 0) return undefined;
  }
  const records = [...(time?.values ?? [0]).keys()].filter((record) => variable.holdsMap?.(at.with(time?.axis ?? 0, record)) ?? true);
  return records.length > 0 ? { stack, at, records } : undefined;
}

export function describeSelection({ stack, at }: Placed, choices: readonly Choice[]): string[] {
  return stack.others.flatMap((coordinate) => {
    const { name, axis, values } = coordinate;
    const [among, chosen] = [choices.find((choice) => choice.name === name)?.among ?? values, `${name} = ${formatNumber(values[at[axis]], 7)}`];
    return among.length > 1 ? [`${chosen} of ${listed(among)} (--select ${name}=VALUE)`] : spansFiles(coordinate) ? [chosen] : [];
  });
}
