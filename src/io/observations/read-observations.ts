import { COORDINATES, type Observation, type ObservationTable, badRow } from "../../assimilation/observations.js";
import { invalidFile } from "../../base/errors.js";
import { quoted } from "../../base/text.js";
import { checkKeys } from "../../base/validate.js";
import { DEGREE } from "../../grid/structured.js";
import { type FileInput, startsWith } from "../bytes.js";
import { openSource } from "../files.js";
import { hectopascalsIn } from "../netcdf/cf.js";
import { withDataset } from "../netcdf/open.js";
import { numberReader } from "../table-text.js";
import { readText } from "../text.js";
import { metresIn } from "../units.js";
import { type Sheet, columnsOf } from "./columns.js";
import { netcdfSheet, textSheet } from "./sheets.js";
import { type DateOptions, timeReader } from "./times.js";

export type { DateOptions as ObservationFileOptions };

const MOST_BYTES = 128 * 2 ** 20;
/** In hPa. Larger numbers without units are in Pa. */
const MOST_PRESSURE = 1200;

type Row = Sheet["rows"][number];
type Coordinate = (typeof COORDINATES)[number];

const isEmpty = (cell: string | number): boolean => (typeof cell === "number" ? Number.isNaN(cell) : /^(|nan?|#?n\/a|n\.a\.|null|none|missing|\?|\.|[-–—]+|\/+)$/i.test(cell));
/** The marks that archives leave for a missing value. */
const isMark = (value: number): boolean => [-999, -999.9, -9999, -9999.9, -99999].includes(value);

/** What turns a coordinate into metres, degrees or hPa. */
function factorFor(sheet: Sheet, name: Coordinate, column: number, numberOf: (cell: string | number, row: Row) => number): number {
  const { units } = sheet.headings[column];
  let factor: number | undefined;
  if (name === "pressure") factor = units ? hectopascalsIn(units) : sheet.rows.some((row) => numberOf(row.cells[column] ?? "", row) > MOST_PRESSURE) ? 0.01 : 1;
  else if (name === "lon" || name === "lat") factor = /^rad/i.test(units) ? 1 / DEGREE : /^(deg(rees?)?|°)?[ _]?(e|n|east|north)?$/i.test(units) ? 1 : undefined;
  else factor = units ? metresIn(units) : 1;
  if (factor === undefined) throw invalidFile(sheet.name, `gives ${name} in ${quoted(units)}, which is not a known unit. Use metres, degrees east and north, or hPa.`);
  return factor;
}

function tableOf(sheet: Sheet, options: DateOptions): ObservationTable {
  const columns = columnsOf(sheet);
  const { roles, readings } = columns;
  const placed = COORDINATES.flatMap((name) => (roles[name] === undefined ? [] : { name, column: roles[name] }));
  const numeric = [roles.time ?? -1, ...placed.map(({ column }) => column), ...readings.flatMap(({ value, error }) => [value, error])];
  const read = numberReader(sheet.name, sheet.rows.flatMap(({ cells }) => numeric.map((column) => cells[column]).filter((cell) => typeof cell === "string")));
  const numberOf = (cell: string | number, { line }: Row): number => (typeof cell === "number" ? cell : read(cell, line));
  const [timeOf, factors] = [timeReader(sheet, columns, numberOf, options), placed.map(({ name, column }) => factorFor(sheet, name, column, numberOf))];
  const required = (what: string, column: number, row: Row): number => {
    const cell = row.cells[column] ?? "";
    const number = numberOf(cell, row);
    if (!Number.isFinite(number)) throw badRow(sheet, row.source, isEmpty(cell) ? `the ${what} is missing.` : `the ${what} is ${quoted(cell)}, which is not a number.`);
    return number;
  };

  const rows: Observation[] = [];
  let missing = 0;
  for (const row of sheet.rows) {
    const { source, cells } = row;
    for (const reading of readings) {
      const value = isEmpty(cells[reading.value] ?? "") ? NaN : required("value", reading.value, row);
      if (Number.isNaN(value) || isMark(value)) {
        missing++;
        continue;
      }
      const [time, error, variable] = [timeOf(row), required("error", reading.error, row), reading.variable ?? String(cells[roles.variable as number] ?? "")];
      if (error <= 0) throw badRow(sheet, source, `the error is ${error}. It is a standard deviation, and must be above 0.`);
      if (variable === "") throw badRow(sheet, source, "the variable is missing.");
      const position = Object.fromEntries(placed.map(({ name, column }, k) => [name, factors[k] * required(name, column, row)]));
      const vast = Object.entries({ time, ...position }).find(([, number]) => !Number.isFinite(number));
      if (vast) throw badRow(sheet, source, `the ${vast[0]} is too large for a number.`);
      if (Math.abs(position.lat) > 90) throw badRow(sheet, source, `the latitude is ${position.lat}, which is beyond a pole.`);
      const units = String(cells[roles.units ?? -1] ?? "") || sheet.headings[reading.value].units;
      rows.push({ time, ...position, variable, value, error, ...(!isEmpty(units) && { units }), source });
    }
  }
  if (rows.length + missing === 0) throw invalidFile(sheet.name, "has a header, and no observations.");
  return { name: sheet.name, rows, missing };
}

/** A table of time, position, variable, value and error, from a text file such as CSV, or from NetCDF. */
export async function readObservations(file: FileInput, options: DateOptions = {}): Promise<ObservationTable> {
  checkKeys("readObservations", options, ["start", "calendar"]);
  const source = openSource(file);
  try {
    const head = source.read(0, 4);
    if (startsWith(head, "PK\x03\x04")) throw invalidFile(source.name, "is a workbook or a zip archive. Save the table as CSV.");
    const isNetcdf = ["CDF\x01", "CDF\x02", "CDF\x05", "\x89HDF"].some((signature) => startsWith(head, signature));
    return tableOf(isNetcdf ? await withDataset(file, netcdfSheet) : textSheet(source.name, readText(source, MOST_BYTES)), options);
  } finally {
    source.close();
  }
}
