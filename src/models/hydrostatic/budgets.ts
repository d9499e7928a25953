// Extremes and global sums. They are computed for records only, and in 64 bits whatever the state's precision.
import { extremes } from "../../base/arrays.js";
import { cos } from "../../base/math.js";
import type { Field } from "../../grid/space.js";
import { DEGREE } from "../../grid/structured.js";
import { CLOUD, VAPOUR } from "../../physics/columns/options.js";
import { ratio } from "../mesh-measures.js";
import type { Measurement } from "../model.js";
import type { Core } from "./core.js";
import type { Moment } from "./moment.js";

export const measured = (name: string, units: string, longName: string, value: number): Measurement => ({ name, units, longName, value });

/** In kg, and in the same with its sign left out. */
interface Amount {
  readonly total: number;
  readonly size: number;
}

export class Budgets {
  /** The tracers of each budget. Air has none. */
  private readonly kinds: ReadonlyMap<string, readonly string[]>;
  private readonly first: { amounts: ReadonlyMap<string, Amount>; ps: ArrayLike<number>; energy: number; momentum: number };

  constructor(
    private readonly core: Core,
    start: Moment,
  ) {
    const tracers = [...core.air.tracers.keys()];
    const water = tracers.filter((name) => name === VAPOUR || name === CLOUD);
    this.kinds = new Map<string, readonly string[]>([["mass", []], ...(water.length > 0 ? [["water", water] as const] : []), ...tracers.slice(water.length).map((name) => [name, [name]] as const)]);
    this.first = { amounts: new Map([...this.kinds].map(([name, parts]) => [name, this.amountOf(start, parts)])), ps: start.values("ps"), ...this.sums(start) };
  }

  measure(moment: Moment): Measurement[] {
    const [{ first, core: { air } }, { columns }] = [this, moment];
    const range = (values: ArrayLike<number>): number[] => extremes(values).map((own, high) => (high ? 1 : -1) * (columns.ranks?.largest(high ? own : -own) ?? (high ? own : -own)));
    const ends = (name: string, units: string, longName: string): Measurement[] => range(moment.values(name)).map((value, high) => measured(`${name}_${high ? "max" : "min"}`, units, `${high ? "greatest" : "least"} ${longName}`, value));
    const [ps, u, v, { kinetic, energy, momentum }] = [moment.values("ps"), moment.values("u"), moment.values("v"), this.sums(moment)];
    const [lowest] = range(ps);
    const [deepest] = air.surface.find(air.surfacePressure, (value) => value === lowest) ?? [0];
    const [lon, lat] = columns.plan.whole.surface.position(columns.plan.whole.at(deepest));
    return [
      ...ends("ps", "Pa", "surface pressure"),
      measured("ps_min_lon", "degrees_east", "longitude of the least surface pressure", lon < 0 ? lon + 360 : lon),
      measured("ps_min_lat", "degrees_north", "latitude of the least surface pressure", lat),
      measured("ps_global", "Pa", "mean surface pressure", columns.mean((column) => ps[column])),
      measured("ps_rms", "Pa", "rms change of surface pressure", Math.sqrt(columns.mean((column) => (ps[column] - first.ps[column]) ** 2))),
      measured("speed_max", "m s-1", "greatest speed", Math.sqrt(range(Float64Array.from(u).map((speed, cell) => speed * speed + v[cell] * v[cell]))[1])),
      ...ends("temperature", "K", "temperature"),
      measured("kinetic_energy", "J kg-1", "mean kinetic energy", kinetic),
      ratio("energy_change", "relative change of total energy", energy / first.energy - 1),
      ratio("angular_momentum_change", "relative change of angular momentum", (momentum - first.momentum) / (Math.abs(first.momentum) || 1)),
      ...[...air.tracers.keys()].flatMap((name) => ends(name, "1", name)),
      ...(this.core.physics.fallen ? ends("rainfall", "kg m-2", "rain since the start").slice(1) : []),
      ...[...this.kinds].flatMap(([name, parts]) => this.budgetOf(moment, name, parts)),
    ];
  }

  /** Without `_drift`, the core does not claim that the budget closes. */
  private budgetOf(moment: Moment, name: string, parts: readonly string[]): Measurement[] {
    const { core, core: { physics, air: { surface, planet } } } = this;
    const weigh = (fields: readonly (Field | undefined)[]): number => fields.reduce((sum, field) => sum + (field ? surface.integral(field) / planet.gravity : 0), 0);
    const accounts = parts.length > 0 ? parts : [name];
    const [fallen, evaporated] = name === "water" ? [weigh([physics.fallen]), weigh([physics.evaporated])] : [0, 0];
    const [fixed, sources] = [physics.fixed, physics.sources].map((fields) => weigh(accounts.map((each) => fields.get(each))));
    const [{ total, size }, first] = [this.amountOf(moment, parts), this.first.amounts.get(name) as Amount];
    const scale = Math.max(first.size, size) + fallen || 1;
    const noun = name === "mass" ? "air" : name;
    return [
      measured(`${name}_total`, "kg", `mass of ${noun}`, total),
      ...(name === "water" ? [measured("water_fallen", "kg", "rain since the start", fallen), measured("water_evaporated", "kg", "evaporation since the start", evaporated)] : []),
      measured(`${name}_fixed`, "kg", `${noun} added by floors, clips and fixers`, fixed),
      ratio(`${name}_${accounts.every((each) => core.conserves(each)) ? "drift" : "change"}`, `relative error in the budget of ${noun}`, (total - first.total - sources - (core.restores ? 0 : fixed) + fallen - evaporated) / scale),
    ];
  }

  private amountOf(moment: Moment, parts: readonly string[]): Amount {
    const { columns, planet: { gravity } } = moment;
    const layers = parts.length > 0 ? parts.map((name) => ({ values: moment.values(name), thickness: this.core.thicknessOf?.(name) })) : [{ values: undefined, thickness: undefined }];
    const [total, size] = [(value: number): number => value, Math.abs].map((taken) => layers.reduce((sum, { values, thickness }) => sum + columns.integral(moment.summed((cell) => taken(values?.[cell] ?? 1), thickness)) / gravity, 0));
    return { total, size };
  }

  /** The energy is the enthalpy, the kinetic energy and Φ ps at the ground. */
  private sums(moment: Moment): Record<"kinetic" | "energy" | "momentum", number> {
    const [{ columns, planet: { heatCapacity, radius, rotation } }, { ground }] = [moment, this.core.air];
    const [ps, u, v, temperature] = ["ps", "u", "v", "temperature"].map((name) => moment.values(name));
    const [mass, motion, warmth, eastward] = [(): number => 1, (cell: number): number => (u[cell] * u[cell] + v[cell] * v[cell]) / 2, (cell: number): number => temperature[cell], (cell: number): number => u[cell]].map((value) => moment.summed(value));
    const arms = columns.lat.map((lat) => radius * cos(lat * DEGREE));
    return {
      kinetic: columns.integral(motion) / columns.integral(mass),
      energy: columns.integral((column) => heatCapacity * warmth(column) + motion(column) + ground[column] * ps[column]),
      momentum: columns.integral((column) => arms[column] * (eastward(column) + rotation * arms[column] * mass(column))),
    };
  }
}
