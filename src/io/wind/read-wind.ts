import { formatDuration } from "../../base/duration.js";
import { FoehnError, invalidOption } from "../../base/errors.js";
import { listOf } from "../../base/text.js";
import { boolean, checkKeys, finite, isTable, positive, refuse } from "../../base/validate.js";
import type { Wind, WindFrame } from "../../models/plume/wind.js";
import type { FileInput } from "../bytes.js";
import { formatDate } from "../netcdf/calendar.js";
import type { Dataset } from "../netcdf/dataset.js";
import { openDataset } from "../netcdf/open.js";
import { findComponent, unitsOf } from "./components.js";
import { type Stack, chooseLevel, describeSelection, mapReader, placeIn, stackOf } from "./layers.js";
import type { WindOptions } from "./options.js";
import { type Timeline, describeMoment, startOf, timelineOf } from "./timeline.js";

/** A wind whose frames are read from its files as the run needs them. */
export interface FileWind extends Wind {
  close(): void;
}

function checkOptions(options: WindOptions): void {
  checkKeys("readWind", options, ["level", "time", "steady", "u", "v", "units", "timeUnits", "select"]);
  if (options.level !== undefined) positive("level", options.level);
  if (options.steady !== undefined) boolean("steady", options.steady);
  for (const key of ["u", "v", "units", "timeUnits"] as const) if (options[key] !== undefined && typeof options[key] !== "string") refuse(key, options[key], "text");
  if (options.select !== undefined && !isTable(options.select)) refuse("select", options.select, "a table of dimensions and values");
  for (const [name, value] of Object.entries(options.select ?? {})) finite(`select.${name}`, value);
}

/** A climatology has a dimension such as the month where other files have the time, and `time` then selects from it. */
function withSeasonSelected(options: WindOptions, { time, others }: Stack): WindOptions {
  const season = others.find(({ name }) => /^(month|season|day|dayofyear|hour|year)s?$/i.test(name));
  if (time || !season || options.time === undefined) return options;
  if (!Number.isFinite(Number(options.time))) refuse("time", options.time, `a ${season.name} of this wind: ${listOf([...season.values], "or")}`);
  return { ...options, time: undefined, select: { ...options.select, [season.name]: Number(options.time) } };
}

function checkSameTimes(u: Timeline, v: Timeline): void {
  const [inU, inV] = [u, v].map(({ moments }) => new Set(moments.map(({ seconds }) => seconds)));
  const [lone, other] = [...inU].some((seconds) => !inV.has(seconds)) ? [u, inV] : [v, inU];
  const moment = lone.moments.find(({ seconds }) => !other.has(seconds));
  if (!moment) return;
  const message = `${moment.file} has the ${lone === u ? "eastward" : "northward"} wind for ${describeMoment(lone, moment.seconds)}, and no file has the other component. Give --wind files that cover the same times.`;
  throw new FoehnError("missing-data", { file: moment.file }, message);
}

/** The frames of a run that starts at `start`. */
function framesFrom(u: Timeline, v: Timeline, start: number, steady: boolean): Pick<Wind, "times" | "frame"> {
  const first = u.moments.findLastIndex(({ seconds }) => seconds <= start);
  const frame = (index: number): WindFrame => ({ u: u.moments[index].read(), v: v.moments[index].read() });
  // Earlier frames stay in reach, to bridge a gap in the first one.
  if (!steady) return { times: u.moments.map(({ seconds }) => seconds - start), frame };
  const [before, after] = u.moments.slice(first);
  if (before.seconds === start) return { frame: () => frame(first) };
  const weight = (start - before.seconds) / (after.seconds - before.seconds);
  const blend = ({ moments }: Timeline): Float64Array => {
    const next = moments[first + 1].read();
    return moments[first].read().map((speed, flat) => speed + weight * (next[flat] - speed));
  };
  return { frame: () => ({ u: blend(u), v: blend(v) }) };
}

function describeTime(timeline: Timeline, start: number, steady: boolean): string {
  const { moments, calendar, assumedHours } = timeline;
  if (moments.length === 1) return `steady${calendar ? `, the wind of ${describeMoment(timeline, start)}` : ""}`;
  const assumption = assumedHours ? ", taken as hours because no units are given (--time-units)" : "";
  const record = `${moments.length} records over ${formatDuration(moments[moments.length - 1].seconds - moments[0].seconds)}${assumption}`;
  return `${steady ? "steady, the wind of" : "changing, from"} ${describeMoment(timeline, start)} (--time, --steady); ${record}`;
}

function windOf(datasets: readonly Dataset[], given: WindOptions): Wind {
  const [eastward, northward] = (["u", "v"] as const).map((component) => findComponent(component, datasets, given).map(stackOf));
  if (eastward[0].variable === northward[0].variable) throw invalidOption("v", `${eastward[0].variable.name} cannot be both components of the wind. Name each with --u and --v.`);
  const idle = datasets.find((dataset) => ![...eastward, ...northward].some((stack) => stack.dataset === dataset));
  if (idle) throw invalidOption("wind", `${idle.name} holds neither ${eastward[0].variable.name} nor ${northward[0].variable.name}. Leave that --wind out.`);
  const options = withSeasonSelected(given, eastward[0]);
  const { level, text: levelText } = chooseLevel(eastward, options.level);
  const [us, vs] = [eastward, northward].map((stacks) => {
    const placed = stacks.flatMap((stack) => [placeIn(stack, level, options.select ?? {})].flatMap((at) => (at ? [{ stack, at }] : [])));
    if (placed.length === 0) throw invalidOption("level", `${stacks[0].variable.name} in ${stacks[0].dataset.name} lacks the level of ${level} hPa. Set --level to one that both components have.`);
    return placed;
  });
  const [{ stack: reference, at: selected }] = us;
  const [u, v] = [us, vs].map((placed) => timelineOf(placed.map(({ stack, at }) => ({ stack, read: mapReader(stack, reference, at, options) })), options));
  checkSameTimes(u, v);

  const start = startOf(u, options.time);
  const steady = options.steady === true || u.moments.length === 1;
  const units = [...new Set([...us, ...vs].map(({ stack }) => unitsOf(stack, options).text))];
  return {
    lon: reference.lon.values,
    lat: reference.lat.values,
    ...framesFrom(u, v, start, steady),
    start: u.calendar && { date: formatDate(start, u.calendar), calendar: u.calendar },
    description: {
      wind: `${reference.variable.name} and ${vs[0].stack.variable.name} (--u, --v) from ${listOf(datasets.map(({ name }) => name))}, ${listOf(units)}`,
      level: levelText,
      time: [describeTime(u, start, steady), ...describeSelection(reference, selected)].join("; "),
    },
  };
}

/** The wind at one level of NetCDF files, which may split it by component, level or time. Close it after the run. */
export async function readWind(files: FileInput | readonly FileInput[], options: WindOptions = {}): Promise<FileWind> {
  checkOptions(options);
  const inputs = new Set<FileInput>(Array.isArray(files) ? files : [files]);
  if (inputs.size === 0) refuse("files", files, "at least one file");
  const datasets: Dataset[] = [];
  const close = (): void => datasets.splice(0).forEach((dataset) => dataset.close());
  try {
    for (const input of inputs) datasets.push(await openDataset(input));
    return { ...windOf([...datasets], options), close };
  } catch (error) {
    close();
    throw error;
  }
}
