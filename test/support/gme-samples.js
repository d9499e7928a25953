import { SHARED_CHANGES, SHARED_SAMPLE } from "./hydrostatic-samples.js";

// Without the fixer GME has no budget that closes.
const dynamics = { fixer: true };
const initial = { ...SHARED_SAMPLE.initial, temperature: "temperature + 40 * sigma^9 * y" };
const first = { ...SHARED_SAMPLE, initial, grid: { intervals: 4, layers: 7 }, dynamics, time: { duration: 36_000 } };
const report = (time, lon, variable, value, error, pressure) => ({ time, lon, lat: lon / 4 - 30, variable, value, error, ...(pressure && { pressure }) });
const rows = [-9000, 7000, 14_000].flatMap((time) =>
  [20, 150, 260].flatMap((lon) => [report(time, lon, "ps", 100_100, 50), report(time, lon, "v", 1, 1, 400), report(time, lon, "relative_humidity", 0.4, 0.1, 700), report(time, lon, "sea_temperature", 297, 1), report(time, lon, "snow_depth", 0.3, 0.1)]),
);
const assimilation = { interval: 7200, length: 2e6, humidityLength: 2e6, boxSize: 9e6 };
const hybrid = { intervals: 4, layers: 4, coordinate: "hybrid" };
const truth = { state: "baroclinic-wave", v: "4 * x * z" };

const TWIN_START = Object.entries(SHARED_CHANGES).filter(([key]) => key.startsWith("initial.")).map(([key, value]) => [`twin.${key}`, value]);

const gme = {
  cases: [
    first,
    { grid: hybrid, dynamics, initial: { state: "steady-jet" }, twin: { initial: truth, stations: 12, levels: [500], blunders: 0.1 }, assimilation, time: { duration: 36_000 } },
    {
      ...{ grid: hybrid, dynamics: { ...dynamics, modes: 2, clip: "positive" }, initial: truth, physics: { condensation: true, cloud: true, boundaryLayer: true } },
      ...{ observations: { rows }, assimilation, filter: { start: true }, sea: { reach: 3e6 }, snow: { reach: 3e6 }, time: { duration: 36_000 } },
    },
    { grid: { intervals: 4, layers: 6 }, dynamics: { ...dynamics, modes: 6 }, terrain: { height: "900 * x * x" }, tracers: { smoke: "x > 0" }, physics: { heldSuarez: true }, time: { duration: 72_000 } },
  ],
  forRanks: [{ "grid.intervals": 8, "analysis.degrees": 6, "output.spacing": 15, "output.levels": [850, 300], "output.interval": 2000 }, { "output.interval": 3600 }, { "output.interval": 3600 }],
  tooLarge: { "grid.intervals": 4096 },
  changes: {
    ...SHARED_CHANGES,
    ...{ "grid.spacing": 1e6, "grid.layers": 6, "grid.intervals": 8, "grid.coordinate": "hybrid", "grid.a": [0, 0], "grid.b": [0, 1], "analysis.operators": [1, 1] },
    ...{ "dynamics.diffusion": 1e18, "dynamics.pressureDiffusion": 0, "dynamics.asselin": 0.1, "dynamics.implicitWeight": 0.9, "dynamics.modes": 3, "dynamics.referenceTemperature": 320, "dynamics.tolerance": 1e-6, "dynamics.clip": "none", "dynamics.fixer": false },
    // The first sample has no observations, so it refuses most of these. test/gme-assimilation.test.js tries them on a cycle.
    ...Object.fromEntries(TWIN_START),
    ...{ "twin.stations": 9, "twin.levels": [700], "twin.errors": { u: 1 }, "twin.blunders": 0.5, "twin.seed": 2, "observations.file": "none.csv", "observations.start": "2000-01-01", "observations.rows": rows },
    ...{ "assimilation.interval": "3h", "assimilation.window": 100, "assimilation.heightError": 9, "assimilation.windError": 2, "assimilation.length": 1e6, "assimilation.verticalLength": 0.6 },
    ...{ "assimilation.coupling": 0.5, "assimilation.divergence": 0.3, "assimilation.humidityError": 0.3, "assimilation.humidityLength": 1e6, "assimilation.rejection": 0.5, "assimilation.boxSize": 1e6, "assimilation.mostObservations": 2 },
    ...{ "filter.start": true, "filter.increments": false, "filter.span": "2h", "filter.period": "4h", "filter.step": 900 },
    ...{ "sea.reach": 2e6, "sea.memory": "1h", "sea.limit": 30, "snow.initial": 0.1, "snow.reach": 2e6, "snow.verticalReach": 9, "snow.limit": 0.1 },
  },
};

export const GME_SAMPLES = { gme };
