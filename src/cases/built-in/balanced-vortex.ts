import { pow } from "../../base/math.js";
import type { Settings } from "../settings.js";
import { type BuiltInCase, atLeast, checksOf, exact, invariant } from "./checks.js";
import { C_GRIDS, PEIXOTO, PLANET, RADIUS, atLevel, overOther } from "./sphere.js";

const [F, GEOPOTENTIAL] = [1.4584e-4, 1e5];
const frequency = (degree: number): number => Math.sqrt(F ** 2 + (GEOPOTENTIAL * degree * (degree + 1)) / RADIUS ** 2);
const rest = (name: keyof typeof C_GRIDS, level: number): Settings => ({ ...C_GRIDS[name], ...atLevel(level), initial: { h: "depth" }, "analysis.modes": true, "time.steps": 0 });
const TRIANGLES = { "scheme.method": "trisk", "scheme.tangentialWind": "triangles" };

export const balancedVortex: BuiltInCase = {
  name: "balanced-vortex",
  summary: `A small, fierce vortex that should stay as it is; its checks also find the normal modes (${PEIXOTO})`,
  model: "mesh-shallow-water",
  mesh: { level: 6, optimise: "hr95", radius: RADIUS },
  define: {
    f: F,
    depth: `${GEOPOTENTIAL} / ${PLANET.g}`,
    n: 322,
    east: "(lon - 1) * deg",
    sine: "max(0.5, min(1, z * sin(3 * deg) + cos(lat * deg) * cos(3 * deg) * cos(east)))",
    push: `${GEOPOTENTIAL} * n * sine^(n - 2)`,
    spin: "2 * push / (radius * f / sine + sqrt((radius * f / sine)^2 + 4 * push))",
  },
  water: { coriolis: "f" },
  initial: { h: "depth * (2 - sine^n)", u: "spin * (sin(3 * deg) * cos(lat * deg) - cos(3 * deg) * z * cos(east))", v: "spin * cos(3 * deg) * sin(east)" },
  exact: { steady: true },
  time: { duration: "3d" },
  output: { interval: "6h", centre: [0, 0] },
  checks: [
    ...checksOf("level 5, 6 hours", { set: { ...atLevel(5), "time.duration": "6h" } }, [
      ["largest error", "h_linf_error", exact(0, 0.05, "the steady vortex, whose core is four cells wide")],
      ["drift of the mass", "h_drift", invariant("conservation", 0, 1e-13)],
    ]),
    ...[1, 2].flatMap((level) =>
      checksOf(`TRiSK at rest, level ${level}`, { set: rest("TRiSK, SCVT", level), full: level > 1 }, [
        ["stationary modes", "modes_stationary", exact(20 * pow(4, level), 0, "one geostrophic mode for each vertex")],
        ["growth rate", "modes_growth", invariant("conservation of energy", 0, 1e-12)],
      ]),
    ),
    ...checksOf("TRiSK at rest, level 3", { set: rest("TRiSK, SCVT", 3), full: true }, [
      ["lowest wave", "modes_first_wave", exact(frequency(1), 0.02 * frequency(1), "inertia-gravity waves on an f-sphere")],
      ["next wave", "modes_second_wave", exact(frequency(2), 0.02 * frequency(2), "inertia-gravity waves on an f-sphere")],
    ]),
    ...checksOf("consistent at rest, level 2", { set: rest("consistent, HR95", 2), other: C_GRIDS["TRiSK, HR95"], full: true }, [
      ["decade of the slow modes", "log10(modes_slow)", { kind: "published", source: PEIXOTO, expected: -5, tolerance: 0.5, cause: "The paper gives the order of magnitude of these modes at level 5. This is the fastest of them at level 2." }],
      ["highest frequency over TRiSK's", overOther("modes_fastest"), { kind: "published", source: PEIXOTO, expected: 1, tolerance: 0.02 }],
    ]),
    ...checksOf("triangles over consistent, 30 hours", { set: { ...TRIANGLES, "time.duration": "30h" }, other: { ...C_GRIDS["consistent, HR95"], "scheme.tangentialWind": "perot" }, full: true }, [
      ["largest error", overOther("h_linf_error"), atLeast(1, PEIXOTO, "With TRiSK too the core starts to fill after 1.5 days, so the vortex itself seems unstable. The paper ranks the schemes by pictures.")],
    ]),
    ...checksOf("consistent over TRiSK, 10 days", { set: { ...C_GRIDS["consistent, HR95"], "time.duration": "10d" }, other: C_GRIDS["TRiSK, HR95"], full: true }, [["largest error", overOther("h_linf_error"), atLeast(1, PEIXOTO)]]),
  ],
};
