import type { Settings } from "../settings.js";
import { type BuiltInCase, checksOf, exact, invariant } from "./checks.js";
import { BAROCLINIC_WAVE, type SharedChecks, baroclinicChecks, over, under } from "./global-checks.js";

const TOO_COARSE = "At 480 km the jets stay in the subtropics, as they do on GME, which meets these ranges at 240 km.";

export const FIM_CLIMATE: SharedChecks = { misses: { "fim, climate: its latitude": TOO_COARSE, "fim, climate: westerlies at the ground": TOO_COARSE } };

const SWEPT_SLAB = "The document's flux is the mean over the slab that is swept, which under Adams-Bashforth diffuses in proportion to the step. With the value on the edge instead, the error falls 6.2-fold.";

const DOCUMENT = "Bao et al. 2012";

/** With R = cp, no top and one θ, a layer is shallow water: g h = cp θ ps / 1000 hPa, which is here ps itself. */
const water = (level: number): Settings => ({
  ...{ "grid.level": level, "grid.layers": 1, "grid.top": 0, planet: { radius: 6_371_220, rotation: 7.292e-5, gasConstant: 1000, heatCapacity: 1000 }, "output.levels": [100], "time.duration": "5d" },
  define: { speed: "2 * pi * radius / (12 * 86400)" },
  initial: { u: "speed * cos(lat * deg)", temperature: "pressure / 10", ps: "29400 - (radius * 7.292e-5 * speed + speed^2 / 2) * z^2" },
});

const mountain: Settings = { "terrain.height": "2000 * exp(-(radius * acos(min(1, 0.866 * x + 0.5 * z)) / 1.5e6)^2)", "time.duration": "1d" };
const neutral = (gradient: string): Settings => ({
  ...{ ...mountain, "grid.level": 3, "grid.layers": 8, dynamics: { regrid: false, pressureGradient: gradient } },
  initial: { temperature: "300 * (pressure / 1000)^(287 / 1004.5)", ps: "1e5 * (1 - 9.80616 * ground / (1004.5 * 300))^3.5" },
});
const isothermal = (gradient: string): Settings => ({ ...mountain, "grid.level": 4, "dynamics.pressureGradient": gradient, initial: { temperature: 250 } });
const traced = (steps: number): Settings => ({ "grid.level": 4, "dynamics.tracerSteps": steps, tracers: { even: 1, smooth: "(1 + x * sigma) / 2" } });

export const fimBaroclinicWave: BuiltInCase = {
  name: "fim-baroclinic-wave",
  summary: "A puff of wind grows into cyclones in layers that follow the flow, on an icosahedral grid (Jablonowski and Williamson 2006, Bao et al. 2012)",
  model: "fim",
  ...BAROCLINIC_WAVE,
  // Centroidal cells leave less noise in ps.
  grid: { ...BAROCLINIC_WAVE.grid, points: "scvt" },
  checks: [
    ...baroclinicChecks({}, false),
    ...["montgomery", "janjic"].flatMap((name) => checksOf(`one θ at rest over a mountain, ${name}`, { set: neutral(name) }, [["greatest speed", "speed_max", exact(0, 1e-9, "hydrostatic balance")]])),
    ...checksOf("250 K at rest over a mountain", { set: isothermal("blended"), other: { "dynamics.pressureGradient": "montgomery" }, full: true }, [
      ["greatest speed, blended", "speed_max", under(5, "hydrostatic balance")],
      ["greatest speed, montgomery", "other_speed_max", under(5, "hydrostatic balance")],
    ]),
    ...checksOf("steady shallow water, level 4", { set: water(4), other: { "grid.level": 3 } }, [["fall of the error from level 3", "other_ps_rms / ps_rms", over(2.5, "Williamson et al. 1992, case 2")]]),
    ...checksOf("steady shallow water, level 5", { set: water(5), other: { "grid.level": 4 }, full: true }, [
      ["rms error of the depth over its mean", "ps_rms / ps_global", under(2e-3, "Williamson et al. 1992, case 2")],
      ["fall of the error from level 4", "other_ps_rms / ps_rms", { ...over(2.5, "Williamson et al. 1992, case 2"), cause: SWEPT_SLAB }],
    ]),
    ...[1, 5, 10].flatMap((steps) =>
      checksOf(`tracers in steps of ${steps}`, { set: traced(steps), full: true }, [
        ["spread of an even one", "even_max - even_min", invariant(DOCUMENT)],
        ["mass of a smooth one", "abs(smooth_drift) + abs(smooth_fixed / smooth_total)", invariant("conservation")],
        ["its bounds", "max(-smooth_min, smooth_max - 1)", { ...invariant("monotonicity"), bound: "upper" }],
      ]),
    ),
  ],
};
