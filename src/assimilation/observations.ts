// Observations as every analysis takes them, whether from a program or from a file.
import { FoehnError } from "../base/errors.js";
import { quoted, suggestion } from "../base/text.js";
import { checkKeys, finite, isTable, positive, refuse } from "../base/validate.js";

export const COORDINATES = ["x", "y", "z", "lon", "lat", "pressure"] as const;

/** One measurement. Its position is in metres, degrees and hPa, and has the coordinates that the model has. */
export interface Observation extends Partial<Record<(typeof COORDINATES)[number], number>> {
  /** Seconds since the start of the run. */
  time: number;
  variable: string;
  /** In the model's units. NaN stands for none. */
  value: number;
  /** The standard deviation of its error. */
  error: number;
  /** If they are given, they must be the model's. */
  units?: string;
  /** Where it stands in its file, for messages: "line 7". */
  source?: string;
}

/** Observations as they were read from a file. */
export interface ObservationTable {
  /** What messages call it. */
  readonly name: string;
  readonly rows: readonly Observation[];
  /** The rows that had no value, and are not among `rows`. */
  readonly missing: number;
}

/** @internal A checked table, from a table or a list of rows. */
export function tableFrom(given: ObservationTable | readonly Observation[]): ObservationTable {
  const { name, rows, missing } = Array.isArray(given) ? { name: "observations", rows: given as Observation[], missing: 0 } : ((given ?? {}) as ObservationTable);
  if (!Array.isArray(rows)) refuse("observations", given, "a list of observations, or the awaited result of readObservations");
  const checked = rows.flatMap((row: Observation, index) => {
    const label = `observations[${index}]`;
    if (!isTable(row)) refuse(label, row, "a table of time, position, variable, value and error");
    checkKeys(label, row, ["time", ...COORDINATES, "variable", "value", "error", "units", "source"]);
    if (Number.isNaN(row.value)) return [];
    for (const key of ["time", "value", ...COORDINATES.filter((each) => row[each] !== undefined)] as const) finite(`${label}.${key}`, row[key]);
    positive(`${label}.error`, row.error);
    if (typeof row.variable !== "string") refuse(`${label}.variable`, row.variable, "text");
    return row.source === undefined ? { ...row, source: `entry ${index}` } : row;
  });
  return { name, rows: checked, missing: missing + rows.length - checked.length };
}

/** @internal */
export const badRow = ({ name }: Pick<ObservationTable, "name">, source: string | undefined, problem: string, code: "invalid-file" | "ambiguous-input" = "invalid-file"): FoehnError =>
  new FoehnError(code, { file: name, source }, `${name}, ${source}: ${problem}`);

/** "m/s", "m s-1" and "m s**-1" come out alike. */
function plainUnits(units: string): string {
  const [above, ...below] = units.toLowerCase().replace(/\*\*|[\^()]/g, "").replace(/[⁻−]/g, "-").normalize("NFKC").split("/");
  const inverted = below.map((part) => part.replace(/([a-z]+)(\d*)/g, (_, unit: string, power: string) => `${unit}-${power || 1}`));
  return [above.replace(/^1$/, ""), ...inverted].join("").replace(/met(er|re)s?/g, "m").replace("kelvin", "k").replace(/[\s*.·]/g, "");
}

/** @internal The one of `known` that a row names, in any letter case. Its units must fit. */
export function variableOf<Known extends { name: string; units?: string }>(table: ObservationTable, { variable, units, source }: Observation, known: readonly Known[]): Known {
  const found = known.find(({ name }) => name === variable) ?? known.find(({ name }) => name.toLowerCase() === variable.toLowerCase());
  if (!found) throw badRow(table, source, `the model has no variable ${quoted(variable)}. ${suggestion(variable, known.map(({ name }) => name))}`);
  if (units && found.units && plainUnits(units) !== plainUnits(found.units)) throw badRow(table, source, `${found.name} is given in ${quoted(units)}, and the model has it in ${quoted(found.units)}. Convert the value and its error.`);
  return found;
}
