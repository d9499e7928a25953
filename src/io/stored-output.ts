// What those who read a run's output may rely on. The file may have been cut down by other programs, or damaged.
import { type FoehnError, invalidFile } from "../base/errors.js";
import { quoted } from "../base/text.js";
import { isNumeric, readValues } from "./netcdf/cf.js";
import { type Dataset, type StoredVariable, numberAttribute, textAttribute } from "./netcdf/dataset.js";

/** Rises when a reader of older output files would need to change. */
export const OUTPUT_VERSION = 1;
/** Of a place or a time, whose cube is still a number. */
const FURTHEST = 1e30;
const DEGREES: Readonly<Record<string, number>> = { lat: 90.001, lon: 1e6 };
/** What is not of the cells. */
const SPECTRA = ["degree", "lat,wavenumber"];

const notAsWritten = ({ name }: Dataset, problem: string): FoehnError => invalidFile(name, `is not as foehn wrote it: ${problem}.`);
const named = ({ variables }: Dataset, name: string): StoredVariable | undefined => variables.find((variable) => variable.name === name);
const rises = (values: Float64Array): boolean => values.every((value, k) => k === 0 || value > values[k - 1]);

export function required(dataset: Dataset, name: string): StoredVariable {
  const variable = named(dataset, name);
  if (!variable) throw invalidFile(dataset.name, `is not the output of a foehn run: it has no variable ${name}.`);
  return variable;
}

function valuesOver(dataset: Dataset, variable: StoredVariable, dimensions: readonly string[], most: number = FURTHEST): Float64Array {
  if (variable.dimensions.join() !== dimensions.join()) throw notAsWritten(dataset, `${variable.name} does not lie over ${dimensions.join(" and ")}`);
  const values = readValues(variable);
  if (!values.every((value) => Math.abs(value) <= most)) throw notAsWritten(dataset, `${variable.name} has a value that is missing or out of range`);
  return values;
}

/** Its times are then 0 and less. */
export const runsBackward = (dataset: Dataset): boolean => textAttribute(dataset, "time_direction") === "backward";

/** The seconds from the start to each record, forward or back. */
export function recordTimesIn(dataset: Dataset): Float64Array {
  const times = valuesOver(dataset, required(dataset, "time"), ["time"]).map((time) => (runsBackward(dataset) ? 0 - time : time));
  if (times.length === 0) throw invalidFile(dataset.name, "holds no record yet.");
  if (!(times[0] >= 0 && rises(times))) throw notAsWritten(dataset, "its times do not lead away from 0");
  return times;
}

function checkAxis(dataset: Dataset, name: string): void {
  const [most, bounds] = [Object.hasOwn(DEGREES, name) ? DEGREES[name] : FURTHEST, named(dataset, `${name}_bounds`)];
  const places = valuesOver(dataset, required(dataset, name), [name], most);
  if (!rises(places) && !(name === "pressure" && rises(places.toReversed()))) throw notAsWritten(dataset, `${name} does not rise`);
  const faces = bounds && valuesOver(dataset, bounds, [name, "bounds"], name === "lat" ? 180 : most);
  if (faces && (faces.length !== 2 * places.length || (name !== "pressure" && !(faces[0] < faces[faces.length - 1])))) throw notAsWritten(dataset, `${name}_bounds are not those of ${name}`);
}

/** Each variable has its dimensions in the order of its domain's cells, after any time and pressure. */
function checkFields(dataset: Dataset): void {
  const untimed = ({ dimensions }: StoredVariable): readonly string[] => dimensions.slice(Number(dimensions[0] === "time"));
  const domains = [required(dataset, "cell_area"), ...dataset.variables.filter(({ attributes }) => attributes.has("nest"))].map(untimed);
  if (domains.some(({ length }) => length === 0 || length > 3)) throw notAsWritten(dataset, "cell_area does not lie over the cells");
  for (const variable of dataset.variables) {
    const [{ name, dimensions, shape }, own] = [variable, untimed(variable).filter((dimension, axis) => axis > 0 || dimension !== "pressure")];
    const location = textAttribute(variable, "location");
    const inDomain = domains.some((axes) => axes.filter((axis) => own.includes(axis)).join() === own.join());
    const fits = location ? own.join() === `mesh_${location}` : inDomain || SPECTRA.includes(own.join()) || dimensions[0] !== "time" || name.startsWith("mesh_");
    if (!fits || shape.includes(0) || own.includes("time") || new Set(dimensions).size < dimensions.length) throw notAsWritten(dataset, `${name} lies over (${dimensions.join(", ")})`);
  }
}

function checkNumbers(dataset: Dataset): void {
  const isPlace = ([, lat]: readonly number[]): boolean => Math.abs(lat) <= DEGREES.lat;
  const tests: Readonly<Record<string, (values: readonly number[]) => boolean>> = {
    planet_radius: ([radius]) => radius > 1 / FURTHEST,
    x_period: ([length]) => length >= 0,
    y_period: ([length]) => length >= 0,
    release_point: isPlace,
    receptor_point: isPlace,
    plot_centre: isPlace,
  };
  for (const [name, holds] of Object.entries(tests)) {
    const values = numberAttribute(dataset, name);
    if (dataset.attributes.has(name) && !(holds(values) && values.every((value) => Math.abs(value) <= FURTHEST))) throw notAsWritten(dataset, `its ${name} is ${quoted(values)}`);
  }
}

/** Checks the layout of a run's output, and returns it without any text that other programs have added. */
export function checkedOutput(opened: Dataset): Dataset {
  const [dataset, [version]] = [{ ...opened, variables: opened.variables.filter(isNumeric) }, numberAttribute(opened, "foehn_output_version")];
  if (version > OUTPUT_VERSION) throw invalidFile(dataset.name, `is output of version ${version}, and this foehn reads up to version ${OUTPUT_VERSION}. Update foehn.`);
  required(dataset, "cell_area");
  recordTimesIn(dataset);
  checkFields(dataset);
  checkNumbers(dataset);
  for (const name of new Set(dataset.variables.flatMap(({ dimensions }) => dimensions))) if (named(dataset, name) && !/^(time|bounds|mesh_.*)$/.test(name)) checkAxis(dataset, name);
  return dataset;
}
