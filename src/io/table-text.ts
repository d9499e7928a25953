// The cells of a table in a text file, however it was saved.
import { FoehnError } from "../base/errors.js";
import { quoted } from "../base/text.js";
import { numberIn } from "./text.js";

/** Splits lines as the header is split: at a separator outside quotes, or into columns that end where its words end. */
export function splitterFor(header: string): (line: string) => string[] {
  const unquoted = header.replace(/"[^"]*"/g, "");
  const separator = ["\t", ";", "|", ","].find((mark) => unquoted.includes(mark));
  if (separator) {
    const cell = new RegExp(` *(?:"((?:[^"]|"")*)" *|([^${separator}]*))[${separator}]`, "g");
    const cellsOf = (line: string): string[] => [...`${line}${separator}`.matchAll(cell)].map(([, inQuotes, bare]) => inQuotes?.replaceAll('""', '"') ?? bare);
    return (line) => (line.includes('"') ? cellsOf(line) : line.split(separator)).map((text) => text.trim());
  }
  const ends = [...header.matchAll(/\S+/g)].map(({ index, 0: word }) => index + word.length);
  return (line) => {
    const words = line.trim().split(/\s+/);
    return words.length === ends.length ? words : ends.map((end, k) => line.slice(ends[k - 1] ?? 0, end).trim());
  };
}

/** A spreadsheet's errors also begin with "#". */
export const isComment = (line: string): boolean => /^\s*#(?!N\/A|(DIV\/0|VALUE|REF|NUM|NULL)!|NAME\?)/.test(line);

/** "2,000" and "2.000" may each be 2 or 2000. */
const GROUPED = { ",": /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/, ".": /^[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$/ };
const SPACED = /^[+-]?[1-9]\d{0,2}([\s']\d{3})+([.,]\d*)?$/;

/** Reads the numbers of a table, whose `cells` show which mark is the decimal one. The other may then part thousands. */
export function numberReader(file: string, cells: readonly string[]): (cell: string, line: number) => number {
  const isDecimal = (mark: "," | ".", other: "," | "."): boolean => cells.some((cell) => cell.includes(mark) && !GROUPED[mark].test(cell) && (GROUPED[other].test(cell) || !Number.isNaN(numberIn(cell))));
  const [comma, point] = [isDecimal(",", "."), isDecimal(".", ",")];
  return (given, line) => {
    const cell = SPACED.test(given) ? given.replace(/[\s']/g, "") : given;
    if (comma !== point) return numberIn(GROUPED[comma ? "." : ","].test(cell) ? cell.replaceAll(comma ? "." : ",", "") : cell);
    if (!GROUPED[","].test(cell)) return numberIn(cell);
    throw new FoehnError("ambiguous-input", { file, line }, `${file} has ${quoted(cell)} in line ${line}, and its other numbers do not show whether a comma parts thousands or decimals. Write thousands without it, or use decimal points.`);
  };
}
