import { gathered } from "../../base/arrays.js";
import { invalidFile } from "../../base/errors.js";
import { quoted } from "../../base/text.js";
import { numberIn } from "../text.js";
import { type Raster, checkSize, evenly, indicesIn } from "./raster.js";

const KEY = /^\s*(ncols|nrows|[xy]ll(?:corner|cent(?:er|re))|cellsize|dx|dy|nodata_value)[\s;=:,]+(\S+?)[;,]*\s*$/i;

/** A header of keys and numbers, and then rows from north to south. Lines above the header are a title. Text has no windows, so all is read. */
export function readEsriAscii(file: string, text: string): Raster {
  const lines = text.split("\n");
  const header = new Map<string, number>();
  let line = lines.findIndex((each) => KEY.test(each.slice(0, 200)));
  if (line < 0) throw invalidFile(file, "is not terrain in GeoTIFF, NetCDF or ESRI ASCII: it has no line with ncols.");
  for (let match; line < lines.length && (lines[line].trim() === "" || (match = KEY.exec(lines[line].slice(0, 200)))); line++) {
    if (match) header.set(match[1].toLowerCase().replace("centre", "center"), numberIn(match[2]));
  }
  const need = (...keys: string[]): number => {
    const value = keys.map((key) => header.get(key)).find(Number.isFinite);
    if (value === undefined) throw invalidFile(file, `has no number for ${keys[0]} in its header.`);
    return value;
  };
  const [columns, rows] = [need("ncols"), need("nrows")];
  checkSize(file, columns, rows);
  const [x, y] = (["x", "y"] as const).map((name) => {
    const spacing = need("cellsize", `d${name}`);
    return evenly(need(`${name}llcorner`, `${name}llcenter`) + (header.has(`${name}llcorner`) ? spacing / 2 : 0), spacing, name === "x" ? columns : rows);
  });
  const [heights, hole] = [new Float64Array(columns * rows), header.get("nodata_value") ?? -9999];
  let count = 0;
  for (; line < lines.length; line++) {
    // Commas part the numbers only where nothing else does.
    const row = lines[line].trim();
    for (const word of row.split(/[\s;]/.test(row) ? /,?[\s;]+/ : ",").filter(Boolean)) {
      const value = numberIn(word);
      if (Number.isNaN(value) && !/^-?nan$/i.test(word)) throw invalidFile(file, `has ${quoted(word)} in line ${line + 1}, where a height belongs.`);
      heights[count++] = value === hole ? NaN : value;
    }
  }
  if (count !== heights.length) throw invalidFile(file, `${count < heights.length ? "is truncated: it " : ""}holds ${count} heights, and its header promises ${columns} x ${rows}.`);
  return { x, y: y.reverse(), units: undefined, read: async (down, across) => gathered(heights, [indicesIn(down).map((row) => row * columns), indicesIn(across)]) };
}
