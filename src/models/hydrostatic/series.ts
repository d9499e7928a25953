// Numbers that a run records if it is asked to. Each function returns what measures some.
import { extremes, sum } from "../../base/arrays.js";
import { cos } from "../../base/math.js";
import { checkName, finite, isTable, positive, refuse } from "../../base/validate.js";
import { DEGREE } from "../../grid/structured.js";
import { ratio } from "../mesh-measures.js";
import type { Measurement, Variable } from "../model.js";
import type { Atlas } from "./atlas.js";
import { measured } from "./budgets.js";
import { pointSampler } from "./maps.js";
import type { HydrostaticAnalysis } from "./options.js";

const MOST_POINTS = 200;
/** The trade winds are averaged within this latitude. */
const TROPICS = 20;

export function pointSeries(atlas: Atlas, points: NonNullable<HydrostaticAnalysis["points"]>): () => Measurement[] {
  if (!isTable(points) || Object.keys(points).length > MOST_POINTS) refuse("analysis.points", points, `a table of at most ${MOST_POINTS} places`);
  const variables = ["ps", "u", "v", "temperature", "q", "rainfall"].flatMap((name) => atlas.variables.find((variable) => variable.name === name) ?? []);
  const places = Object.entries(points).map(([name, place]) => {
    const option = `analysis.points.${name}`;
    checkName(name);
    if (!Array.isArray(place) || place.length < 2 || place.length > 3) refuse(option, place, "a longitude, a latitude and perhaps a pressure in hPa");
    return { name, sampler: pointSampler(atlas.moment.columns, option, finite(option, place[0]), finite(option, place[1])), level: place.length > 2 ? positive(option, place[2]) : undefined };
  });
  return () =>
    places.flatMap(({ name, sampler, level }) => {
      const { moment, sigma } = atlas;
      const plane = (of: string): Float64Array => (level === undefined ? moment.inLayer(of, moment.levels - 1) : moment.onLevel(of, level, sigma));
      const [[u], [v]] = sampler.ofWind(plane("u"), plane("v"));
      const valueOf = ({ name: of, lacks }: Variable): number => (of === "u" ? u : of === "v" ? v : sampler.of(lacks ? moment.values(of) : plane(of))[0]);
      return variables.map((variable) => measured(`${variable.name}_at_${name}`, variable.units, `${variable.longName} at ${name}`, valueOf(variable)));
    });
}

/** The two norms of Jablonowski and Williamson (2006), on the levels of the output. */
export function symmetryErrors(atlas: Atlas): () => Measurement[] {
  const faces = atlas.grid.faces(0);
  const weights = atlas.levels.map((_, k) => atlas.rings.grid.centres(0).map((lat) => cos(lat * DEGREE) * (faces[k] - faces[k + 1])));
  const rms = (square: (level: number, row: number) => number): number => Math.sqrt(sum(Float64Array.from(weights, (rows, k) => sum(rows.map((weight, row) => weight * square(k, row))))) / sum(Float64Array.from(weights, sum)));
  const first = atlas.levels.map((_, k) => atlas.zonal(k, false).u_zonal);
  return () => {
    const now = atlas.levels.map((_, k) => atlas.zonal(k, false));
    return [
      measured("u_asymmetry", "m s-1", "rms departure of u from its zonal mean", rms((k, row) => now[k].u_variance[row])),
      measured("u_zonal_change", "m s-1", "rms change of the zonal mean of u", rms((k, row) => (now[k].u_zonal[row] - first[k][row]) ** 2)),
    ];
  };
}

/** Of the mean in time and longitude, and of both hemispheres if the output has them. */
export function climateOf(atlas: Atlas): () => Measurement[] {
  const { rings, levels } = atlas;
  const lats = rings.grid.centres(0);
  const folded = (rows: Float64Array): Float64Array => (Math.abs(lats[0] + lats[lats.length - 1]) < 1e-9 ? rows.map((value, row) => (value + rows[rows.length - 1 - row]) / 2) : rows);
  return () => {
    const { columns, planet } = atlas.moment;
    const winds = levels.map((_, k) => folded(atlas.zonal(k, true).u_zonal));
    const peaks = winds.map((rows) => extremes(rows)[1]);
    const level = Math.max(0, peaks.indexOf(extremes(peaks)[1]));
    const [ps, torque, absolute, lowest] = ["ps", "torque", "absolute_torque", "lowest_u"].map((name) => atlas.meanOf(name));
    const surface = folded(rings.zonalMean(rings.of(lowest)));
    const inTropics = (column: number): number => Number(Math.abs(columns.lat[column]) < TROPICS);
    return [
      measured("jet_speed", "m s-1", "greatest mean eastward wind", peaks[level]),
      measured("jet_lat", "degrees_north", "its distance from the equator", Math.abs(lats[Math.max(0, winds[level].indexOf(peaks[level]))])),
      ratio("jet_sigma", "its pressure over that at the ground", (100 * levels[level]) / (atlas.sigma ? planet.surfacePressure : columns.mean((column) => ps[column]))),
      measured("surface_westerlies", "m s-1", "greatest mean eastward wind of the lowest layer", extremes(surface)[1]),
      measured("surface_tropics", "m s-1", `mean eastward wind of the lowest layer within ${TROPICS} degrees of the equator`, columns.integral((column) => inTropics(column) * lowest[column]) / (columns.integral(inTropics) || 1)),
      ratio("drag_torque", "net torque of the Held-Suarez drag, over that of the wind's magnitude", columns.integral((column) => torque[column]) / (columns.integral((column) => absolute[column]) || 1)),
    ];
  };
}
