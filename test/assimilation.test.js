import { execFileSync } from "node:child_process";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { Random, cartesianGrid, ensemble, ensembleKalmanUpdate, icosahedralMesh, kalmanUpdate, letkf, lonLatGrid, plot, runCase, shallowWater, simulation } from "../src/index.js";
import { GLOBE, POND, savedAs } from "./support/ensemble-samples.js";
import { onRanks, outcomeOf } from "./support/mpi.js";
import { ROOT } from "./support/outside.js";
import { contentsOf, distance, refusal, scratchFolder, sharedRuntime, total } from "./support/tools.js";

const listOf = (count, item) => Array.from({ length: count }, (_, k) => item(k));
const normals = (random, rows, columns) => listOf(rows, () => listOf(columns, () => random.normal()));
const times = (matrix, vector) => matrix.map((row) => total(Array.from(row, (entry, k) => entry * vector[k])));
const meanOf = (values) => total(values) / values.length;

function momentsOf(members) {
  const mean = listOf(members[0].length, (k) => meanOf(members.map((member) => member[k])));
  return { mean, covariance: mean.flatMap((a, i) => mean.map((b, j) => total(members.map((member) => (member[i] - a) * (member[j] - b))) / (members.length - 1))) };
}

test("draws have their distributions, and depend on the seed and the labels alone", () => {
  const random = new Random(7, "test");
  const values = listOf(40_000, () => random.normal(3, 2));
  expect(meanOf(values)).toBeCloseTo(3, 1);
  expect(meanOf(values.map((value) => (value - 3) ** 2)) / 4).toBeCloseTo(1, 1);
  expect(meanOf(values.map((value) => Number(value > 7)))).toBeCloseTo(0.0228, 2);
  const firsts = listOf(4000, (label) => new Random(7, label).uniform());
  expect(meanOf(firsts.slice(1).map((value, k) => value * firsts[k]))).toBeCloseTo(0.25, 1.5);
  expect(new Set(firsts).size).toBe(4000);
  expect(new Random(7, 5).uniform()).toBe(firsts[5]);
  const chosen = listOf(3000, () => [...random.subset(2, 5)]);
  expect(chosen.every(([a, b]) => a < b)).toBe(true);
  for (let item = 0; item < 5; item++) expect(meanOf(chosen.map((pair) => Number(pair.includes(item))))).toBeCloseTo(0.4, 1);
});

describe("the references", () => {
  test("the Kalman filter weighs by precision, and carries the correction along the covariance", () => {
    const { mean, covariance } = kalmanUpdate({ mean: [1, 5], covariance: [[3, 1], [1, 2]], operator: [[1, 0]], values: [5], errors: [1] });
    expect([...mean, ...covariance.flatMap((row) => [...row])]).toEqual([4, 6, 0.75, 0.25, 0.25, 1.75]);
    // Two errors with a correlation of 1/2 are worth 4/3 of one.
    expect(kalmanUpdate({ mean: [0], covariance: [[1]], operator: [[1], [1]], values: [7, 7], errorCovariance: [[1, 0.5], [0.5, 1]] }).mean[0]).toBeCloseTo(4, 14);
  });

  test("perturbed observations give the members the analysis's mean, and its covariance on average", () => {
    const members = normals(new Random(1), 4000, 2).map(([a, b]) => [2 * a, a + b]);
    const analysis = ensembleKalmanUpdate({ members, operator: [[1, 0], [1, 1]], values: [1, 2], errorCovariance: [[2, 1], [1, 3]] });
    const { mean, covariance } = momentsOf(analysis.members);
    expect(distance(mean, analysis.mean)).toBeLessThan(1e-12);
    expect(distance(covariance, analysis.covariance.flatMap((row) => [...row]))).toBeLessThan(0.05);
  });

  test("bad matrices are refused", async () => {
    const good = { mean: [0], covariance: [[1]], operator: [[1]], values: [1], errors: [1] };
    await refusal(() => kalmanUpdate({ ...good, covariance: [[-2]] }), "invalid-option", /positive definite/);
    await refusal(() => kalmanUpdate({ ...good, errors: [0] }), "invalid-option", /errors\[0\] must be above 0/);
    await refusal(() => kalmanUpdate({ ...good, operator: [[1, 2]] }), "invalid-array", /operator\[0\] must be a flat array of 1/);
  });
});

