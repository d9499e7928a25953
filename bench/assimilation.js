// The LETKF, and ensembles on threads.
import { execFile, execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { Random, cartesianGrid, createRuntime, letkf, runCase } from "foehn";
import { agreeing, median, race } from "./contenders.js";
import { figure, printTable } from "./tables.js";

const MEMBERS = 10;
const pathOf = (name) => fileURLToPath(new URL(name, import.meta.url));

/** Two fields on a periodic square, both observed at a tenth of its cells, as in the twin experiments. */
function problemOf(side) {
  const [grid, random] = [cartesianGrid({ shape: [side, side], origin: 0 }), new Random(1)];
  const members = Array.from({ length: MEMBERS }, () => new Float64Array(2 * grid.cells).map(() => random.normal()));
  const cells = [...random.subset(Math.ceil(grid.cells / 10), grid.cells)];
  const observed = Float64Array.from([...cells, ...cells.map((cell) => cell + grid.cells)]);
  const positions = [...cells, ...cells].map((cell) => [Math.floor(cell / side), cell % side]);
  const options = { grid, members, positions, predicted: members.map((member) => observed.map((at) => member[at])), values: observed.map(() => random.normal()), errors: observed.map(() => 0.3) };
  return { side, observed, options };
}

async function ours({ options, options: { grid, members } }, build) {
  const runtime = await createRuntime(build);
  const run = (times) => {
    const start = performance.now();
    for (let time = 0; time < times; time++) letkf(runtime, options);
    return (performance.now() - start) / 1000;
  };
  const checksum = () => letkf(runtime, options).reduce((sum, member, k) => member.reduce((own, value, at) => own + (value - members[k][at]) ** 2, sum), 0);
  return { cells: grid.cells, run, checksum, dispose: () => runtime.dispose() };
}

function inNumpy({ side, observed, options: { grid, members, values, errors } }) {
  const python = ["python3", "/usr/bin/python3"].find((name) => spawnSync(name, ["-c", "import numpy"]).status === 0);
  if (!python) return console.error("There is no Python with NumPy, so it is skipped.");
  const [file, env] = [pathOf("../dist/bench/letkf.bin"), { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" }];
  mkdirSync(pathOf("../dist/bench"), { recursive: true });
  writeFileSync(file, Buffer.concat([...members, observed, values, errors].map(({ buffer }) => new Uint8Array(buffer))));
  const call = (times) => execFileSync(python, [pathOf("letkf.py"), file, side, MEMBERS, times], { encoding: "utf8", env }).split(" ").map(Number);
  return { cells: grid.cells, run: (times) => call(times)[0], checksum: () => call(0)[1] };
}

export async function analysis() {
  const [small, large] = [problemOf(128), problemOf(405)];
  const contenders = { small: await ours(small), large: await ours(large), ts: await ours(small, { backend: "ts" }), threads: await ours(small, { threads: 2 }) };
  const { rates, ratio } = race({ ...contenders, numpy: agreeing(contenders.small, inNumpy(small)) });
  printTable(["LETKF, 10 members, 11 x 11 patches", "Figure"], [
    ["an analysis of 128 x 128 points", `${figure(1 / rates.small)} µs a point`],
    ["that against batched NumPy", figure(ratio("small", "numpy"))],
    ["against the JavaScript build", figure(ratio("small", "ts"))],
    ["two threads against one", figure(ratio("threads", "small"))],
    ["time at ten times the points and observations", figure((ratio("small", "large") * large.side ** 2) / small.side ** 2)],
  ]);
}

/** Two processes that never meet, each with half of the members: all that the machine's second core can give. */
async function apart(set) {
  const program = `console.log(await (await import(${JSON.stringify(import.meta.url)})).secondsOf(${JSON.stringify({ ...set, "members.size": MEMBERS / 2 })}, 1))`;
  const both = await Promise.all([0, 1].map(() => promisify(execFile)(process.execPath, ["--input-type=module", "-e", program])));
  return Math.max(...both.map(({ stdout }) => Number(stdout)));
}

export async function ensembleThreads(turns = 5) {
  const vortices = { "members.set.grid": { nx: 64, nz: 64 }, "time.duration": 200, "output.interval": 25 };
  const [free, cycled] = [{ ...vortices, twin: "", filter: "" }, { ...vortices, "members.size": MEMBERS - 1, "filter.compare": false }];
  const rounds = [];
  for (let turn = 0; turn < turns; turn++) rounds.push([await secondsOf(free, 1), await secondsOf(free, 2), await apart(free), await secondsOf(cycled, 1), await secondsOf(cycled, 2)]);
  const row = (name, one, two) => [name, ...[(round) => round[one], (round) => round[two], (round) => round[one] / round[two]].map((value) => figure(median(rounds.map(value))))];
  printTable(["Vortices on 64 x 64 cells", "One core, s", "Two", "Ratio"], [
    row("ten members on threads", 0, 1),
    row("five each in two processes that never meet", 0, 2),
    row("nine and a truth on threads, with an analysis every 25 s", 3, 4),
  ]);
}

/** From 25 s on, when each thread's compiler has caught up. */
export async function secondsOf(set, threads) {
  let seconds;
  const onStart = (simulation) => {
    while (simulation.time < 25) simulation.advance(1);
    const start = performance.now();
    while (!simulation.finished) simulation.advance(1);
    seconds = (performance.now() - start) / 1000;
  };
  await runCase("vortex-assimilation", { set, threads, onStart });
  return seconds;
}

export async function assimilation() {
  await analysis();
  await ensembleThreads();
}
