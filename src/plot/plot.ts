import { type Duration, formatDuration, parseDuration } from "../base/duration.js";
import { invalidOption } from "../base/errors.js";
import { boolean, checkKeys, oneOf, refuse, wholeNumber } from "../base/validate.js";
import type { FileInput } from "../io/bytes.js";
import { isMeshOutput, regularView } from "../io/mesh/regular-view.js";
import type { Dataset } from "../io/netcdf/dataset.js";
import { openDataset } from "../io/netcdf/open.js";
import { checkedOutput } from "../io/stored-output.js";
import type { FigureOptions } from "./figures/figures.js";

export const PICTURE_FORMATS = ["png", "gif", "svg"] as const;
const MOST_FRAMES = 200;
const MOST_PANELS = 12;

export interface PlotOptions extends FigureOptions {
  /** "png" by default. A "gif" runs through the records. */
  format?: (typeof PICTURE_FORMATS)[number];
  /** The record nearest to this time is drawn, or ends the animation. The last by default. */
  time?: Duration;
  /** Draws the edges of a mesh of elements in two dimensions. By default those of an adapted one. */
  mesh?: boolean;
  /** Of several files: the pictures in a row. Up to 3 by default. */
  columns?: number;
}

function recordAt(times: Float64Array, time: Duration | undefined): number {
  const last = times.length - 1;
  if (time === undefined) return last;
  const seconds = typeof time === "string" ? parseDuration(time) : time;
  if (!(seconds >= 0)) refuse("time", time, "0 or more, in seconds or written like 90s, 6h or 5d");
  if (seconds > times[last] * (1 + 1e-9)) throw invalidOption("time", `The output ends after ${formatDuration(times[last])}, before the time ${time}.`);
  return times.reduce((best, other, record) => (Math.abs(other - seconds) < Math.abs(times[best] - seconds) ? record : best), 0);
}

/** A file's figures: it settles their scales, and returns what draws a frame. */
type Panel = (options: PlotOptions) => Promise<(frame: number) => string>;

/** Where there are several, each has as many frames as the first, so that runs of one length keep in step. */
async function panelOf(stored: Dataset, options: PlotOptions, frames: { count?: number }): Promise<Panel> {
  const [{ figuresOf, recordTimes }, { meshLinesOf }, { plumeWindow }] = await Promise.all([import("./figures/figures.js"), import("./mesh-lines.js"), import("./figures/plume-window.js")]);
  const { seriesFigures } = await import("./figures/series-figure.js");
  const ofSeries = seriesFigures(stored, options) !== undefined;
  const air = !ofSeries && ["foehn_fluid", "foehn_centring"].every((name) => stored.attributes.has(name)) && isMeshOutput(stored) ? await import("./figures/air-figures.js") : undefined;
  const global = stored.attributes.has("foehn_core") ? await import("./figures/global-figures.js") : undefined;
  const dataset = isMeshOutput(stored) && !air && !ofSeries ? await regularView(stored, plumeWindow(stored, options)) : stored;
  const last = recordAt(recordTimes(dataset).map(Math.abs), options.time);
  const count = (frames.count ??= options.format === "gif" ? Math.min(last + 1, MOST_FRAMES) : 1);
  const records = Array.from({ length: count }, (_, frame) => (count === 1 ? last : Math.round((frame * last) / (count - 1))));
  return async (settled) => {
    const draw = seriesFigures(stored, settled) ?? (await (global?.globalFigures ?? air?.airFigures ?? figuresOf)(dataset, records, settled, meshLinesOf(stored, options.mesh)));
    return (frame) => draw(records[frame]);
  };
}

/** Draws the output of a run, or those of several side by side on one scale, and returns the bytes of the picture. */
export async function plot(file: FileInput | readonly FileInput[], options: PlotOptions = {}): Promise<Uint8Array> {
  checkKeys("plot", options, ["format", "time", "variable", "scale", "range", "slice", "whole", "view", "centre", "mesh", "columns"]);
  const format = oneOf("format", options.format ?? "png", PICTURE_FORMATS);
  if (options.scale !== undefined) oneOf("scale", options.scale, ["linear", "log"]);
  for (const key of ["whole", "mesh"] as const) if (options[key] !== undefined) boolean(key, options[key]);
  const files: readonly FileInput[] = Array.isArray(file) ? file : [file];
  if (files.length === 0 || files.length > MOST_PANELS) refuse("The number of files", files.length, `from 1 to ${MOST_PANELS}`);
  if (files.length === 1 && options.columns !== undefined) throw invalidOption("columns", "columns is for several files.");
  const columns = wholeNumber("columns", options.columns ?? (files.length === 4 ? 2 : 3), 1);
  // The renderer and its font are loaded only by programs that draw.
  const [{ toGif, toPng }, { SharedRange }, { abreast, stacked }, { chooseVariable }] = await Promise.all([import("./render.js"), import("./range.js"), import("./svg.js"), import("./stored/stored.js")]);
  const [datasets, panels, frames]: [Dataset[], Panel[], { count?: number }] = [[], [], {}];
  try {
    for (const each of files) datasets.push(await openDataset(each));
    for (const dataset of datasets) panels.push(await panelOf(checkedOutput(dataset), options, frames));
    const shared = files.length > 1 ? { ...options, variable: options.variable ?? chooseVariable(datasets[0], undefined).name, range: options.range ?? new SharedRange() } : options;
    if (shared.range instanceof SharedRange) for (const panel of panels) await panel(shared);
    const draws = await Promise.all(panels.map((panel) => panel(shared)));
    const rows = Array.from({ length: Math.ceil(draws.length / columns) }, (_, row) => draws.slice(row * columns, (row + 1) * columns));
    const draw = draws.length === 1 ? draws[0] : (frame: number): string => stacked(...rows.map((row) => abreast(...row.map((each) => each(frame)))));
    if (format === "svg") return new TextEncoder().encode(draw(0));
    return await (format === "gif" ? toGif([...Array(frames.count).keys()], draw) : toPng(draw(0)));
  } finally {
    for (const dataset of datasets) dataset.close();
  }
}