describe("the LETKF", () => {
  test.for([[2, 1, 1], [3, 7, 1], [10, 4, 1.3], [10, 90, 1], [33, 40, 2]])("without localisation, %j members, observations and inflation give the ensemble Kalman analysis", async ([size, count, inflation]) => {
    const random = new Random(size, count);
    const [members, operator, [values]] = [normals(random, size, 9), normals(random, count, 9), normals(random, 1, count)];
    const errors = listOf(count, () => random.uniform(0.5, 2));
    const found = momentsOf(letkf(await sharedRuntime(), { members, predicted: members.map((member) => times(operator, member)), values, errors, inflation }));
    const expected = ensembleKalmanUpdate({ members, operator, values, errors, inflation });
    expect(distance(found.mean, expected.mean)).toBeLessThan(1e-12);
    expect(distance(found.covariance, expected.covariance.flatMap((row) => [...row]))).toBeLessThan(1e-12);
  });

  const gaspariCohn = (z) => (z <= 1 ? 1 - (5 * z ** 2) / 3 + (5 * z ** 3) / 8 + z ** 4 / 2 - z ** 5 / 4 : z < 2 ? 4 - 5 * z + (5 * z ** 2) / 3 + (5 * z ** 3) / 8 - z ** 4 / 2 + z ** 5 / 12 - 2 / (3 * z) : 0);
  const round = (difference, period) => Math.min(Math.abs(difference), period - Math.abs(difference));
  const inPatch = (...steps) => (Math.max(...steps.map(Math.abs)) > 5 ? 0 : (Math.exp(-(Math.hypot(...steps) ** 2) / 10) - Math.exp(-5)) / (1 - Math.exp(-5)));
  const onSphere = (lon, lat) => [Math.cos(lon) * Math.cos(lat), Math.sin(lon) * Math.cos(lat), Math.sin(lat)];
  const chord = (...degrees) => {
    const [a, b] = [0, 2].map((k) => onSphere(...degrees.slice(k, k + 2).map((angle) => (angle * Math.PI) / 180)));
    return Math.hypot(...a.map((part, k) => part - b[k]));
  };
  const LOCALISATIONS = {
    "patches that wrap and end at walls": [() => cartesianGrid({ shape: [17, 13], boundary: ["periodic", "wall"], spacing: [1, 3] }), {}, ([x, y], [u, v]) => inPatch(round(x - u, 17), Math.round((y - v) / 3))],
    "patches wider than the grid": [() => cartesianGrid({ shape: [7, 4] }), {}, ([x, y], [u, v]) => inPatch(round(x - u, 7), round(y - v, 4))],
    "distance in a box": [() => cartesianGrid({ shape: [5, 9, 6], boundary: ["wall", "periodic", "periodic"] }), { radius: 4, verticalRadius: 2 }, ([x, y, z], [u, v, w]) => gaspariCohn(Math.hypot((x - u) / 2, round(y - v, 9) / 2, round(z - w, 6)))],
    "distance on a globe of rows": [() => lonLatGrid({ shape: [9, 18], radius: 2 }), { radius: 1.5, taper: "none" }, ([lat, lon], [b, a]) => Number(chord(lon, lat, a, b) < 0.75)],
    "distance on a mesh": [() => icosahedralMesh({ level: 2, optimise: "none", radius: 1 }), { radius: 0.9 }, ([lon, lat], [a, b]) => gaspariCohn(chord(lon, lat, a, b) / 0.45)],
  };

  test.for(Object.entries(LOCALISATIONS))("with %s, each point has the Kalman analysis of its weighed observations, with the same bits everywhere", async ([, [make, options, weightOf]]) => {
    const [grid, random, places] = [await make(), new Random(3), []];
    grid.sample((position) => places.push([...position].slice(0, grid.axes?.length ?? 2)));
    const [members, cells] = [normals(random, 5, 2 * grid.cells), [...random.subset(25, grid.cells)]];
    const given = { grid, members, predicted: members.map((member) => cells.map((cell) => member[cell])), values: cells.map(() => random.normal()), errors: cells.map(() => 0.4), positions: cells.map((cell) => places[cell]), ...options };
    const analysis = letkf(await sharedRuntime(), given);
    places.forEach((place, point) => {
      const near = cells.map((cell, k) => ({ cell, k, weight: weightOf(place, places[cell]) })).filter(({ weight }) => weight > 1e-13);
      const local = members.map((member) => [member[point], member[grid.cells + point], ...near.map(({ cell }) => member[cell])]);
      const operator = near.map((_, row) => local[0].map((_, column) => Number(column === row + 2)));
      const { mean, covariance } = ensembleKalmanUpdate({ members: local, operator, values: near.map(({ k }) => given.values[k]), errors: near.map(({ weight }) => 0.4 / Math.sqrt(weight)) });
      const found = momentsOf(analysis.map((member) => [member[point], member[grid.cells + point]]));
      expect(distance([...found.mean, ...found.covariance], [mean[0], mean[1], ...covariance[0].slice(0, 2), ...covariance[1].slice(0, 2)])).toBeLessThan(1e-11);
    });
    for (const build of [{ backend: "ts" }, { threads: 3 }]) expect(letkf(await sharedRuntime(build), given)).toEqual(analysis);
    expect(distance(letkf(await sharedRuntime({ precision: "f32" }), given)[0], analysis[0])).toBeLessThan(1e-4);
  });

  test("leaves alone what no observation reaches or no spread lets it change, and takes a very exact observation", async () => {
    const [runtime, grid, members] = [await sharedRuntime(), cartesianGrid({ shape: [40] }), normals(new Random(2), 6, 40)];
    const observing = (all, error) => letkf(runtime, { grid, members: all, predicted: all.map((member) => [member[3]]), values: [9], errors: [error], positions: [[3.5]] }).map((member) => [...member]);
    expect(observing(members, 1).map((member) => member.slice(9, 38))).toEqual(members.map((member) => member.slice(9, 38)));
    expect(observing(listOf(6, () => members[0]), 1)[4]).toEqual(members[0]);
    for (const member of observing(members, 1e-5)) expect(member[3]).toBeCloseTo(9, 3);
  });
});

