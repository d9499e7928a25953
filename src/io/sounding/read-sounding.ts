import { interpolator } from "../../base/arrays.js";
import { FoehnError, invalidFile } from "../../base/errors.js";
import { cos, exp, pow, sin } from "../../base/math.js";
import { quoted } from "../../base/text.js";
import { DEGREE } from "../../grid/structured.js";
import type { Sounding } from "../../models/all-scale/options.js";
import { GAS_CONSTANT, GRAVITY, HEAT_CAPACITY, KAPPA, REFERENCE_PRESSURE, exnerOf } from "../../physics/air.js";
import { saturationVapour } from "../../physics/moisture.js";
import type { FileInput } from "../bytes.js";
import { openSource } from "../files.js";
import { readText } from "../text.js";
import { metresIn, speedOfUnit } from "../units.js";
import { type Quantity, type Table, tableOf } from "./tables.js";

const MOST_BYTES = 16 * 2 ** 20;
const ZERO_CELSIUS = 273.15;
const STANDARD_TEMPERATURE = 288.15;
/** In kg/kg and as a share of saturation: more than any air holds. Larger values are in g/kg or percent. */
const MOST_VAPOUR = 0.1;
const MOST_HUMIDITY = 1.5;
/** In m and m/s. More is a mark of missing data, or a slip. */
const [HIGHEST, FASTEST] = [1e6, 900];

/** The International Standard Atmosphere's, for a table without pressures. */
const standardPressure = (height: number): number => 101325 * pow(1 - 2.25577e-5 * height, 5.25588);

function mixingRatioOfUnit(units: string): number | undefined {
  const [, above, below] = /^(k?g)\/?(k?g)(?:-1|⁻¹)?$/.exec(units.toLowerCase().replace(/[\s*^.·]/g, "").replace("per", "/")) ?? [];
  return above === below && (above || units === "1") ? 1 : above === "g" ? 0.001 : undefined;
}

/** The hydrostatic pressure at a level that gives θ and no temperature. */
function pressureByTheta(last: { height: number; theta: number; pressure: number }, height: number, theta: number): number {
  return REFERENCE_PRESSURE * pow(exnerOf(last.pressure) - (2 * GRAVITY * (height - last.height)) / (HEAT_CAPACITY * (theta + last.theta)), 1 / KAPPA);
}

