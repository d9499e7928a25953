// What the conformance suite needs to know of the moving grid.
const blob = "1 + size * exp(-((x - 4)^2 + (y - 3)^2) / 4)";
const ramp = (cells) => Array.from({ length: cells }, (_, flat) => 1 + Math.sin(flat / 9) / 4);
const plane = (shape, boundary) => ({ shape, boundary, bounds: [[0, 13], [0, 7]] });
const define = { size: 3 };

export const ADAPTIVE_SAMPLES = {
  "adaptive-transport": {
    cases: [
      {
        grid: { shape: [13, 7], boundary: ["inflow", "wall"] },
        define,
        flow: { u: "1.5 - t / 4 + sin(t + x / size) / 2", v: "sin(pi * y / 7) / 9" },
        fields: { tracer: { initial: blob }, other: { initial: "x * y / 40", inflow: 1 } },
        time: { duration: 4 },
      },
      { grid: { shape: [24], bounds: [[0, 12]] }, flow: { u: "1 + cos(pi * x / 6) / 4" }, fields: { tracer: { initial: "exp(-(x - 4.1)^2)" } }, motion: { gain: 3 }, scheme: { recursive: true }, time: { duration: 1.5 } },
      {
        grid: plane([9, 6], ["periodic", "wall"]),
        define,
        flow: { streamFunction: "-y" },
        fields: { tracer: { initial: blob, exact: blob } },
        motion: { shiftX: "t / 2 + sin(t) * cos(y) / 3", shiftY: "sin(t) * sin(pi * y / 7) * cos(2 * pi * x / 13) / 2" },
        scheme: { passes: 3, thirdOrder: true },
        time: { duration: 9 },
      },
      { grid: plane([21, 5], "periodic"), define, flow: { u: ramp(22 * 5).fill(1, 105).fill(1, 0, 5), v: ramp(21 * 5) }, fields: { tracer: { initial: ramp(21 * 5) } }, motion: { gain: 3 }, scheme: { recursive: true }, time: { duration: 3 } },
    ],
    forRanks: [{ "grid.shape": [21, 7], "output.interval": 0.3 }, { "grid.shape": [3100], "output.interval": 0.002 }, { "grid.shape": [20, 6], "output.interval": 0.3 }, { "output.interval": 0.2 }],
    tooLarge: { "grid.shape": [50_000, 50_000] },
    changes: {
      ...{ "grid.shape": [12, 7], "grid.bounds": [[0, 9], [0, 7]], "grid.spacing": 2, "grid.origin": 0, "grid.boundary": "periodic", "define.size": 2 },
      ...{ "flow.u": 1, "flow.v": 0, "flow.streamFunction": "-y" },
      ...{ "fields.tracer.initial": 1, "fields.tracer.inflow": 1, "fields.tracer.exact": 1, "fields.tracer.units": "K" },
      ...{ "scheme.passes": 3, "scheme.nonoscillatory": false, "scheme.variableSign": "abs", "scheme.thirdOrder": true, "scheme.recursive": true, "scheme.courantLimit": 0.3, "scheme.form": "advective" },
      ...{ "motion.type": "static", "motion.shiftX": "t * sin(pi * x / 13) / 9", "motion.shiftY": "t * sin(pi * y / 7) / 9", "motion.follow": ["other"], "motion.gain": 1, "motion.smoothing": 1 },
      ...{ "motion.rounds": 0, "motion.limiter": "time-step", "motion.constantStep": true, "motion.volume": 1, "motion.orthogonality": 1, "motion.edgeWeight": 0 },
      ...{ "motion.relaxation": 1, "motion.tolerance": 1e-3, "motion.leastSweeps": 9, "motion.mostSweeps": 3 },
    },
  },
};
