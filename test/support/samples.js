// What the conformance suite needs to know of each registered model: small cases with adaptive steps that reach its
// parts, a setting that makes it too large, and a change for every key of its schema that is the model's own.
import { range, writeFields } from "./winds.js";

const axes = { time: { values: [0, 12, 48], units: "hours since 2000-01-01" }, lat: { values: range(-90, 90, 15) }, lon: { values: range(0, 345, 15) } };
const winds = {
  u: { value: ({ lon, time, level = 500, member = 0 }) => 10 + time / 2 + level / 100 + member + 9 * Math.sin(lon / 30) },
  v: { value: ({ lon, lat }) => (lon === 30 && lat === 60 ? NaN : 15 * Math.cos(lon / 57.3)) },
};
const windFile = (fields = winds) => writeFields({ ...axes, level: { values: [500, 850] }, member: { values: [0, 1] } }, fields);

const scheme = {
  "scheme.passes": 3,
  "scheme.nonoscillatory": false,
  "scheme.variableSign": "abs",
  "scheme.thirdOrder": true,
  "scheme.divergentFlow": false,
  "scheme.courantLimit": 0.3,
};
const cartesian = { "grid.shape": [12, 5], "grid.bounds": [[0, 9], [0, 4]], "grid.spacing": 2, "grid.origin": 0, "grid.boundary": "periodic", "define.size": 2 };

export const SAMPLES = {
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
    ],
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
      "scheme.sourceScheme": "euler-after",
    },
  },
  "shallow-water": {
    cases: [
      { grid: { shape: [13, 3], boundary: "wall" }, define: { size: 3 }, initial: { h: "x + y < size ? 2 : 1" }, time: { duration: 2 } },
      { grid: { shape: [31] }, water: { bottom: "abs(x - 15) / 9", predictor: "extrapolation" }, initial: { h: "max(0, 1 - abs(x - 13) / 6)" }, time: { duration: 6 } },
    ],
    tooLarge: { "grid.shape": [50_000, 50_000] },
    changes: { ...cartesian, ...scheme, "water.gravity": 3, "water.bottom": "x / 99", "water.cutoff": 1.5, "water.predictor": "extrapolation", "initial.h": 1, "initial.u": 1, "initial.v": 1 },
  },
  plume: {
    cases: [
      { wind: { files: windFile(), missing: "interpolate" }, grid: { refine: 2 }, release: { source: [10, 65], duration: "9h", halfLife: "2d", diffusivity: 1e5 }, time: { duration: "30h" } },
      { wind: { files: writeFields({ lat: { values: range(40, 80, 5) }, lon: { values: range(0, 40, 5) } }, { ...winds, u: { value: () => 20 } }), missing: "outside" }, grid: { refine: 2 }, release: { source: [20, 55] }, time: { duration: "30h" } },
    ],
    tooLarge: { "grid.refine": 4000 },
    changes: {
      ...scheme,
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
    },
  },
};
