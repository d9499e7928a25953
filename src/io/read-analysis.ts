// Winds and temperature over the globe from NetCDF, on pressure levels or in hybrid layers.
import { extremes, tabulate } from "../base/arrays.js";
import { FoehnError, invalidFile, invalidOption } from "../base/errors.js";
import { formatNumber, listOf, quoted, suggestion } from "../base/text.js";
import { checkKeys, finite, isTable, oneOf, refuse } from "../base/validate.js";
import { indexRange } from "../grid/field-reader.js";
import type { Analysis, AnalysisFile } from "../physics/start/analysis.js";
import { whereIn } from "../physics/start/excerpt.js";
import type { FileInput } from "./bytes.js";
import { type Coordinate, baseName, indexOfValue, readValues, withinReach } from "./netcdf/cf.js";
import { type Dataset, sameVariableIn, textAttribute, variableNamed } from "./netcdf/dataset.js";
import { type Visit, openDataset, visitsTo } from "./netcdf/open.js";
import { readColumns } from "./netcdf/scattered.js";
import { speedOfUnit } from "./units.js";
import { type Part, fieldsOf, namesOf, prefer } from "./wind/components.js";
import { type Stack, listed, stackOf } from "./wind/layers.js";

/** For each field: its name in messages, its CF standard names, and what files call it. */
const FIELDS = {
  u: ["eastward wind", /^eastward_wind$/, /^(u|ua|u_?wnd|u_?wind|u_?grd\w*)$/],
  v: ["northward wind", /^northward_wind$/, /^(v|va|v_?wnd|v_?wind|v_?grd\w*)$/],
  temperature: ["temperature", /^air_temperature$/, /^(t|ta|air|tmp\w*|temp|temperature)$/],
  q: ["specific humidity", /^specific_humidity$/, /^(q|hus|shum|spfh\w*)$/],
  height: ["geopotential height", /^geopotential(_height)?$/, /^(z|zg|gh|hgt\w*|geopotential(_height)?)$/],
  ps: ["surface pressure", /^surface_air_pressure$/, /^(ps|sp|pressfc)$/],
  ground: ["height of the ground", /^surface_(altitude|geopotential)$/, /^(phis|orog|hgtsfc|ground)$/],
} as const;

type Key = keyof typeof FIELDS;

export interface AnalysisOptions {
  /** The names of the variables, where they are not found by themselves. */
  variables?: Partial<Record<"u" | "v" | "temperature" | "q" | "height" | "ps" | "ground", string>>;
  /** Overrides what the file says. */
  temperatureUnits?: "K" | "C";
  /** A value along each further dimension, such as the time. The first by default. */
  select?: Readonly<Record<string, number>>;
}

/** No air on Earth lies outside these, in K, and none is as warm as the first in °C. */
const PLAUSIBLE = [100, 400];
/** More than a pressure in Pa or a geopotential on any planet. */
const LARGEST = 1e9;
const STANDARD_GRAVITY = 9.80665;

function find(datasets: readonly Dataset[], key: Key, given: string | undefined): Part | undefined {
  const [fields, [, standard, usual]] = [fieldsOf(datasets), FIELDS[key]];
  const isIt = ({ dataset, variable }: Part): boolean => (given === undefined ? standard.test(textAttribute(variable, "standard_name")) || usual.test(baseName(variable).toLowerCase()) : variableNamed(dataset, given) === variable);
  const found = prefer(fields.filter(isIt), ({ variable }) => !variable.name.includes("/"));
  if (given !== undefined && found.length === 0) throw invalidOption(`variables.${key}`, `There is no field ${quoted(given)} in ${listOf(datasets.map(({ name }) => name))}. ${suggestion(given, namesOf(fields))}`);
  if (found.length > 1) throw new FoehnError("ambiguous-input", { field: key }, `The ${FIELDS[key][0]} could be ${listOf(found.map(({ dataset, variable }) => `${variable.name} in ${dataset.name}`), "or")}. Name it with initial.variables.${key}.`);
  return found[0];
}

const rising = ({ values }: Pick<Coordinate, "values">): number[] => [...values.keys()].sort((a, b) => values[a] - values[b]);

/** The coefficients on interfaces, from the top down, as CAM and the GFS name them. */
function hybridIn(dataset: Dataset): { a: Float64Array; b: Float64Array; flipped: boolean } | undefined {
  const [a, b, reference] = [["hyai", "ak"], ["hybi", "bk"], ["P0"]].map((names) => names.map((name) => variableNamed(dataset, name)).find(Boolean)).map((variable) => variable && readValues(variable));
  if (!a || !b) return undefined;
  if (a.length !== b.length || ![...a, ...b, ...(reference ?? [])].every((value) => Math.abs(value) <= LARGEST)) throw invalidFile(dataset.name, "has hybrid coefficients that are missing, or differ in number.");
  const flipped = b[0] > b[b.length - 1];
  const pascals = a.map((value) => value * (extremes(a)[1] <= 1 ? (reference?.[0] ?? 1e5) : 1));
  return { a: flipped ? pascals.reverse() : pascals, b: flipped ? b.reverse() : b, flipped };
}

