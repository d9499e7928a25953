// What the conformance suite needs to know of each registered model: small cases with adaptive steps that reach its
// parts (or, if it is `steady`, with no time), a setting that makes it too large, and a change for every key of its schema that is the model's own.
// `forRanks` makes the first samples long enough for three uneven parts.
import { writeFileSync } from "node:fs";
import { icosahedralMesh, writeMesh } from "../../src/index.js";
import { ADAPTIVE_SAMPLES } from "./adaptive-samples.js";
import { airMeshSamples } from "./air-mesh-samples.js";
import { BLENDED_SAMPLES } from "./blended-samples.js";
import { ELEMENT_SAMPLES } from "./element-samples.js";
import { ENSEMBLE_SAMPLES } from "./ensemble-samples.js";
import { EPIC_SAMPLES } from "./epic-samples.js";
import { EULER_SAMPLES } from "./euler-samples.js";
import { FIM_SAMPLES } from "./fim-samples.js";
import { GME_SAMPLES } from "./gme-samples.js";
import { hexagons } from "./meshes.js";
import { NESTED_SAMPLES } from "./nested-samples.js";
import { scratchFile } from "./tools.js";
import { range, writeFields } from "./winds.js";

const axes = { time: { values: [0, 12, 48], units: "hours since 2000-01-01" }, lat: { values: range(-90, 90, 15) }, lon: { values: range(0, 345, 15) } };
const winds = {
  u: { value: ({ lon, time, level = 500, member = 0 }) => 10 + time / 2 + level / 100 + member + 9 * Math.sin(lon / 30) },
  v: { value: ({ lon, lat }) => (lon === 30 && lat === 60 ? NaN : 15 * Math.cos(lon / 57.3)) },
};
const windFile = (fields = winds) => writeFields({ ...axes, level: { values: [500, 850] }, member: { values: [0, 1] } }, fields);
const risingWindFile = () =>
  writeFields({ level: { values: [300, 500, 850, 1000] }, lat: { values: range(40, 80, 5) }, lon: { values: range(0, 40, 5) } }, { ...winds, u: { value: ({ level }) => 25 - level / 50 }, omega: { units: "Pa s-1", value: ({ lon }) => -0.2 * Math.sin(lon / 12) } });

const scheme = {
  "scheme.passes": 3,
  "scheme.nonoscillatory": false,
  "scheme.variableSign": "abs",
  "scheme.thirdOrder": true,
  "scheme.divergentFlow": false,
  "scheme.courantLimit": 0.3,
};
const cartesian = { "grid.shape": [12, 5], "grid.bounds": [[0, 9], [0, 4]], "grid.spacing": 2, "grid.origin": 0, "grid.boundary": "periodic", "define.size": 2 };

const solver = {
  "solver.method": "minimal-residual",
  "solver.restart": 1,
  "solver.preconditioner": "line-jacobi",
  "solver.sweeps": 2,
  "solver.pseudoStep": 1,
  "solver.weight": 1,
  "solver.tolerance": 1e-12,
  "solver.maxIterations": 0,
};
const soundingFile = scratchFile("sounding.csv");
writeFileSync(soundingFile, "z,theta,u,v\n0,290,3,1\n9000,330,9,0\n");
const hill = { terrain: { height: "size * 60 * exp(-(x / 900)^2)" }, define: { size: 3 }, ambient: { buoyancyFrequency: 0.01, u: "8 + z / 500" }, initial: { theta: "5 * (x > 0 and z < 900)" }, tracers: { dye: "x > 0" } };
const globe = { grid: { type: "sphere", nx: 8, ny: 5, nz: 5, z: [0, 12e3] }, terrain: { height: "300 * (1 + cos(lat * deg) * sin(lon * deg))" }, tracers: { dye: "lat > 0" }, time: { duration: 2e4, maxStep: 1500 } };

