// What the nested model writes and measures in each domain. It is computed for records only.
import { tabulate } from "../../base/arrays.js";
import { extremesOver, indexAlong, sectionAt, sumOver } from "../../grid/across.js";
import type { Field } from "../../grid/space.js";
import type { Measurement, Variable } from "../model.js";
import type { Coupling } from "./coupling.js";
import type { Domain } from "./domain.js";
import type { Settings } from "./settings.js";
import { type Tie, prefixOf, titleOf } from "./sites.js";

const mixingRatio = (name: string, of: string): Variable => ({ name, units: "kg kg-1", longName: `mixing ratio of ${of}` });

export function variablesOf({ moist, rain, ice, tracers }: Settings, axes: number): Variable[] {
  const optional: (Variable | false)[] = [
    { name: "w", units: "m s-1", longName: "upward wind" },
    { name: "u", units: "m s-1", longName: "wind along x" },
    axes > 2 && { name: "v", units: "m s-1", longName: "wind along y" },
    { name: "theta", units: "K", longName: "potential temperature" },
    { name: "theta_prime", units: "K", longName: "departure of potential temperature" },
    { name: "p_prime", units: "Pa", longName: "departure of pressure" },
    moist && mixingRatio("qv", "vapour"),
    moist && mixingRatio("qc", "cloud"),
    ice && mixingRatio("qi", "cloud ice"),
    rain && mixingRatio("qr", "rain"),
    rain && { name: "rainfall", units: "kg m-2", longName: "rain that has left the lowest level", lacks: "z" },
    ...tracers.map((name) => ({ name, units: "1", longName: name })),
    { name: "rho", units: "kg m-3", longName: "density of the base state", steady: true },
    { name: "height", units: "m", longName: "height of the cell's centre", steady: true },
  ];
  return optional.filter((variable) => variable !== false);
}

const copyOf = (field: Field): Float64Array => Float64Array.from(field.space.read(field));

export const volumesOf = ({ frame }: Domain): Float64Array => frame.tabulate((_, ground) => frame.thicknessOver(ground) * frame.site.grid.cellSize);

/** The pressure is free by its null mode. It sums to 0 over the outer domain, and a nest's has the mean of its parent's there. */
function levelledPressure({ frame: { space: { grid }, weight, site }, pressure, coupling }: Domain): Float64Array {
  const own = copyOf(pressure.field);
  if (!coupling) {
    const weights = copyOf(weight);
    const mean = sumOver(grid, own.map((value, flat) => value * weights[flat])) / sumOver(grid, weights);
    return own.map((value) => value - mean);
  }
  const [{ box }, outer] = [site.tie as Tie, coupling.parent.frame.space.grid];
  const indices = box.map((_, axis) => indexAlong(outer, axis));
  const under = levelledPressure(coupling.parent).map((value, flat) => (box.every(([first, end], axis) => indices[axis](flat) >= first && indices[axis](flat) < end) ? value : 0));
  const shift = sumOver(outer, under) / box.reduce((cells, [first, end]) => cells * (end - first), 1) - sumOver(grid, own) / grid.whole.cells;
  return own.map((value) => value + shift);
}

/** A variable in all of this rank's cells of a domain whose ghosts are filled. */
export function valuesIn(domain: Domain, name: string): Float64Array {
  const { frame, frame: { space, axes, settings }, scalars: { all, water }, spare } = domain;
  const carried = all.find((scalar) => scalar.name === name);
  if (carried) return copyOf(carried.field);
  const axis = (axes.length > 2 ? ["w", "v", "u"] : ["w", "u"]).indexOf(name);
  if (axis >= 0) return domain.momentum.windInto(spare, domain.now, axis, true), copyOf(spare);
  if (name === "height") return frame.tabulate((z) => z);
  if (name === "rainfall" && water?.rain) {
    const lowest = sectionAt(space.grid, space.read(water.rain.fallen), 0, 0);
    return tabulate(space.grid.cells, (flat) => lowest[flat % lowest.length]);
  }
  if (name === "theta" || (name === "qv" && settings.moist)) {
    const { field, ambient } = all[Number(name === "qv")];
    const profile = space.read(ambient as Field);
    return copyOf(field).map((departure, flat) => departure + profile[flat]);
  }
  const [weights, factors] = name === "rho" ? [space.read(frame.density), undefined] : [space.read(frame.weight), levelledPressure(domain)];
  return frame.tabulate((_, ground) => frame.thicknessOver(ground)).map((thickness, flat) => (weights[flat] / thickness) * (factors?.[flat] ?? 1));
}