function inKelvins(values: Float64Array, { dataset, variable }: Stack, given: string | undefined, where: (flat: number) => string): Float64Array {
  const units = given ?? textAttribute(variable, "units");
  const celsius = /^(°|deg(rees?)?[ _]?)?c(elsius)?$/i.test(units);
  if (!celsius && !/^((°|deg(rees?)?[ _]?)?k(elvins?)?)?$/i.test(units)) throw new FoehnError("ambiguous-input", { units }, `${variable.name} in ${dataset.name} has the units ${quoted(units)}, which are not known as a temperature. Set initial.temperatureUnits to "K" or "C".`);
  const kelvins = values.map((value) => value + (celsius ? 273.15 : 0));
  // Other planets have other temperatures, but none below 0 K.
  const flat = kelvins.findIndex((value) => value <= (given === "K" ? 0 : PLAUSIBLE[0]) || (celsius && value > PLAUSIBLE[1]));
  if (flat < 0) return kelvins;
  const remedy = values[flat] > PLAUSIBLE[0] ? 'The values look like kelvins: set initial.temperatureUnits = "K".' : `If the values are in °C, set initial.temperatureUnits = "C"${values[flat] > 0 ? '; if they are kelvins, "K"' : ""}.`;
  throw new FoehnError("ambiguous-input", { units, value: values[flat] }, `${variable.name} in ${dataset.name} is taken to be in ${celsius ? "°C" : "K"} by its units ${quoted(units)}, and it is ${formatNumber(values[flat])} ${where(flat)}. ${remedy}`);
}

type Reader = (columns: Int32Array, level?: number) => Float64Array;

function analysisOf(visits: ReadonlyMap<Dataset, Visit>, { variables = {}, temperatureUnits, select = {} }: AnalysisOptions): AnalysisFile {
  const datasets = [...visits.keys()];
  const optional = (key: Key): Stack | undefined => [find(datasets, key, variables[key])].map((part) => part && stackOf(part))[0];
  const needed = (key: Key): Stack => {
    const stack = optional(key);
    if (stack) return stack;
    const message = `No ${FIELDS[key][0]} was found in ${listOf(datasets.map(({ name }) => name))}, whose fields are ${listOf(namesOf(fieldsOf(datasets))) || "none"}. Add the file that holds it to initial.file, or name it with initial.variables.${key}.`;
    throw new FoehnError("missing-data", { field: key }, message);
  };
  const [u, v, temperature] = [needed("u"), needed("v"), needed("temperature")];
  const hybrid = hybridIn(temperature.dataset);
  const levelsOf = (stack: Stack): Coordinate | undefined => (hybrid ? [stack.pressure, ...stack.others].find((each) => each?.values.length === hybrid.a.length - 1) : stack.pressure);
  const levels = levelsOf(temperature);
  if (!levels || levels.axis < 0) throw invalidFile(temperature.dataset.name, `has ${temperature.variable.name} neither on pressure levels nor in layers with hyai and hybi.`);
  const [lon, lat] = [temperature.lon, temperature.lat].map((axis) => Float64Array.from(axis.values).sort());
  if (Math.max(-lon[0], lon[lon.length - 1]) > 1000 || Math.max(-lat[0], lat[lat.length - 1]) > 90.001) throw invalidFile(temperature.dataset.name, "has longitudes or latitudes that are not in degrees.");
  const selected = new Set<string>();
  const readerOf = (stack: Stack, flat: boolean = false): Reader => {
    const { dataset, variable } = stack;
    const axes = [...(flat ? [] : [levelsOf(stack)]), stack.lat, stack.lon];
    const wanted = [...(flat ? [] : [levels]), temperature.lat, temperature.lon];
    const odd = axes.findIndex((axis, k) => !axis || axis.values.length !== wanted[k].values.length || rising(axis).some((index, place) => Math.abs(axis.values[index] - wanted[k].values[rising(wanted[k])[place]]) > 1e-4));
    if (odd >= 0) throw invalidFile(dataset.name, `has ${variable.name} on another ${wanted[odd].name} than ${temperature.variable.name}. Remap them to one grid and one set of levels.`);
    const at = variable.shape.map(() => 0);
    for (const { name, axis, values } of [stack.time, ...stack.others].filter((each): each is Coordinate => each !== undefined && each.axis >= 0 && !axes.includes(each) && Object.hasOwn(select, each.name))) {
      selected.add(name);
      if ((at[axis] = indexOfValue(values, select[name])) < 0) throw invalidOption("select", `There is no ${name} ${select[name]} in ${dataset.name}. It has ${listed(values)}.`);
    }
    const orders = (axes as Coordinate[]).map((axis, k) => (hybrid && !flat && k === 0 ? [...axis.values.keys()].map((index, _, { length }) => (hybrid.flipped ? length - 1 - index : index)) : rising(axis)));
    const [stacked, rows, meridians] = flat ? [[], ...orders] : orders;
    return (columns, level) => {
      const wanted = flat ? undefined : level === undefined ? stacked : [stacked[level]];
      const places = [columns.map((column) => rows[Math.floor(column / lon.length)]), columns.map((column) => meridians[column % lon.length])];
      return (visits.get(dataset) as Visit)((opened) => withinReach(dataset, variable, readColumns(sameVariableIn(opened, variable), (axes as Coordinate[]).map(({ axis }) => axis), at, wanted, places), LARGEST));
    };
  };
  const scaled = (stack: Stack, factorOf: (units: string) => number | undefined, flat?: boolean): Reader => {
    const units = textAttribute(stack.variable, "units");
    const factor = units === "" ? 1 : factorOf(units);
    if (factor === undefined) throw new FoehnError("ambiguous-input", { units }, `${stack.variable.name} in ${stack.dataset.name} has the units ${quoted(units)}, which are not known as a speed. Convert it to m/s.`);
    const read = readerOf(stack, flat);
    return (...part) => read(...part).map((value) => value * factor);
  };
  const toMetres = (units: string): number => (/2/.test(units) ? 1 / STANDARD_GRAVITY : 1);
  const pressures = hybrid ? undefined : tabulate(levels.values.length, (k) => 100 * levels.values[rising(levels)[k]]);
  const [q, height] = [optional("q"), hybrid ? undefined : optional("height")].map((stack) => (stack && levelsOf(stack) ? stack : undefined));
  const degrees = readerOf(temperature);
  const readers: Partial<Record<Key, Reader>> = {
    ...{ u: scaled(u, speedOfUnit), v: scaled(v, speedOfUnit), q: q && scaled(q, (units) => (/^g\b/.test(units) ? 1e-3 : 1)), height: height && scaled(height, toMetres) },
    temperature: (columns, level) => inKelvins(degrees(columns, level), temperature, temperatureUnits, (flat) => whereIn({ lon, lat, pressures }, columns, (level ?? 0) * columns.length + flat)),
    ...(hybrid && { ps: scaled(needed("ps"), (units) => (/^(hpa|mb)/i.test(units) ? 100 : 1), true), ground: scaled(needed("ground"), toMetres, true) }),
  };
  const idle = Object.keys(select).find((name) => !selected.has(name));
  if (idle !== undefined) throw invalidOption("select", `The fields have no further dimension ${quoted(idle)} to select from.`);
  return { lon, lat, ...(hybrid ? { hybrid: { a: hybrid.a, b: hybrid.b } } : { pressures }), read: (name, columns, level) => readers[name]?.(columns, level) };
}

