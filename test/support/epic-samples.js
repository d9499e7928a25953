import { SHARED_CHANGES, SHARED_SAMPLE } from "./hydrostatic-samples.js";

const earth = {
  ...SHARED_SAMPLE,
  grid: { longitudes: 16, latitudes: 12, layers: 8 },
  initial: { ...SHARED_SAMPLE.initial, temperature: "temperature + 35 * x^2 * sigma^20" },
  turbulence: { roughness: 0.01, viscosity: 10, interval: "1h" },
  time: { duration: 36_000 },
};

const giant = {
  grid: { longitudes: 14, latitudes: 8, lon: [-30, 30], lat: [-70, -20] },
  planet: { radius: 2.5e7, polarRadius: 2.4e7, rotation: 1e-4, gravity: 11, gasConstant: 3500, heatCapacity: 9300, bottom: "gas" },
  levels: { interfaces: [10, 60, 250, 900, 2500, 6000] },
  sounding: { temperature: "60 + 20 * sqrt(pressure / 1000)" },
  wind: { lat: [-70, -50, -20], speed: [60, 0, -90], u: "u * (1 + 0.05 * log(6000 / pressure))" },
  vortices: [{ lon: 5, lat: -45, size: [5e6, 4e6], speed: 20, pressure: 1000, depth: 2 }],
  dynamics: { stepper: "leapfrog", order: 6, spongeLayers: 2 },
  tracers: { haze: "lat > -45" },
  time: { duration: 18_000 },
};

const epic = {
  cases: [
    earth,
    giant,
    { grid: { longitudes: 8, latitudes: 6, layers: 5 }, initial: { state: "baroclinic-wave" }, dynamics: { vertical: "direct", thetaAdvection: "upwind" }, physics: { heldSuarez: true }, time: { duration: 72_000 } },
  ],
  forRanks: [{ "output.interval": 8000 }, {}],
  tooLarge: { "grid.longitudes": 20_000, "grid.latitudes": 10_000 },
  changes: {
    ...SHARED_CHANGES,
    ...{ "grid.spacing": 2e6, "grid.layers": 7, "grid.longitudes": 12, "grid.latitudes": 10, "grid.lon": [0, 180], "grid.lat": [-90, 80], "planet.polarRadius": 6.3e6, "planet.bottom": "gas" },
    ...{ "levels.spacing": "pressure", "levels.top": 20, "levels.interfaces": [9, 99, 500, 999], "levels.sigmaLayers": 2, "levels.zeta0": 170, "levels.zeta1": 450, "levels.alpha": 20 },
    ...{ "sounding.pressure": [1, 1000], "sounding.temperature": 250, "sounding.file": "none.csv", "sounding.lat": 9, "wind.lat": [0, 9], "wind.speed": [0, 9], "wind.file": "none.csv", "wind.u": 9, "wind.abyssal": 9 },
    vortices: [{ lon: 0, lat: 40, size: [3e6, 3e6], speed: 2, pressure: 500 }],
    ...{ "dynamics.stepper": "leapfrog", "dynamics.asselin": 0.1, "dynamics.vertical": "direct", "dynamics.thetaAdvection": "upwind", "dynamics.floor": 0.5, "dynamics.order": 4, "dynamics.hyperviscosity": 1 },
    ...{ "dynamics.viscosity": 1e42, "dynamics.smoothScalars": true, "dynamics.divergenceDamping": 0.1, "dynamics.spongeLayers": 1, "dynamics.spongeTime": "1h" },
    ...{ "turbulence.enabled": false, "turbulence.viscosity": 1, "turbulence.roughness": 1, "turbulence.interval": "2h" },
  },
};

export const EPIC_SAMPLES = { epic };