/** Rising, also if the file falls throughout. Of two levels at one height the first counts. */
function inOrder(file: string, rows: Table["rows"]): Table["rows"] {
  const heightOf = (k: number): number => rows[k].height as number;
  const sign = Math.sign(heightOf(rows.length - 1) - heightOf(0)) || 1;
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
  const exceeds = (quantity: Quantity, most: number): boolean => levels.some((level) => (level[quantity] ?? 0) > most);
  const perRatio = units["mixing ratio"] ? factor("mixing ratio", mixingRatioOfUnit) : exceeds("mixing ratio", MOST_VAPOUR) ? 0.001 : 1;
  const perHumidity = /%|percent/i.test(units["relative humidity"] ?? "") || exceeds("relative humidity", MOST_HUMIDITY) ? 0.01 : 1;
  const vapourOf = ({ "mixing ratio": ratio, "dew point": dewPoint, "relative humidity": humidity }: Table["rows"][number], pressure: number, temperature: number): number | undefined => {
    if (ratio !== undefined) return ratio * perRatio;
    if (dewPoint !== undefined) return saturationVapour(pressure, kelvin("dew point", dewPoint));
    if (humidity === undefined) return undefined;
    return humidity * perHumidity > MOST_HUMIDITY ? NaN : humidity * perHumidity * saturationVapour(pressure, temperature);
  };

  const anchor = levels.find(({ pressure }) => pressure !== undefined);
  const fromAbove = (height: number, temperature: number): number => {
    if (!anchor) return standardPressure(height);
    const known = [temperature, anchor.temperature && kelvin("temperature", anchor.temperature)].filter((value): value is number => Boolean(value));
    const mean = known.length > 0 ? (known[0] + known[known.length - 1]) / 2 : STANDARD_TEMPERATURE;
    return (anchor.pressure as number) * pascals * exp((GRAVITY * (metres * (anchor.height as number) - height)) / (GAS_CONSTANT * mean));
  };

  const thermal: { height: number; theta: number; pressure: number; temperature: number }[] = [];
  const winds: { height: number; u: number; v: number }[] = [];
  const moist: { height: number; vapour: number }[] = [];
  for (const level of levels) {
    const [height, last] = [metres * (level.height as number), thermal.at(-1)];
    if (level.u !== undefined && level.v !== undefined) winds.push({ height, u: level.u * factor("u", speedOfUnit), v: level.v * factor("v", speedOfUnit) });
    else if (level.speed !== undefined && level.direction !== undefined) {
      const speed = level.speed * factor("speed", speedOfUnit);
      winds.push({ height, u: -speed * sin(level.direction * DEGREE), v: -speed * cos(level.direction * DEGREE) });
    }
    if (!(Math.abs(height) <= HIGHEST)) throw invalidFile(file, `has an impossible height in line ${level.line}.`);
    if (winds.slice(-1).some(({ u, v }) => !(u * u + v * v <= FASTEST ** 2))) throw invalidFile(file, `has an impossible wind in line ${level.line}. Correct it or its units, or leave it blank.`);
    if (level.theta === undefined && level.temperature === undefined) continue;
    const temperature = level.temperature === undefined ? NaN : kelvin("temperature", level.temperature);
    let hydrostatic: number;
    if (!last) hydrostatic = fromAbove(height, temperature);
    else if (level.temperature === undefined) hydrostatic = pressureByTheta(last, height, kelvin("theta", level.theta as number));
    else hydrostatic = last.pressure * exp((-2 * GRAVITY * (height - last.height)) / (GAS_CONSTANT * (temperature + last.temperature)));
    const pressure = level.pressure === undefined ? hydrostatic : level.pressure * pascals;
    const theta = level.theta === undefined ? temperature / exnerOf(pressure) : kelvin("theta", level.theta);
    if (!(theta > 100 && theta < 1e5 && (last || (pressure > 0 && pressure < Infinity)))) throw invalidFile(file, `has an impossible temperature or pressure in line ${level.line}.`);
    const air = { height, theta, pressure, temperature: temperature || theta * exnerOf(pressure) };
    thermal.push(air);
    const vapour = vapourOf(level, pressure, air.temperature);
    if (vapour === undefined) continue;
    if (!(vapour >= 0 && vapour <= MOST_VAPOUR)) throw invalidFile(file, `has an impossible humidity in line ${level.line}. Correct it or its units, or leave it blank.`);
    moist.push({ height, vapour });
  }
  if (thermal.length < 2) throw invalidFile(file, "holds fewer than two levels with a temperature.");
  if (winds.length === 0) throw invalidFile(file, "has no level with a wind. Name its columns u and v, or speed and direction, and write zeros for calm air.");
  const top = Math.min(thermal[thermal.length - 1].height, winds[winds.length - 1].height);
  const heights = levels.map(({ height }) => metres * (height as number)).filter((height) => height >= thermal[0].height && height <= top);
  if (heights.length < 2) throw invalidFile(file, "has no wind above its lowest temperature. Give both at two levels or more.");
  const profile = <Key extends string>(known: readonly Record<Key | "height", number>[], key: Key): number[] =>
    heights.map(interpolator(known.map(({ height }) => height), known.map((level) => level[key])));
  const dry = { heights, theta: profile(thermal, "theta"), u: profile(winds, "u"), v: profile(winds, "v"), pressure: thermal[0].pressure };
  if (moist.length === 0) return dry;
  // Sondes stop reporting humidity in the cold, where the last value would be far over saturation.
  return { ...dry, vapour: profile(moist, "vapour").map((vapour, k) => (heights[k] > moist[moist.length - 1].height ? 0 : vapour)) } as Sounding;
}

/**
 * A University of Wyoming listing, a WRF or CM1 input_sounding, or a table with a header. A level's vapour comes from
 * its mixing ratio, or else its dew point, or else its relative humidity. The air above the last of them is dry.
 */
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