/** As `readAnalysis`, but a model reads only the columns round its own, and under MPI round the rank's. It keeps no file open. */
export async function openAnalysis(files: FileInput | readonly FileInput[], options: AnalysisOptions = {}): Promise<AnalysisFile> {
  checkKeys("readAnalysis", options, ["variables", "temperatureUnits", "select"]);
  checkKeys("variables", options.variables ?? {}, Object.keys(FIELDS) as Key[]);
  for (const [key, name] of Object.entries(options.variables ?? {})) if (typeof name !== "string") refuse(`variables.${key}`, name, "text");
  if (options.temperatureUnits !== undefined) oneOf("temperatureUnits", options.temperatureUnits, ["K", "C"]);
  if (!isTable(options.select ?? {})) refuse("select", options.select, "a table of dimensions and values");
  for (const [name, value] of Object.entries(options.select ?? {})) finite(`select.${name}`, value);
  const visits = new Map<Dataset, Visit>();
  try {
    for (const file of new Set<FileInput>(Array.isArray(files) ? files : [files])) {
      const visit = await visitsTo(file);
      visits.set(await openDataset(file), visit);
    }
    return analysisOf(visits.size > 0 ? visits : refuse("files", files, "at least one file"), options);
  } finally {
    for (const dataset of visits.keys()) dataset.close();
  }
}

/** One time of the wind and temperature, and of humidity and height if they are there. The fields may be spread over several files. */
export async function readAnalysis(files: FileInput | readonly FileInput[], options: AnalysisOptions = {}): Promise<Analysis> {
  const { lon, lat, pressures, hybrid, read } = await openAnalysis(files, options);
  const whole = (name: Key): Float64Array => read(name, indexRange(0, lon.length * lat.length)) as Float64Array;
  const [u, v, temperature, q, height] = (["u", "v", "temperature", "q", "height"] as const).map(whole);
  return { lon, lat, u, v, temperature, ...(q && { q }), ...(height && { height }), ...(hybrid ? { hybrid: { ...hybrid, ps: whole("ps"), ground: whole("ground") } } : { pressures }) };
}
