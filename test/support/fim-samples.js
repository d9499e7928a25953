import { SHARED_CHANGES, SHARED_SAMPLE } from "./hydrostatic-samples.js";

/** A fast top brings in its drag, and waves in the temperature make layers zig-zag. */
const initial = { ...SHARED_SAMPLE.initial, u: "u + 160 * exp(-pressure / 20) * cos(lat * deg)", temperature: "temperature + 9 * sin(14 * sigma)" };
const first = { ...SHARED_SAMPLE, initial, grid: { level: 2, layers: 10 }, dynamics: { tracerSteps: 3 }, time: { duration: 36_000 } };

const fim = {
  cases: [
    first,
    { grid: { level: 2, layers: 7, points: "flat", tiling: "ij-block" }, initial: { state: "baroclinic-wave" }, dynamics: { inflation: false, remap: "plm", conserve: "energy" }, tracers: { smoke: "x > 0" }, time: { duration: 36_000 } },
    { grid: { level: 1, layers: 5 }, initial: { temperature: "temperature + 40 * sigma^9 * y" }, physics: { dryAdjustment: true, heldSuarez: true }, time: { duration: 72_000 } },
  ],
  forRanks: [{ "grid.level": 4, "grid.layers": 6, "analysis.degrees": 6, "output.spacing": 15, "output.levels": [850, 300], "output.interval": 2000 }],
  tooLarge: { "grid.level": 11 },
  changes: {
    ...SHARED_CHANGES,
    ...{ "output.interpolation": "quadratic", "grid.spacing": 4e6, "grid.layers": 9, "grid.level": 1, "grid.points": "flat", "grid.tiling": "ij", "grid.tiles": 2, "grid.targets": [250, 300, 400], "grid.top": 5 },
    ...{ "dynamics.vertices": "plain", "dynamics.thicknessLimiter": "monotone" },
    ...{ "dynamics.pressureGradient": "janjic", "dynamics.damping": "laplacian", "dynamics.dampingSpeed": 1, "dynamics.topDampingSpeed": 1, "dynamics.topDrag": false, "dynamics.restoreFlux": false, "dynamics.pressureDamping": 0, "dynamics.regrid": false, "dynamics.inflation": false },
    ...{ "dynamics.leastThickness": [9], "dynamics.topThickness": 30, "dynamics.remap": "pcm", "dynamics.conserve": "energy", "dynamics.zigZag": false, "dynamics.diffusion": 9, "dynamics.diffuseIn": "energy", "dynamics.tracerSteps": 2 },
  },
};

export const FIM_SAMPLES = { fim };
