const slice = { nx: 18, nz: 12, x: [-3600, 3600], z: [0, 3600] };
const box = { ...slice, nx: 9, ny: 8, nz: 6, y: [-3200, 3200] };
const hill = { height: "size * 60 * exp(-(x / 900)^2)" };
const warm = { theta: "size * exp(-(x^2 + (z - 1200)^2) / 700^2)" };
const common = { define: { size: 3 }, ambient: { u: 8, buoyancyFrequency: 0.012 }, tracers: { dye: "1 + (z > 900)" }, time: { duration: 240 } };
const middle = { x: [-1200, 1200], z: [0, 2400], ratio: 2 };
const moist = { moist: true, humidity: 0.98 };

const nested = {
  cases: [
    { ...common, grid: slice, terrain: hill, nests: { tracer: middle }, physics: { viscosity: 20 } },
    {
      ...{ ...common, grid: { ...box, sides: ["periodic", "wall"] }, terrain: { height: "200 * exp(-(x^2 + y^2) / 1500^2)" }, nesting: { virtual: [2, 2] } },
      nests: { inner: { ...middle, y: [-3200, 1600], ratio: [3, 2, 1], substeps: 2, timeInterpolation: "quadratic" } },
      ...{ physics: { ...moist, rain: true, ice: true, smagorinsky: 0.2, coriolis: 1e-3 }, absorber: { top: 1000, sides: 900, rate: 0.01 }, initial: { ...warm, vapour: "0.004 * (z > 1800)" } },
    },
    {
      ...{ ...common, grid: box, terrain: hill, physics: { hydrostatic: true }, nesting: { virtual: true }, time: { duration: 480 } },
      nests: { outer: { x: [-2000, 2000], y: [-2400, 2400], ratio: [1, 1, 2], coupling: "pressure-defect" }, core: { ...middle, y: [-2400, 2400], parent: "outer", ratio: [2, 1, 1], hydrostatic: false, start: 50 } },
    },
    {
      ...{ ...common, grid: slice, initial: warm, physics: { ...moist, hydrostatic: true }, nesting: { perturbationMixing: false }, solver: { direct: "modes" } },
      ...{ nests: { inner: { ...middle, z: [600, 3000], hydrostatic: false } }, benchmark: { nest: "inner", together: 20 } },
    },
    { ...common, grid: { ...slice, nx: 6, nz: 6 }, initial: warm, nests: { inner: { ...middle, coupling: "one-way" } } },
  ],
  forRanks: [{ "grid.nz": 18 }, { "grid.ny": 20, "grid.nz": 12 }, { "grid.ny": 24 }, { "grid.nz": 18 }, { "grid.nz": 18 }],
  tooLarge: { "grid.nx": 90_000, "grid.nz": 60_000 },
  changes: {
    ...{ "grid.nx": 24, "grid.ny": 8, "grid.nz": 18, "grid.x": [-4800, 2400], "grid.y": [0, 1], "grid.z": [0, 4800], "grid.sides": "wall", "define.size": 2, tracers: { smoke: 1 } },
    ...{ "nests.tracer.x": [-1200, 1600], "nests.tracer.y": [0, 1], "nests.tracer.z": [0, 3000], "nests.tracer.ratio": 3, "nests.tracer.parent": "other", "nests.tracer.coupling": "one-way" },
    ...{ "nests.tracer.corrections": 2, "nests.tracer.substeps": 2, "nests.tracer.timeInterpolation": "quadratic", "nests.tracer.hydrostatic": true, "nests.tracer.start": 20 },
    ...{ "nesting.perturbationMixing": false, "nesting.virtual": true, "benchmark.nest": "tracer", "benchmark.together": 10 },
    ...{ "terrain.height": 50, "terrain.file": "missing.nc", "terrain.variable": "z", "terrain.units": "metres", "terrain.centre": [0, 0], "terrain.taper": 1, "terrain.smoothing": 2, "terrain.seaLevel": 0 },
    ...{ "ambient.atmosphere": "weisman-klemp", "ambient.theta": 280, "ambient.buoyancyFrequency": 0.02, "ambient.u": 3, "ambient.v": 3, "ambient.vapour": 0.01, "ambient.pressure": 8e4, "sounding.file": "missing.txt", "sounding.aboveGround": true },
    ...{ "initial.theta": 1, "initial.u": "sin(z / 300)", "initial.v": 1, "initial.w": "sin(x / 500)", "initial.vapour": 0.01 },
    ...{ "physics.hydrostatic": true, "physics.baseStability": 3e-5, "physics.coriolis": 1e-3, "physics.moist": true, "physics.humidity": 0.5, "physics.rain": true, "physics.ice": true, "physics.viscosity": 5, "physics.smagorinsky": 0.3 },
    ...{ "absorber.top": 500, "absorber.sides": 1500, "absorber.rate": 0.1, "solver.direct": "modes", "solver.tolerance": 1e-10, "solver.restart": 1, "solver.maxIterations": 0 },
    ...{ "scheme.passes": 1, "scheme.nonoscillatory": false, "scheme.filter": 0.1, "output.slice": { z: 500 } },
  },
};

export const NESTED_SAMPLES = { nested };
