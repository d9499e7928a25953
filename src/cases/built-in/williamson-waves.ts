import type { Check } from "../schema.js";
import type { Settings } from "../settings.js";
import { type BuiltInCase, atLeast, atMost, checksOf, invariant } from "./checks.js";
import { C_GRIDS, PEIXOTO, PLANET, RADIUS, atLevel, nodalApproach, overOther } from "./sphere.js";

const MASS = ["drift of the mass", "h_drift", invariant("conservation", 0, 1e-13)] as const;
const ENERGY = "abs(available_energy_change)";
const stepped = (name: keyof typeof C_GRIDS, level: number, share: number = 1): Settings => ({ ...C_GRIDS[name], ...atLevel(level), "time.step": share * 120 * 2 ** (6 - level) });

const TOO_COARSE = "Level 4 has few cells over the mountain, and its waves are soon out of phase. From level 5 to 6, after one day, the order is 2.";

/** With no exact solution, a run at level 7 stands for it. */
function convergence(label: string, set: Settings, least: number, causes: readonly string[] = [], level: number = 4): Check[] {
  return (["TRiSK, HR95", "consistent, HR95"] as const).flatMap((name, index) =>
    checksOf(`${name}, ${label}`, { set: { ...set, ...C_GRIDS[name], ...atLevel(level) }, other: atLevel(level + 1), reference: { ...C_GRIDS["consistent, HR95"], ...atLevel(7) }, full: true }, [
      [`order from level ${level} to ${level + 1}`, "log(surface_l2_difference / other_surface_l2_difference) / log(2)", atLeast(least, PEIXOTO, causes[index])],
    ]),
  );
}

export const williamson5: BuiltInCase = {
  name: "williamson-5",
  summary: `Zonal flow that meets a mountain and sheds Rossby waves (Williamson et al. 1992, test 5; ${PEIXOTO})`,
  model: "mesh-shallow-water",
  mesh: { level: 5, radius: RADIUS },
  define: {
    ...PLANET,
    speed: 20,
    cone: "2000 * max(0, 1 - hypot(mod(lon - 90, 360) - 180, lat - 30) / 20)",
    hill: "2000 * exp(-(acos(min(1, z / 2 - y * sqrt(3) / 2)) / (10 * deg))^2)",
  },
  water: { bottom: "cone" },
  initial: { surface: "5960 - (radius * omega * speed + speed^2 / 2) * z^2 / g", u: "speed * cos(lat * deg)" },
  time: { duration: "15d" },
  output: { interval: "1d", variables: ["surface", "h", "u", "v", "vorticity", "pv", "bottom"] },
  checks: [
    ...[3, 5].flatMap((level) =>
      checksOf(`TRiSK, level ${level}`, { set: stepped("TRiSK, HR95", level), other: stepped("TRiSK, HR95", level, 0.5), full: level > 3 }, [
        ["fall of the energy error with half the step", "available_energy_change / other_available_energy_change", { ...invariant("only RK4 loses energy", 12, 0), bound: "lower" }],
        MASS,
      ]),
    ),
    ...checksOf("TRiSK, level 5", { set: stepped("TRiSK, HR95", 5), full: true }, [["change of available energy", ENERGY, atMost(1e-6, PEIXOTO)]]),
    ...checksOf("consistent, level 5", { set: stepped("consistent, HR95", 5), other: stepped("consistent, HR95", 6), full: true }, [
      ["change of available energy", ENERGY, atMost(1e-3, PEIXOTO)],
      ["that over the change at level 6", `abs(${overOther("available_energy_change")})`, atLeast(1, PEIXOTO)],
    ]),
    ...convergence("day 15", {}, 1.65, [TOO_COARSE]),
    ...convergence("Gaussian hill, day 5", { "water.bottom": "hill", "time.duration": "5d" }, 1.65, [TOO_COARSE, TOO_COARSE]),
    ...convergence("Gaussian hill, day 1", { "water.bottom": "hill", "time.duration": "1d" }, 1.65, [], 5),
    ...nodalApproach("surface", "5d", 5),
  ],
};

export const williamson6: BuiltInCase = {
  name: "williamson-6",
  summary: `A Rossby-Haurwitz wave of wavenumber 4 that drifts east (Williamson et al. 1992, test 6; ${PEIXOTO})`,
  model: "mesh-shallow-water",
  mesh: { level: 5, radius: RADIUS },
  define: {
    ...PLANET,
    K: 7.848e-6,
    R: 4,
    c: "cos(lat * deg)",
    A: "K / 2 * (2 * omega + K) * c^2 + K^2 / 4 * ((R + 1) * c^(2 * R + 2) + (2 * R^2 - R - 2) * c^(2 * R) - 2 * R^2 * c^(2 * R - 2))",
    B: "2 * (omega + K) * K / ((R + 1) * (R + 2)) * c^R * (R^2 + 2 * R + 2 - (R + 1)^2 * c^2)",
    C: "K^2 / 4 * c^(2 * R) * ((R + 1) * c^2 - R - 2)",
    psi: "radius^2 * K * z * (c^R * cos(R * lon * deg) - 1)",
  },
  initial: {
    h: "8000 + radius^2 * (A + B * cos(R * lon * deg) + C * cos(2 * R * lon * deg)) / g",
    u: "radius * K * (c + c^(R - 1) * (R * z^2 - c^2) * cos(R * lon * deg))",
    v: "-radius * K * R * c^(R - 1) * z * sin(R * lon * deg)",
  },
  time: { duration: "14d" },
  output: { interval: "1d" },
  checks: [
    ...checksOf(
      "level 4, after 2 days",
      { set: { ...atLevel(4), "time.duration": "2d", diagnostics: { cosine: { take: "integral", of: "h * cos(R * lon * deg)" }, sine: { take: "integral", of: "h * sin(R * lon * deg)" } } } },
      [
        // Divergence slows the wave, by about a tenth at this depth.
        ["degrees a day", "atan2(sine, cosine) * 45 / 3.14159265 / 2", { kind: "exact", source: "the speed of the wave without divergence", expected: 12.195, tolerance: 1.8 }],
        MASS,
      ],
    ),
    ...convergence("day 5", { "time.duration": "5d" }, 1),
    ...checksOf("level 5, day 14", { set: C_GRIDS["TRiSK, HR95"], other: C_GRIDS["consistent, HR95"], reference: { ...C_GRIDS["consistent, HR95"], ...atLevel(7) }, full: true }, [
      ["doublings of the error from TRiSK to the consistent scheme", "log(other_h_l2_difference / h_l2_difference) / log(2)", { kind: "published", source: PEIXOTO, expected: 0, tolerance: 1 }],
    ]),
    ...nodalApproach("h", "5d", 5),
  ],
};
