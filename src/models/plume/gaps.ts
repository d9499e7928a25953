import { tabulate } from "../../base/arrays.js";
import { FoehnError } from "../../base/errors.js";
import { type Band, filledBand } from "../../base/holes.js";
import { cutsOf } from "../../grid/part.js";
import { type Ranks, allOrNone } from "../../runtime/ranks.js";
import type { Wind } from "./wind.js";
import type { WindGeometry } from "./wind-grid.js";
import { mapReaderOf } from "./wind-maps.js";

export const MISSING_POLICIES = ["stop", "outside", "interpolate"] as const;

/**
 * What happens where the wind is missing: the run stops when the plume gets there, the place counts as outside the
 * domain, or the gap is filled from its surroundings. The last two first bridge a gap in time between good frames.
 */
export type MissingPolicy = (typeof MISSING_POLICIES)[number];

/** How many frames away a good value is looked for. */
const LONGEST_BRIDGE = 4;

/** Over the geometry's band, on all levels. */
export interface CompleteFrame {
  readonly u: Float64Array;
  readonly v: Float64Array;
  readonly omega: Float64Array | undefined;
  /** 1 at nodes whose values were made up from their neighbours; undefined if there are none. */
  readonly missing: Float64Array | undefined;
}

const hasGaps = (values: Float64Array): boolean => values.some(Number.isNaN);

/** Interpolates each missing value between the nearest frames that have it. */
function bridgeInTime({ times = [0] }: Wind, index: number, components: Float64Array[], read: (index: number) => Float64Array[]): void {
  const [earlier, later] = [-1, 1].map((direction) => {
    const nearest = components.map((values) => ({ values: values.slice(), times: new Float64Array(values.length) }));
    for (let other = index + direction; Math.abs(other - index) <= LONGEST_BRIDGE && other in times; other += direction) {
      read(other).forEach((values, component) => {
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

/** For each row and then each column: how far its first known node is from the far end, and its last from the near end; 0 if it has none. */
function reachesIn(wind: Wind, geometry: WindGeometry, [first, end]: Band): Int32Array {
  const { lat: { positions: { length: rows } }, lon: { positions: columns }, width } = geometry;
  const [read, known] = [mapReaderOf(wind, geometry), new Uint8Array((end - first) * width)];
  // Terrain empties the lowest levels only, and a rim all of them.
  for (const index of new Set([0, (wind.times?.length ?? 1) - 1])) {
    for (let level = (wind.levels?.length ?? 1) - 1; level >= 0 && known.includes(0); level--) {
      const [u, v] = read(index, level, [first, end]);
      u.forEach((speed, flat) => (known[flat] |= Number(!Number.isNaN(speed + v[flat]))));
    }
  }
  const reaches = new Int32Array(2 * (rows + columns.length));
  const note = (line: number, place: number, length: number): void => {
    reaches[2 * line] = Math.max(reaches[2 * line], length - place);
    reaches[2 * line + 1] = Math.max(reaches[2 * line + 1], place + 1);
  };
  for (let j = first; j < end; j++) columns.forEach((column, i) => known[(j - first) * width + column] && (note(j, i, columns.length), note(rows + i, j, rows)));
  return reaches;
}

/**
 * A regional model's wind, put on longitudes and latitudes, leaves the rim of the rectangle empty. This gives 1 at the
 * nodes of such a rim, which reach in from an edge in both the first and the last frame; undefined if there is none.
 * Each rank searches some rows.
 * @internal
 */
export function emptyRim(ranks: Ranks | undefined, wind: Wind, geometry: WindGeometry): Float64Array | undefined {
  const { lat: { positions: { length: rows } }, lon: { positions: columns }, wraps, band: [first, end], width, nodes } = geometry;
  if (wraps) return undefined;
  const [from, to] = cutsOf(rows, ranks?.size ?? 1, 1).slice(ranks?.rank ?? 0);
  const reaches = allOrNone(ranks, () => reachesIn(wind, geometry, [from, to]));
  const all = new Int32Array(reaches.length * (ranks?.size ?? 0));
  ranks?.gather(reaches, all);
  all.forEach((reach, at) => (reaches[at % reaches.length] = Math.max(reaches[at % reaches.length], reach)));
  if (reaches.every((reach, at) => reach === 0 || reach === (at < 2 * rows ? columns.length : rows))) return undefined;
  const beyond = (line: number, place: number, length: number): boolean => reaches[2 * line] > 0 && (length - place > reaches[2 * line] || place >= reaches[2 * line + 1]);
  const rim = new Float64Array((wind.levels?.length ?? 1) * nodes);
  for (let j = first; j < end; j++) columns.forEach((column, i) => (rim[(j - first) * width + column] = Number(beyond(j, i, columns.length) || beyond(rows + i, j, rows))));
  for (let start = nodes; start < rim.length; start += nodes) rim.copyWithin(start, 0, nodes);
  return rim;
}

function emptyRecord({ levels }: Wind, direction: string, index: number, policy: MissingPolicy): FoehnError {
  const advice = policy === "stop" ? "Use --missing interpolate to bridge that record, or choose" : "It has no good record on both sides to bridge it. Choose";
  const [place, lower] = levels ? [` at its top level of ${levels[levels.length - 1]} hPa`, ", a lower --top"] : ["", ""];
  return new FoehnError("missing-data", { frame: index }, `The ${direction} wind is missing everywhere in record ${index + 1}${place}. ${advice} another --time${lower} or a shorter --duration.`);
}

/** @internal A frame with a value at every node of the band, and a note of which were missing. */
export function completeFrame(wind: Wind, geometry: WindGeometry, index: number, policy: MissingPolicy): CompleteFrame {
  const { lat, lon, band, width, nodes } = geometry;
  const [levels, read] = [wind.levels?.length ?? 1, mapReaderOf(wind, geometry)];
  const bridged = (level: number, rows: Band): Float64Array[] => {
    const maps = read(index, level, rows);
    if (policy !== "stop" && maps.some(hasGaps)) bridgeInTime(wind, index, maps, (other) => read(other, level, rows));
    return maps;
  };
  const components: Float64Array[] = [];
  let missing: Float64Array | undefined;
  // From the top down, so that a level that is all under the ground can take the wind over it.
  for (let level = levels - 1; level >= 0; level--) {
    const maps = bridged(level, band);
    if (policy !== "interpolate" && maps.some(hasGaps)) {
      (missing ??= new Float64Array(levels * nodes)).set(tabulate(nodes, (flat) => Number(maps.some((map) => Number.isNaN(map[flat])))), level * nodes);
    }
    // The components mostly have the same gaps, and so ask for the same rows.
    const around = new Map([[band.join(), maps]]);
    const mapsOver = (rows: Band): Float64Array[] => around.get(rows.join()) ?? (around.set(rows.join(), bridged(level, rows)), mapsOver(rows));
    maps.forEach((map, component) => {
      const values = (components[component] ??= new Float64Array(levels * nodes));
      const filled = hasGaps(map) ? filledBand((rows) => mapsOver(rows)[component], band, lat.positions.length, lon.positions, width) : map;
      if (!filled && level === levels - 1) throw emptyRecord(wind, ["eastward", "northward", "vertical"][component], index, policy);
      values.set(filled ?? geometry.level(values, level + 1), level * nodes);
    });
  }
  const [u, v, omega] = components;
  return { u, v, omega, missing };
}
