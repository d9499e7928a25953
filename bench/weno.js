// The WENO reconstruction against C, whole steps against JavaScript and on two threads, the two orders against each other, and parallel efficiency.
import { fileURLToPath } from "node:url";
import { createRuntime, euler, gradedMesh, rectangleMesh, runCase, simulation, stackedMesh } from "foehn";
import { agreeing, compileC, inC, internals, race, timed } from "./contenders.js";
import { hasMpi, onRanks } from "./ranks.js";
import { figure, printTable } from "./tables.js";

const TARGET_ERROR = 1e-5;
const JOB = fileURLToPath(new URL("weno-job.js", import.meta.url));
/** By order: the steps of a lap, and what Tsoutsanis and Drikakis 2016 found on 6144 cores, in section 4.4. */
const SCALING = [[3, 8, "67 %"], [5, 2, "87 %; 92 % in the reconstruction"]];

const square = (count) => rectangleMesh({ x: [0, 1000], y: [0, 1000], nx: count, ny: count, quadrilateralRows: 0 });
const irregular = () => gradedMesh(square(2), (x) => 16 + x / 100);
const tetrahedra = () => stackedMesh(square(9), { layers: 9, top: 1000, tetrahedra: true });
const PROBLEMS = [["triangles", 3, () => square(64)], ["triangles", 5, () => square(64)], ["irregular triangles", 5, irregular], ["tetrahedra", 3, tetrahedra]];

async function contenders(mesh, order, options) {
  const runtime = await createRuntime(options);
  const model = euler(runtime, mesh, { initial: { theta: "sin(x / 70) * cos(z / 90)", u: "sin(z / 80)" }, scheme: { order } });
  const [run, { solver: { state, reconstruction }, space: { engine }, grid }] = [simulation(model, { steps: 1e9 }), model];
  const reconstruct = (times) => {
    for (let done = 0; done < times; done++) reconstruction.run(state);
  };
  const shared = { model, bytes: runtime.bytesInUse, dispose: () => runtime.dispose() };
  return {
    steps: { ...timed({ advance: (steps) => run.advance(steps) }, { grid }), ...shared },
    kernel: { ...timed({ advance: reconstruct, getField: () => engine.reals.subarray(reconstruction.values, reconstruction.values + grid.cells) }, { grid }), ...shared },
  };
}

/** The time of the steps on the first mesh that is exact enough. Each size is foretold from the last error and the order. */
async function toTarget(order) {
  const runOn = (count) => runCase("weno-vortex", { set: { "scheme.order": order, "mesh.nx": count, "mesh.ny": count }, threads: 1 });
  for (let count = 80; ; ) {
    const start = performance.now();
    const { cells, wallSeconds, diagnostics: { rho_l2_error: error } } = await runOn(count);
    if (error <= TARGET_ERROR) return { cells, error, stepping: wallSeconds, whole: (performance.now() - start) / 1000 };
    count = Math.ceil(1.02 * count * (error / TARGET_ERROR) ** (1 / order));
  }
}

/** Efficiency is the speed-up over the number of cores. */
export function wenoEfficiency() {
  const [percent, mpi] = [(share) => `${figure(100 * share)} %`, hasMpi()];
  if (!mpi) console.error("There is no mpirun, so the ranks are skipped.");
  const rows = SCALING.map(([order, steps, paper]) => {
    const [one, threads, ranks] = [[1, 1], [1, 2], [2, 1]].slice(0, mpi ? 3 : 2).map(([count, each]) => onRanks(count, JOB, order, each, steps));
    if ([threads, ranks].some((other) => other && other.stateHash !== one.stateHash)) throw new Error(`WENO${order} ends with other bits on two cores.`);
    const onTwoRanks = ranks ? [one.seconds / ranks.seconds / 2, ranks.shares.halo, ranks.shares.repeated, ranks.shares.exchange].map(percent) : Array(4).fill("");
    return [`WENO${order}, ${one.cells} tetrahedra`, percent(one.shares.reconstruction), percent(one.seconds / threads.seconds / 2), ...onTwoRanks, paper];
  });
  printTable(["Parallel efficiency", "Time in the reconstruction", "Two threads", "Two ranks", "Halo over own cells", "Reconstructed twice", "Time in exchanges, with waiting", "Paper, 6144 cores"], rows);
}

export async function weno() {
  const [c, { WenoSlot }, rows] = [compileC("weno"), await internals(["../assembly/euler/records"]), []];
  for (const [name, order, make] of PROBLEMS) {
    const mesh = make();
    const { kernel: plain } = await contenders(mesh, order, { backend: "ts" });
    const { solver: { state, reconstruction: { values, record } }, space: { engine } } = plain.model;
    const slots = ["Batches", "Links", "Terms", "Points", "FieldStep"].map((slot) => engine.words[2 * record + WenoSlot[slot]]);
    const expected = plain.checksum();
    const C = agreeing({ checksum: () => expected }, inC(c, mesh.dimensions === 2 ? "weno-plane" : "weno-box", plain, [values, state[0].address, ...slots]));
    const [ours, ts, threads, f32] = await Promise.all([{}, { backend: "ts" }, { threads: 2 }, { precision: "f32" }].map((options) => contenders(mesh, order, options)));
    const { rates, ratio } = race({ C, kernel: { ...ours.kernel, dispose: undefined }, ours: ours.steps, threads: threads.steps, f32: f32.steps, ts: ts.steps });
    const ratios = [["kernel", "C"], ["ours", "ts"], ["threads", "ours"], ["f32", "ours"]].map((pair) => figure(ratio(...pair)));
    rows.push([`WENO${order}, ${mesh.elements} ${name}`, figure(rates.ours), ...ratios, Math.round(ours.steps.bytes / mesh.elements)]);
  }
  printTable(["Characteristic WENO", "M cell-steps/s", "Reconstruction against C", "Against JavaScript", "Two threads", "f32", "Bytes a cell"], rows);

  const found = [await toTarget(3), await toTarget(5)];
  printTable([`weno-vortex to an error of ${TARGET_ERROR}`, "Triangles", "Error", "Seconds of steps", "With the set-up"], found.map(({ cells, error, stepping, whole }, k) => [`WENO${3 + 2 * k}`, cells, figure(error), figure(stepping), figure(whole)]));
  wenoEfficiency();
}
