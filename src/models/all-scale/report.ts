// What the all-scale model writes and measures on a structured grid. It is computed for records only.
import { tan } from "../../base/math.js";
import { anyOver, extremesOver, indexAlong, neighbours, rowSums, sectionAt, sumOver, sumsOver } from "../../grid/across.js";
import type { StructuredGrid } from "../../grid/structured.js";
import { type Geometry, areaAt, derivative, evenParts, jacobianOf, trueSlopes } from "../../grid/terrain-following.js";
import { paritySets } from "../../numerics/elliptic/collocated.js";
import { radiiAt } from "../../physics/atmospheres/atmosphere.js";
import type { Measurement, Variable } from "../model.js";
import { atEveryLevel, columnSums } from "./columns.js";
import type { AxisMap } from "./horizontal-map.js";
import { PlanMap } from "./plan-map.js";
import type { Read } from "./process.js";
import type { Setting } from "./setting.js";
import { RESIDUAL, VARIABLES, dryVariable, dryVariables, extremesOf, fullPressure, momentsOf } from "./variables.js";

const RESIDUALS: readonly Variable[] = [
  RESIDUAL,
  { name: "residual_map", units: "1", longName: "rms residual, averaged over height", lacks: "z" },
  { name: "residual_zonal", units: "1", longName: "rms residual, averaged along x", lacks: "x" },
];

const EDDY_FLUX: Variable = { name: "eddy_flux_zonal", units: "Pa", longName: "upward flux of momentum along x, averaged along x at one height", lacks: "x" };

const GLOBAL: readonly Variable[] = [
  { name: "ps", units: "Pa", longName: "pressure at the ground", lacks: "z" },
  { name: "u_850", units: "m s-1", longName: "eastward wind at 850 hPa", lacks: "z" },
];

export function variablesOf(setting: Setting, residual: boolean): Variable[] {
  const { planet, maps } = setting;
  const places = maps.flatMap((map): Variable | [] => (map ? { name: `${map.name}_true`, units: planet ? "degrees" : "m", longName: `true ${map.name} of the node`, steady: !map.moves, lacks: map instanceof PlanMap ? "z" : undefined } : []));
  return [...dryVariables(setting), ...places, ...(planet ? GLOBAL : []), ...(setting.levels.slopes[0] ? [EDDY_FLUX] : []), ...(residual ? RESIDUALS : [])];
}

/** Soundproof pressure is free by a constant on each parity set. This gives every set the mean 0. */
function withoutNullModes(grid: StructuredGrid, phi: Float64Array): Float64Array {
  const [sets, areas] = [paritySets(grid), grid.cellAreas()];
  const sums = sumsOver(grid, 16, (totals, flat) => {
    totals[sets[flat]] += areas[flat] * phi[flat];
    totals[8 + sets[flat]] += areas[flat];
  });
  return phi.map((value, flat) => value - sums[sets[flat]] / sums[8 + sets[flat]]);
}

/** The volumes of the nodes in computational metres. */
export function evenVolumes(grid: StructuredGrid): Float64Array {
  const metric = grid.metric();
  return grid.cellAreas().map((volume, flat) => volume / (metric?.[flat] ?? 1));
}

/** At each node, the mean of its row, by true length. */
export const zonalMeans = ({ grid, now: { geometry: { scales: [lengths] } } }: Setting, values: Float64Array): Float64Array => rowMeans(grid, values, lengths);

function rowMeans(grid: StructuredGrid, values: Float64Array, lengths: Float64Array = values.map(() => 1)): Float64Array {
  const [totals, whole] = [rowSums(grid, values.map((value, flat) => lengths[flat] * value)), rowSums(grid, lengths)];
  return values.map((_, flat) => {
    const row = Math.floor((flat * totals.length) / values.length);
    return totals[row] / whole[row];
  });
}

/** At the lowest crossing of a pressure; where the ground is above that, the ground's value. */
function onIsobar(grid: StructuredGrid, values: Float64Array, pressure: Float64Array, wanted: number): Float64Array {
  const [levelOf, [next, above]] = [indexAlong(grid, 0), [values, pressure].map((own) => neighbours(grid, own, 0, 1))];
  return columnSums(grid, values.map((value, flat) => {
    if (pressure[flat] < wanted) return levelOf(flat) === 0 ? value : 0;
    return above[flat] < wanted ? value + ((next[flat] - value) * (pressure[flat] - wanted)) / (pressure[flat] - above[flat]) : 0;
  }));
}

