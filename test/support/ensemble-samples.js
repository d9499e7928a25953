import { writeFileSync } from "node:fs";
import { scratchFile } from "./tools.js";

export function savedAs(name, contents) {
  const file = scratchFile(name);
  writeFileSync(file, typeof contents === "string" || contents instanceof Uint8Array ? contents : JSON.stringify(contents));
  return file;
}

export const POND = {
  model: "shallow-water",
  grid: { shape: [19, 7], boundary: ["periodic", "wall"] },
  define: { tracer: 0.2, centre: 9 },
  initial: { h: "1 + tracer * exp(-((x - centre)^2 + (y - 3)^2) / 9)", u: 0.2 },
  time: { duration: 0.9 },
};

export const GLOBE = {
  model: "mesh-shallow-water",
  mesh: { level: 2, optimise: "none" },
  define: { place: 0 },
  initial: { h: "5000 + 200 * cos(lat * deg)^2 * cos((lon - place) * deg)", u: "10 * cos(lat * deg)" },
  time: { duration: 36_000 },
};

const stations = [0, 30_000, 60_000].flatMap((time) => [-170, -60, 0, 95].flatMap((lon) => [{ time, lon, lat: lon / 2, variable: "h", value: 5050, error: 20 }, { time, lon, lat: 30, variable: "u", value: 9, error: 1 }]));
const blendedBubble = { case: "blended-bubble", set: { grid: { nx: 10, nz: 20 }, probes: "" }, size: 2 };

export const ENSEMBLE_SAMPLES = {
  ensemble: {
    cases: [
      { members: { file: savedAs("pond.json", POND), size: 3 }, draws: { tracer: { between: [0.1, 0.3] } }, twin: { variables: ["h"], share: 0.3 }, filter: { interval: 0.3 }, time: { duration: 0.9 } },
      { members: blendedBubble, draws: { amplitude: { between: [2, 6] } }, twin: { variables: ["rho_w", "pi_prime"] }, filter: { interval: 20, patch: 5, compare: true }, time: { duration: 120, maxStep: 10 } },
      { members: { file: savedAs("globe.json", GLOBE), size: 3 }, draws: { place: { deviation: 30 } }, noise: { normal_velocity: { deviation: 1, length: 3e6 } }, observations: { rows: stations }, filter: { radius: 5e6, inflation: 1.1 }, time: { duration: 90_000 } },
    ],
    forRanks: [{}, {}, { "members.set": { mesh: { level: 5 } }, "members.size": 2, "members.variables": ["u"], "filter.radius": 1e6, noise: "" }],
    tooLarge: { "members.set": { grid: { shape: [700, 700] } }, "members.size": 500 },
    changes: {
      ...{ "members.case": "boxcar", "members.file": savedAs("other.json", { ...POND, water: { gravity: 8 } }), "members.set": { define: { centre: 4 } }, "members.size": 4, "members.seed": 2, "members.variables": ["u"], "members.keep": [2] },
      ...{ "draws.tracer.between": [0, 0.1], "draws.tracer.mean": 1, "draws.tracer.deviation": 1, "draws.tracer.values": [1, 2, 3], "draws.tracer.truth": 0.5, "draws.tracer.key": "initial.v" },
      ...{ "noise.tracer.deviation": 1, "noise.tracer.length": 1, "noise.tracer.verticalLength": 1, "noise.h": { deviation: 0.01, length: 3 } },
      ...{ "twin.variables": ["u"], "twin.share": 0.5, "twin.relativeError": 0.2, "twin.errors": { h: 0.1 } },
      ...{ "observations.file": savedAs("one.csv", "time,x,y,variable,value,error\n0.3,9,3,h,1.1,0.01"), "observations.start": "2024-01-01", "observations.rows": [{ time: 0, x: 9, y: 3, variable: "h", value: 1.1, error: 0.01 }] },
      ...{ "filter.interval": 0.15, "filter.start": 0, "filter.inflation": 1.5, "filter.patch": 3, "filter.radius": 3, "filter.verticalRadius": 3, "filter.taper": "none", "filter.update": "all", "filter.rebalance": true, "filter.compare": true },
      ...{ "output.remap": 1, "output.slice": { x: 3 }, "output.view": "globe", "output.centre": [0, 0] },
    },
  },
};
