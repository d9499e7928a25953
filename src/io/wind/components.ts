// Which variables are the wind, and in what units.
import { FoehnError, invalidOption } from "../../base/errors.js";
import { listOf, quoted, suggestion } from "../../base/text.js";
import { baseName, coordinatesOf, isNumeric } from "../netcdf/cf.js";
import { type Dataset, type StoredVariable, textAttribute, variableNamed } from "../netcdf/dataset.js";
import { speedOfUnit } from "../units.js";
import type { WindOptions } from "./options.js";

export type Component = "u" | "v";

/** A wind component in one file. */
export interface Part {
  readonly dataset: Dataset;
  readonly variable: StoredVariable;
}

const WORDS = { u: ["eastward", "zonal", "x"], v: ["northward", "meridional", "y"] } as const;

function looksLike(component: Component, variable: StoredVariable): boolean {
  const [direction, line, axis] = WORDS[component];
  const [standard, long, units] = ["standard_name", "long_name", "units"].map((key) => textAttribute(variable, key).toLowerCase());
  if (standard === `${direction}_wind` || standard === `${axis}_wind`) return true;
  const name = baseName(variable).toLowerCase();
  const plainly = new RegExp(`^(10|100)?${component}(a|as|_?wnd|_?wind|_?grd|_?vel|comp)?(_?\\d+(m|mb|hpa)?)?$`).test(name);
  // A looser likeness needs the units of a speed, or wind stress and tendencies would count.
  const loosely = new RegExp(`^(${component}|${direction}|${line})[-_ ]?(component[-_ ]of[-_ ])?(wind|grd)|^wind_${component}|\\b(${component}|${direction}|${line})\\b.*\\bwind`);
  return plainly || ((units === "" || speedOfUnit(units) !== undefined) && (loosely.test(name) || loosely.test(long)));
}

export const fieldsOf = (datasets: readonly Dataset[]): Part[] =>
  datasets.flatMap((dataset) => dataset.variables.filter((variable) => isNumeric(variable) && variable.shape.length >= 2).map((variable) => ({ dataset, variable })));
export const namesOf = (parts: readonly Part[]): string[] => [...new Set(parts.map(({ variable }) => variable.name))];

/** The parts that pass `test`, or all of them if none does. */
export function prefer(parts: Part[], test: (part: Part) => boolean): Part[] {
  return parts.some(test) ? parts.filter(test) : parts;
}

/** A component's variable in each file that has it. */
export function findComponent(component: Component, datasets: readonly Dataset[], options: WindOptions): Part[] {
  const fields = fieldsOf(datasets);
  const files = listOf(datasets.map(({ name }) => name));
  const given = options[component];
  if (given !== undefined) {
    const named = fields.filter(({ dataset, variable }) => variableNamed(dataset, given) === variable);
    if (named.length === 0) throw invalidOption(component, `There is no field ${quoted(given)} in ${files}. ${suggestion(given, namesOf(fields))}`);
    return named;
  }
  let parts = fields.filter(({ variable }) => looksLike(component, variable));
  const partner = options[component === "u" ? "v" : "u"]?.toLowerCase();
  const neutral = (name: string): string => name.replace(/eastward|northward|zonal|meridional|[uv]/g, "");
  if (partner === undefined) parts = prefer(parts, ({ variable }) => !variable.name.includes("/"));
  else parts = prefer(parts, ({ variable }) => neutral(variable.name.toLowerCase()) === neutral(partner));
  if (options.level !== undefined) parts = prefer(parts, ({ dataset, variable }) => coordinatesOf(dataset, variable).some(({ role }) => role === "pressure"));
  // GRIB has a wind for each kind of level. A selection tells which is meant, and otherwise the reader does.
  const selected = Object.keys(options.select ?? {}).map((name) => name.toLowerCase());
  parts = prefer(parts, ({ variable }) => selected.every((name) => variable.dimensions.some((dimension) => baseName({ name: dimension }).toLowerCase() === name)));
  parts = prefer(parts, ({ variable }) => textAttribute(variable, "GRIB_alternative") === "");

  const [direction] = WORDS[component];
  if (parts.length === 0) {
    const held = fields.length > 0 ? `The fields there are ${listOf(namesOf(fields))}` : "There is no field of two or more dimensions";
    throw new FoehnError("missing-data", { component }, `No ${direction} wind was found in ${files}. ${held}. Add the file that holds it with another --wind, or name it with --${component} NAME.`);
  }
  const candidates = namesOf(parts);
  if (new Set(candidates.map((name) => name.toLowerCase())).size > 1 || new Set(parts.map(({ dataset }) => dataset)).size < parts.length) {
    throw new FoehnError("ambiguous-input", { component, candidates }, `The ${direction} wind in ${files} could be ${listOf(candidates, "or")}. Choose with --u NAME and --v NAME.`);
  }
  return parts;
}

/** The factor to m/s, and the units as they are to be reported. */
export function unitsOf({ dataset, variable }: Part, options: WindOptions): { factor: number; text: string } {
  const units = options.units ?? textAttribute(variable, "units");
  if (units === "") return { factor: 1, text: "taken as m/s because no units are given (--wind-units)" };
  const factor = speedOfUnit(units);
  if (factor !== undefined) return { factor, text: `in ${factor === 1 ? "m/s" : units}` };
  const owner = options.units === undefined ? `${variable.name} in ${dataset.name} has the units` : "The wind's units are given as";
  throw new FoehnError("ambiguous-input", { units }, `${owner} ${quoted(units)}, which are not known as a speed. Set --wind-units to m/s, knots, km/h, mph or cm/s.`);
}
