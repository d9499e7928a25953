// Vortices from a streamfunction ΔM (Dowling et al. 2006, eq. 3.1 and §5.4).
import { extremes, tabulate } from "../../base/arrays.js";
import { invalidOption } from "../../base/errors.js";
import { exp, log, sin } from "../../base/math.js";
import { formatNumber } from "../../base/text.js";
import { checkKeys, finite, listOfLength, positive, refuse } from "../../base/validate.js";
import { Sites } from "../../grid/mesh/sites.js";
import { Sphere, wrapped } from "../../grid/mesh/surface.js";
import { DEGREE } from "../../grid/structured.js";
import { evaluator } from "../../numerics/formula/evaluator.js";
import { nameFinder } from "../../numerics/formula/expression.js";
import { formulaError } from "../../numerics/formula/parse.js";
import { Scope } from "../../numerics/formula/scope.js";
import type { Setup } from "../hydrostatic/setup.js";
import type { Lattice } from "./lattice.js";
import type { EpicVortex } from "./options.js";

const MOST_VORTICES = 100;
/** In degrees. Nearer the equator there is no geostrophic wind, and 1 / f is taken to fall to 0. */
const EQUATORIAL = 5;

interface Vortex {
  /** ΔM where a layer's weight is 1. */
  stream(lon: number, lat: number): number;
  readonly weights: readonly number[];
}

/** What the vortices add to each layer of a column. */
export type Swirl = Record<"stream" | "u" | "v", Float64Array>;

function profileOf(label: string, formula: unknown, { formulas, planet, options }: Setup): (r: number) => number {
  if (typeof formula !== "string") return refuse(label, formula, "a formula in r");
  // A case may give the name another meaning, which its other definitions may need.
  if (Object.hasOwn(options.define ?? {}, "r") || formulas.names.includes("r")) throw invalidOption(label, 'The name "r" is the distance from the centre of a vortex. Choose another for the definition or tracer.');
  const expression = new Scope(new Sites(new Sphere(planet.radius), new Float64Array(0), "column"), options.define, [...formulas.names.slice(5), "r"]).expression(label, formula);
  if ([...nameFinder()(expression)].some((name) => name !== "r")) throw formulaError(label, "can depend only on r.");
  const [evaluate, point] = [evaluator(expression, ["r"]), { position: [0], time: 0, flat: 0 }];
  return (r) => {
    point.position[0] = r;
    const value = evaluate(point);
    if (!Number.isFinite(value)) throw formulaError(label, `gives ${value} at r = ${formatNumber(r)}.`);
    return value;
  };
}

function vortexOf(label: string, given: EpicVortex, lattice: Lattice, setup: Setup, centres: readonly number[]): Vortex {
  checkKeys(label, given, ["lon", "lat", "size", "amplitude", "speed", "profile", "pressure", "depth", "weights"]);
  const [lon, lat, [south, north]] = [finite(`${label}.lon`, given.lon), finite(`${label}.lat`, given.lat), lattice.lat];
  if (!(lat > south && lat < north && Math.abs(lat) >= EQUATORIAL)) refuse(`${label}.lat`, lat, `between ${south} and ${north}, and ${EQUATORIAL} degrees or more from the equator`);
  if ((given.amplitude === undefined) === (given.speed === undefined)) throw invalidOption(label, `${label} needs either an amplitude or a speed.`);
  if ((given.weights === undefined) === (given.pressure === undefined) || (given.weights && given.depth !== undefined)) throw invalidOption(label, `${label} needs either weights, or a pressure and perhaps a depth.`);
  const [across, along] = listOfLength(`${label}.size`, given.size, 2, "semi-axes in metres").map((axis) => positive(`${label}.size`, axis));
  const profile = profileOf(`${label}.profile`, given.profile ?? "exp(-r^2)", setup);
  const steepest = (): number => extremes(tabulate(4000, (n) => 1000 * Math.abs(profile((n + 1) / 1000) - profile(n / 1000))))[1] || 1;
  const coriolis = 2 * setup.planet.rotation * sin(lat * DEGREE);
  const amplitude = given.speed === undefined ? finite(`${label}.amplitude`, given.amplitude) : (finite(`${label}.speed`, given.speed) * Math.abs(coriolis) * Math.min(across, along)) / steepest();
  const [perLon, perLat] = [(lattice.circleRadius(lat) * DEGREE) / across, (lattice.meridianRadius(lat) * DEGREE) / along];
  const gaussian = (pressure: number): number => {
    const heights = log(pressure / 100 / positive(`${label}.pressure`, given.pressure)) / positive(`${label}.depth`, given.depth ?? 1);
    return exp(-heights * heights);
  };
  return {
    weights: given.weights ? listOfLength(`${label}.weights`, given.weights, centres.length, "numbers, one for each layer").map((weight) => finite(`${label}.weights`, weight)) : centres.map(gaussian),
    stream(east, up): number {
      const [x, y] = [perLon * wrapped(east - lon, lattice.lon[1] - lattice.lon[0]), perLat * (up - lat)];
      const shape = profile(Math.sqrt(x * x + y * y));
      return Math.abs(shape) < 1e-12 ? 0 : (amplitude * shape * sin(up * DEGREE)) / sin(lat * DEGREE);
    },
  };
}

