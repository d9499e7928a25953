import { product, tabulate, unflatten } from "../../base/arrays.js";
import { FoehnError } from "../../base/errors.js";
import { fillHoles } from "../../base/holes.js";
import { checkArray } from "../../base/validate.js";
import type { Wind } from "./wind.js";
import type { WindGeometry } from "./wind-grid.js";

export const MISSING_POLICIES = ["stop", "outside", "interpolate"] as const;

/**
 * What happens where the wind is missing: the run stops when the plume gets there, the place counts as outside the
 * domain, or the gap is filled from its surroundings. The last two first bridge a gap in time between good frames.
 */
export type MissingPolicy = (typeof MISSING_POLICIES)[number];

/** Faster than any wind in the solar system, so a sign of a fill value that the file does not declare. */
const FASTEST = 1000;
/** How many frames away a good value is looked for. */
const LONGEST_BRIDGE = 4;

export interface CompleteFrame {
  readonly u: Float64Array;
  readonly v: Float64Array;
  readonly omega: Float64Array | undefined;
  /** 1 at nodes whose values were made up from their neighbours; undefined if there are none. */
  readonly missing: Float64Array | undefined;
}

/** u, v, and omega if there is one. */
function readFrame(wind: Wind, index: number): Float64Array[] {
  const { levels } = wind;
  const frame = wind.frame(index);
  const shape = [...(levels ? [levels.length] : []), wind.lat.length, wind.lon.length];
  const read = (name: "u" | "v" | "omega"): Float64Array => {
    const given = frame?.[name] as ArrayLike<number>;
    if (given?.length !== product(shape)) checkArray(`The wind's ${name}`, given, shape, Infinity);
    const values = Float64Array.from(given);
    const flat = values.findIndex((speed) => Math.abs(speed) > FASTEST);
    if (flat < 0) return values;
    const [column, row, level] = unflatten(flat, shape).reverse();
    const [units, flag] = name === "omega" ? ["Pa/s", "--w-units"] : ["m/s", "--wind-units"];
    throw new FoehnError(
      "invalid-array",
      { name, frame: index, value: values[flat] },
      `The wind's ${name} is ${values[flat]} ${units} at longitude ${wind.lon[column]}, latitude ${wind.lat[row]}${levels ? `, ${levels[level]} hPa` : ""}. If that marks missing data, declare it as _FillValue; if the units are wrong, set ${flag}.`,
    );
  };
  return [read("u"), read("v"), ...(levels && frame.omega !== undefined ? [read("omega")] : [])];
}

/** Interpolates each missing value between the nearest frames that have it. */
function bridgeInTime(wind: Wind, index: number, components: Float64Array[]): void {
  const { times = [0] } = wind;
  const [earlier, later] = [-1, 1].map((direction) => {
    const nearest = components.map((values) => ({ values: values.slice(), times: new Float64Array(values.length) }));
    for (let other = index + direction; Math.abs(other - index) <= LONGEST_BRIDGE && other in times; other += direction) {
      readFrame(wind, other).forEach((values, component) => {
        const found = nearest[component];
        for (let flat = 0; flat < values.length; flat++) {
          if (Number.isNaN(found.values[flat])) [found.values[flat], found.times[flat]] = [values[flat], times[other]];
        }
      });
    }
    return nearest;
  });
  components.forEach((values, component) => {
    const [a, b] = [earlier[component], later[component]];
    for (let flat = 0; flat < values.length; flat++) {
      if (!Number.isNaN(values[flat])) continue;
      values[flat] = a.values[flat] + ((b.values[flat] - a.values[flat]) * (times[index] - a.times[flat])) / (b.times[flat] - a.times[flat]);
    }
  });
}

/** The nodes of a line that lie between one of its ends and its first known value. None if it has no known value. */
function endsOf(line: readonly number[], known: (flat: number) => boolean): number[] {
  const first = line.findIndex(known);
  return first < 0 ? [] : [...line.slice(0, first), ...line.slice(line.findLastIndex(known) + 1)];
}

/**
 * A regional model's wind, put on longitudes and latitudes, leaves the rim of the rectangle empty. This gives 1 at the
 * nodes of such a rim, which reach in from an edge in both the first and the last frame; undefined if there is none.
 * @internal
 */
export function emptyRim(wind: Wind, { lat, lon, wraps, nodes: perLevel }: WindGeometry): Float64Array | undefined {
  if (wraps) return undefined;
  const frames = [...new Set([0, (wind.times?.length ?? 1) - 1])].map((index) => readFrame(wind, index));
  // Terrain empties the lowest levels only, and a rim all of them.
  const starts = (wind.levels ?? [0]).map((_, level) => level * perLevel);
  const known = (flat: number): boolean => frames.some(([u, v]) => starts.some((start) => !Number.isNaN(u[start + flat] + v[start + flat])));
  const rows = lat.positions.map((row) => lon.positions.map((column) => row * wind.lon.length + column));
  const columns = lon.positions.map((_, i) => rows.map((row) => row[i]));
  const nodes = [...rows, ...columns].flatMap((line) => endsOf(line, known));
  const rim = new Float64Array(starts.length * perLevel);
  for (const start of starts) for (const flat of nodes) rim[start + flat] = 1;
  return nodes.length > 0 ? rim : undefined;
}

function emptyRecord({ levels }: Wind, direction: string, index: number, policy: MissingPolicy): FoehnError {
  const advice = policy === "stop" ? "Use --missing interpolate to bridge that record, or choose" : "It has no good record on both sides to bridge it. Choose";
  const [place, lower] = levels ? [` at its top level of ${levels[levels.length - 1]} hPa`, ", a lower --top"] : ["", ""];
  return new FoehnError("missing-data", { frame: index }, `The ${direction} wind is missing everywhere in record ${index + 1}${place}. ${advice} another --time${lower} or a shorter --duration.`);
}

/** @internal A frame with a value at every node, and a note of which were missing. */
export function completeFrame(wind: Wind, geometry: WindGeometry, index: number, policy: MissingPolicy): CompleteFrame {
  const components = readFrame(wind, index);
  const [u, v, omega] = components;
  const hasGaps = (): boolean => components.some((values) => values.some(Number.isNaN));
  if (policy !== "stop" && hasGaps()) bridgeInTime(wind, index, components);
  if (!hasGaps()) return { u, v, omega, missing: undefined };
  const missing = tabulate(u.length, (flat) => Number(Number.isNaN(u[flat] + v[flat] + (omega?.[flat] ?? 0))));
  components.forEach((values, component) => {
    // From the top down, so that a level that is all under the ground can take the wind over it.
    for (let level = (wind.levels?.length ?? 1) - 1; level >= 0; level--) {
      const [map, above] = [geometry.level(values, level), geometry.level(values, level + 1)];
      if (fillHoles(map, geometry.lat.positions, geometry.lon.positions, wind.lon.length)) continue;
      if (above.length === 0) throw emptyRecord(wind, ["eastward", "northward", "vertical"][component], index, policy);
      map.set(above);
    }
  });
  return { u, v, omega, missing: policy === "interpolate" ? undefined : missing };
}
