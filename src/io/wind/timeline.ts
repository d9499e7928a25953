// Puts the maps of a wind component in order of time, and finds the start of the run among them.
import { product } from "../../base/arrays.js";
import { formatDuration, parseDuration } from "../../base/duration.js";
import { FoehnError, invalidFile, invalidOption } from "../../base/errors.js";
import { quoted } from "../../base/text.js";
import { type Calendar, type TimeScale, calendarNamed, formatDate, parseDate, timeScale } from "../netcdf/calendar.js";
import { indexOfValue } from "../netcdf/cf.js";
import { textAttribute, variableNamed } from "../netcdf/dataset.js";
import { PIECE_VALUES } from "../netcdf/scattered.js";
import type { Stack } from "./layers.js";
import type { WindOptions } from "./options.js";

/** Instants further than this from the present are no dates: about 30,000 years. */
const FURTHEST = 1e12;

export interface Moment {
  readonly seconds: number;
  /** The value of the time coordinate. */
  readonly stored: number;
  readonly file: string;
  read(rows: readonly number[]): Float64Array;
}

export interface Timeline {
  readonly moments: readonly Moment[];
  /** Undefined if the times are no dates. */
  readonly calendar: Calendar | undefined;
  readonly assumedHours: boolean;
}

/** A start that is given as text in a variable of its own, as older files have it. */
function referenceTime({ dataset }: Stack): string | undefined {
  const variable = variableNamed(dataset, "reftime");
  if (variable?.type !== "text" || product(variable.shape) > 100) return undefined;
  const text = String.fromCharCode(...variable.read().filter((code) => code > 0));
  return parseDate(text, "standard") === undefined ? undefined : text;
}

function scaleOf(stack: Stack, options: WindOptions): TimeScale & Pick<Timeline, "assumedHours"> & { calendar: Calendar } {
  const { time, dataset } = stack;
  const [stated, calendarName] = ["units", "calendar"].map((key) => (time?.variable ? textAttribute(time.variable, key) : ""));
  const runs = (time?.values.length ?? 1) > 1;
  const calendar = calendarNamed(calendarName);
  if (!calendar && runs) throw invalidFile(dataset.name, `counts time in the calendar ${quoted(calendarName)}, which is not one of CF's.`);
  const units = options.timeUnits ?? (stated || "hours");
  const origin = time && !/ (since|as) /i.test(units) ? referenceTime(stack) : undefined;
  const scale = timeScale(origin ? `${units} since ${origin}` : units, calendar ?? "standard");
  const usable = scale && (time?.values ?? [0]).every((value) => Math.abs(scale.seconds(value)) < FURTHEST);
  if (!usable && (runs || options.timeUnits !== undefined)) {
    throw new FoehnError("ambiguous-input", { units }, `The time in ${dataset.name} cannot be read in the units ${quoted(units)}. Set --time-units, for example to "hours since 2000-01-01".`);
  }
  const assumedHours = runs && stated === "" && options.timeUnits === undefined;
  return { ...(usable && calendar ? scale : { dated: false, seconds: (): number => 0 }), calendar: calendar ?? "standard", assumedHours };
}

export function describeMoment({ calendar, moments }: Timeline, seconds: number): string {
  return calendar ? formatDate(seconds, calendar) : seconds === moments[0].seconds ? "the first record" : `${formatDuration(seconds - moments[0].seconds)} after the first record`;
}

/** A piece at a time, since every rank compares all. */
function haveSameMap(a: Moment, b: Moment, { lat, lon }: Stack): boolean {
  const [rows, step] = [[...lat.values.keys()], Math.ceil(PIECE_VALUES / lon.values.length)];
  return rows.filter((row) => row % step === 0).every((first) => {
    const [ours, theirs] = [a, b].map(({ read }) => read(rows.slice(first, first + step)));
    return ours.every((speed, flat) => Object.is(speed, theirs[flat]));
  });
}

/** The maps are on the grid of `reference`. */
export function timelineOf(stacks: readonly { stack: Stack; records: readonly number[]; read: (record: number, rows: readonly number[]) => Float64Array }[], reference: Stack, options: WindOptions): Timeline {
  const scales = stacks.map(({ stack }) => scaleOf(stack, options));
  const kindOf = ({ dated, calendar }: (typeof scales)[number]): string => (!dated ? "" : /day$|leap$/.test(calendar) ? calendar : "real");
  const odd = scales.findIndex((scale) => kindOf(scale) !== kindOf(scales[0]));
  if (odd >= 0) throw invalidFile(stacks[odd].stack.dataset.name, `does not count time in the calendar of ${stacks[0].stack.dataset.name}.`);
  const all = stacks.flatMap(({ stack: { time, dataset }, records, read }, part) =>
    records.map((record): Moment => {
      const stored = time?.values[record] ?? 0;
      // Days and hours stored as fractions miss the second that they mean.
      const seconds = Math.round(scales[part].seconds(stored) * 100) / 100;
      return { seconds, stored, file: dataset.name, read: (rows) => read(record, rows) };
    }),
  );
  all.sort((a, b) => a.seconds - b.seconds);
  const timeline: Timeline = { moments: all, calendar: scales[0].dated ? scales[0].calendar : undefined, assumedHours: scales.some(({ assumedHours }) => assumedHours) };
  // Consecutive files often share the record at their seam.
  const moments = all.filter((moment, k) => {
    const earlier = all[k - 1];
    if (earlier?.seconds !== moment.seconds) return true;
    if (haveSameMap(earlier, moment, reference)) return false;
    const place = earlier.file === moment.file ? `${moment.file} holds two` : `${earlier.file} and ${moment.file} hold`;
    throw new FoehnError("ambiguous-input", { file: moment.file }, `${place} different winds for ${describeMoment(timeline, moment.seconds)}. Give --wind files that hold each time once.`);
  });
  return { ...timeline, moments };
}

/** The instant that the `time` option names. */
export function startOf(timeline: Timeline, time: string | number | undefined): number {
  const { moments, calendar } = timeline;
  const [first, last] = [moments[0].seconds, moments[moments.length - 1].seconds];
  if (time === undefined) return first;
  const text = String(time).trim();
  const byValue = (): number | undefined => moments[indexOfValue(moments.map(({ stored }) => stored), Number(text))]?.seconds;
  const start = text !== "" && Number.isFinite(Number(text)) ? byValue() : ((calendar && parseDate(text, calendar)) ?? first + parseDuration(text));
  if (start !== undefined && start >= first && start <= last) return start;
  const record = first === last ? `has one time, ${describeMoment(timeline, first)}` : `runs from ${describeMoment(timeline, first)} to ${describeMoment(timeline, last)}`;
  const forms = `${calendar ? "a date, " : ""}a time after the first record such as 36h, or a value of the time coordinate`;
  throw invalidOption("time", `The time ${quoted(time)} is not in the wind, which ${record}. --time takes ${forms}.`);
}
