// One case on several processes. The conformance suite holds each model to the serial bits; here are the edges and the faults.
import { existsSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { PARTIAL, partialSum, totalOf } from "../src/grid/fold.js";
import { blocksOf } from "../src/grid/part.js";
import { boxGrid, cartesianGrid, runCase } from "../src/index.js";
import { readCheckpoint } from "../src/io/checkpoint.js";
import { LINE_SOLVES, PRECONDITIONERS, REORDERING } from "../src/numerics/elliptic/options.js";
import { launchOf } from "../src/runtime/launcher.node.js";
import { CLI, launched, onRanks, outcomeOf } from "./support/mpi.js";
import { ROOT } from "./support/outside.js";
import { contentsOf, random, scratchFile, scratchFolder } from "./support/tools.js";
import { range, writeFields } from "./support/winds.js";

async function expectSerialBits(context, ranks, runs) {
  const theirs = await onRanks(context, ranks, runs);
  for (const [index, run] of runs.entries()) expect(theirs[index], JSON.stringify(run).slice(0, 600)).toEqual(outcomeOf(await runCase(...run)));
}

const errorsIn = ({ stderr }) => stderr.split("\n").filter((line) => line.startsWith("error:"));

test("a sum has the same bits in any order and however it is shared, and is within a rounding of its largest term for each term", () => {
  const sumOf = (shares) => {
    const partials = new Float64Array(PARTIAL * shares.length);
    shares.forEach((terms, rank) => partialSum(Float64Array.from(terms), 0, terms.length, partials.subarray(PARTIAL * rank)));
    return totalOf(partials);
  };
  const term = fc.tuple(fc.integer({ min: -(2 ** 52), max: 2 ** 52 }), fc.integer({ min: 0, max: 90 }));
  fc.assert(fc.property(fc.array(fc.array(term, { maxLength: 9 }), { minLength: 1, maxLength: 7 }), fc.integer({ min: -900, max: 700 }), (parts, scale) => {
    const shares = parts.map((terms) => terms.map(([digits, power]) => digits * 2 ** (power + scale)));
    const [all, exact] = [shares.flat(), Number(parts.flat().reduce((sum, [digits, power]) => sum + (BigInt(digits) << BigInt(power)), 0n)) * 2 ** scale];
    expect(sumOf(shares)).toBe(sumOf([all.toSorted()]));
    expect(Math.abs(sumOf(shares) - exact)).toBeLessThanOrEqual(2 * all.length * Number.EPSILON * Math.max(0, ...all.map(Math.abs)));
  }), { seed: 6, numRuns: 1000 });
  expect([sumOf([[1e200], [NaN]]), sumOf([[1, Infinity]])]).toEqual([NaN, NaN]);
});

test("blocks have the least surface, and reach a thousand ranks", () => {
  const box = boxGrid({ x: [0, 1], y: [0, 1], z: [0, 1], nx: 1024, ny: 1024, nz: 65 });
  expect([blocksOf(box, 8), blocksOf(box, 8, "slabs"), blocksOf(box, 1000), blocksOf(cartesianGrid({ shape: [64, 64, 64] }), 16)]).toEqual([[1, 8], [8, 1], [8, 125], [4, 4]]);
  expect(blocksOf(cartesianGrid({ shape: [24, 64, 8], boundary: ["polar", "periodic", "wall"] }), 4)).toEqual([4, 1]);
  const map = cartesianGrid({ shape: [4096, 8192], boundary: ["polar", "periodic"] });
  expect([blocksOf(map, 32), blocksOf(map, 32, "whole-rows"), blocksOf(map, 5000)]).toEqual([[4, 8], [32, 1], [625, 8]]);
  expect(() => blocksOf(box, 173)).toThrow(/cannot be cut into 173 parts.*Use 172 ranks/);
});

test.for([4, 6])("blocks on %i ranks keep the bits across corners and poles, and the files", async (ranks, context) => {
  const next = random(ranks);
  const pick = (choices) => choices[Math.floor(next() * choices.length)];
  const ends = () => pick(["periodic", ...[0, 1].map(() => [0, 1].map(() => pick(["open", "inflow", "wall", "rigid"])))]);
  const shape = [13, 3 * ranks + 3, 6];
  const carried = Array.from({ length: 8 }, (_, k) => {
    const noise = (mean) => Array.from({ length: shape[0] * shape[1] * shape[2] }, () => mean + next() - 0.5);
    const grid = { shape, boundary: k < 2 ? ["wall", "polar", "periodic"] : shape.map(ends), jacobian: "2 + sin(x + y)" };
    const scheme = pick([{}, { passes: 4, variableSign: "abs" }, { thirdOrder: true }]);
    return [{ model: "transport", grid, flow: { u: "sin(y + t)", v: pick([noise(0), "tracer / 3 - 0.6"]), w: noise(0) }, scheme, fields: { tracer: { initial: noise(2), exact: 2 } }, time: { steps: 3, step: 0.05 } }, pick([{}, { precision: "f32" }, { threads: 2, grain: 1 }])];
  });
  const solved = ["spectral", "adi-xyz"].flatMap((preconditioner) =>
    [["periodic", "compact"], ["rigid", "collocated"]].map(([boundary, stencil]) => [{ model: "elliptic", grid: { shape: shape.with(2, 7), boundary }, problem: { source: "sin(x + y * z)", density: "2 + cos(y / 2)", helmholtz: 2, stencil }, solver: { preconditioner, tolerance: 1e-3 }, time: { steps: 1, step: 1 } }]),
  );
  const hill = (more) => ["terrain-flow", { set: { "time.steps": 3, "grid.nx": 9, "grid.ny": shape[1], "grid.nz": 13, "grid.sides": "open", ...more } }];
  const skewed = hill({ "map.x": "x + 300 * sin(y / 9999 + t / 99)", "map.y": "y + x / 99" });
  const others = (ranks === 4 ? ["moist-baroclinic-wave", "barchan"] : ["andes-global", "flapping-membranes"]).map((name) => [name, { set: { "time.steps": 2, "grid.nx": 12, "grid.ny": 3 * ranks + 2, "grid.nz": 13 } }]);
  await expectSerialBits(context, ranks, [...carried, ...solved, hill({}), hill({ "physics.equations": "compressible", "solver.preconditioner": "adi-xyz" }), skewed, ...others]);

  for (const [given, { set }] of [[carried[2][0], {}], hill({}), others[1]]) {
    const [whole, parts, upTo] = [scratchFolder(), scratchFolder(), (steps) => ({ set: { ...set, "time.steps": steps }, picture: false })];
    await runCase(given, { ...upTo(3), out: whole });
    await onRanks(context, ranks, [[given, { ...upTo(1), out: parts }], [given, { ...upTo(3), out: parts, resume: true }]]);
    expect(readFileSync(`${parts}/checkpoint.nc`).equals(readFileSync(`${whole}/checkpoint.nc`))).toBe(true);
    expect((await contentsOf(`${parts}/output.nc`)).variables).toEqual((await contentsOf(`${whole}/output.nc`)).variables);
  }
});

test.for([3, 4])("blocks of two axes on %i ranks keep the bits across corners and poles, and the files", async (ranks, context) => {
  const next = random(ranks);
  const pick = (choices) => choices[Math.floor(next() * choices.length)];
  const ends = () => pick(["periodic", ...[0, 1].map(() => [0, 1].map(() => pick(["open", "inflow", "wall", "rigid"])))]);
  // Of three ranks in a row, the middle one is its own opposite.
  const shape = ranks === 3 ? [5, 3130] : [13, 2054];
  expect(blocksOf(cartesianGrid({ shape }), ranks)).toEqual(ranks === 3 ? [1, 3] : [2, 2]);
  const carried = Array.from({ length: 6 }, (_, k) => {
    const noise = (mean) => Array.from({ length: shape[0] * shape[1] }, () => mean + Math.floor(99 * next()) / 128 - 0.4);
    const grid = { shape, boundary: k < 2 ? [[["polar", "wall"], "polar"][k], "periodic"] : shape.map(ends), jacobian: "2 + sin(x + y)" };
    const scheme = pick([{}, { passes: 4, variableSign: "abs" }, { thirdOrder: true }]);
    return [{ model: "transport", grid, flow: { u: k === 1 ? noise(0) : "sin(y + t)", v: pick([noise(0), "tracer / 3 - 0.6"]) }, scheme, fields: { tracer: { initial: "2 + sin(x * y)", exact: 2 } }, time: { steps: 3, step: 0.05 } }, pick([{}, { precision: "f32" }, { threads: 2, grain: 1 }])];
  });
  const solved = [["spectral", "periodic", "compact"], ["adi-xz", "rigid", "collocated"]].map(([preconditioner, boundary, stencil]) => [
    { model: "elliptic", grid: { shape, boundary }, problem: { source: "sin(x + x * y)", density: "2 + cos(y / 2)", helmholtz: 2, stencil }, solver: { preconditioner, tolerance: 1e-3 }, time: { steps: 1, step: 1 } },
  ]);
  const slice = (more) => [{ model: "all-scale", grid: { nx: shape[1], nz: shape[0], x: [0, 4e5], z: [0, 2e3], sides: "open" }, ambient: { u: 9, buoyancyFrequency: 0.01 }, time: { steps: 2, step: 5 } }, { set: more }];
  const slices = ranks === 3 ? [{ "terrain.height": "99 * sin(x / 999 + t / 50)", "grid.sides": "periodic" }, { "terrain.height": "9 * sin(x / 999)", sand: {} }] : [{ "terrain.height": "99 * sin(x / 999)", "physics.moist": true, "map.x": { refinement: 1.2 } }];
  const water = { model: "shallow-water", grid: { shape, boundary: ["wall", "periodic"] }, initial: { h: "2 + sin(x + y / 9) / 3" }, time: { steps: 2, step: 0.01 } };
  const blended = ["periodic", "wall"].map((sides) => [{ model: "blended", grid: { nx: shape[1], nz: shape[0], x: [0, 4e5], z: [0, 2e3], sides }, initial: { theta: "sin(x / 999 + z / 500)" }, probes: { east: [3e5, 1500] }, time: { steps: 2, step: 5 } }]);
  const globe = ["over-the-pole", { set: { "grid.shape": shape, "time.steps": 2, "time.step": 1e-5 } }];
  await expectSerialBits(context, ranks, [...carried, ...solved, ...slices.map(slice), [water], ...blended, globe]);

  for (const [given, { set }] of [[carried[2][0], {}], slice(slices[0])]) {
    const [whole, parts, upTo] = [scratchFolder(), scratchFolder(), (steps) => ({ set: { ...set, "time.steps": steps, "output.interval": 99 * given.time.step }, picture: false })];
    await runCase(given, { ...upTo(2), out: whole });
    await onRanks(context, ranks, [[given, { ...upTo(1), out: parts }], [given, { ...upTo(2), out: parts, resume: true }]]);
    expect(readFileSync(`${parts}/checkpoint.nc`).equals(readFileSync(`${whole}/checkpoint.nc`))).toBe(true);
    expect((await contentsOf(`${parts}/output.nc`)).variables).toEqual((await contentsOf(`${whole}/output.nc`)).variables);
  }
});

test("transport keeps its bits with any edges, scheme and shape", async (context) => {
  const next = random(6);
  const pick = (choices) => choices[Math.floor(next() * choices.length)];
  const ends = () => pick(["periodic", ...[0, 1, 2].map(() => [0, 1].map(() => pick(["open", "inflow", "wall", "rigid"])))]);
  const runs = Array.from({ length: 24 }, (_, k) => {
    const shape = k % 12 === 0 ? [3100 + k] : [18 + Math.floor(9 * next()), ...Array.from({ length: 1 + (k % 2) }, () => 2 + Math.floor(7 * next()))];
    const cells = shape.reduce((a, b) => a * b);
    const flow = Object.fromEntries(shape.map((_, axis) => ["uvw"[axis], pick(["sin(x / 3 + t)", "tracer / 3 - 1", Array.from({ length: cells }, () => next() - 0.5)])]));
    const scheme = { ...pick([{ passes: 1 }, {}, { passes: 4, variableSign: "abs" }, { thirdOrder: true }, { passes: 3, thirdOrder: true, nonoscillatory: false, variableSign: "none" }]) };
    const grid = { shape, boundary: shape.map(ends), jacobian: pick([undefined, "2 + sin(x)"]) };
    return [{ model: "transport", grid, flow, scheme, fields: { tracer: { initial: Array.from({ length: cells }, () => 2 + next()), exact: 2 } }, time: { steps: 3, step: 0.05 } }, pick([{}, { precision: "f32" }, { backend: "ts" }, { threads: 2, grain: 1 }])];
  });
  await expectSerialBits(context, 3, runs);
});

test("every preconditioner keeps its bits, on walls and on odd and even rings", async (context) => {
  const grids = [[[19, 7], "periodic", "collocated"], [[20, 5, 9], "periodic", "compact"], [[21, 6, 5], "rigid", "collocated"], [[18, 37], "wall", "compact"], [[3100], "wall", "compact"]];
  const runs = PRECONDITIONERS.flatMap((preconditioner) =>
    grids.map(([shape, boundary, stencil]) => [{ model: "elliptic", grid: { shape, boundary }, problem: { source: "sin(x) + x / 99", density: "2 + cos(x / 2)", helmholtz: 2, stencil }, solver: { preconditioner, tolerance: 1e-3 }, time: { steps: 1, step: 1 } }]),
  );
  await expectSerialBits(context, 3, runs);
});

test.for([2, 7])("every form of line solve agrees with one process on %i ranks, to the bit unless it reorders", async (ranks, context) => {
  const grids = [[[47, 9], "rigid", "collocated"], [[48, 5, 3], "periodic", "collocated"], [[47, 5], "periodic", "collocated"], [[45, 1100], "periodic", "compact"], [[128, 4, 3], "wall", "compact"]];
  const problemOf = (stencil) => ({ source: "sin(x + y) + x / 99", density: "2 + cos(x / 2)", helmholtz: 0.5, stencil });
  const diagnostics = { moment: { take: "sum", of: "phi * (x + y)" }, size: { take: "rms", of: "phi" } };
  // The loose tolerance ends the solve while it still shows the preconditioner's every error.
  const caseOf = ([shape, boundary, stencil], lineSolve) => ({ model: "elliptic", grid: { shape, boundary }, problem: problemOf(stencil), solver: { preconditioner: "adi-xz", pseudoStep: 3, tolerance: 0.05, lineSolve }, diagnostics, time: { steps: 1, step: 1 } });
  const theirs = await onRanks(context, ranks, grids.flatMap((grid) => LINE_SOLVES.map((form) => [caseOf(grid, form)])));
  for (const grid of grids) {
    const ours = outcomeOf(await runCase(caseOf(grid)));
    for (const form of LINE_SOLVES) {
      const found = theirs.shift();
      if (!REORDERING.includes(form)) expect(found, `${form} ${grid}`).toEqual(ours);
      for (const name of ["iterations", "moment", "size"]) expect(Math.abs(found.diagnostics[name] / ours.diagnostics[name] - 1), `${form} ${grid} ${name}`).toBeLessThan(1e-12);
    }
  }
});

test("the built-in cases on grids keep their bits, as does a plume that leaves a polar region", async (context) => {
  const steps = { "time.steps": 3 };
  const files = writeFields({ lat: { values: range(50, 80, 5) }, lon: { values: range(0, 40, 5) } }, { u: { value: () => 40 }, v: { value: () => 9 } });
  await expectSerialBits(context, 2, [
    ...["rotating-cone", "revolving-sphere", "over-the-pole", "spreading-drop", "jet-plume", "boussinesq-bubble", "density-current", "inertia-gravity-wave", "agnesi-ridge", "schaer-ridge"].map((name) => [name, { set: steps }]),
    ["terrain-flow", { set: { ...steps, "grid.nx": 17, "grid.ny": 15 } }],
    ["thin-shell-poisson"],
    ["jet-plume", { set: { "wind.files": files, "release.source": [37, 65], "release.diffusivity": 1e5, "time.duration": "6h" } }],
  ]);
});

test("every scheme on a mesh keeps its bits, where each rank computes only a part of it", async (context) => {
  const rough = "sin(70 * x) * cos(53 * y + 31 * z)";
  const carried = (scheme, flow) => ({ model: "mesh-transport", flow, scheme, fields: { tracer: { initial: `2 + ${rough}` } }, time: { steps: 3 } });
  const winds = { u: `30 + 9 * sin(t / 1e4 + ${rough})`, v: "19 * x" };
  const stirred = (scheme) => ({ model: "mesh-shallow-water", initial: { h: `3000 + 99 * ${rough}`, u: `30 * cos(lat * deg) * ${rough}` }, scheme, time: { steps: 2 } });
  const cases = [
    ...[{ order: 4 }, { order: 3, limiter: "thuburn" }, { order: 1, limiter: "dukowicz-kodis" }].map((scheme) => carried(scheme, winds)),
    carried({ method: "nodal" }, { streamFunction: `2e8 * x + 1e6 * sin(t / 1e4 + ${rough})` }),
    ...[{ method: "consistent", edgePv: "apvm-perot" }, { edgePv: "apvm", conserve: "enstrophy" }, { tangentialWind: "triangles", edgePv: "clust" }, { method: "nodal" }].map(stirred),
  ];
  await expectSerialBits(context, 3, cases.map((given, k) => [given, [{}, { threads: 2, grain: 64 }, { backend: "ts" }, { precision: "f32" }][k % 4]]));
});

test("the command prints once, and writes the files of one process", async (context) => {
  const [cwd, out] = [scratchFolder(), scratchFolder()];
  const { status, stdout, stderr } = await launched(context, 4, [CLI, "run", "boussinesq-bubble", "--set", "time.steps=9", "--json"], { cwd }).ended;
  expect([status, stderr.match(/100%/g).length, stderr.match(/4 ranks of 1 thread/g).length]).toEqual([0, 1, 1]);
  expect(outcomeOf(JSON.parse(stdout))).toEqual(outcomeOf(await runCase("boussinesq-bubble", { set: { "time.steps": 9 }, out })));
  expect(readdirSync(`${cwd}/out/boussinesq-bubble`).sort()).toEqual(readdirSync(out).sort());
  for (const name of ["checkpoint.nc", "final.png"]) expect(readFileSync(`${cwd}/out/boussinesq-bubble/${name}`).equals(readFileSync(`${out}/${name}`)), name).toBe(true);
  expect((await launched(context, 2, [CLI, "list"]).ended).stdout.match(/^boxcar/gm).length).toBe(1);
});

test("a program gets whole fields, and can keep a runtime to itself", async (context) => {
  const file = scratchFile("main.mjs");
  writeFileSync(file, `import { cartesianGrid, createRuntime, simulation, transport } from ${JSON.stringify(`${ROOT}/dist/lib/index.js`)};
    const fields = [];
    for (const mpi of [true, false]) {
      const runtime = await createRuntime({ mpi });
      const model = transport(runtime, cartesianGrid({ shape: [15, 4] }), { flow: { u: 1 }, fields: { tracer: { initial: "x * y" } } });
      simulation(model, { steps: 5 }).advance(5);
      fields.push(runtime.ranks, model.grid.cells, model.cellAreas().length, model.getField().join());
    }
    console.log([fields.slice(0, 3), fields[4], fields[3] === fields[7]].join(" "));`);
  expect(await launched(context, 2, [file]).ended).toMatchObject({ status: 0, stdout: "2,60,60 1 true\n".repeat(2) });
});

test("a program that throws on one rank ends the job while the other waits for it", async (context) => {
  const file = scratchFile("main.mjs");
  writeFileSync(file, `import { createRuntime, runCase } from ${JSON.stringify(`${ROOT}/dist/lib/index.js`)};
    if ((await createRuntime()).rank === 1) throw new Error("my own fault");
    await runCase("rotating-cone");`);
  const { status, stderr } = await launched(context, 2, [file]).ended;
  expect([status === 0, stderr]).toEqual([false, expect.stringContaining("Error: my own fault")]);
});

test.for([
  ["bad input on the last rank alone", ["rotating-cone", "--set", "fields.tracer.initial=x > 90 ? log(-1) : 1"], 2, /holds NaN at \[91, 0\]/],
  ["a Courant number over the limit", ["rotating-cone", "--set", "flow.u=x > 80 and y > 9 ? 99 : 0"], 1, /^error: Step 1.*in cell \[100, 10\] \(x = 100/],
  ["too many ranks", ["rotating-cone", "--set", "grid.shape=17,40"], 2, /cannot be cut into 3 parts.*at most 2 ranks/],
  ["too many ranks for a mesh", ["cosine-bell", "--set", "mesh.level=3"], 2, /cannot be cut into 3 parts.*at most 1 rank\./],
  ["an unknown flag", ["rotating-cone", "--fast"], 2, /unknown option/],
  ["no library", ["rotating-cone"], 2, /started 3 ranks, but absent.so does not load/, { FOEHN_MPI: "absent.so" }],
])("%s ends the job with one message", async ([, args, status, message, env], context) => {
  const cwd = scratchFolder();
  const ended = await launched(context, 3, [CLI, "run", ...args], { cwd, env }).ended;
  expect([ended.status, errorsIn(ended)]).toEqual([status, [expect.stringMatching(message)]]);
  expect(existsSync(`${cwd}/out/rotating-cone/output.nc`)).toBe(status === 1);
});

test("after a rank is killed the job ends, and its checkpoint resumes on other ranks", async (context) => {
  const [out, pids] = [scratchFolder(), scratchFolder()];
  const [noting, set] = [scratchFile("note.cjs"), { "time.steps": 1e7 }];
  writeFileSync(noting, `require("node:fs").writeFileSync(${JSON.stringify(pids)} + "/" + (process.env.OMPI_COMM_WORLD_RANK ?? process.env.PMI_RANK), String(process.pid));`);
  const { ended } = launched(context, 2, ["--require", noting, CLI, "run", "rotating-cone", "--out", out, "--set", "time.steps=10000000"]);
  await expect.poll(async () => (await readCheckpoint(`${out}/checkpoint.nc`)).snapshot.numbers.clock_steps, { timeout: 60_000 }).toBeGreaterThan(0);
  process.kill(Number(readFileSync(`${pids}/1`, "utf8")), "SIGKILL");
  expect((await ended).status).not.toBe(0);
  const { steps } = await runCase("rotating-cone", { out, set, resume: true, signal: AbortSignal.abort() });
  expect(steps).toBeGreaterThan(0);
  const later = { set: { "time.steps": steps + 5 } };
  expect(await onRanks(context, 3, [["rotating-cone", { ...later, out, resume: true }]])).toEqual([outcomeOf(await runCase("rotating-cone", later))]);
});

test("a launcher is known by its variables, and a batch script or a single task is none", () => {
  const launcher = (env) => launchOf(env)?.launcher;
  const step = { SLURM_PROCID: "1", SLURM_NTASKS: "4", SLURM_STEP_NUM_TASKS: "4" };
  expect([step, { ...step, OMPI_COMM_WORLD_RANK: "0", OMPI_COMM_WORLD_SIZE: "8" }, { PMI_RANK: "0", PMI_SIZE: "2" }].map(launcher)).toEqual(["Slurm", "Open MPI", "MPICH"]);
  expect([{}, { SLURM_PROCID: "0", SLURM_NTASKS: "4" }, { PMI_RANK: "0", PMI_SIZE: "1" }, { ...step, FOEHN_MPI: "off" }].filter(launcher)).toEqual([]);
});
