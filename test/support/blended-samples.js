// The blended model, for the conformance suite.
import { writeFileSync } from "node:fs";
import { scratchFile } from "./tools.js";

const sounding = scratchFile("blended-sounding.csv");
writeFileSync(sounding, "z,theta,u,v\n0,290,3,1\n9000,330,9,0\n");

const box = { x: [-2e3, 2e3], z: [0, 2e3] };
const bubble = "3 * exp(-(x^2 + (z - 900)^2) / 4e5)";

export const BLENDED_SAMPLES = {
  blended: {
    cases: [
      {
        ...{ grid: { nx: 11, nz: 7, ...box }, define: { size: 1 }, ambient: { buoyancyFrequency: 0.012, u: 9 }, initial: { theta: `size * ${bubble}`, w: "sin(x / 637)" } },
        ...{ blending: { steps: 2, ramp: 3 }, probes: { lid: [500, 2000], low: [0, 300] }, analysis: { reference: true }, time: { duration: 240 } },
      },
      {
        ...{ grid: { nx: 6, ny: 5, nz: 4, ...box, y: [0, 3e3], sides: "wall" }, ambient: { buoyancyFrequency: 0.01 }, initial: { theta: bubble, u: "9 * sin(y / 500)", project: true } },
        ...{ physics: { coriolis: 3e-3, alpha: 0.6 }, flux: { method: "iterated", tolerance: 2e-4 }, probes: { corner: [2e3, 3e3, 2e3] }, time: { duration: 400 } },
      },
      {
        ...{ grid: { nx: 9, nz: 6, ...box, vertical: "periodic" }, ambient: { u: 19 }, initial: { theta: bubble, w: 11, pressure: "90 * cos(pi * z / 1000)" } },
        ...{ physics: { gravity: 0 }, time: { duration: 100 } },
      },
      {
        ...{ grid: { nx: 5, ny: 6, nz: 5, x: [-2e4, 2e4], y: [0, 3e4], z: [0, 2e3], sides: ["wall", "periodic"] }, ambient: { buoyancyFrequency: 0.015, v: 10 }, initial: { theta: "sin(x / 9e3) * cos(y / 4775) * sin(z / 637)" } },
        ...{ physics: { equations: "pseudo-incompressible", hydrostatic: true, coriolis: 1e-4 }, time: { duration: 2400 } },
      },
      { grid: { nx: 8, nz: 6, ...box, sides: "wall" }, initial: { theta: bubble }, physics: { coriolis: 1e-3 }, blending: { pressure: "full" }, time: { duration: 500 } },
    ],
    forRanks: [{ "grid.nz": 19 }, { "grid.ny": 19 }, { "grid.nz": 19 }, { "grid.ny": 20 }, { "grid.nz": 20 }],
    tooLarge: { "grid.nx": 50_000, "grid.nz": 50_000 },
    changes: {
      ...{ "grid.nx": 12, "grid.ny": 3, "grid.nz": 6, "grid.x": [-3e3, 3e3], "grid.y": [0, 1], "grid.z": [0, 3e3], "grid.sides": "wall", "grid.vertical": "periodic", "define.size": 2 },
      ...{ "ambient.theta": 280, "ambient.buoyancyFrequency": 0.02, "ambient.u": 3, "ambient.v": 3, "ambient.pressure": 8e4, "sounding.file": sounding, "sounding.aboveGround": true },
      ...{ "initial.theta": 1, "initial.u": 1, "initial.v": 1, "initial.w": 0, "initial.pressure": "x / 99", "initial.project": true },
      ...{ "physics.equations": "pseudo-incompressible", "physics.alpha": 0.5, "physics.hydrostatic": true, "physics.offCentring": 0.5 },
      ...{ "physics.gravity": 3, "physics.coriolis": 1e-3, "physics.gasConstant": 190, "physics.gamma": 1.3 },
      ...{ "blending.start": false, "blending.steps": 1, "blending.ramp": 0, "blending.pressure": "full", "flux.method": "iterated", "flux.tolerance": 1e-3, "flux.maxIterations": 9 },
      ...{ "solver.method": "minimal-residual", "solver.restart": 1, "solver.tolerance": 1e-5, "solver.maxIterations": 0, probes: { other: [0, 0] }, "analysis.reference": false, "output.slice": { z: 500 } },
    },
  },
};