describe("an ensemble", () => {
  const grid = cartesianGrid({ shape: [12, 9], boundary: ["periodic", "wall"] });
  const member = (runtime, random) => shallowWater(runtime, grid, { initial: { h: `2 + ${random.uniform(0, 0.3)} * sin(x / 2 + ${random.normal()})`, u: random.normal(0, 0.1) } });
  const ofMembers = (model, name) => [1, 2, 3, 4].map((k) => model.getField(`${name}_member_${k}`));
  const built = async (options) => ensemble(await sharedRuntime(), { member, size: 4, keep: [1, 2, 3, 4], ...options });
  const seen = { time: 0, x: 0.25, y: 4, variable: "h", value: 2.1, error: 0.05 };

  test("interpolates to an observation, updates the fields that are asked for, and reports its innovation", async () => {
    const forecast = await built({});
    const predicted = ofMembers(forecast, "h").map((h) => [(0.75 * (h[3] + h[4]) + 0.25 * (h[102] + h[103])) / 2]);
    const expected = async (name) => letkf(await sharedRuntime(), { grid, members: ofMembers(forecast, name), predicted, values: [2.1], errors: [0.05], positions: [[0.25, 4]] });
    const [observed, all] = [await built({ observations: [seen] }), await built({ observations: [seen], filter: { update: "all" } })];
    expect(distance(ofMembers(observed, "h")[2], (await expected("h"))[2])).toBeLessThan(1e-14);
    expect(ofMembers(observed, "qx")).toEqual(ofMembers(forecast, "qx"));
    expect(distance(ofMembers(all, "qx")[1], (await expected("qx"))[1])).toBeLessThan(1e-13);
    const { mean: [mean], covariance: [variance] } = momentsOf(predicted);
    const { h_innovation_mean, h_innovation_expected, h_residual_rms } = all.diagnostics();
    expect(distance([h_innovation_mean, h_innovation_expected], [2.1 - mean, Math.sqrt(variance + 0.0025)])).toBeLessThan(1e-13);
    expect(h_residual_rms).toBeLessThan(Math.abs(h_innovation_mean));
  });

  test("gives the mean, the spread, and the error of the members rather than of their mean", async () => {
    const model = await built({ twin: { variables: ["h"] }, filter: { interval: 1 } });
    const [members, truth] = [ofMembers(model, "u"), model.getField("u_truth")];
    const { mean, covariance } = momentsOf(members);
    expect(distance(model.getField("u"), mean)).toBeLessThan(1e-14);
    expect(model.getField("u_spread")[0] ** 2).toBeCloseTo(covariance[0], 14);
    expect(model.diagnostics().u_rmse ** 2).toBeCloseTo(meanOf(members.map((u) => (u[0] - truth[0]) ** 2)), 14);
    expect(model.diagnostics().h_innovation_rms).toBeNaN();
  });

  test("lands on the times of a table, and counts the rows that it cannot use", async () => {
    const observations = [{ time: 0.137 }, { time: 0.61, variable: "H" }, { time: -1 }, { time: 7 }, { y: 9.5 }, { x: -3 }, { value: NaN }].map((change) => ({ ...seen, ...change }));
    for (const [filter, analyses] of [[{}, [0.137, 0.61]], [{ interval: 0.25 }, [0.25, 0.5]]]) {
      const model = await built({ observations, filter });
      const [run, found] = [simulation(model, { duration: 1, interval: 1 }), []];
      while (!run.finished) if ((run.advance(1), model.diagnostics().analyses) > found.length) found.push(run.time);
      expect(found).toEqual(analyses);
      expect(model.diagnostics()).toMatchObject({ observations_used: 2, observations_outside_domain: 2, observations_outside_run: 2, observations_without_value: 1 });
      expect(String(run)).toMatch(/2 of 7 in observations, at 2 times.*; 2 outside the domain, 2 outside the run, 1 with no value/);
    }
  });

  test("adds noise with the deviation and the length that are asked for", async () => {
    const ring = cartesianGrid({ shape: [400] });
    const model = await built({ member: (runtime) => shallowWater(runtime, ring, { initial: { h: 1 } }), size: 30, keep: listOf(30, (k) => k + 1), noise: { qx: { deviation: 2, length: 5 } } });
    const apart = (lag) => meanOf(listOf(30, (k) => meanOf(model.getField(`qx_member_${k + 1}`).map((value, cell, all) => value * all[(cell + lag) % 400]))));
    // About 1300 independent values give a variance to 4 %.
    expect(Math.abs(apart(0) / 4 - 1)).toBeLessThan(0.12);
    expect(apart(5) / apart(0)).toBeCloseTo(Math.exp(-0.5), 1);
  });

  test("steps the members of a module on threads with the same bits, and names the one that blows up", () => {
    const library = `import * as foehn from "${pathToFileURL(`${ROOT}/dist/lib/index.js`)}";`;
    const builder = savedAs("member.mjs", `${library}
      export default (runtime, random, member) => foehn.transport(runtime, foehn.cartesianGrid({ shape: [30] }), {
        flow: { u: 1 },
        fields: { c: { initial: random.uniform() + " * sin(x / 5)", source: "t > 2 and " + member + " > 1 ? 1e308 * 99 : 0" } },
      });`);
    const program = savedAs("main.mjs", `${library}
      const outcomes = [];
      for (const threads of [1, 2]) {
        const model = await foehn.ensemble(await foehn.createRuntime({ threads }), { member: new URL("${pathToFileURL(builder)}"), size: 3, twin: { variables: ["c"] }, filter: { interval: 1 } });
        const run = foehn.simulation(model, { duration: 5, step: 0.5 });
        run.advance(3);
        outcomes.push([await run.stateHash(), await run.run().catch(({ code, message }) => code + ": " + message), String(model).includes("whole on 2 threads")]);
      }
      console.log(JSON.stringify(outcomes));`);
    const outcomes = JSON.parse(execFileSync(process.execPath, [program], { encoding: "utf8", timeout: 60_000 }));
    expect(outcomes.map((outcome) => outcome.pop())).toEqual([false, true]);
    expect(outcomes[0][1]).toMatch(/^non-finite: Step \d.* is not finite in cell .* It happened in member 2\.$/);
    expect(outcomes[1]).toEqual(outcomes[0]);
  });

  test.for([
    [{ observations: [{ ...seen, variable: "hh" }] }, "invalid-file", /observations, entry 0: the model has no variable "hh". Did you mean "h"/],
    [{ observations: [{ ...seen, error: 0 }] }, "invalid-option", /observations\[0\].error must be above 0/],
    [{ observations: [{ ...seen, y: undefined }] }, "invalid-file", /there is no y/],
    [{ observations: [{ ...seen, units: "cm" }] }, "invalid-file", /h is given in "cm", and the model has it in "m"/],
    [{ observations: [{ ...seen, variable: "u", units: "m/s" }], filter: { update: "observed" } }, "invalid-option", /"u" is derived from other fields/],
    [{ observations: [seen], filter: { patch: 4 } }, "invalid-option", /patch must be odd/],
    [{ observations: [seen], filter: { rebalance: true } }, "invalid-option", /no way to shed fast waves/],
    [{ twin: { variables: ["h"] } }, "invalid-option", /needs filter.interval/],
    [{ filter: { interval: 1 } }, "invalid-option", /nothing to assimilate/],
    [{ member: (runtime, _, k) => shallowWater(runtime, cartesianGrid({ shape: [9], spacing: k }), { initial: { h: 1 } }) }, "invalid-option", /grid or the fields of member 2 differ/],
    [{ member: (runtime, _, k) => shallowWater(runtime, grid, { initial: { h: 2.5 - k } }) }, "invalid-array", /cannot be negative.* It happened in member 3/],
  ])("refuses what cannot work, and keeps no memory: %#", async ([options, code, message]) => {
    const runtime = await sharedRuntime();
    const held = runtime.bytesInUse;
    await refusal(() => built(options), code, message);
    expect(runtime.bytesInUse).toBe(held);
  });
});

