import { ELEMENT_SAMPLES } from "./element-samples.js";

const slice = { x: [-3e3, 3e3], y: [0, 2e3], nx: 9, ny: 5, ground: "size * 60 * exp(-(x / 900)^2)" };
const common = { define: { size: 3 }, ambient: { u: 8, buoyancyFrequency: 0.012 }, tracers: { dye: "1 + (z > 700)" }, time: { duration: 400 } };
const closed = { boundaries: "wall", ambient: { buoyancyFrequency: 0.012 }, initial: { theta: "size * exp(-(x^2 + (z - 900)^2) / 700^2)" } };
const box = { ...slice, y: [-1500, 1500], nx: 5, ny: 3, layers: 4, top: 2e3 };
const ofMesh = Object.entries(ELEMENT_SAMPLES.changes).filter(([key]) => /^(mesh|indicator)\./.test(key) && !["mesh.level", "mesh.centring", "mesh.spacing"].includes(key));

export const airMeshSamples = (soundingFile) => ({
  cases: [
    { ...common, mesh: slice },
    { ...common, initial: closed.initial, mesh: { ...box, tetrahedra: true }, physics: { equations: "compressible", coriolis: 1e-3, outerIterations: 2 } },
    {
      ...{ mesh: { rows: 2, layers: 3, top: 2e4, stretch: [1, 2, 4], ground: "300 * cos(lat * deg)^2 * sin(lon * deg)" }, ambient: { atmosphere: "ullrich" }, absorber: { poles: 3e6, rate: 1e-4 } },
      ...{ physics: { equations: "compressible", form: "gbis", deep: true, heldSuarez: true }, time: { duration: 14_400, maxStep: 1500 } },
    },
    { ...common, ...closed, mesh: { ...slice, element: "quadrilateral" }, indicator: { finest: 500, widest: 900, duration: 60, background: 1000 }, physics: { buoyancy: "explicit" } },
    { ...common, mesh: { ...box, periodic: [true, false] }, boundaries: "wall", physics: { equations: "boussinesq", form: "is" }, relaxation: { rate: "0.01 * (z > 1500)", u: "8 + t / 999" }, solver: { keepResidual: true }, time: { duration: 800 } },
  ],
  forRanks: [{ "mesh.nx": 90, "mesh.ny": 36 }, { "mesh.nx": 29, "mesh.ny": 22 }, { "mesh.rows": 11 }, { "mesh.nx": 90, "mesh.ny": 36, "indicator.finest": 55, "indicator.widest": 60, "indicator.duration": 6 }, { "mesh.nx": 30, "mesh.ny": 22 }],
  tooLarge: { "mesh.nx": 50_000, "mesh.ny": 50_000 },
  changes: {
    ...Object.fromEntries(ofMesh),
    ...{ "mesh.x": [-2e3, 2e3], "mesh.y": [0, 3e3], "mesh.spacing": 900, "mesh.rows": 2, boundaries: "wall", "define.size": 2, tracers: { smoke: 1 } },
    ...{ "ambient.theta": 280, "ambient.buoyancyFrequency": 0.02, "ambient.u": 3, "ambient.v": 3, "ambient.pressure": 8e4, "ambient.atmosphere": "ullrich", "ambient.vapour": 0.01, "sounding.file": soundingFile, "sounding.aboveGround": true },
    ...{ "initial.theta": 1, "initial.u": "sin(z / 300)", "initial.v": 1, "initial.w": "sin(x)", "initial.pressure": 1, "initial.start": "as-given" },
    ...{ "physics.equations": "boussinesq", "physics.form": "is", "physics.buoyancy": "explicit", "physics.baseStability": 3e-5, "physics.outerIterations": 2, "physics.gravity": 3, "physics.coriolis": 1e-3, "physics.rotation": 1, "physics.deep": true, "physics.heldSuarez": true },
    ...{ "absorber.top": 500, "absorber.sides": 1500, "absorber.poles": 500, "absorber.rate": 0.1 },
    ...Object.fromEntries(["rate", "thetaRate", "u", "v", "w", "theta"].map((key) => [`relaxation.${key}`, 0.01])),
    ...{ "solver.maxIterations": 0, "solver.restart": 1, "solver.tolerance": 1e-10, "solver.keepResidual": true, "scheme.nonoscillatory": false, "scheme.courantLimit": 0.3, "scheme.gradient": "compact" },
    ...{ "output.view": "globe", "output.centre": [0, 0], "output.slice": { z: 500 }, "output.remap": 300, "output.vtu": true },
  },
});
