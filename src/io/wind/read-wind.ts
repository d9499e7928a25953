import { joined } from "../../base/arrays.js";
import { formatDuration } from "../../base/duration.js";
import { FoehnError, invalidOption } from "../../base/errors.js";
import { listOf } from "../../base/text.js";
import { boolean, checkKeys, finite, isTable, oneOf, positive, refuse } from "../../base/validate.js";
import type { Wind, WindFrame, WindPart } from "../../models/plume/wind.js";
import type { FileInput } from "../bytes.js";
import { formatDate } from "../netcdf/calendar.js";
import type { Dataset } from "../netcdf/dataset.js";
import { openDataset } from "../netcdf/open.js";
import { findComponent, unitsOf } from "./components.js";
import { type Stack, chooseLevel, chooseLevels, mapReader, stackOf } from "./layers.js";
import { VERTICAL_SOURCES, type WindOptions } from "./options.js";
import { type Placed, choicesFor, describeSelection, placeIn } from "./selection.js";
import { type Moment, type Timeline, describeMoment, startOf, timelineOf } from "./timeline.js";
import { findVerticalMotion, verticalUnitsOf } from "./vertical-motion.js";

/** A wind whose frames are read from its files as the run needs them. */
export interface FileWind extends Wind {
  close(): void;
}

const FOR_ALL_LEVELS = ["top", "vertical", "w", "wUnits"] as const;