describe("a case", () => {
  const of = (member, rest) => ({ model: "ensemble", ...rest, members: { file: savedAs("member.json", member), size: 4, ...rest.members } });

  test("of shallow water on the sphere draws near its truth from the depth and the wind, and pictures that", async () => {
    const out = scratchFolder();
    const twin = { twin: { variables: ["h", "u"], share: 0.2 }, filter: { interval: "6h", radius: 6e6, compare: true }, time: { duration: "1d" } };
    const { diagnostics } = await runCase(of(GLOBE, { members: { size: 8, variables: ["h", "v"] }, draws: { place: { deviation: 40 } }, ...twin }), { out, picture: false });
    for (const name of ["h", "v"]) expect(diagnostics[`${name}_rmse`], name).toBeLessThan(0.5 * diagnostics[`${name}_rmse_free`]);
    expect(diagnostics.h_innovation_rms / diagnostics.h_innovation_expected).toBeCloseTo(1, 0);
    expect(Object.keys((await contentsOf(`${out}/output.nc`)).variables)).toEqual(expect.arrayContaining(["h", "h_spread", "h_truth", "h_rmse", "u_innovation_mean"]));
    const picture = async (options) => new TextDecoder().decode(await plot(`${out}/output.nc`, { format: "svg", ...options }));
    expect(await picture({})).toMatch(/without assimilation.*with assimilation.*RMSE of h \(m\).*RMSE of v/);
    expect(await picture({ variable: "v_rmse" })).not.toMatch(/RMSE of h/);
  });

  test("of blended air analyses cells and nodes apart, unless all fields are updated", async () => {
    const bubble = { model: "ensemble", members: { case: "blended-bubble", set: { grid: { nx: 20, nz: 10 }, probes: "" }, size: 4 }, draws: { amplitude: { between: [2, 9] } }, time: { duration: 100 } };
    const errorOf = async (variables, update) => (await runCase({ ...bubble, twin: { variables }, filter: { interval: 100, update } })).diagnostics.rho_w_rmse;
    expect(await errorOf(["rho_w", "pi_prime"])).toBe(await errorOf(["rho_w"]));
    expect(await errorOf(["rho_w", "pi_prime"], "all")).not.toBe(await errorOf(["rho_w"], "all"));
  });

  const carried = { define: { a: 0 }, fields: { c: { initial: "a + x" } }, time: { duration: 1 } };
  const air = { model: "all-scale", grid: { nx: 9, nz: 6, x: [0, 4e3], z: [0, 2e3] }, terrain: { height: 400 }, define: { a: 0 }, initial: { theta: "a + z / 1000" }, time: { duration: 60 } };
  const shell = { model: "element-transport", mesh: { level: 1, layers: 4, top: 8000 }, ...carried, fields: { c: { initial: "a + height / 1000" } }, flow: { u: 10 }, time: { duration: 9e4 } };
  test.for([
    ["air over raised ground", air, { x: 900, z: 1500, variable: "theta_prime" }, { z: 300 }, 1.5],
    ["triangles", { model: "element-transport", mesh: { x: [0, 4], y: [0, 4], nx: 6, ny: 6 }, flow: { u: 0.1 }, ...carried }, { x: 1.3, y: 2.1, variable: "c" }, { x: 6 }, 1.3],
    ["layers on a globe", shell, { lon: 200, lat: 88, z: 3300, variable: "c" }, { z: 9000 }, 3.3],
    ["a globe of rows", { model: "transport", grid: { type: "lon-lat", shape: [8, 9], lat: [-40, 40], lon: [-60, 30] }, flow: { u: 9 }, ...carried, fields: { c: { initial: "a + lon / 10 + lat" } } }, { lon: 340, lat: 7, variable: "c" }, { lon: 90 }, 5],
  ])("of %s finds a table's positions", async ([, member, row, outside, expected]) => {
    const rows = [row, { ...row, ...outside }].map((each) => ({ time: 0, value: 10, error: 1, ...each }));
    const { diagnostics, steps } = await runCase(of(member, { draws: { a: { values: [-1, 1, -2, 2] } }, observations: { rows }, filter: { radius: 3e6 } }));
    expect(10 - diagnostics[`${row.variable}_innovation_mean`]).toBeCloseTo(expected, 9);
    expect([diagnostics.observations_used, diagnostics.observations_outside_domain, steps > 0]).toEqual([1, 1, true]);
  });

  test("of air over sand moves the ground with the analysis, so that it resumes to the same bits", async () => {
    const dunes = { model: "all-scale", grid: { nx: 9, nz: 5, x: [-90, 90], z: [0, 50], sides: "open" }, define: { a: 0 }, terrain: { height: "a * exp(-x^2 / 1500)" }, sand: { floor: 0 }, ambient: { u: 11 }, physics: { equations: "boussinesq" }, time: { step: 0.2 } };
    const given = of(dunes, { draws: { a: { between: [3, 6] } }, twin: { variables: ["sand_depth"] }, filter: { interval: 0.4 }, time: { duration: 1 } });
    const out = scratchFolder();
    await runCase(given, { out, picture: false, set: { "time.steps": 2 } });
    expect((await runCase(given, { out, picture: false, resume: true })).stateHash).toBe((await runCase(given)).stateHash);
  });

  const drawn = { draws: { tracer: { between: [0, 1] } } };
  test.for([
    [{ members: { case: "moving-grid-pulse" }, noise: { tracer: { deviation: 1, length: 1 } } }, /cells must not move or adapt/],
    [{ members: { case: "adaptive-cone" }, noise: { tracer: { deviation: 1, length: 1 } } }, /cells must not move or adapt/],
    [{ members: { case: "bubble-assimilation" }, ...drawn }, /cannot be a member of another/],
    [{ members: { case: "mine.toml" }, ...drawn }, /A file goes in members.file/],
    [of(POND, {}), /would all be the same/],
    [of(POND, { draws: { trace: { between: [0, 1] } } }), /defines no "trace". Did you mean "tracer"/],
    [of(POND, { members: { set: { grid: { shap: [4] } } }, ...drawn }), /In the members' case: .*unknown key "grid.shap"/],
    [of(GLOBE, { draws: { place: { deviation: 9 } }, twin: { variables: ["h"] }, filter: { interval: "6h" } }), /needs a radius/],
  ])("is refused with the cause: %#", ([given, message]) => refusal(() => runCase({ model: "ensemble", ...given }), "invalid-option", message));
});

const PLANET = { set: { grid: { spacing: 2e6, layers: 6 }, output: { levels: [850, 300], spacing: 15 } }, field: "u", deviation: 1, length: 4e6, step: 600 };
const OTHER_MODELS = {
  "gme-baroclinic-wave": PLANET,
  "fim-baroclinic-wave": PLANET,
  "epic-baroclinic-wave": PLANET,
  "weno-bubble": { set: { mesh: { nx: 8, ny: 12 } }, field: "rho", deviation: 1e-4, length: 300, step: 0.01 },
  "nested-bubble": { set: { grid: { nx: 70, nz: 70 } }, field: "theta_prime", deviation: 1, length: 3000, step: 5 },
};

function ensembleOf(name, more) {
  const { set, field, deviation, length, step } = OTHER_MODELS[name];
  const members = { case: name, set, size: 6, variables: [field] };
  return { model: "ensemble", members, noise: { [field]: { deviation, length } }, filter: { interval: 2 * step, radius: 1.5 * length }, time: { duration: 4 * step, step }, ...more };
}

test.for(Object.entries(OTHER_MODELS))("observations of a twin lower the error of %s, which resumes to the same bits", async ([name, { field }], context) => {
  const [given, out] = [ensembleOf(name, { twin: { variables: [field], share: 0.3 } }), scratchFolder()];
  given.filter.compare = true;
  const whole = await runCase(given);
  expect(whole.diagnostics[`${field}_rmse`] / whole.diagnostics[`${field}_rmse_free`]).toBeLessThan(0.7);
  const first = { out, picture: false, set: { "time.steps": 1 } };
  // The other meshes are too small to cut.
  await (/gme|epic|nested/.test(name) ? onRanks(context, 2, [[given, first]]) : runCase(given, first));
  expect(outcomeOf(await runCase(given, { out, picture: false, resume: true }))).toEqual(outcomeOf(whole));
});

test("a table draws a global core toward its rows, and the spread is drawn on pressure levels", async () => {
  const [rows, out] = [[{ time: 1200, lon: 30, lat: 0, pressure: 850, variable: "u", value: 2, error: 0.1 }], scratchFolder()];
  const { diagnostics } = await runCase(ensembleOf("gme-baroclinic-wave", { observations: { rows }, time: { duration: 1200, step: 600 } }), { out, picture: false });
  expect(diagnostics.u_residual_rms / diagnostics.u_innovation_rms).toBeLessThan(0.2);
  expect(Buffer.from(await plot(`${out}/output.nc`, { variable: "u_spread", format: "svg" })).toString()).toMatch(/hPa/);
});
