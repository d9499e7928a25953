import { createSink } from "../../src/io/files.js";
import { ClassicWriter } from "../../src/io/netcdf/classic-writer.js";
import { indicesOf } from "./textbook.js";
import { scratchFile } from "./tools.js";

export const range = (first, last, step) => Array.from({ length: Math.round((last - first) / step) + 1 }, (_, k) => first + k * step);

/** A wind for the library, from a function of longitude, latitude and seconds that gives [u, v]. */
export function windOf(velocity, { lon = range(-180, 178, 2), lat = range(-90, 90, 2), times } = {}) {
  const frame = (index) => {
    const pairs = lat.flatMap((y) => lon.map((x) => velocity(x, y, times?.[index] ?? 0)));
    return { u: pairs.map(([u]) => u), v: pairs.map(([, v]) => v) };
  };
  return { lon, lat, times, frame };
}

/** The same on pressure levels: `velocity` takes longitude, latitude, hPa and seconds, and may give omega as a third. */
export function layeredWindOf(velocity, { lon = range(-180, 170, 10), lat = range(-90, 90, 10), levels = [1000, 850, 700, 500, 300, 200], times } = {}) {
  const frame = (index) => {
    const winds = levels.flatMap((level) => lat.flatMap((y) => lon.map((x) => velocity(x, y, level, times?.[index] ?? 0))));
    return Object.fromEntries(["u", "v", "omega"].slice(0, winds[0].length).map((name, k) => [name, winds.map((wind) => wind[k])]));
  };
  return { lon, lat, levels, times, frame };
}

/**
 * Writes a NetCDF file. `axes` gives each dimension's values and attributes, in the order of storage.
 * A field's `value` takes the coordinates by name.
 */
export function writeFields(axes, fields, file = scratchFile("wind.nc")) {
  const names = Object.keys(axes);
  const points = indicesOf(names.map((name) => axes[name].values.length)).map((index) => Object.fromEntries(names.map((name, axis) => [name, axes[name].values[index[axis]]])));
  const variables = [
    ...Object.entries(axes).map(([name, { values, type = "float64", ...attributes }]) => ({ name, type, dimensions: [name], attributes, values })),
    ...Object.entries(fields).map(([name, { value, type = "float64", ...attributes }]) => ({ name, type, dimensions: names, attributes, values: points.map(value) })),
  ];
  new ClassicWriter(createSink(file), { dimensions: Object.fromEntries(names.map((name) => [name, axes[name].values.length])), attributes: {}, variables }).close();
  return file;
}
