// Text and NetCDF files as rows of cells.
import { product } from "../../base/arrays.js";
import { FoehnError, invalidFile } from "../../base/errors.js";
import { listOf } from "../../base/text.js";
import { baseName, isNumeric, readValues } from "../netcdf/cf.js";
import { type Dataset, type StoredVariable, numberAttribute, textAttribute } from "../netcdf/dataset.js";
import { isComment, splitterFor } from "../table-text.js";
import { decodeLoosely, tableLines } from "../text.js";
import { type Heading, type Sheet, headingOf, lacksOf, roleOf } from "./columns.js";

const MOST_ROWS = 2_000_000;
/** The header is among these first lines, and no longer than this. */
const MOST_TITLE_LINES = 500;
const LONGEST_HEADER = 10_000;
/** A cell in quotes may hold this many line ends. */
const MOST_BREAKS = 20;

const EXPECTED = "A table of observations has columns for time, position (x, y, z, or lon, lat, pressure), variable, value and error.";

/** Lines with their numbers. One that ends inside quotes takes in the next. */
function linesOf(name: string, text: string): { line: number; text: string }[] {
  const [all, lines] = [tableLines(name, text, MOST_ROWS), [] as { line: number; text: string }[]];
  const isOdd = (line: string): boolean => line.includes('"') && line.split('"').length % 2 === 0;
  for (let first = 0; first < all.length; first++) {
    const opens = isOdd(all[first]) && /(^|[\t;|,]) *"([^"]|"")*$/.test(all[first].slice(0, LONGEST_HEADER));
    const more = opens ? all.slice(first + 1, first + 1 + MOST_BREAKS).findIndex(isOdd) + 1 : 0;
    lines.push({ line: first + 1, text: all.slice(first, first + more + 1).join(" ") });
    first += more;
  }
  return lines;
}

export function textSheet(name: string, text: string): Sheet {
  const lines = linesOf(name, text);
  const titlesOf = (line: string): string => line.replace(/^\s*#+ */, "");
  const headingsOf = (line: string): Heading[] => (line.length > LONGEST_HEADER ? [] : splitterFor(titlesOf(line))(titlesOf(line)).map(headingOf));
  const lacks = lines.slice(0, MOST_TITLE_LINES).map((line) => lacksOf(headingsOf(line.text)));
  const fewest = Math.min(...lacks.map(({ length }) => length));
  const header = lacks.findIndex(({ length }) => length === fewest);
  if (fewest > 0) throw invalidFile(name, `has no ${fewest > 3 ? "header" : `column for the ${listOf(lacks[header], "or")} in its header, line ${lines[header].line}`}. ${EXPECTED}`);
  const [headings, titles] = [headingsOf(lines[header].text), titlesOf(lines[header].text)];
  // Without a separator, cells that slip between columns would be cut at the wrong places.
  const split = /[\t;|,]/.test(titles) ? splitterFor(titles) : (line: string): string[] => (line.match(/"[^"]*"|\S+/g) ?? []).map((word) => word.replace(/^"(.*)"$/, "$1"));
  const rows = lines.slice(header + 1).flatMap(({ line, text: own }) => {
    const cells = isComment(own) || own.replace("\uFEFF", "") === lines[header].text ? [] : split(own);
    if (cells.every((cell) => /^(|[-=:]{3,}|```)$/.test(cell))) return [];
    if (cells.slice(headings.length).some(Boolean) || (!/[\t;|,]/.test(titles) && cells.length < headings.length)) {
      const advice = cells.length > headings.length ? "With decimal commas, or dates with spaces, part the columns by semicolons." : "Write NaN where there is none.";
      throw invalidFile(name, `has ${cells.length} values in line ${line}, and its header names ${headings.length}. ${advice}`);
    }
    return { source: `line ${line}`, line, cells };
  });
  const [first] = rows;
  const holdsUnits = first?.cells.every((cell) => !/^[+\-−.]?\d/.test(cell) || cell === "1") && first.cells.every((cell, column) => roleOf(headings[column]?.name ?? "") !== "variable" || /^[[(]?-?[\])]?$/.test(cell));
  if (holdsUnits) first.cells.forEach((cell, column) => headings[column] && (headings[column].units ||= cell.replace(/^[[(]|[\])]$/g, "").replace(/^-$/, "")));
  return { name, headings, rows: holdsUnits ? rows.slice(1) : rows };
}

/** Text of any NetCDF version, the words of flags, or numbers. */
function cellsOf(variable: StoredVariable, count: number): ArrayLike<string | number> {
  if (isNumeric(variable)) {
    const [values, flags, meanings] = [readValues(variable), numberAttribute(variable, "flag_values"), textAttribute(variable, "flag_meanings").split(/\s+/)];
    return flags.length > 0 ? Array.from(values, (value) => meanings[flags.indexOf(value)] ?? String(value)) : values;
  }
  const texts = variable.texts?.();
  const [all, width] = [texts ?? Uint8Array.from(variable.read()), product(variable.shape) / count];
  return Array.from({ length: count }, (_, row) => {
    const part = all.slice(row * width, (row + 1) * width);
    return (Array.isArray(part) ? part.join("") : decodeLoosely(part)).replace(/\0.*/s, "").trim();
  });
}

/** The variables along the dimension of the observations, and those that have one value for all. */
export function netcdfSheet({ name, variables }: Dataset): Sheet {
  const headingFor = (variable: StoredVariable): Heading => {
    const standard = textAttribute(variable, "standard_name");
    const known = !roleOf(baseName(variable)) && /^(time|longitude|latitude)$/.test(standard);
    return { name: known ? standard : baseName(variable), units: textAttribute(variable, "units"), calendar: textAttribute(variable, "calendar") };
  };
  const lies = (variable: StoredVariable, dimension: string): boolean => variable.dimensions[0] === dimension && variable.shape.length <= (variable.type === "text" ? 2 : 1) && variable.type !== "other";
  // A dimension called "obs" may come with a counter of that name.
  const counts = (variable: StoredVariable): boolean => variable.dimensions[0] === variable.name && roleOf(baseName(variable)) === "value";
  const single = variables.filter((variable) => variable.shape.length === 0 && variable.type !== "other");
  const tables = [...new Set(variables.flatMap(({ dimensions }) => dimensions.slice(0, 1)))].map((dimension) => [...variables.filter((variable) => lies(variable, dimension) && !counts(variable)), ...single]);
  const [columns = []] = tables.sort((a, b) => lacksOf(a.map(headingFor)).length - lacksOf(b.map(headingFor)).length);
  const [headings, count] = [columns.map(headingFor), columns[0]?.shape[0] ?? 0];
  if (lacksOf(headings).length > 0) throw invalidFile(name, `has no ${listOf(lacksOf(headings), "or")} along one dimension with the rest. ${EXPECTED}`);
  if (count > MOST_ROWS) throw new FoehnError("too-large", { file: name, rows: count }, `${name} has ${count} rows, and the limit is ${MOST_ROWS}.`);
  const all = columns.map((variable) => cellsOf(variable, variable.shape[0] ?? 1));
  return { name, headings, rows: Array.from({ length: count }, (_, line) => ({ source: `entry ${line}`, line, cells: all.map((cells, column) => cells[columns[column].shape.length > 0 ? line : 0]) })) };
}