/** The force of the pressure on the ground along x. The lowest two levels give the pressure there. */
function dragOn(domain: Domain): number {
  const { frame, frame: { space: { grid }, spacings, site } } = domain;
  const [pressure, levelOf] = [valuesIn(domain, "p_prime"), indexAlong(grid, 0)];
  const slopes = frame.tabulate((_z, _ground, column, row) => (frame.groundAt(row, column + 1) - frame.groundAt(row, column - 1)) / (2 * spacings[spacings.length - 1]));
  return (sumOver(grid, slopes.map((slope, flat) => ([1.5, -0.5][levelOf(flat)] ?? 0) * pressure[flat] * slope)) * site.grid.cellSize) / spacings[0];
}

/** The largest difference of the parent's fluxes from the means of a nest's, over the largest flux. */
function mismatchOf(coupling: Coupling): number {
  const { now, next, frame: { space, spacings } } = coupling.parent;
  next.copy(now);
  coupling.averageFluxes(next.components);
  const largestOf = (size: (flux: Field, axis: number) => number): number => Math.max(...now.components.map((flux, axis) => spacings[axis] * size(flux, axis)));
  return largestOf((flux, axis) => space.largestDifference(flux, next.components[axis])) / (largestOf((flux) => space.largestMagnitude(flux)) || 1);
}

export function measureDomain(domain: Domain, variables: readonly Variable[]): Measurement[] {
  const { frame, frame: { space, site, air, settings }, spare, coupling } = domain;
  const measurements: Measurement[] = [];
  const add = (name: string, units: string, longName: string, value: number): void => void measurements.push({ name: prefixOf(site) + name, units, longName: coupling ? `${longName} in ${titleOf(site)}` : longName, value });
  for (const { name, units, longName } of variables.filter((variable) => !variable.steady && !["theta", "p_prime", "v"].includes(variable.name))) {
    extremesOver(space.grid, valuesIn(domain, name)).forEach((value, high) => add(`${name}_${high ? "max" : "min"}`, units, `${high ? "greatest" : "least"} ${longName}`, value + 0));
  }
  domain.pressure.continuity(spare.address, domain.now.addresses, domain.lastStep / air.bottomDensity, 0);
  add("divergence_max", "1", "largest divergence times the step", space.largestMagnitude(spare));
  if (!frame.flat && site.grid.boundary[0][0] === "wall") add("drag", frame.axes.length > 2 ? "N" : "N m-1", "pressure force on the terrain along x", dragOn(domain));
  if (coupling) {
    add("mismatch", "1", "largest departure of the parent's mass flux from the mean of that", mismatchOf(coupling));
    return measurements;
  }
  const density = copyOf(frame.density);
  const meanOf = (values: Float64Array): number => sumOver(space.grid, values.map((value, flat) => value * density[flat])) / sumOver(space.grid, density);
  add("theta_prime_mean", "K", "departure of potential temperature, averaged by mass", meanOf(valuesIn(domain, "theta_prime")));
  if (!settings.moist) return measurements;
  const fallen = domain.scalars.water?.rain ? space.sum(domain.scalars.water.rain.fallen) / (frame.spacings[0] * sumOver(space.grid, density)) : 0;
  const kinds = ["qv", "qc", ...(settings.rain ? ["qr"] : []), ...(settings.ice ? ["qi"] : [])];
  add("water_mean", "kg kg-1", "all water, with the rain that has fallen, over the mass of air", kinds.reduce((sum, name) => sum + meanOf(valuesIn(domain, name)), fallen));
  return measurements;
}
