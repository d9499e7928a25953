// What the samples of the three global cores share.

/** For a core's first sample. It has every shared table, so that each key in `SHARED_CHANGES` shows. */
export const SHARED_SAMPLE = {
  terrain: { height: "300 * x * z" },
  initial: { state: "baroclinic-wave", noise: 0.1 },
  tracers: { smoke: "2 + x * sigma" },
  physics: { heldSuarez: true, condensation: true, boundaryLayer: true, intervals: { boundaryLayer: "2h" } },
  schemes: { tracer: { temperature: "1e-5 * sigma * cos(t / 9e3 + lon * deg)", tracers: { smoke: "-smoke * ps / 1e11" } } },
  analysis: { symmetry: true, averageFrom: 0, averageEvery: "3h", spectrum: 500, points: { oslo: [10.7, 59.9] }, track: {} },
};

export const SHARED_CHANGES = {
  ...{ "planet.radius": 6e6, "planet.rotation": 7e-5, "planet.gravity": 9.7, "planet.gasConstant": 280, "planet.heatCapacity": 1100, "planet.surfacePressure": 99_000 },
  ...{ "terrain.height": "200 * y", "terrain.file": "none.nc", "terrain.variable": "z", "terrain.smoothing": 1, "terrain.sea": false, tracers: { smoke: 1 } },
  ...{ "initial.state": "steady-jet", "initial.file": "none.nc", "initial.variables": { u: "U" }, "initial.temperatureUnits": "K", "initial.select": { time: 0 }, "initial.noise": 0.2, "initial.seed": 1 },
  ...{ "initial.u": "u + x", "initial.v": "x * y", "initial.temperature": "temperature + 1", "initial.q": "1.6 * q", "initial.ps": "ps + 99 * y" },
  ...{ "physics.heldSuarez": false, "physics.moist": false, "physics.condensation": false, "physics.cloud": true, "physics.boundaryLayer": false, "physics.seaTemperature": 290 },
  ...{ "physics.dryAdjustment": true, "physics.intervals": { heldSuarez: "2h" } },
  ...{ "schemes.tracer.u": 1e-5, "schemes.tracer.v": 1e-5, "schemes.tracer.temperature": 0, "schemes.tracer.tracers": { q: 1e-9 } },
  ...{ "analysis.averageFrom": "9d", "analysis.averageEvery": "1h", "analysis.spectrum": 250, "analysis.degrees": 8, "analysis.points": { quito: [-78.5, 0, 700] }, "analysis.symmetry": false },
  ...{ "analysis.track.variable": "ground", "analysis.track.extreme": "max", "analysis.track.level": 500, "analysis.track.layer": 1, "analysis.track.contour": 1e5, "analysis.track.lat": [-16, 16] },
  ...{ "output.spacing": 11, "output.levels": [800, 300], "output.sigma": true, "output.lon": [0, 90], "output.lat": [0, 90], "output.slice": { pressure: 500 }, "output.view": "globe", "output.centre": [9, 9] },
  // A core whose own is this sets another.
  "output.interpolation": "limited",
};
