// A variable along a line through the air on a mesh of elements.
import { extremes } from "../../base/arrays.js";
import { formatNumber, listOf } from "../../base/text.js";
import type { ElementMesh } from "../../grid/elements/element-mesh.js";
import { lineThrough } from "../../grid/elements/line.js";
import { boundsOf } from "../../grid/mesh/remap.js";
import { type Dataset, type StoredVariable, readRecord, textAttribute } from "../../io/netcdf/dataset.js";
import { type FigureOptions, recordTimes } from "./figures.js";
import { drawLines } from "./line-figure.js";
import { axisFor } from "../range.js";
import { cutOf } from "../slice.js";
import { describeTime, titleOf } from "../stored/stored.js";
import { titled } from "../ticks.js";

const POINTS = 1000;

/** `options.slice` holds every coordinate but one, in a plane or a box. */
export function lineFigures(dataset: Dataset, mesh: ElementMesh, variable: StoredVariable, records: readonly number[], options: FigureOptions): (record: number) => string {
  const [names, bounds, times] = [mesh.dimensions === 2 ? ["x", "z"] : ["x", "y", "z"], boundsOf(mesh), recordTimes(dataset)];
  const cuts = Object.entries(options.slice ?? {}).map(([name, value]) => cutOf({ [name]: value }, names, (axis) => bounds[names.indexOf(axis)]));
  const held = names.map((name) => cuts.find((cut) => cut.name === name)?.value);
  const [from, to] = [0, 1].map((end) => held.map((value, axis) => value ?? bounds[axis][end]));
  const [free, profileOf] = [held.indexOf(undefined), lineThrough(mesh, from, to, POINTS)];
  const [start, read] = [profileOf(readRecord(variable, 0)), (record: number): Float64Array => profileOf(readRecord(variable, record)).values];
  const x = { title: titled(names[free], "m"), values: start.distances.map((distance) => from[free] + distance), range: bounds[free] };
  const y = axisFor(titleOf(variable), [0, ...records].map((record) => extremes(read(record))), options.scale === "log", options.range);
  const [title, where] = [textAttribute(dataset, "title") || variable.name, listOf(cuts.map(({ name, value }) => `${name} = ${formatNumber(value)} m`))];
  return (record) => drawLines({ title, caption: `${describeTime(dataset, times[record])}, at ${where}`, x, y, values: read(record), start: start.values });
}