/** Returns what gives the swirl at a place, if there is any. `centres` are the undisturbed pressures of the layers. */
export function swirlsOf(given: readonly EpicVortex[], lattice: Lattice, setup: Setup, centres: readonly number[]): (lon: number, lat: number) => Swirl | undefined {
  if (!Array.isArray(given) || given.length > MOST_VORTICES) refuse("vortices", given, `a list of at most ${MOST_VORTICES} vortices`);
  const { rotation } = setup.planet;
  if (given.length > 0 && rotation === 0) throw invalidOption("vortices", "Vortices are put into geostrophic balance, which needs a planet.rotation.");
  const vortices = given.map((vortex, index) => vortexOf(`vortices[${index}]`, vortex, lattice, setup, centres));
  // Differences over one cell smooth any kink of a profile as the grid would.
  const [dLon, dLat, least] = [lattice.dLon / 2, lattice.dLat / 2, sin(EQUATORIAL * DEGREE)];
  const overCoriolis = (sine: number): number => sine / (2 * rotation * Math.max(sine * sine, least * least));
  const metrics = (lat: number): number[] => [1 / (2 * lattice.circleRadius(lat) * dLon * DEGREE), 1 / (2 * lattice.meridianRadius(lat) * dLat * DEGREE), overCoriolis(sin(lat * DEGREE))];
  /** Eq. 5.2, in each layer. */
  const geostrophic = (near: readonly Vortex[], lon: number, lat: number): Record<"u" | "v", Float64Array> => {
    const [perDx, perDy, inverse] = metrics(lat);
    const [u, v] = [near.map(({ stream }) => inverse * perDy * (stream(lon, lat - dLat) - stream(lon, lat + dLat))), near.map(({ stream }) => inverse * perDx * (stream(lon + dLon, lat) - stream(lon - dLon, lat)))];
    return { u: layered(near, u), v: layered(near, v) };
  };
  const layered = (near: readonly Vortex[], values: readonly number[]): Float64Array => tabulate(centres.length, (k) => near.reduce((sum, { weights }, index) => sum + weights[k] * values[index], 0));

  return (lon, lat) => {
    const near = vortices.filter(({ stream }) => [[0, 0], [2, 0], [-2, 0], [0, 2], [0, -2]].some(([x, y]) => stream(lon + x * dLon, lat + y * dLat) !== 0));
    if (near.length === 0) return undefined;
    const [here, east, west, north, south] = [[0, 0], [1, 0], [-1, 0], [0, 1], [0, -1]].map(([x, y]) => geostrophic(near, lon + x * dLon, lat + y * dLat));
    const [[perDx, perDy, inverse], [northward, southward]] = [metrics(lat), [dLat, -dLat].map((shift) => lattice.circleRadius(lat + shift) / lattice.circleRadius(lat))];
    const kinetic = ({ u, v }: typeof here, k: number): number => (u[k] * u[k] + v[k] * v[k]) / 2;
    const vorticity = tabulate(centres.length, (k) => perDx * (east.v[k] - west.v[k]) - perDy * (northward * north.u[k] - southward * south.u[k]));
    // Eq. 5.3.
    return {
      stream: layered(near, near.map(({ stream }) => stream(lon, lat))),
      u: here.u.map((u, k) => u - inverse * (vorticity[k] * u + perDy * (kinetic(north, k) - kinetic(south, k)))),
      v: here.v.map((v, k) => v - inverse * (vorticity[k] * v - perDx * (kinetic(east, k) - kinetic(west, k)))),
    };
  };
}
