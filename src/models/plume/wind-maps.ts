// Reads a wind a band of one level at a time.
import { product } from "../../base/arrays.js";
import { FoehnError } from "../../base/errors.js";
import type { Band } from "../../base/holes.js";
import { checkArray } from "../../base/validate.js";
import type { Wind, WindFrame } from "./wind.js";
import type { WindGeometry } from "./wind-grid.js";

/** Faster than any wind in the solar system, so a sign of a fill value that the file does not declare. */
const FASTEST = 1000;

/** u, v, and omega if there is one, in rows from south to north. */
export type MapReader = (index: number, level: number, band: Band) => Float64Array[];

/** A wind may give whole frames. They are kept for as long as the reader is. */
export function mapReaderOf(wind: Wind, { lat, width }: WindGeometry): MapReader {
  const { levels } = wind;
  const [shape, kept] = [[...(levels ? [levels.length] : []), wind.lat.length, width], new Map<number, WindFrame>()];
  return (index, level, band) => {
    const positions = lat.positions.slice(...band);
    const rows = positions.toSorted((a, b) => a - b);
    const frame = kept.get(index) ?? wind.frame(index, { level, rows });
    const isPart = frame?.u?.length === rows.length * width;
    // Copied, since the wind may fill the same arrays for its next frame.
    if (!isPart && !kept.has(index) && levels && frame?.u?.length === product(shape)) kept.set(index, { u: Float64Array.from(frame.u), v: frame.v && Float64Array.from(frame.v), omega: frame.omega && Float64Array.from(frame.omega) });
    const places = new Map(rows.map((row, place) => [row, isPart ? place : level * wind.lat.length + row]));
    const read = (name: keyof WindFrame): Float64Array => {
      const [given, values] = [frame?.[name] as ArrayLike<number>, new Float64Array(rows.length * width)];
      if (given?.length !== (isPart ? values.length : product(shape))) checkArray(`The wind's ${name}`, given, isPart ? [rows.length, width] : shape, Infinity);
      positions.forEach((row, j) => {
        for (let i = 0, from = (places.get(row) as number) * width; i < width; i++) values[j * width + i] = given[from + i];
      });
      const flat = values.findIndex((speed) => Math.abs(speed) > FASTEST);
      if (flat < 0) return values;
      const [units, flag] = name === "omega" ? ["Pa/s", "--w-units"] : ["m/s", "--wind-units"];
      throw new FoehnError(
        "invalid-array",
        { name, frame: index, value: values[flat] },
        `The wind's ${name} is ${values[flat]} ${units} at longitude ${wind.lon[flat % width]}, latitude ${wind.lat[positions[Math.floor(flat / width)]]}${levels ? `, ${levels[level]} hPa` : ""}. If that marks missing data, declare it as _FillValue; if the units are wrong, set ${flag}.`,
      );
    };
    return [read("u"), read("v"), ...(levels && frame.omega !== undefined ? [read("omega")] : [])];
  };
}
