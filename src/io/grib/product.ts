// What a field is of, and for which time, level and member (sections 1 and 4).
import type { FoehnError } from "../../base/errors.js";
import { pow } from "../../base/math.js";
import { parseDate, timeScale } from "../netcdf/calendar.js";
import type { Field } from "./messages.js";
import type { Section } from "./octets.js";
import { throughCdo } from "./other-grids.js";

/** The octets at which each template has its member, its statistic of an ensemble, and the end of its interval. */
const TEMPLATES: Readonly<Record<number, { member?: number; derived?: number; end?: number }>> = {
  0: {},
  1: { member: 36 },
  2: { derived: 35 },
  8: { end: 35 },
  11: { member: 36, end: 38 },
  12: { derived: 35, end: 37 },
  60: { member: 36 },
  61: { member: 36, end: 45 },
};
/** From the end of an interval to the octet that says what was done over it. */
const TO_PROCESS = 12;
/** Code table 4.4. */
const SECONDS: Readonly<Record<number, number>> = { 0: 60, 1: 3600, 2: 86400, 10: 10800, 11: 21600, 12: 43200, 13: 1 };
const MONTHS: Readonly<Record<number, number>> = { 3: 1, 4: 12, 5: 120, 6: 360, 7: 1200 };
/** Code tables 4.7 and 4.10. */
const OF_ENSEMBLE: Readonly<Record<number, string>> = { 0: "mean", 1: "weighted_mean", 2: "deviation", 4: "spread", 8: "minimum", 9: "maximum" };
const OVER_TIME: Readonly<Record<number, string>> = { 0: "mean", 1: "sum", 2: "maximum", 3: "minimum" };
const LONGEST_FORECAST = { seconds: 1000 * 365 * 86400, months: 1000 * 12 };

export interface Surface {
  /** In code table 4.5. */
  readonly type: number;
  readonly value: number;
  /** Of a layer, its other end. */
  readonly second?: number;
}

export interface Product {
  /** The discipline, the category and the number, as in "0.2.2". */
  readonly parameter: string;
  /** Such as "ensemble_mean" and "time_maximum"; none for a plain value. */
  readonly statistics: readonly string[];
  readonly surface: Surface | undefined;
  readonly member: number | undefined;
  /** The start of the forecast, and the time for which the field holds, in seconds of the standard calendar. */
  readonly start: number;
  readonly valid: number;
  /** Why it is not read. */
  readonly refusal?: FoehnError;
}

function dateAt(section: Section, octet: number): { text: string; seconds: number } {
  const [year, [month, day, hour, minute, second]] = [section.unsigned(octet, 2), [2, 3, 4, 5, 6].map((k) => section.unsigned(octet + k))];
  const text = `${year}-${month}-${day} ${hour}:${minute}:${second}`;
  const seconds = year < 1e4 ? parseDate(text, "standard") : undefined;
  if (seconds === undefined) throw section.origin.damaged(`has the date ${text}`);
  return { text, seconds };
}

function forecastTime(product: Section, start: { text: string; seconds: number }): number {
  const [unit, amount] = [product.unsigned(18), product.isMissing(19, 4) ? 0 : product.signed(19, 4)];
  if (amount === 0) return start.seconds;
  const [seconds, months] = [amount * SECONDS[unit], amount * MONTHS[unit]];
  if (Math.abs(seconds) < LONGEST_FORECAST.seconds) return start.seconds + seconds;
  const scale = Math.abs(months) < LONGEST_FORECAST.months && timeScale(`months since ${start.text}`, "standard");
  if (!scale) throw product.origin.damaged(`has a forecast time of ${amount} in the unit ${unit} of code table 4.4`);
  return scale.seconds(months);
}

function surfaceOf(product: Section): Surface {
  const valueAt = (octet: number): number => {
    const [exponent, value] = [product.isMissing(octet) ? 0 : product.signed(octet), product.isMissing(octet + 1, 4) ? 0 : product.signed(octet + 1, 4)];
    return exponent < 0 ? value * pow(10, -exponent) : value / pow(10, exponent);
  };
  const [type, value] = [product.unsigned(23), valueAt(24)];
  // A model's full level is often given as the layer between two numbered half levels.
  const isLayer = product.unsigned(29) === type && type !== 150 && valueAt(30) !== value;
  return { type, value, ...(isLayer && { second: valueAt(30) }) };
}

export function productOf({ discipline, identification, product }: Field): Product {
  const [template, start] = [product.unsigned(8, 2), dateAt(identification, 13)];
  const parameter = `${discipline}.${product.unsigned(10)}.${product.unsigned(11)}`;
  if (!TEMPLATES[template]) {
    const refusal = product.origin.refused(`a product of the template 4.${template}`, throughCdo("copy"));
    return { parameter, statistics: [`product_${template}`], surface: undefined, member: undefined, start: start.seconds, valid: start.seconds, refusal };
  }
  const { member, derived, end } = TEMPLATES[template];
  const statistic = (prefix: string, names: Readonly<Record<number, string>>, octet: number): string => `${prefix}_${names[product.unsigned(octet)] ?? product.unsigned(octet)}`;
  return {
    parameter,
    statistics: [...(derived ? [statistic("ensemble", OF_ENSEMBLE, derived)] : []), ...(end ? [statistic("time", OVER_TIME, end + TO_PROCESS)] : [])],
    surface: surfaceOf(product),
    member: member && product.unsigned(member),
    start: start.seconds,
    valid: end ? dateAt(product, end).seconds : forecastTime(product, start),
  };
}
