// A field in layers of pressure as a sheet: a map of one layer, or a vertical section.
import { extremes, gathered, strideOf } from "../base/arrays.js";
import { type Layers, StructuredGrid } from "../grid/structured.js";
import type { Variable } from "../models/model.js";
import { layerSection } from "../plot/layer-section.js";
import { cutOf } from "../plot/slice.js";
import type { ViewOptions } from "../plot/views.js";
import { type Sheeter, type Taken, cellAt, gridSheeter } from "./sheet.js";

/** Where a map of whole columns is painted, in hPa. */
const MIDDLE = 500;

/** By default the layer that holds the largest value. A variable of whole columns is shown whatever the slice. */
export function layersSheeter(grid: StructuredGrid, variable: Variable, slice: ViewOptions["slice"]): Sheeter {
  const { shape, coordinates: names } = grid;
  const { pressures, pressureFaces, heightFaces } = grid.axes[0].layers as Layers;
  const [map, perLayer] = [gridSheeter(new StructuredGrid(grid.axes.slice(1), grid.boundary.slice(1), grid.radius), undefined).sheet, strideOf(shape, 0)];
  const depths = names.map((name, axis) => ({ name, centres: axis === 0 ? [...pressures] : [...grid.centres(axis)] }));
  const asked = slice && cutOf(slice, names, (name) => extremes(grid.faces(names.indexOf(name))));
  const depthAt = (value: number): ReturnType<NonNullable<Sheeter["depthAt"]>> => ({ name: "pressure", value, length: 2 * value });
  if (variable.lacks === "x") {
    const { y, resample } = layerSection(heightFaces);
    return { sheet: { x: { ...(map.y as typeof map.x), title: "latitude", degrees: "SN" }, y: { ...y, name: "height" }, depths }, take: (values) => ({ values: Float32Array.from(resample(values)) }) };
  }
  if (variable.lacks) return { sheet: { ...map, depths }, take: (values) => ({ values: Float32Array.from(values) }), depthAt: () => depthAt(MIDDLE) };

  if (asked && asked.name !== "pressure") {
    const [held, { y, resample }] = [names.indexOf(asked.name), layerSection(heightFaces)];
    const [along, fixed] = (held === 1 ? [map.x, map.y] : [map.y, map.x]) as (typeof map.x)[];
    const index = cellAt(fixed, asked.value);
    const offsets = shape.map((cells, axis) => (axis === held ? [index] : [...Array(cells).keys()]).map((at) => at * strideOf(shape, axis)));
    const cut = { name: asked.name, value: depths[held].centres[index] };
    return {
      sheet: { x: { ...along, title: held === 1 ? "longitude" : "latitude", degrees: held === 1 ? "WE" : "SN" }, y: { ...y, name: "height" }, depths },
      take: (values) => ({ values: Float32Array.from(resample(gathered(values, offsets))), cut }),
      depthAt: () => ({ ...cut, length: fixed.faces[1] - fixed.faces[0] }),
    };
  }

  let layer = asked ? Math.max(0, pressureFaces.findIndex((face) => face <= asked.value) - 1) : 0;
  return {
    sheet: { ...map, depths },
    take(values): Taken {
      const all = Float32Array.from(values);
      if (!asked) layer = Math.max(0, Math.floor(all.indexOf(extremes(all)[1]) / perLayer));
      return { values: all.slice(layer * perLayer, (layer + 1) * perLayer), cut: { name: "pressure", value: pressures[layer] } };
    },
    depthAt: () => depthAt(pressures[layer]),
  };
}
