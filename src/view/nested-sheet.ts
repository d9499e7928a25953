// A field of a nested run as a sheet: the finest values where they lie, and the outline of each nest.
import { gathered, strideOf } from "../base/arrays.js";
import type { Model, Variable } from "../models/model.js";
import { facesOf } from "../models/nested/grid.js";
import type { Nest } from "../models/nested/nests.js";
import { DrawnDomain, coarsestFirst, mapsOf, overlaid, rimmed, sectionsOf } from "../plot/nested-planes.js";
import type { Cut } from "../plot/slice.js";
import type { ViewOptions } from "../plot/views.js";
import { levelsSheeter } from "./levels-sheet.js";
import type { Sheeter } from "./sheet.js";

/** The samples along a side follow the finest cells, within these limits. */
const [LEAST_SAMPLES, MOST_SAMPLES] = [320, 800];

class LiveDomain extends DrawnDomain {
  constructor(
    name: string,
    readonly source: Nest | Model,
  ) {
    const { grid } = source;
    super(name, Object.fromEntries(grid.axes.map(({ name: axis }, k) => [axis, grid.centres(k)])), Object.fromEntries(grid.axes.map((axis) => [axis.name, facesOf(axis)])));
  }

  cutFrom(values: ArrayLike<number>, cut: Cut | undefined): Float64Array {
    const { shape, coordinates } = this.source.grid;
    if (!cut) return Float64Array.from(values);
    return this.planeAt(cut, (index) => gathered(values, shape.map((cells, axis) => (coordinates[axis] === cut.name ? [index] : [...Array(cells).keys()]).map((at) => at * strideOf(shape, axis)))));
  }
}

/** `usual` is the case's slice. Without either, a box is cut through its finest nest. */
export function nestedSheeter(model: Model, nests: readonly Nest[], variable: Variable, slice: ViewOptions["slice"], usual: ViewOptions["slice"]): Sheeter {
  const [{ grid }, frame] = [model, new LiveDomain("", model)];
  const all = [frame, ...nests.map((nest) => new LiveDomain(nest.name, nest)).sort(coarsestFirst)];
  const [{ ends: { y } }, [bottom]] = [all[all.length - 1], frame.ends.z];
  const outer = levelsSheeter(model, grid, variable, slice, usual ?? (y && { y: (y[0] + y[1]) / 2 }));
  const [{ sheet }, { cut: shown }] = [outer, outer.take(model.getField(variable.name))];
  if (!sheet.y) return outer;
  // A level is named by its true height somewhere, and domains know it by that over flat ground.
  const cut = shown?.name === "z" ? { name: "z", value: frame.centres.z[sheet.depths[0].centres.indexOf(shown.value)] } : shown;
  const [across, up] = [sheet.x.name, sheet.y.name];
  const inside = all.filter((domain) => (variable.lacks ? domain.standsOn(bottom) : domain.holds(cut)));
  const [columns, rows] = [across, up].map((axis) => {
    const finest = Math.min(...inside.map(({ centres }) => centres[axis][1] - centres[axis][0]));
    return Math.max(LEAST_SAMPLES, Math.min(MOST_SAMPLES, Math.ceil((2 * (frame.ends[axis][1] - frame.ends[axis][0])) / finest)));
  });
  const levels = (): Float64Array[] => inside.map((domain) => domain.cutFrom(domain.source.getField("height"), cut));
  const { planes, outlines, ground } = up === "z" ? sectionsOf(inside, levels(), across, bottom, columns, rows) : mapsOf(inside, columns, rows);
  const sampled = (own: readonly Float64Array[]): Float64Array => overlaid(own.map((values, k) => planes[k].resample(rimmed(values, inside[k].centres[across].length))));
  return {
    depthAt: outer.depthAt,
    sheet: { ...sheet, x: planes[0].x, y: planes[0].y, ground, lid: undefined, heights: sheet.heights && sampled(levels()), nests: inside.map(({ name }, k) => ({ name, outline: outlines[k] })).slice(1) },
    take: (values) => ({ values: Float32Array.from(sampled(inside.map((domain, k) => domain.cutFrom(k === 0 ? values : domain.source.getField(variable.name), cut)))), cut: shown }),
  };
}
