// The three layouts of a sounding, each read into rows of named quantities.
import { invalidFile } from "../../base/errors.js";
import { quoted } from "../../base/text.js";
import { isComment, numberReader, splitterFor } from "../table-text.js";
import { numberIn, tableLines } from "../text.js";

const MOST_LINES = 200_000;

const NAMES = {
  height: /^(z|hght|height|alt|altitude|geopotential height|gph)$/,
  latitude: /^(lat|latitude)$/,
  pressure: /^(p|pres|press|pressure|air pressure)$/,
  temperature: /^(t|temp|temperature|air temperature)$/,
  theta: /^(theta|thta|θ|potential temperature)$/,
  u: /^(u|u wind|uwnd|eastward wind)$/,
  v: /^(v|v wind|vwnd|northward wind)$/,
  direction: /^(drct|dd|wd|dir|wdir|direction|wind dir|wind direction)$/,
  speed: /^(sknt|sped|ff|ws|wspd|speed|wind speed)$/,
  "mixing ratio": /^(mixr|qv|qvapou?r|vapou?r|((water )?vapou?r |humidity )?mixing ratio)$/,
  "dew point": /^(dwpt|td|dew ?point( temperature)?)$/,
  "relative humidity": /^(relh|rh|relative humidity)$/,
};

/** Other quantities, whose names begin like those. */
const LOOKALIKES = /vapou?r[\s_]+(pressure|density)|depression/i;

export type Quantity = keyof typeof NAMES;

export interface Table {
  /** As the header gives them; "" if it does not. */
  readonly units: Partial<Record<Quantity, string>>;
  readonly rows: readonly (Partial<Record<Quantity, number>> & { line: number })[];
}

/** "Wind speed (kt)", "height_m" and "SKNT" each give a quantity and units. */
function columnOf(title: string): { quantity: Quantity; units: string } | undefined {
  if (LOOKALIKES.test(title)) return undefined;
  const [, plain, bracketed] = /^([^([]*)(?:[([](.*)[)\]])?/.exec(title.toLowerCase().replace(/^#/, "")) as string[];
  const words = plain.trim().split(/[\s_]+/);
  for (let count = words.length; count >= Math.max(1, words.length - 2); count--) {
    const name = words.slice(0, count).join(" ");
    const quantity = (Object.keys(NAMES) as Quantity[]).find((key) => NAMES[key].test(name));
    if (quantity) return { quantity, units: name === "sknt" ? "knots" : (bracketed ?? words.slice(count).join(" ")).trim() };
  }
  return undefined;
}

const isBlank = (cell: string): boolean => /^(|nan?|#?n\/a|null|-+|\/+|-999+([.,]0*)?|99999)$/i.test(cell);

function headedTable(file: string, lines: readonly string[], at: number, only?: readonly Quantity[]): Table {
  const split = splitterFor(lines[at]);
  const isRead = (quantity?: Quantity): boolean => only?.includes(quantity as Quantity) ?? quantity !== "latitude";
  const columns = split(lines[at]).map(columnOf).map((column, k, all) => (isRead(column?.quantity) && all.findIndex((other) => other?.quantity === column?.quantity) === k ? column : undefined));
  const rows: Table["rows"][number][] = [];
  const numberOf = numberReader(file, lines.slice(at + 1).flatMap((line) => (isComment(line) ? [] : split(line).filter((_, k) => columns[k]))));
  const isLevel = (line: number): boolean => {
    const filled = split(lines[line] ?? "").filter((cell, k) => columns[k] && !isBlank(cell));
    return filled.length >= 2 && filled.every((cell) => !Number.isNaN(numberIn(cell)));
  };
  for (let line = at + 1; line < lines.length; line++) {
    if (isComment(lines[line])) continue;
    const cells = split(lines[line]);
    const wanted = columns.flatMap((column, k) => (column && !isBlank(cells[k] ?? "") ? [{ column, cell: cells[k], value: numberOf(cells[k], line + 1) }] : []));
    if (wanted.length === 0) continue;
    const numeric = wanted.filter(({ value }) => !Number.isNaN(value));
    // A row of units may follow the header, and a listing's indices follow its levels. Text between two levels is a fault.
    if (numeric.length === 0 && rows.length === 0) for (const { column, cell } of wanted) column.units ||= cell;
    else if (numeric.length === 0 && !isLevel(line + 1)) break;
    else if (numeric.length < wanted.length) {
      const odd = wanted.find(({ value }) => Number.isNaN(value)) as (typeof wanted)[number];
      throw invalidFile(file, `has ${quoted(odd.cell)} in line ${line + 1}, where a ${odd.column.quantity} belongs.`);
    } else if (cells.length > columns.length && cells.slice(columns.length).some(Boolean)) {
      throw invalidFile(file, `has ${cells.length} values in line ${line + 1}, and its header names ${columns.length}. With decimal commas or commas between thousands, part the columns by semicolons.`);
    } else rows.push({ line: line + 1, ...Object.fromEntries(numeric.map(({ column, value }) => [column.quantity, value])) });
  }
  return { units: Object.fromEntries(columns.flatMap((column) => (column ? [[column.quantity, column.units]] : []))), rows };
}

/** WRF's and CM1's: pressure, θ and vapour at the ground, and then height, θ, vapour, u and v for each level. */
function inputSounding(file: string, lines: readonly string[]): Table {
  const words = lines.map((text) => text.trim().split(/,?[\s;]+/).filter(Boolean));
  const numberOf = numberReader(file, words.flat());
  const parsed = words.map((cells, k) => ({ line: k + 1, values: cells.map((cell) => numberOf(cell, k + 1)) })).filter(({ values }) => values.length > 0);
  const [ground, ...levels] = parsed.slice(Math.max(0, parsed.findIndex(({ values }) => values.every(Number.isFinite))));
  if (ground?.values.length !== 3 || !ground.values.every(Number.isFinite)) {
    throw invalidFile(file, "is not a sounding: it has no header that names a height and a temperature, and does not start as an input_sounding does.");
  }
  const odd = levels.find(({ values }) => values.length !== 5 || !values.every(Number.isFinite));
  if (odd) throw invalidFile(file, `has ${quoted(lines[odd.line - 1].trim())} in line ${odd.line}, where five numbers belong.`);
  const rows = levels.map(({ line, values: [height, theta, vapour, u, v] }) => ({ line, height, theta, "mixing ratio": vapour, u, v }));
  const [pressure, theta, vapour] = ground.values;
  return { units: { pressure: "hPa", "mixing ratio": "g/kg" }, rows: [{ line: ground.line, height: 0, pressure, theta, "mixing ratio": vapour }, ...rows] };
}

const quantitiesIn = (line: string): (Quantity | undefined)[] => (line.length < 2000 ? splitterFor(line)(line).map((title) => columnOf(title)?.quantity) : []);

/** The table under the first header that names all of these. */
export function tableWith(file: string, text: string, wanted: readonly Quantity[]): Table | undefined {
  const lines = tableLines(file, text, MOST_LINES);
  const header = lines.findIndex((line) => wanted.every((quantity) => quantitiesIn(line).includes(quantity)));
  return header < 0 ? undefined : headedTable(file, lines, header, wanted);
}

export function tableOf(file: string, text: string): Table {
  const lines = tableLines(file, text, MOST_LINES);
  const header = lines.findIndex((line) => {
    const found = quantitiesIn(line);
    return found.includes("height") && (found.includes("temperature") || found.includes("theta"));
  });
  return header < 0 ? inputSounding(file, lines) : headedTable(file, lines, header);
}