const [meshFile, planeFile] = [scratchFile("mesh.nc"), scratchFile("plane.nc")];
writeMesh(meshFile, await icosahedralMesh({ level: 1 }));
writeMesh(planeFile, hexagons(5, 6, 0.1));
const widePlaneFile = scratchFile("wide.nc");
writeMesh(widePlaneFile, hexagons(40, 70, 0.1));
const onLargerMeshes = [{ "mesh.level": 4 }, { "mesh.level": 4 }, { "mesh.file": widePlaneFile }, { "mesh.level": 4 }];
const mesh = {
  ...{ "mesh.level": 1, "mesh.optimise": "spring", "mesh.density": "2 + z", "mesh.file": meshFile, "mesh.dual": true, "mesh.renumber": true, "mesh.radius": 5e6, "mesh.rotate": [9, 0, 0] },
  ...{ "output.remap": 30, "output.view": "globe", "output.centre": [0, 0] },
};
const leastSquares = { "scheme.order": 3, "scheme.limiter": "none", "scheme.gradient": "triangles", "scheme.centre": "weight" };
const nodal = { "scheme.gradientFactor": 1, "scheme.printedWeights": true };
const waves = { mesh: { level: 2 }, define: { size: 3 }, initial: { h: "3000 + 99 * size * x * z", u: "30 * cos(lat * deg)" }, time: { duration: 2e5 } };