function checkOptions(options: WindOptions): void {
  checkKeys("readWind", options, ["level", "time", "backward", "steady", "u", "v", "units", "timeUnits", "select", ...FOR_ALL_LEVELS]);
  if (options.level !== undefined && options.level !== "all") positive("level", options.level);
  const idle = FOR_ALL_LEVELS.find((key) => options[key] !== undefined);
  if (idle && options.level !== "all") throw invalidOption(idle, `${idle} is for a wind in three dimensions. Set level to "all".`);
  if (options.top !== undefined) positive("top", options.top);
  if (options.vertical !== undefined) oneOf("vertical", options.vertical, VERTICAL_SOURCES);
  for (const key of ["backward", "steady"] as const) if (options[key] !== undefined) boolean(key, options[key]);
  for (const key of ["u", "v", "w", "units", "wUnits", "timeUnits"] as const) if (options[key] !== undefined && typeof options[key] !== "string") refuse(key, options[key], "text");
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

/** The first moment of a timeline that the other lacks. */
function onlyIn({ moments }: Timeline, other: Timeline): Moment | undefined {
  const times = new Set(other.moments.map(({ seconds }) => seconds));
  return moments.find(({ seconds }) => !times.has(seconds));
}

function checkSameTimes(u: Timeline, v: Timeline): void {
  const [lone, moment] = onlyIn(u, v) ? [u, onlyIn(u, v)] : [v, onlyIn(v, u)];
  if (!moment) return;
  const message = `${moment.file} has the ${lone === u ? "eastward" : "northward"} wind for ${describeMoment(lone, moment.seconds)}, and no file has the other component. Give --wind files that cover the same times.`;
  throw new FoehnError("missing-data", { file: moment.file }, message);
}

/** `what` names the timeline, which is that of another level or of the vertical motion. */
function checkTimesMatch(reference: Timeline, other: Timeline, what: string, remedy: string): void {
  const seconds = (onlyIn(reference, other) ?? onlyIn(other, reference))?.seconds;
  if (seconds === undefined) return;
  throw new FoehnError("missing-data", {}, `${what} and the wind at the lowest level do not both have ${describeMoment(reference, seconds)}. Give --wind files that cover the same times${remedy}.`);
}

/** The frames of a run that starts at `start`. Each component has a timeline for each level, and all have the same times. */
function framesFrom(components: readonly (readonly Timeline[])[], allRows: readonly number[], start: number, steady: boolean): Pick<Wind, "times" | "frame"> {
  const [[{ moments: times }]] = components;
  const first = times.findLastIndex(({ seconds }) => seconds <= start);
  const frameOf = (read: (timeline: Timeline, rows: readonly number[]) => Float64Array, part: WindPart | undefined): WindFrame => {
    const [u, v, omega] = components.map((levels) => (part ? read(levels[part.level], part.rows) : joined(Float64Array, levels.map((level) => read(level, allRows)))));
    return omega ? { u, v, omega } : { u, v };
  };
  const frame: Wind["frame"] = (index, part) => frameOf(({ moments }, rows) => moments[index].read(rows), part);
  // Earlier frames stay in reach, to bridge a gap in the first one.
  if (!steady) return { times: times.map(({ seconds }) => seconds - start), frame };
  const [before, after] = times.slice(first);
  if (before.seconds === start) return { frame: (_, part) => frame(first, part) };
  const weight = (start - before.seconds) / (after.seconds - before.seconds);
  const blend = ({ moments }: Timeline, rows: readonly number[]): Float64Array => {
    const next = moments[first + 1].read(rows);
    return moments[first].read(rows).map((speed, flat) => speed + weight * (next[flat] - speed));
  };
  return { frame: (_, part) => frameOf(blend, part) };
}

function describeTime(timeline: Timeline, start: number, steady: boolean, backward?: boolean): string {
  const { moments, calendar, assumedHours } = timeline;
  if (moments.length === 1) return `steady${calendar ? `, the wind of ${describeMoment(timeline, start)}` : ""}`;
  const assumption = assumedHours ? ", taken as hours because no units are given (--time-units)" : "";
  const record = `${moments.length} records over ${formatDuration(moments[moments.length - 1].seconds - moments[0].seconds)}${assumption}`;
  return `${steady ? "steady, the wind of" : `changing, ${backward ? "back " : ""}from`} ${describeMoment(timeline, start)} (--time, --steady); ${record}`;
}

function windOf(datasets: readonly Dataset[], given: WindOptions): Wind {
  const [eastward, northward] = (["u", "v"] as const).map((component) => findComponent(component, datasets, given).map(stackOf));
  if (eastward[0].variable === northward[0].variable) throw invalidOption("v", `${eastward[0].variable.name} cannot be both components of the wind. Name each with --u and --v.`);
  const vertical = given.level === "all" ? findVerticalMotion(datasets, given).map(stackOf) : [];
  const idle = datasets.find((dataset) => ![...eastward, ...northward, ...vertical].some((stack) => stack.dataset === dataset));
  if (idle) throw invalidOption("wind", `${idle.name} holds neither ${eastward[0].variable.name} nor ${northward[0].variable.name}. Leave that --wind out.`);
  const options = withSeasonSelected(given, eastward[0]);
  const choice = options.level === "all" ? chooseLevels(eastward, options.top) : chooseLevel(eastward, options.level);
  const levels = "levels" in choice ? choice.levels : [choice.level];
  const choices = choicesFor(eastward, options.select ?? {});
  const placedAt = (stacks: readonly Stack[], level: number | undefined): Placed[] => {
    const placed = stacks.flatMap((stack) => (stack.pressure || options.level !== "all" ? (placeIn(stack, level, choices) ?? []) : []));
    if (placed.length > 0) return placed;
    const [owner, chosen] = [`${stacks[0].variable.name} in ${stacks[0].dataset.name}`, listOf(choices.map(({ name, value }) => `${name} = ${value}`))];
    if (level === undefined) throw invalidOption("select", `${owner} lacks ${chosen}. Set --select to what both components have.`);
    const remedy = stacks === vertical ? "Use --vertical continuity, or a --top under that level" : options.level === "all" ? "Add the file that has it with --wind, or set a --top under that level" : "Set --level to one that both components have";
    throw invalidOption("level", `${owner} lacks the level of ${level} hPa${chosen && ` for ${chosen}`}. ${remedy}.`);
  };
  const [us, vs] = [eastward, northward].map((stacks) => levels.flatMap((level) => placedAt(stacks, level)));
  const [{ stack: reference }] = us;
  const components = [eastward, northward, ...(vertical.length > 0 ? [vertical] : [])].map((stacks) =>
    levels.map((level) => {
      const factorOf = (stack: Stack): number => (stacks === vertical ? verticalUnitsOf(stack, options).factorAt(level as number) : unitsOf(stack, options).factor);
      return timelineOf(placedAt(stacks, level).map(({ stack, at, records }) => ({ stack, records, read: mapReader(stack, reference, at, factorOf(stack)) })), reference, options);
    }),
  );
  const [[u], northwardLevels, verticalLevels = []] = components;
  components[0].forEach((timeline, k) => {
    checkSameTimes(timeline, northwardLevels[k]);
    if (k > 0) checkTimesMatch(u, timeline, `The wind at ${levels[k]} hPa`, "");
  });
  for (const timeline of verticalLevels) checkTimesMatch(u, timeline, "The vertical motion", ", or use --vertical continuity");

  const start = options.backward && options.time === undefined ? u.moments[u.moments.length - 1].seconds : startOf(u, options.time);
  const steady = options.steady === true || u.moments.length === 1;
  const units = [...new Set([...us, ...vs].map(({ stack }) => unitsOf(stack, options).text))];
  return {
    lon: reference.lon.values,
    lat: reference.lat.values,
    ...("levels" in choice && { levels: choice.levels }),
    ...framesFrom(components, [...reference.lat.values.keys()], start, steady),
    start: u.calendar && { date: formatDate(start, u.calendar), calendar: u.calendar },
    description: {
      wind: `${reference.variable.name} and ${vs[0].stack.variable.name} (--u, --v) from ${listOf(datasets.map(({ name }) => name))}, ${listOf(units)}`,
      ["levels" in choice ? "levels" : "level"]: choice.text,
      ...(vertical.length > 0 && { motion: `${vertical[0].variable.name} (--w, --vertical), ${verticalUnitsOf(vertical[0], options).text}` }),
      time: [describeTime(u, start, steady, options.backward), ...describeSelection(us[0], choices)].join("; "),
    },
  };
}

/** The wind at one level, or at all, of NetCDF or GRIB2 files, which may split it by component, level, member or time. Close it after the run. */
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