/** Each column's values at the heights `wanted`, which rise along it; 0 under the ground and over the lid. */
function atHeights(grid: StructuredGrid, heights: Float64Array, values: Float64Array, wanted: Float64Array): Float64Array {
  // The mean height of a flat level is its own but for round-off.
  const [result, slack] = [new Float64Array(grid.cells), 1e-9 * grid.axes[0].spacing];
  for (const way of [1, -1] as const) {
    let [near, nearValues] = [heights, values];
    let open = wanted.map((height, flat) => way * (height - heights[flat])).map((ahead) => Number(ahead > slack));
    while (anyOver(grid, open.includes(1))) {
      const [far, farValues] = [near, nearValues].map((own) => neighbours(grid, own, 0, way));
      open = open.map((isOpen, flat) => {
        if (!isOpen || far[flat] === near[flat]) return 0;
        const share = (wanted[flat] - near[flat]) / (far[flat] - near[flat]);
        if (share <= 1) result[flat] = nearValues[flat] + share * (farValues[flat] - nearValues[flat]);
        return Number(share > 1);
      });
      [near, nearValues] = [far, farValues];
    }
  }
  return result.map((value, flat) => (Math.abs(wanted[flat] - heights[flat]) > slack ? value : values[flat]));
}

/** ρ u′ w at each node. The eddies depart from the ambient wind, or on a sphere from the zonal mean. */
function eddyFluxes(setting: Setting, read: Read): Float64Array {
  const [rho, u, w] = ["rho", "u", "w"].map(read);
  const mean = setting.planet ? zonalMeans(setting, u) : setting.now.ambient.u;
  return rho.map((density, flat) => density * (u[flat] - mean[flat]) * w[flat]);
}

/** A variable of the dry dynamics. `stored` gives a field as it is transported, if there is one. */
export function derived(setting: Setting, name: string, read: Read, stored: (name: string) => Float64Array | undefined): Float64Array {
  const { grid, maps, now: { ambient, positions, geometry: { heights } } } = setting;
  const map = maps.findIndex((each) => `${each?.name}_true` === name);
  if (map >= 0) return setting.spread(positions[map] as Float64Array, maps[map] as AxisMap);
  if (name === "residual_zonal") return zonalMeans(setting, read("residual"));
  if (name === EDDY_FLUX.name) return zonalMeans(setting, atHeights(grid, heights, eddyFluxes(setting, read), rowMeans(grid, heights)));
  if (name === "residual_map") return columnSums(grid, read("residual")).map((total) => total / grid.whole.shape[0]);
  if (name === "u_850") return onIsobar(grid, read("u"), fullPressure(ambient, read), 85_000);
  if (name === "ps") return atEveryLevel(grid, sectionAt(grid, fullPressure(ambient, read), 0, 0));
  return dryVariable(setting, ambient, name, stored, (phi) => withoutNullModes(grid, phi));
}

/** The divergence of a vector under a weight, from its physical components alone. */
export function divergenceOf(grid: StructuredGrid, geometry: Geometry, weight: Float64Array, [u, v, w]: readonly Float64Array[]): Float64Array {
  const [{ slopes, thickness }, [x, y]] = [geometry, evenParts(geometry, [u, v])];
  const upward = w.map((speed, flat) => (speed - x[flat] * (slopes[0]?.[flat] ?? 0) - y[flat] * (slopes[1]?.[flat] ?? 0)) / thickness[flat]);
  const parts = grid.shape.map((_, axis) => {
    const flux = (axis === 0 ? upward : axis === grid.shape.length - 1 ? x : y).map((speed, flat) => speed * weight[flat]);
    if (grid.whole.boundary[axis][0] !== "polar") return derivative(grid, flux, axis);
    const [rowOf, last, [south, north]] = [indexAlong(grid, axis), grid.whole.shape[axis] - 1, ([-1, 1] as const).map((shift) => neighbours(grid, flux, axis, shift))];
    return flux.map((own, flat) => ((rowOf(flat) === last ? -own : north[flat]) - (rowOf(flat) === 0 ? -own : south[flat])) / (2 * grid.width(axis)));
  });
  return weight.map((own, flat) => parts.reduce((total, part) => total + part[flat], 0) / own);
}