export const SAMPLES = {
  ...ADAPTIVE_SAMPLES,
  ...BLENDED_SAMPLES,
  ...ENSEMBLE_SAMPLES,
  ...GME_SAMPLES,
  ...FIM_SAMPLES,
  ...EPIC_SAMPLES,
  ...EULER_SAMPLES,
  ...NESTED_SAMPLES,
  "element-transport": ELEMENT_SAMPLES,
  "element-all-scale": airMeshSamples(soundingFile),
  "mesh-transport": {
    cases: [
      { mesh: { level: 2 }, define: { size: 3 }, flow: { u: "(30 + 9 * sin(t / 1e5 + size * x)) * cos(lat * deg)", v: "9 * x" }, fields: { tracer: { initial: "2 + x * z" }, other: { initial: "y > 0" } }, time: { duration: 1e6 } },
      { mesh: { level: 2, optimise: "none" }, flow: { u: "30 * cos(lat * deg)" }, fields: { tracer: { initial: "2 + x" } }, scheme: { method: "nodal" }, time: { duration: 1e6 } },
      { mesh: { file: planeFile }, flow: { u: 1, v: 0.3 }, fields: { tracer: { initial: "x > 2" } }, scheme: { limiter: "dukowicz-kodis" }, time: { duration: 9 } },
      { mesh: { level: 2, optimise: "hr95" }, flow: { streamFunction: "2e8 * (x + z * cos(t / 1e6))" }, fields: { tracer: { initial: "y > 0" } }, scheme: { order: 4, limiter: "thuburn" }, time: { duration: 1e6 } },
    ],
    forRanks: onLargerMeshes,
    tooLarge: { "mesh.level": 12 },
    changes: {
      ...mesh,
      ...leastSquares,
      ...nodal,
      ...{ "define.size": 2, "flow.u": 1, "flow.v": 0, "flow.streamFunction": "1e8 * x", "flow.normal": 1, "scheme.method": "nodal", "scheme.courantLimit": 0.3, "analysis.mesh": true, "analysis.mirror": 0 },
      ...{ "fields.tracer.initial": 1, "fields.tracer.exact": 1, "fields.tracer.units": "K" },
    },
  },
  "mesh-shallow-water": {
    cases: [
      waves,
      { ...waves, mesh: { level: 2, optimise: "hr95" }, water: { bottom: "300 * y" }, scheme: { method: "consistent", edgePv: "apvm" } },
      { mesh: { file: planeFile }, water: { gravity: 1, coriolis: 0.5 }, initial: { h: "1 + (x > 2) / 9" }, scheme: { tangentialWind: "triangles", edgePv: "clust" }, time: { duration: 12 } },
      { ...waves, scheme: { method: "nodal" } },
    ],
    forRanks: onLargerMeshes,
    tooLarge: { "mesh.level": 12 },
    changes: {
      ...mesh,
      ...nodal,
      ...{ "define.size": 2, "water.gravity": 3, "water.bottom": "99 * x", "water.coriolis": 0, "exact.steady": true, "exact.h": 1, "analysis.mesh": true, "analysis.truncation": true, "analysis.modes": true },
      ...{ "initial.h": 999, "initial.surface": 999, "initial.balancedDepth": 999, "initial.u": 1, "initial.v": 1, "initial.streamFunction": "1e8 * x", "initial.normal": 1 },
      ...{ "scheme.method": "nodal", "scheme.velocityPoints": "voronoi", "scheme.edgeDepth": "barycentric", "scheme.vertexDepth": "barycentric", "scheme.kineticEnergy": "perot", "scheme.tangentialWind": "perot" },
      ...{ "scheme.kites": "midpoint", "scheme.edgePv": "distance", "scheme.upwinding": 1, "scheme.conserve": "enstrophy", "scheme.damping": "1h" },
    },
  },
  transport: {
    cases: [
      {
        grid: { shape: [13, 3], boundary: ["inflow", "wall"] },
        define: { size: 3 },
        flow: { u: "1 + sin(t + x / size) / 2", v: 0.1 },
        fields: { tracer: { initial: "exp(-(x / size)^2)", source: "-tracer * other / 9" }, other: { initial: "y", inflow: 1 } },
        time: { duration: 9 },
      },
      { grid: { shape: [5, 6, 7], jacobian: "2 + sin(z)" }, flow: { u: "tracer", w: 1 }, fields: { tracer: { initial: "cos(x + y)" } }, scheme: { passes: 3 }, time: { duration: 9 } },
      { grid: { type: "lon-lat", shape: [6, 10], radius: 1 }, flow: { streamFunction: "cos(lat * deg) * cos(lon * deg - t)" }, fields: { tracer: { initial: "lat" } }, time: { duration: 3 } },
      {
        grid: { shape: [5, 4, 6], boundary: ["periodic", "wall", "inflow"], jacobian: "2 + sin(z)" },
        flow: { u: "tracer / 2", v: 0.2, w: 1 },
        fields: { tracer: { initial: "2 + cos(x + y)", diffusivity: [0.1, 0, "z / 50"], inflow: 1 } },
        scheme: { fullThirdOrder: true, compensatedSums: true, upwindEvery: 3 },
        time: { duration: 3 },
      },
      {
        grid: { type: "lon-lat", shape: [6, 10], radius: 1 },
        flow: { streamFunction: "cos(lat * deg) * cos(lon * deg - t)" },
        fields: { tracer: { initial: "2 + lat / 90" }, capped: { initial: "lon > 0", afterPass: "min(capped, tracer / 2)" } },
        scheme: { fullThirdOrder: true, variableSign: "abs" },
        time: { duration: 3 },
      },
    ],
    forRanks: [[21, 3], [19, 6, 7], [20, 10], [19, 4, 6], [20, 10]].map((shape) => ({ "grid.shape": shape, "output.interval": 0.3 })),
    tooLarge: { "grid.shape": [50_000, 50_000] },
    changes: {
      ...cartesian,
      ...scheme,
      "grid.type": "lon-lat",
      "grid.lon": [0, 9],
      "grid.lat": [0, 9],
      "grid.radius": 2,
      "grid.jacobian": "1 + x",
      "flow.u": 1,
      "flow.v": 0,
      "flow.w": 1,
      "flow.streamFunction": "-y",
      "fields.tracer.initial": 1,
      "fields.tracer.source": 1,
      "fields.tracer.inflow": 1,
      "fields.tracer.exact": 1,
      "fields.tracer.units": "K",
      ...{ "fields.tracer.diffusivity": 0.1, "fields.tracer.beforeStep": "tracer / 2", "fields.tracer.afterPass": "tracer / 2", "fields.tracer.afterStep": "tracer / 2" },
      ...{ "scheme.recursive": true, "scheme.doublePass": true, "scheme.fluxDivergence": true, "scheme.fullThirdOrder": true, "scheme.timeDifferences": true },
      ...{ "scheme.fourthOrder": true, "scheme.crossTerms": false, "scheme.compensatedSums": true, "scheme.upwindEvery": 2 },
      "scheme.sourceScheme": "euler-after",
    },
  },
  "shallow-water": {
    cases: [
      { grid: { shape: [13, 3], boundary: "wall" }, define: { size: 3 }, initial: { h: "x + y < size ? 2 : 1" }, time: { duration: 2 } },
      { grid: { shape: [31] }, water: { bottom: "abs(x - 15) / 9", predictor: "extrapolation" }, initial: { h: "max(0, 1 - abs(x - 13) / 6)" }, time: { duration: 6 } },
    ],
    forRanks: [{ "grid.shape": [21, 3], "define.size": 9 }, { "grid.shape": [3100], "grid.spacing": 0.01 }],
    tooLarge: { "grid.shape": [50_000, 50_000] },
    changes: { ...cartesian, ...scheme, "water.gravity": 3, "water.bottom": "x / 99", "water.cutoff": 1.5, "water.predictor": "extrapolation", "initial.h": 1, "initial.u": 1, "initial.v": 1 },
  },
  plume: {
    cases: [
      { wind: { files: windFile(), missing: "interpolate" }, grid: { refine: 2 }, release: { source: [10, 65], duration: "9h", halfLife: "2d", diffusivity: 1e5 }, time: { duration: "30h" } },
      { wind: { files: writeFields({ lat: { values: range(40, 80, 5) }, lon: { values: range(0, 40, 5) } }, { ...winds, u: { value: () => 20 } }), missing: "outside" }, grid: { refine: 2 }, release: { source: [20, 55] }, time: { duration: "30h" } },
      { wind: { files: windFile(), missing: "interpolate" }, release: { source: [10, 65], height: [500, 5000], duration: "9h", halfLife: "2d", diffusivity: 1e5, diameter: 20, deposition: 0.01, verticalDiffusivity: 30 }, grid: { refine: 2 }, time: { duration: "30h" } },
      { wind: { files: risingWindFile(), missing: "outside" }, release: { source: [20, 62], pressure: 400, settling: 0.05, boundaryLayer: [2000, 50] }, grid: { refine: 2 }, time: { duration: "30h" } },
      { wind: { files: risingWindFile(), missing: "outside" }, release: { source: [20, 62], pressure: 400, duration: "9h", settling: 0.05, diffusivity: 1e5, boundaryLayer: [2000, 50] }, adapt: { spacing: 5e5 }, time: { duration: "30h" } },
      { wind: { files: windFile(), missing: "outside" }, grid: { refine: 2 }, receptor: { backward: true, position: [10, 65], radius: 2e6, window: "7h" }, release: { source: [-20, 50], duration: "9h", halfLife: "2d", diffusivity: 1e5 }, scheme: { nonoscillatory: false }, time: { duration: "30h" } },
      { wind: { files: windFile(), missing: "interpolate" }, grid: { refine: 2 }, receptor: { backward: true, position: [10, 65], height: [500, 5000] }, release: { diffusivity: 1e5, diameter: 20, deposition: 0.01, verticalDiffusivity: 30 }, scheme: { nonoscillatory: false }, time: { duration: "30h" } },
      { wind: { files: risingWindFile(), missing: "outside" }, grid: { refine: 3 }, receptor: { backward: true, position: [25, 62], pressure: 700, radius: 3e5, window: "25h" }, release: { settling: 0.05 }, time: { duration: "30h" } },
      { wind: { files: windFile(), missing: "interpolate" }, mesh: { level: 3 }, receptor: { backward: true, position: [10, 3], radius: 2e6, window: "7h" }, release: { source: [0, 0], diffusivity: 1e5 }, time: { duration: "30h" } },
      { wind: { files: windFile(), missing: "interpolate" }, grid: { refine: 2 }, release: { source: [0, 25] }, receptor: { position: [10, 30], window: "28h" }, scheme: { nonoscillatory: false }, time: { duration: "30h" } },
      { wind: { files: windFile(), missing: "interpolate" }, mesh: { level: 4 }, release: { source: [10, 88], duration: "9h", halfLife: "2d", diffusivity: 1e5 }, time: { duration: "30h" } },
    ],
    forRanks: [{ "release.source": [10, 25] }, { "grid.refine": 3, "release.source": [25, 58] }, { "release.source": [10, 25] }, { "grid.refine": 3 }, {}, { "receptor.position": [10, 25] }, { "receptor.position": [10, 25] }, {}, { "mesh.level": 4 }, {}, { "release.source": [10, 3] }],
    tooLarge: { "grid.refine": 4000 },
    changes: {
      ...scheme,
      ...mesh,
      ...leastSquares,
      "wind.files": windFile({ ...winds, u: { value: () => 3 } }),
      "wind.level": 850,
      "wind.time": "6h",
      "wind.steady": true,
      "wind.u": "v",
      "wind.v": "u",
      "wind.units": "knots",
      "wind.timeUnits": "days",
      "wind.select": { member: 1 },
      "wind.missing": "outside",
      "grid.refine": 3,
      "release.source": [0, 0],
      "release.mass": 2,
      "release.duration": "1h",
      "release.halfLife": "1h",
      "release.diffusivity": 0,
      ...{ "wind.analytic": "shear", "wind.top": 600, "wind.vertical": "file", "wind.w": "u", "wind.wUnits": "m/s", "release.height": 3000, "release.pressure": 700, "release.settling": 1 },
      ...{ "release.diameter": 9, "release.particleDensity": 900, "release.deposition": 1, "release.verticalDiffusivity": 9, "release.boundaryLayer": [5000, 9] },
      ...{ "adapt.spacing": 5e5, "adapt.tolerance": 0.1, "adapt.maxElements": 999 },
      ...{ "receptor.position": [20, 65], "receptor.backward": true, "receptor.radius": 1e6, "receptor.window": "1h", "receptor.height": 900, "receptor.pressure": 700 },
    },
  },
  elliptic: {
    steady: true,
    cases: [
      { grid: { shape: [13, 3], boundary: "wall" }, define: { size: 3 }, problem: { source: "sin(x / size + y)", coefficients: ["1 + x", 2], helmholtz: 0.1 }, diagnostics: { size: { take: "rms", of: "phi" } }, time: { steps: 1, step: 1 } },
      { grid: { shape: [5, 6, 7] }, problem: { manufactured: "x * y * z", stencil: "collocated", crossCoefficients: { xz: 0.3 } }, solver: { preconditioner: "adi-xyz" }, time: { steps: 1, step: 1 } },
    ],
    forRanks: [[21, 3], [19, 6, 7]].map((shape) => ({ "grid.shape": shape })),
    tooLarge: { "grid.shape": [50_000, 50_000] },
    changes: { ...cartesian, ...solver, "problem.source": 1, "problem.manufactured": 1, "problem.coefficients": [1, 1], "problem.crossCoefficients": { xy: 1 }, "problem.density": "1 + y", "problem.helmholtz": 1, "problem.stencil": "collocated", "time.steps": 0 },
  },
  "all-scale": {
    cases: [
      { grid: { nx: 21, nz: 5, x: [-2e3, 2e3], z: [0, 2e3] }, ...hill, time: { duration: 120 } },
      { grid: { nx: 9, ny: 5, nz: 7, sides: ["periodic", "wall"], stretch: 2 }, ...hill, physics: { equations: "compressible", form: "gbis", coriolis: 1e-3, outerIterations: 2, smagorinsky: 0.2 }, solver: { stopping: "physical" }, time: { duration: 400 } },
      { grid: { nx: 11, nz: 5 }, ...hill, physics: { equations: "acoustic", viscosity: 9 }, time: { duration: 20 } },
      { ...globe, physics: { equations: "compressible", form: "gbis", deep: true, moist: true, smagorinsky: 0.2 }, ambient: { atmosphere: "ullrich" }, initial: { v: "9 * sin(lon * deg)", vapour: "0.008 * exp(-z / 2000)" } },
      { ...globe, physics: { heldSuarez: true }, map: { y: { refinement: 1.5, centre: 20 } }, initial: { u: "9 * cos(lat * deg)" }, scheme: { method: "semi-lagrangian" }, analysis: { averageFrom: 900 }, solver: { preconditioner: "adi-xz", keepResidual: true } },
      { grid: { nx: 13, ny: 4, nz: 6, x: [-90, 90], y: [-60, 60], z: [0, 50], sides: ["open", "periodic"] }, terrain: { height: "8 * exp(-(x^2 + y^2) / 1500)" }, sand: { acceleration: 9000 }, ambient: { u: 11 }, physics: { equations: "boussinesq", form: "is", smagorinsky: 0.2, surfaceDrag: 0.01 }, time: { duration: 9 } },
      {
        ...{ grid: { nx: 12, nz: 6, x: [-2e3, 2e3], z: [0, 2e3], lid: "2000 + 50 * sin(pi * x / 2000 + t / 9)" }, ...hill, ambient: { ...hill.ambient, vapour: "0.03 * exp(-z / 900)" } },
        ...{ map: { x: { refinement: 1.4, centre: "3 * t" } }, magnetic: { x: "0.003 * sin(z / 500)", y: "0.001 * cos(x / 637)" }, physics: { moist: true, viscosity: 9 }, time: { duration: 200 } },
      },
      {
        ...{ grid: { nx: 8, ny: 5, nz: 5, x: [-2e3, 2e3], y: [-2e3, 2e3], z: [0, 2e3], sides: "wall" }, ...hill, map: { x: "x + 200 * sin(y / 900)", y: "y + 150 * cos(x / 900)" } },
        ...{ physics: { smagorinsky: 0.3, stress: "full", mixingScheme: "trapezoidal" }, relaxation: { rate: "0.01 * (x > 500)", thetaRate: 0.001, u: "t / 99", theta: 301 }, time: { duration: 200 } },
      },
      { ...globe, physics: { heldSuarez: true, deep: true }, ambient: { buoyancyFrequency: 0.015 }, map: { x: "lon + 5 * cos(lat * deg)^2 * sin(t / 4000)", y: { refinement: "1.2 + t / 1e5" } }, initial: { u: "9 * cos(lat * deg)" } },
      { grid: { nx: 12, nz: 6, sides: "wall" }, ...hill, physics: { equations: "pseudo-incompressible" }, solver: { preconditioner: "line-jacobi", stopping: "physical", keepResidual: true }, time: { duration: 600 } },
    ],
    forRanks: [{ "grid.nz": 19 }, { "grid.nz": 20 }, { "grid.nz": 21 }, { "grid.nz": 19 }, { "grid.ny": 19 }, { "grid.ny": 19 }, { "grid.nz": 19 }, { "grid.ny": 19 }, { "grid.ny": 19 }, { "grid.nz": 23 }],
    tooLarge: { "grid.nx": 50_000, "grid.nz": 50_000 },
    changes: {
      ...scheme,
      ...solver,
      ...{ "grid.nx": 12, "grid.ny": 3, "grid.nz": 6, "grid.x": [-3e3, 3e3], "grid.y": [0, 1], "grid.z": [0, 3e3], "grid.sides": "open", "grid.vertical": "periodic", "grid.stretch": 2, "define.size": 2 },
      ...{ "terrain.height": 9, "terrain.variable": "z", "terrain.units": "metres", "terrain.centre": [0, 0], "terrain.taper": 1, "terrain.smoothing": 2 },
      "terrain.file": writeFields({ y: { values: [0, 900] }, x: { values: range(0, 6e3, 200) } }, { z: { value: ({ x }) => 99 * Math.sin(x / 900) } }),
      ...{ "ambient.theta": 280, "ambient.buoyancyFrequency": 0.02, "ambient.u": 3, "ambient.v": 3, "ambient.pressure": 8e4, "sounding.file": soundingFile, "sounding.aboveGround": true },
      ...{ "initial.theta": 1, "initial.u": 1, "initial.v": 1, "initial.w": "sin(x)", "initial.pressure": 1, "initial.start": "as-given", tracers: { dye: 1 } },
      ...{ "physics.equations": "boussinesq", "physics.form": "is", "physics.outerIterations": 2, "physics.gravity": 3, "physics.coriolis": 1e-3, "physics.viscosity": 9, "physics.smagorinsky": 0.9 },
      ...{ "solver.stopping": "physical", "solver.keepResidual": true, "solver.restart": 0 },
      ...{ "grid.type": "sphere", "grid.radius": 9, "grid.lid": "2000 + x / 99", "map.x": { refinement: 2 }, "map.y": "y", "terrain.seaLevel": 9, "scheme.method": "semi-lagrangian", "analysis.averageFrom": 9 },
      ...{ "ambient.atmosphere": "ullrich", "ambient.vapour": 0.01, "initial.vapour": 0.01, "magnetic.x": 0.01, "magnetic.y": 0.01, "magnetic.z": 0.01, "magnetic.permeability": 1 },
      ...{ "physics.rotation": 1, "physics.deep": true, "physics.heldSuarez": true, "physics.moist": true, "physics.surfaceDrag": 0.01, "output.view": "globe", "output.centre": [0, 0], "output.slice": { z: 500 } },
      ...Object.fromEntries(Object.entries({ floor: -9, acceleration: 9, saltation: 9, threshold: 0.1, roughness: 0.1, density: 900, porosity: 0.4, criticalSlope: 0.1, avalancheLength: 9, supply: true, passes: 2 }).map(([key, value]) => [`sand.${key}`, value])),
      ...{ "absorber.top": 500, "absorber.sides": 500, "absorber.poles": 500, "absorber.rate": 0.1, "physics.buoyancy": "explicit", "physics.baseStability": 2e-5, "physics.stress": "full", "physics.mixingScheme": "trapezoidal" },
      ...Object.fromEntries(["rate", "thetaRate", "u", "v", "w", "theta"].map((key) => [`relaxation.${key}`, 0.01])),
    },
  },
};
