// The centre of a vortex: the mean position of the region of a map that lies round its extreme.
import { invalidOption } from "../../base/errors.js";
import { quoted, suggestion } from "../../base/text.js";
import { checkKeys, finite, listOfLength, oneOf, positive, refuse, wholeNumber } from "../../base/validate.js";
import type { Measurement } from "../model.js";
import type { Atlas } from "./atlas.js";
import { measured } from "./budgets.js";
import type { TrackOptions } from "./options.js";

/** It keeps nothing from one record to the next. Returns what measures it. */
export function tracker(atlas: Atlas, options: TrackOptions): () => Measurement[] {
  checkKeys("analysis.track", options, ["variable", "extreme", "level", "layer", "contour", "lat"]);
  const { variable: name = "ps", level, layer, contour } = options;
  const [{ maps, maps: { grid, grid: { shape: [rows, width] } } }, fields] = [atlas, atlas.variables.filter((each) => each.lacks !== "x" && !each.name.endsWith("_mean"))];
  const variable = fields.find((each) => each.name === name);
  if (!variable) throw invalidOption("analysis.track.variable", `There is no variable ${quoted(name)} to track. ${suggestion(String(name), fields.map((each) => each.name))}`);
  if (Number(level !== undefined) + Number(layer !== undefined) !== (variable.lacks ? 0 : 1)) throw invalidOption("analysis.track", `Tracking ${name} needs ${variable.lacks ? "neither a level nor" : "either a level or"} a layer.`);
  if (level !== undefined) positive("analysis.track.level", level);
  if (layer !== undefined) wholeNumber("analysis.track.layer", layer, 1, atlas.moment.levels);
  if (contour !== undefined) finite("analysis.track.contour", contour);
  const sign = oneOf("analysis.track.extreme", options.extreme ?? "min", ["min", "max"]) === "max" ? 1 : -1;
  const [lats, lons, areas, [south, north]] = [grid.centres(0), grid.centres(1), grid.cellAreas(), listOfLength("analysis.track.lat", options.lat ?? [-90, 90], 2, "latitudes")];
  const sought = (row: number): boolean => lats[row] >= south && lats[row] <= north;
  if (!lats.some((_, row) => sought(row))) refuse("analysis.track.lat", options.lat, "a southern and a northern latitude, with a row of the output between them");

  return () => {
    const { moment, sigma } = atlas;
    const map = maps.of(level !== undefined ? moment.onLevel(name, level, sigma) : layer !== undefined ? moment.inLayer(name, layer - 1) : moment.values(name));
    const peak = map.reduce((best, value, flat) => (sought(Math.floor(flat / width)) && (best < 0 || sign * value > sign * map[best]) ? flat : best), -1);
    const edge = contour ?? (map[peak] + maps.zonalMean(map)[Math.floor(peak / width)]) / 2;
    // Columns run on past the seam.
    const [region, seen] = [[[Math.floor(peak / width), peak % width]], new Set([peak])];
    let [area, row, column] = [0, 0, 0];
    for (const [j, i] of region) {
      [area, row, column] = [area + areas[j * width], row + areas[j * width] * j, column + areas[j * width] * i];
      for (const [up, along] of [[j, i + 1], [j, i - 1], [j + 1, i], [j - 1, i]]) {
        const flat = up * width + (((along % width) + width) % width);
        if (up < 0 || up >= rows || (grid.boundary[1][0] !== "periodic" && (along < 0 || along >= width)) || !sought(up) || seen.has(flat) || !(sign * map[flat] > sign * edge)) continue;
        seen.add(flat);
        region.push([up, along]);
      }
    }
    const [{ spacing: rise }, { spacing: run }] = grid.axes;
    return [
      measured("vortex_lon", "degrees_east", "longitude of the vortex", lons[0] + run * (column / area - width * Math.floor((column / area + 0.5) / width))),
      measured("vortex_lat", "degrees_north", "latitude of the vortex", lats[0] + (rise * row) / area),
      measured("vortex_value", variable.units, `extreme of ${variable.longName} in the vortex`, map[peak]),
      measured("vortex_area", "m2", "area of the vortex", sign * map[peak] > sign * edge ? area : 0),
    ];
  };
}
