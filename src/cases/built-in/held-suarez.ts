import type { BuiltInCase } from "./checks.js";
import { EPIC_CLIMATE } from "./epic.js";
import { FIM_CLIMATE } from "./fim.js";
import { heldSuarezChecks, resolvedClimateChecks } from "./global-checks.js";
import { GME_CLIMATE } from "./gme.js";

export const heldSuarez: BuiltInCase = {
  name: "held-suarez",
  summary: "Heating at the equator spins air at rest up into jets and storms, on any of the three global cores (Held and Suarez 1994)",
  model: "fim",
  grid: { spacing: 480_000 },
  initial: { state: "rest", noise: 0.5 },
  physics: { heldSuarez: true },
  analysis: { averageFrom: "20d" },
  time: { duration: "30d" },
  output: { interval: "5d", variables: ["u_zonal_mean", "temperature_zonal_mean", "temperature_variance_mean", "momentum_flux_mean", "heat_flux_mean", "ps", "u", "temperature"], sigma: true, levels: [975, 925, 850, 775, 700, 600, 500, 400, 350, 300, 250, 200, 150, 100, 50, 20] },
  checks: [...Object.entries({ fim: FIM_CLIMATE, gme: GME_CLIMATE, epic: EPIC_CLIMATE }).flatMap(([model, own]) => heldSuarezChecks(model, own)), ...resolvedClimateChecks("gme")],
};
