// The times of a table, as seconds since the start of a run.
import { badRow } from "../../assimilation/observations.js";
import { parseDuration } from "../../base/duration.js";
import { invalidFile } from "../../base/errors.js";
import { quoted } from "../../base/text.js";
import { refuse } from "../../base/validate.js";
import { calendarNamed, parseDate, timeScale } from "../netcdf/calendar.js";
import type { Columns, Sheet } from "./columns.js";

export interface DateOptions {
  /** The date at which the run starts, as in "2024-01-05 00:00". A table with dates needs it. */
  start?: string;
  /** A CF calendar. By default the file's, or else the standard one. */
  calendar?: string;
}

type Row = Sheet["rows"][number];

const MONTHS = ["january", "february", "march", "april", "may", "june", "july", "august", "september", "october", "november", "december"];
/** Day and month in either order, and then the year. */
const YEAR_LAST = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?!\d),?(.*)$/;
const WITH_MONTH = /^(?:[a-z]{3,9},? (?=\d|[a-z]{3}))??(?:(\d\d?)(?:st|nd|rd|th|\.)?[- ]([a-z]{3,9})\.?|([a-z]{3,9})\.? (\d\d?)(?:st|nd|rd|th)?),?[- ](\d{4}),?(.*)$/i;
const COMPACT = /^((?:19|20)\d\d)(\d\d)(\d\d)(?:T?(\d\d)(\d\d)?(\d\d)?Z?)?$/i;
const CLOCK = /^(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d*)?))?$/;
const ISO = "Write dates as 2024-01-31 12:00.";

/** A date with its year first and a clock of 24 hours. */
function inOrder(text: string, dayFirst: boolean): string {
  const [last, named, compact] = [YEAR_LAST.exec(text), WITH_MONTH.exec(text), COMPACT.exec(text)];
  let date = text.replace(/^(\d{4})\.(\d\d?)\./, "$1-$2-");
  if (last) date = `${last[4]}-${last[dayFirst ? 3 : 1]}-${last[dayFirst ? 1 : 3]}${last[5]}`;
  if (named) date = `${named[5]}-${1 + MONTHS.findIndex((month) => month.startsWith((named[2] ?? named[3]).toLowerCase()))}-${named[1] ?? named[4]}${named[6]}`;
  if (compact) date = `${compact.slice(1, 4).join("-")} ${compact.slice(4).map((part) => part ?? 0).join(":")}`;
  return date.replace(/(?<=:\d\d),(?=\d)/, ".").replace(/(?<= )(\d\d?)([:\d.]*) ?([ap])\.?m\.?/i, (_, hour: string, rest: string, half: string) => `${(Number(hour) % 12) + (/p/i.test(half) ? 12 : 0)}${rest}`);
}

/** Whether days come before months, by the header or by the dates; undefined if nothing tells, or if they disagree. */
function dayFirstIn(texts: readonly string[], hint: string): boolean | undefined {
  if (/^(dd?\W?mm?|mm?\W?dd?)\W?yy/i.test(hint)) return /^d/i.test(hint);
  const dates = texts.map((text) => YEAR_LAST.exec(text)).filter((date) => date !== null);
  const [dayFirst, monthFirst] = [1, 3].map((part) => dates.some((date) => Number(date[part]) > 12));
  // Nobody who puts the month first writes dots.
  return dayFirst !== monthFirst ? dayFirst : !dayFirst && dates.every((date) => date[2] === ".") ? true : undefined;
}

export function timeReader(sheet: Sheet, { roles }: Columns, numberOf: (cell: string | number, row: Row) => number, options: DateOptions): (row: Row) => number {
  const columns = [roles.date, roles.time].filter((column) => column !== undefined);
  const { units, calendar: stored } = sheet.headings[columns[0]];
  const calendarName = options.calendar ?? stored ?? "";
  if (options.calendar === undefined && !calendarNamed(calendarName)) throw invalidFile(sheet.name, `counts time in the calendar ${quoted(calendarName)}, which is not one of CF's.`);
  const calendar = calendarNamed(String(calendarName)) ?? refuse("calendar", calendarName, "a CF calendar, such as standard, noleap or 360_day");
  const start = options.start === undefined ? undefined : (parseDate(String(options.start), calendar) ?? refuse("start", options.start, "a date such as 2024-01-31 12:00"));
  const isFormat = /^(|utc|gmt|z|iso.*)$|yy|hh:mm/i.test(units);
  const scale = timeScale(isFormat ? "s" : units, calendar);
  if (!scale || /^(month|year)s?$/i.test(units)) throw invalidFile(sheet.name, `gives its times in ${quoted(units)}. Use seconds, minutes, hours or days, or dates in UTC.`);
  const textOf = ({ cells }: Row): string => columns.map((column) => cells[column] ?? "").join(" ").replace(/\s+/g, " ").trim().slice(0, 100);
  const dayFirst = dayFirstIn(sheet.rows.map(textOf), units);

  const sinceStart = (instant: number, row: Row): number => {
    if (start === undefined) throw badRow(sheet, row.source, 'the time is a date, and the run has none. Give the date at which it starts, as in start = "2024-01-31 12:00".', "ambiguous-input");
    return instant - start;
  };
  const secondsOf = (text: string, row: Row): number => {
    const isCompact = isFormat && COMPACT.test(text) && (start !== undefined || roles.date !== undefined);
    const number = columns.length > 1 || isCompact ? NaN : numberOf(row.cells[columns[0]] ?? "", row);
    if (Number.isFinite(number)) {
      if (isFormat && (start !== undefined || roles.date !== undefined)) {
        throw badRow(sheet, row.source, `${quoted(text)} is a bare number, which may be seconds or a spreadsheet's date. ${ISO} For seconds, call the column "time (s)".`, "ambiguous-input");
      }
      return scale.dated ? sinceStart(scale.seconds(number), row) : scale.seconds(number);
    }
    const clock = CLOCK.exec(text);
    if (clock && start !== undefined) throw badRow(sheet, row.source, `the time ${quoted(text)} may be of the day or since the start. ${ISO}`, "ambiguous-input");
    const elapsed = clock ? 3600 * Number(clock[1]) + 60 * Number(clock[2]) + Number(clock[3] ?? 0) : isCompact ? NaN : parseDuration(text);
    if (Number.isFinite(elapsed)) return elapsed;
    const last = YEAR_LAST.exec(text);
    if (last && (last[4].length < 4 || (dayFirst === undefined && Number(last[1]) !== Number(last[3])))) {
      throw badRow(sheet, row.source, `the date ${quoted(text)} can be read in two ways, and the other dates do not show which is meant. ${ISO}`, "ambiguous-input");
    }
    const instant = /^\d{4}\W/.test(inOrder(text, dayFirst ?? true)) ? parseDate(inOrder(text, dayFirst ?? true), calendar) : undefined;
    if (instant === undefined) throw badRow(sheet, row.source, `${text === "" || text === "NaN" ? "the time is missing" : `${quoted(text)} is not a time`}. Give seconds since the start, or a date such as 2024-01-31 12:00.`);
    return sinceStart(instant, row);
  };
  const known = new Map<string, number>();
  return (row) => {
    const text = textOf(row);
    if (!known.has(text)) known.set(text, secondsOf(text, row));
    return known.get(text) as number;
  };
}
