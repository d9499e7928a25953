import { gathered } from "../../base/arrays.js";
import { invalidFile } from "../../base/errors.js";
import { quoted } from "../../base/text.js";
import { linesIn, numberIn } from "../text.js";
import { type Raster, checkSize, evenly, indicesIn } from "./raster.js";

const KEY = /^\s*(ncols|nrows|[xy]ll(?:corner|cent(?:er|re))|cellsize|dx|dy|nodata_value)[\s;=:,]+(\S+?)[;,]*\s*$/i;

/** Its numbers by key, and how many lines it takes. Lines above it are a title. */
function headerOf(file: string, text: string): { header: Map<string, number>; lines: number } {
  const header = new Map<string, number>();
  let lines = 0;
  for (const line of linesIn(text)) {
    const match = KEY.exec(line.slice(0, 200));
    if (match) header.set(match[1].toLowerCase().replace("centre", "center"), numberIn(match[2]));
    else if (header.size > 0 && line.trim() !== "") break;
    lines++;
  }
  if (header.size === 0) throw invalidFile(file, "is not terrain in GeoTIFF, NetCDF or ESRI ASCII: it has no line with ncols.");
  return { header, lines };
}

/** A header of keys and numbers, and then rows from north to south. Text has no windows, so all is read. */
export function readEsriAscii(file: string, text: string): Raster {
  const { header, lines } = headerOf(file, text);
  const need = (...keys: string[]): number => {
    const value = keys.map((key) => header.get(key)).find(Number.isFinite);
    if (value === undefined) throw invalidFile(file, `has no number for ${keys[0]} in its header.`);
    return value;
  };
  const [columns, rows] = [need("ncols"), need("nrows")];
  checkSize(file, columns, rows);
  // The text cannot hold more heights than characters, whatever its header says.
  const [heights, hole] = [new Float64Array(Math.min(columns * rows, text.length)), header.get("nodata_value") ?? -9999];
  let [count, line] = [0, 0];
  for (const row of linesIn(text)) {
    if (++line <= lines) continue;
    // Commas part the numbers only where nothing else does.
    for (const [spelt] of row.matchAll(/[\s;]/.test(row.trim()) ? /[^\s;]+/g : /[^\s,]+/g)) {
      const word = spelt.endsWith(",") ? spelt.slice(0, -1) : spelt;
      if (word === "") continue;
      const value = numberIn(word);
      if (Number.isNaN(value) && !/^-?nan$/i.test(word)) throw invalidFile(file, `has ${quoted(word)} in line ${line}, where a height belongs.`);
      heights[count++] = value === hole ? NaN : value;
    }
  }
  if (count !== columns * rows) throw invalidFile(file, `${count < columns * rows ? "is truncated: it " : ""}holds ${count} heights, and its header promises ${columns} x ${rows}.`);
  const [x, y] = (["x", "y"] as const).map((name) => {
    const spacing = need("cellsize", `d${name}`);
    return evenly(need(`${name}llcorner`, `${name}llcenter`) + (header.has(`${name}llcorner`) ? spacing / 2 : 0), spacing, name === "x" ? columns : rows);
  });
  return { x, y: y.reverse(), units: undefined, read: async (down, across) => gathered(heights, [indicesIn(down).map((row) => row * columns), indicesIn(across)]) };
}
