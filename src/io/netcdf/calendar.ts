// Dates in the CF calendars, as seconds from an epoch that all real-world calendars share.
import { secondsIn } from "../../base/duration.js";

export type Calendar = "standard" | "proleptic_gregorian" | "julian" | "noleap" | "all_leap" | "360_day";

/** Instants further than this from the present are no dates: about 30,000 years. */
export const FURTHEST_DATE = 1e12;
const DAY = 86400;
const SPELLINGS: Readonly<Record<Calendar, RegExp>> = {
  standard: /^(standard|gregorian|)$/,
  proleptic_gregorian: /^proleptic_gregorian$/,
  julian: /^julian$/,
  noleap: /^(no_?leap|365_days?)$/,
  all_leap: /^(all_?leap|366_days?)$/,
  "360_day": /^360(_days?)?$/,
};
/** From March, so that the leap day comes last. */
const DAYS_BEFORE_MONTH = [0, 31, 61, 92, 122, 153, 184, 214, 245, 275, 306, 337];

export function calendarNamed(name: string): Calendar | undefined {
  return (Object.keys(SPELLINGS) as Calendar[]).find((calendar) => SPELLINGS[calendar].test(name.toLowerCase()));
}

/** `months` counts from January of the year 0. */
function dayNumber(calendar: Calendar, months: number, day: number): number {
  if (calendar === "360_day") return 30 * months + day - 1;
  // The standard calendar goes from 4 to 15 October 1582.
  const julian = calendar === "julian" || (calendar === "standard" && 100 * months + day < 100 * (12 * 1582 + 9) + 15);
  const year = Math.floor((months - 2) / 12);
  const dropped = julian ? 2 : Math.floor(year / 100) - Math.floor(year / 400);
  const leapDays = calendar === "noleap" ? 0 : calendar === "all_leap" ? year : Math.floor(year / 4) - dropped;
  return 365 * (year - 1970) + leapDays + DAYS_BEFORE_MONTH[months - 2 - 12 * year] + day - 1;
}

function monthAndDay(calendar: Calendar, days: number): [number, number] {
  const sinceYearZero = days - dayNumber(calendar, 0, 1);
  let months = Math.floor(sinceYearZero / (sinceYearZero < 0 ? 28 : 31)) - 1;
  while (dayNumber(calendar, months + 1, 1) <= days) months++;
  return [months, Array.from({ length: 31 }, (_, k) => 31 - k).find((day) => dayNumber(calendar, months, day) === days) as number];
}

const DATE = /^(-?\d{1,5})[-/ ](\d{1,2})(?:[-/ ](\d{1,2}))?(?:[ T_]+(\d{1,2})(?::(\d{1,2})(?::(\d{1,2}(?:\.\d*)?))?)?)?\s*(?:Z|UTC|GMT|([+-]?)(\d{1,2})(?::?(\d\d))?)?$/i;

/** Undefined if the text is no date of that calendar. */
export function parseDate(text: string, calendar: Calendar): number | undefined {
  const match = text.length < 100 ? DATE.exec(text.trim()) : null;
  if (!match) return undefined;
  const [year, month, day, hour, minute, second, , zoneHour, zoneMinute] = match.slice(1).map((part, k) => Number(part ?? (k === 2 ? 1 : 0)));
  const months = 12 * year + month - 1;
  const days = dayNumber(calendar, months, day);
  if (month < 1 || month > 12 || day < 1 || days >= dayNumber(calendar, months + 1, 1) || hour > 24 || minute > 59 || second > 60) return undefined;
  return days * DAY + hour * 3600 + minute * 60 + second - (match[7] === "-" ? -1 : 1) * (zoneHour * 3600 + zoneMinute * 60);
}

/** To the second, as in "1996-01-05 00:00:00". */
export function formatDate(instant: number, calendar: Calendar): string {
  const whole = Math.round(instant);
  const days = Math.floor(whole / DAY);
  const [months, day] = monthAndDay(calendar, days);
  const year = Math.floor(months / 12);
  const seconds = whole - days * DAY;
  const two = (value: number): string => String(Math.floor(value)).padStart(2, "0");
  return `${year < 0 ? "-" : ""}${String(Math.abs(year)).padStart(4, "0")}-${two(months - 12 * year + 1)}-${two(day)} ${two(seconds / 3600)}:${two((seconds / 60) % 60)}:${two(seconds % 60)}`;
}

/** Turns the values of a time coordinate into seconds. They are instants of the calendar if `dated`. */
export interface TimeScale {
  readonly dated: boolean;
  seconds(value: number): number;
}

/** Reads units such as "hours since 1900-01-01" or "hours"; undefined if they are not understood. */
export function timeScale(units: string, calendar: Calendar): TimeScale | undefined {
  if (/^day as %Y%m%d/i.test(units)) {
    return { dated: true, seconds: (value) => DAY * dayNumber(calendar, 12 * Math.floor(value / 1e4) + (Math.floor(value / 100) % 100) - 1, value % 100) };
  }
  const [unit, date] = units.trim().split(/ (?:since|after|from) /i);
  const origin = date === undefined ? 0 : parseDate(date, calendar);
  const monthsEach = /^months?$/i.test(unit.trim()) ? 1 : /^years?$/i.test(unit.trim()) ? 12 : 0;
  const secondsEach = /^nanoseconds?$/i.test(unit) ? 1e-9 : /^microseconds?$/i.test(unit) ? 1e-6 : secondsIn(unit);
  if (origin === undefined || (monthsEach === 0 && secondsEach === undefined)) return undefined;
  if (secondsEach !== undefined) return { dated: date !== undefined, seconds: (value) => origin + value * secondsEach };
  // Files that count months mean those of the calendar, not twelfths of a year.
  const [first] = monthAndDay(calendar, Math.floor(origin / DAY));
  const after = (months: number): number => origin + DAY * (dayNumber(calendar, first + months, 1) - dayNumber(calendar, first, 1));
  const seconds = (value: number): number => {
    const whole = Math.floor(value * monthsEach);
    return after(whole) + (value * monthsEach - whole) * (after(whole + 1) - after(whole));
  };
  return { dated: date !== undefined, seconds };
}