function vorticityOf({ grid, planet, now: { geometry, geometry: { slopes, thickness, heights }, ambient: { latitudes } } }: Setting, wind: readonly Float64Array[]): Float64Array[] {
  const [[, uy, uz], [vx, , vz], [wx, wy]] = wind.map((values, component) => {
    const up = derivative(grid, values, 0).map((change, flat) => change / thickness[flat]);
    return [...trueSlopes(geometry, [2, 1].map((axis, k) => derivative(grid, values, axis, component < 2).map((change, flat) => change - (slopes[k]?.[flat] ?? 0) * up[flat]))), up];
  });
  const perRadius = heights.map((z) => (planet ? 1 / (planet.radius * radiiAt(planet, z)) : 0));
  const [[u, v], deep] = [wind, Number(planet?.deep ?? false)];
  return [
    wy.map((value, flat) => value - vz[flat] - deep * v[flat] * perRadius[flat]),
    uz.map((value, flat) => value - wx[flat] + deep * u[flat] * perRadius[flat]),
    vx.map((value, flat) => value - uy[flat] + u[flat] * tan(latitudes?.[flat] ?? 0) * perRadius[flat]),
  ];
}

export function measureFlow(setting: Setting, read: Read, lastStep: number): Measurement[] {
  const { grid, planet, now, now: { geometry } } = setting;
  const [wind, theta, jacobian, even, levelOf] = [["u", "v", "w"].map(read), read("theta_prime"), jacobianOf(geometry), evenVolumes(grid), indexAlong(grid, 0)];
  const measurements = [wind[2], wind[0], theta].flatMap((values, k) => extremesOf(grid, VARIABLES[[0, 1, 4][k]], values));
  const add = (name: string, units: string, longName: string, value: number): void => void measurements.push({ name, units, longName, value });
  const volumes = even.map((volume, flat) => volume * jacobian[flat]);
  const integral = (value: (flat: number) => number): number => sumOver(grid, volumes.map((volume, flat) => volume * value(flat)));
  const addDivergence = (name: string, units: string, of: string, values: Float64Array): void => {
    add(`${name}_max`, units, `largest ${of} times the step`, lastStep * extremesOver(grid, values.map(Math.abs))[1]);
    if (planet) add(`${name}_mean`, units, `mean ${of} times the step`, (lastStep * integral((flat) => values[flat])) / integral(() => 1));
  };
  if (!setting.compressible) addDivergence("divergence", "1", "divergence", divergenceOf(grid, geometry, now.weight, wind));
  if (planet) {
    addDivergence("vorticity_divergence", "m-1", "divergence of vorticity", divergenceOf(grid, geometry, jacobian, vorticityOf(setting, wind)));
    measurements.push(...momentsOf(VARIABLES[4], theta, (value) => integral(value) / integral(() => 1)));
  }
  if (geometry.slopes[0]) {
    // The ground's nodes count half in the volume.
    const onGround = (value: (flat: number) => number): number => (2 * sumOver(grid, even.map((volume, flat) => (levelOf(flat) === 0 ? volume * value(flat) : 0)))) / grid.axes[0].spacing;
    const [pressure, fluxes, [slope]] = [read("p_prime"), eddyFluxes(setting, read), trueSlopes(geometry, geometry.slopes.map((slopes) => slopes ?? theta.map(() => 0)))];
    add("drag", grid.shape.length > 2 ? "N" : "N m-1", "pressure force on the terrain along x", onGround((flat) => pressure[flat] * slope[flat] * areaAt(geometry, flat)));
    add("eddy_flux", "Pa m", "upward flux of momentum along x, integrated over height", integral((flat) => fluxes[flat]) / onGround((flat) => areaAt(geometry, flat)));
  }
  return measurements;
}
