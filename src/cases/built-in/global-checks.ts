// The cases and checks that the three global cores share.
import type { Check } from "../schema.js";
import type { Settings } from "../settings.js";
import { type Claim, checksOf, invariant } from "./checks.js";

const [WAVE, CLIMATE, SIMPLE] = ["Jablonowski and Williamson 2006", "Held and Suarez 1994", "Reed and Jablonowski 2012"];
const SPECTRAL = "a range round spectral solutions, for a second-order core";

/** Each core's case adds its name, summary, model and checks. */
export const BAROCLINIC_WAVE = {
  grid: { spacing: 240_000 },
  initial: { state: "baroclinic-wave" as const },
  time: { duration: "9d" },
  output: { interval: "1d", variables: ["ps", "temperature", "u", "v"], levels: [850, 500, 250] },
};

/** The three forms of that case. */
export const STEADY: Settings = { "initial.state": "steady-jet", "analysis.symmetry": true, "output.levels": "" };
export const MOIST: Settings = { "physics.condensation": true, "physics.boundaryLayer": true };

export const between = (low: number, high: number, source: string, kind: Claim["kind"] = "cross-check"): Claim => ({ kind, source, expected: (low + high) / 2, tolerance: (high - low) / 2 });
export const under = (expected: number, source: string): Claim => ({ kind: "cross-check", source, expected, tolerance: 0, bound: "upper" });
export const over = (expected: number, source: string): Claim => ({ ...under(expected, source), bound: "lower" });

export interface SharedChecks {
  /** Settings for every run, such as the model. */
  set?: Settings;
  /** The checks that a core does not meet, by their full names, each with its cause. */
  misses?: Readonly<Record<string, string>>;
  /** For a core that does not conserve them: the relative change of mass and of water that it may have. */
  leaks?: { mass?: number; water?: number };
}

const withCauses = (checks: Check[], misses: SharedChecks["misses"] = {}): Check[] => checks.map((check) => (check.name in misses ? { ...check, cause: misses[check.name] } : check));

function budget(name: "mass" | "water", leaks: SharedChecks["leaks"]): readonly [string, string, Claim] {
  const leak = leaks?.[name];
  return leak === undefined ? [name, `${name}_drift`, invariant("conservation")] : [name, `${name}_change`, invariant("the core does not conserve it exactly", 0, leak)];
}

/** `onLattice` is for a longitude-latitude grid, which keeps the steady jet zonal. */
export function baroclinicChecks({ set = {}, misses, leaks }: SharedChecks, onLattice: boolean): Check[] {
  const at = (kilometres: number, more: Settings = {}): Settings => ({ ...set, "grid.spacing": 1000 * kilometres, ...more });
  const [days, low] = [(count: number): Settings => ({ "time.duration": `${count}d` }), "ps_min / 100"];
  const water = [budget("water", leaks), ["least q", "q_min", { ...invariant("positivity", 0, 1e-18), bound: "lower" }]] as const;
  const steady = onLattice
    ? checksOf("steady jet, day 9", { set: at(240, STEADY), full: true }, [["asymmetry of u", "u_asymmetry", invariant("zonal symmetry", 0, 1e-9)], ["change of the zonal mean of u", "u_zonal_change", under(0.5, WAVE)]])
    : checksOf("steady jet, day 3", { set: at(240, { ...STEADY, ...days(3) }), other: at(480), full: true }, [["rms change of ps in hPa", "ps_rms / 100", under(0.5, WAVE)], ["that over the same at 480 km", "ps_rms / other_ps_rms", under(1, "convergence")]]);
  const checks = [
    ...checksOf("moist, 960 km, day 1", { set: at(960, { ...MOIST, ...days(1) }) }, [budget("mass", leaks), ...water, ["evaporation", "water_evaporated", over(1, SIMPLE)]]),
    ...steady,
    ...checksOf("480 km, day 9", { set: at(480), full: true }, [["least ps in hPa", low, between(965, 997, SPECTRAL)]]),
    ...checksOf("240 km, day 9", { set: at(240), other: at(480), full: true }, [
      ["least ps in hPa", low, between(945, 980, SPECTRAL)],
      ["its longitude", "ps_min_lon", between(195, 220, SPECTRAL)],
      ["its latitude", "ps_min_lat", between(50, 65, SPECTRAL)],
      ["deepening from 480 km, in hPa", "(other_ps_min - ps_min) / 100", over(0, "convergence")],
      budget("mass", leaks),
    ]),
    ...checksOf("condensation, 240 km, day 9", { set: at(240, { "physics.condensation": true }), other: { "physics.condensation": false }, full: true }, [
      ...water,
      ["most rain in mm", "rainfall_max", over(1, `${SIMPLE}: fronts rain`)],
      ["deepening from the dry wave, in hPa", "(other_ps_min - ps_min) / 100", over(0, `${SIMPLE}: latent heat deepens the low`)],
    ]),
  ];
  return withCauses(checks, misses);
}

/** For the case held-suarez. The climate is the short form: 480 km, and the mean of days 150 to 350. */
export function heldSuarezChecks(model: string, { set = {}, misses, leaks }: SharedChecks): Check[] {
  const source = `a range round ${CLIMATE}, for a coarse and short run`;
  const checks = [
    ...checksOf(`${model}, 960 km, day 2`, { set: { model, ...set, "grid.spacing": 960_000, "time.duration": "2d" } }, [budget("mass", leaks), ["kinetic energy", "kinetic_energy", over(1e-3, "the forcing drives a flow")]]),
    ...checksOf(`${model}, climate`, { set: { model, ...set, "grid.spacing": 480_000, "time.duration": "350d", "analysis.averageFrom": "150d" }, full: true }, [
      ["speed of the jet", "jet_speed", between(22, 38, source)],
      ["its latitude", "jet_lat", between(30, 52, source)],
      ["its σ", "jet_sigma", between(0.15 - 1e-9, 0.35 + 1e-9, source)],
      ["westerlies at the ground", "surface_westerlies", between(3, 11, source)],
      ["wind at the ground in the tropics", "surface_tropics", under(0, CLIMATE)],
      ["net torque of the drag", "drag_torque", invariant("angular momentum is steady", 0, 0.15)],
    ]),
  ];
  return withCauses(checks, misses);
}

/** The same climate at 240 km, where the storms are resolved, as the mean of days 150 to 250. */
export function resolvedClimateChecks(model: string): Check[] {
  const source = `a range round ${CLIMATE}`;
  return checksOf(`${model}, climate at 240 km`, { set: { model, "grid.spacing": 240_000, "time.duration": "250d", "analysis.averageFrom": "150d" }, full: true }, [
    ["speed of the jet", "jet_speed", between(27, 35, source)],
    ["its latitude", "jet_lat", between(39, 50, source)],
    ["its σ", "jet_sigma", between(0.18, 0.32, source)],
    ["westerlies at the ground", "surface_westerlies", between(5, 10, source)],
  ]);
}
