import { interpolator } from "../../base/arrays.js";
import { FoehnError, invalidFile } from "../../base/errors.js";
import { cos, exp, pow, sin } from "../../base/math.js";
import { quoted } from "../../base/text.js";
import { DEGREE } from "../../grid/structured.js";
import type { Sounding } from "../../models/all-scale/options.js";
import { GAS_CONSTANT, GRAVITY, exnerOf } from "../../physics/air.js";
import type { FileInput } from "../bytes.js";
import { openSource } from "../files.js";
import { readText } from "../text.js";
import { metresIn, speedOfUnit } from "../units.js";
import { type Quantity, type Table, tableOf } from "./tables.js";

const MOST_BYTES = 16 * 2 ** 20;
const ZERO_CELSIUS = 273.15;
const STANDARD_TEMPERATURE = 288.15;

/** The International Standard Atmosphere's, for a table without pressures. */
const standardPressure = (height: number): number => 101325 * pow(1 - 2.25577e-5 * height, 5.25588);

/** Rising, also if the file falls throughout. Of two levels at one height the first counts. */
function inOrder(file: string, rows: Table["rows"]): Table["rows"] {
  const heightOf = (k: number): number => rows[k].height as number;
  const sign = Math.sign(heightOf(rows.length - 1) - heightOf(0));
  const odd = rows.findIndex((_, k) => k > 0 && sign * (heightOf(k) - heightOf(k - 1)) < 0);
  if (odd > 0) throw invalidFile(file, `is out of order: the height ${heightOf(odd)} in line ${rows[odd].line} follows ${heightOf(odd - 1)}. Sort the levels by height, or remove that one.`);
  const distinct = rows.filter((_, k) => k === 0 || heightOf(k) !== heightOf(k - 1));
  return sign < 0 ? distinct.reverse() : distinct;
}

function soundingOf(file: string, { units, rows: all }: Table): Sounding {
  const rows = all.filter(({ height }) => height !== undefined);
  if (rows.length < 2) throw invalidFile(file, "holds fewer than two levels.");
  const levels = inOrder(file, rows);
  const factor = (quantity: Quantity, of: (text: string) => number | undefined): number => {
    const found = units[quantity] ? of(units[quantity]) : 1;
    if (found === undefined) throw new FoehnError("ambiguous-input", { file }, `${file} gives its ${quantity} in ${quoted(units[quantity])}, which is not a known unit. Correct the header.`);
    return found;
  };
  // No air is between 100 °C and 100 K, and no ground between 1200 hPa and 1200 Pa, so values tell their units.
  const kelvin = (quantity: Quantity, value: number): number => (/^(deg ?|°)?f/i.test(units[quantity] ?? "") ? (value - 32) / 1.8 + ZERO_CELSIUS : value < 100 ? value + ZERO_CELSIUS : value);
  const pascals = /^kpa/i.test(units.pressure ?? "") ? 1000 : levels.some(({ pressure = 0 }) => pressure > 1200) ? 1 : 100;
  const metres = factor("height", metresIn);

  const anchor = levels.find(({ pressure }) => pressure !== undefined);
  const fromAbove = (height: number, temperature: number): number => {
    if (!anchor) return standardPressure(height);
    const known = [temperature, anchor.temperature && kelvin("temperature", anchor.temperature)].filter((value): value is number => Boolean(value));
    const mean = known.length > 0 ? (known[0] + known[known.length - 1]) / 2 : STANDARD_TEMPERATURE;
    return (anchor.pressure as number) * pascals * exp((GRAVITY * (metres * (anchor.height as number) - height)) / (GAS_CONSTANT * mean));
  };

  const thermal: { height: number; theta: number; pressure: number; temperature: number }[] = [];
  const winds: { height: number; u: number; v: number }[] = [];
  for (const level of levels) {
    const [height, last] = [metres * (level.height as number), thermal.at(-1)];
    if (level.u !== undefined && level.v !== undefined) winds.push({ height, u: level.u * factor("u", speedOfUnit), v: level.v * factor("v", speedOfUnit) });
    else if (level.speed !== undefined && level.direction !== undefined) {
      const speed = level.speed * factor("speed", speedOfUnit);
      winds.push({ height, u: -speed * sin(level.direction * DEGREE), v: -speed * cos(level.direction * DEGREE) });
    }
    if (level.theta === undefined && level.temperature === undefined) continue;
    const temperature = level.temperature === undefined ? NaN : kelvin("temperature", level.temperature);
    const hydrostatic = last ? last.pressure * exp((-2 * GRAVITY * (height - last.height)) / (GAS_CONSTANT * (temperature + last.temperature))) : fromAbove(height, temperature);
    const pressure = level.pressure === undefined ? hydrostatic : level.pressure * pascals;
    const theta = level.theta === undefined ? temperature / exnerOf(pressure) : kelvin("theta", level.theta);
    if (!(theta > 100 && theta < 1e5)) throw invalidFile(file, `has an impossible temperature or pressure in line ${level.line}.`);
    thermal.push({ height, theta, pressure, temperature });
  }
  if (thermal.length < 2) throw invalidFile(file, "holds fewer than two levels with a temperature.");
  if (winds.length === 0) throw invalidFile(file, "has no level with a wind. Name its columns u and v, or speed and direction, and write zeros for calm air.");
  const top = Math.min(thermal[thermal.length - 1].height, winds[winds.length - 1].height);
  const heights = levels.map(({ height }) => metres * (height as number)).filter((height) => height >= thermal[0].height && height <= top);
  const profile = <Key extends string>(known: readonly Record<Key | "height", number>[], key: Key): number[] =>
    heights.map(interpolator(known.map(({ height }) => height), known.map((level) => level[key])));
  return { heights, theta: profile(thermal, "theta"), u: profile(winds, "u"), v: profile(winds, "v"), pressure: thermal[0].pressure };
}

/** A University of Wyoming listing, a WRF or CM1 input_sounding, or a table with a header. Moisture is left out. */
export function readSounding(file: FileInput): Promise<Sounding> {
  return Promise.resolve().then(() => {
    const source = openSource(file);
    try {
      return soundingOf(source.name, tableOf(source.name, readText(source, MOST_BYTES)));
    } finally {
      source.close();
    }
  });
}
