import { type Duration, formatDuration, parseDuration } from "../base/duration.js";
import { invalidOption } from "../base/errors.js";
import { boolean, checkKeys, oneOf, refuse } from "../base/validate.js";
import type { FileInput } from "../io/bytes.js";
import { isMeshOutput, regularView } from "../io/mesh/regular-view.js";
import { withDataset } from "../io/netcdf/open.js";
import type { FigureOptions } from "./figures.js";

export const PICTURE_FORMATS = ["png", "gif", "svg"] as const;
const MOST_FRAMES = 200;

export interface PlotOptions extends FigureOptions {
  /** "png" by default. A "gif" runs through the records. */
  format?: (typeof PICTURE_FORMATS)[number];
  /** The record nearest to this time is drawn, or ends the animation. The last by default. */
  time?: Duration;
  /** Draws the edges of a mesh of elements in two dimensions. By default those of an adapted one. */
  mesh?: boolean;
}

function recordAt(times: Float64Array, time: Duration | undefined): number {
  const last = times.length - 1;
  if (time === undefined) return last;
  const seconds = typeof time === "string" ? parseDuration(time) : time;
  if (!(seconds >= 0)) refuse("time", time, "0 or more, in seconds or written like 90s, 6h or 5d");
  if (seconds > times[last] * (1 + 1e-9)) throw invalidOption("time", `The output ends after ${formatDuration(times[last])}, before the time ${time}.`);
  return times.reduce((best, other, record) => (Math.abs(other - seconds) < Math.abs(times[best] - seconds) ? record : best), 0);
}

/** Draws the output of a run, and returns the bytes of the picture. */
export async function plot(file: FileInput, options: PlotOptions = {}): Promise<Uint8Array> {
  checkKeys("plot", options, ["format", "time", "variable", "scale", "range", "slice", "whole", "view", "centre", "mesh"]);
  const format = oneOf("format", options.format ?? "png", PICTURE_FORMATS);
  if (options.scale !== undefined) oneOf("scale", options.scale, ["linear", "log"]);
  for (const key of ["whole", "mesh"] as const) if (options[key] !== undefined) boolean(key, options[key]);
  // The renderer and its font are loaded only by programs that draw.
  const [{ figuresOf, recordTimes }, { toGif, toPng }, { meshLinesOf }, { plumeWindow }] = await Promise.all([import("./figures.js"), import("./render.js"), import("./mesh-lines.js"), import("./plume-window.js")]);
  return withDataset(file, async (stored) => {
    const ofSeries = (await import("./series-figure.js")).seriesFigures(stored, options);
    const air = !ofSeries && stored.attributes.has("foehn_fluid") && isMeshOutput(stored) ? await import("./air-figures.js") : undefined;
    const dataset = isMeshOutput(stored) && !air && !ofSeries ? await regularView(stored, plumeWindow(stored, options)) : stored;
    const last = recordAt(recordTimes(dataset), options.time);
    const frames = format === "gif" ? Math.min(last + 1, MOST_FRAMES) : 1;
    const records = Array.from({ length: frames }, (_, frame) => (frames === 1 ? last : Math.round((frame * last) / (frames - 1))));
    const draw = ofSeries ?? await (air?.airFigures ?? figuresOf)(dataset, records, options, meshLinesOf(stored, options.mesh));
    if (format === "svg") return new TextEncoder().encode(draw(last));
    return format === "gif" ? toGif(records, draw) : toPng(draw(last));
  });
}
