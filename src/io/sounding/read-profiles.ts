// Profiles of any planet, in tables with a header: temperature by pressure, and eastward wind by latitude.
import { FoehnError, invalidFile } from "../../base/errors.js";
import { quoted } from "../../base/text.js";
import type { FileInput } from "../bytes.js";
import { openSource } from "../files.js";
import { hectopascalsIn } from "../netcdf/cf.js";
import { readText } from "../text.js";
import { speedOfUnit } from "../units.js";
import { type Quantity, tableWith } from "./tables.js";

const MOST_BYTES = 16 * 2 ** 20;

/** Two columns, each with what turns it into the wanted units, if its own are known. */
function readColumns(file: FileInput, wanted: readonly (readonly [Quantity, (units: string) => ((value: number) => number) | undefined])[]): number[][] {
  const source = openSource(file);
  try {
    const quantities = wanted.map(([quantity]) => quantity);
    const table = tableWith(source.name, readText(source, MOST_BYTES), quantities);
    if (!table) throw invalidFile(source.name, `has no header that names the columns ${quantities.join(" and ")}.`);
    const rows = table.rows.filter((row) => quantities.every((quantity) => row[quantity] !== undefined));
    if (rows.length < 2) throw invalidFile(source.name, `holds fewer than two rows with both ${quantities.join(" and ")}.`);
    return wanted.map(([quantity, converter]) => {
      const convert = converter((table.units[quantity] ?? "").toLowerCase());
      if (!convert) throw new FoehnError("ambiguous-input", { file: source.name }, `${source.name} gives its ${quantity} in ${quoted(table.units[quantity])}, which is not a known unit. Correct the header.`);
      const values = rows.map((row) => convert(row[quantity] as number));
      const odd = values.findIndex((value) => !Number.isFinite(value));
      if (odd >= 0) throw invalidFile(source.name, `has an impossible ${quantity} in line ${rows[odd].line}.`);
      return values;
    });
  } finally {
    source.close();
  }
}

const times = (factor: number | undefined): ((value: number) => number) | undefined => (factor === undefined ? undefined : (value): number => factor * value);

/** In hPa and K, which are also what a header without units means: on another planet the values cannot tell. */
export function readPlanetSounding(file: FileInput): { pressure: number[]; temperature: number[] } {
  const kelvins = (units: string): ((value: number) => number) | undefined => (/^(deg ?|°)?c/.test(units) ? (value): number => value + 273.15 : times(/^(k|kelvins?|)$/.test(units) ? 1 : undefined));
  const [pressure, temperature] = readColumns(file, [["pressure", (units) => times(units === "" ? 1 : hectopascalsIn(units.replace(/\s/g, "")))], ["temperature", kelvins]]);
  return { pressure, temperature };
}

export function readZonalWind(file: FileInput): { lat: number[]; speed: number[] } {
  const [lat, speed] = readColumns(file, [["latitude", (units) => times(/^(deg.*|°n?|)$/.test(units) ? 1 : undefined)], ["u", (units) => times(units === "" ? 1 : speedOfUnit(units))]]);
  return { lat, speed };
}
