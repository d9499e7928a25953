// Two MPI ranks against one process, and what that projects to.
import { execFileSync, spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { median } from "./contenders.js";
import { figure, printTable } from "./tables.js";

const JOB = fileURLToPath(new URL("rank-job.js", import.meta.url));
const MPIRUN = process.env.FOEHN_MPIRUN ?? "mpirun";
const ROUNDS = 5;
const PROBLEMS = [
  { name: "MPDATA", problem: "mpdata", shape: [128, 128, 128], steps: 30, large: [320, 256, 256], projected: [6000, 256, 256] },
  { name: "all-scale", problem: "hill", shape: [48, 96, 96], steps: 12, large: [64, 192, 192], projected: [600, 512, 512] },
  { name: "TRiSK", problem: "trisk", shape: [163842], steps: 30, large: [163842] },
];
/** Assumed, for a cluster's network: the seconds of a message, and a rank's bytes a second. */
const [LATENCY, BANDWIDTH] = [2e-6, 1e9];
/** Assumed too: of an all-scale step. */
const LINE_SOLVE_SHARE = 0.1;
const LEAST_PLANES = 6;

function job(ranks, problem, shape, steps) {
  const env = { ...process.env, OMPI_ALLOW_RUN_AS_ROOT: "1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: "1", OMPI_MCA_rmaps_base_oversubscribe: "1", OMPI_MCA_hwloc_base_binding_policy: "none" };
  const [program, ...args] = [...(ranks > 1 ? [MPIRUN, "-n", ranks] : []), process.execPath, JOB, problem, shape.join("x"), steps].map(String);
  return JSON.parse(execFileSync(program, args, { env, encoding: "utf8" }));
}

const cellsOf = (shape) => shape.reduce((a, b) => a * b);

/**
 * The seconds of a step on `ranks`, from what the first of two sent. Its bytes go as the area of a plane, and a line
 * solve also waits for its pipeline to fill.
 */
function projection({ shape, perCell, traffic: { messages, bytes, reductions }, lineSolves }, wanted, ranks) {
  // The first rank of a box has one neighbour, where a rank in the middle has two.
  const sides = lineSolves > 0 ? 2 : 1;
  const sent = (sides * bytes * cellsOf(wanted.slice(1))) / cellsOf(shape.slice(1));
  const work = (perCell * cellsOf(wanted)) / ranks;
  const batches = Math.min(4 * ranks, cellsOf(wanted.slice(1)) / 512);
  const filling = lineSolves > 0 ? (LINE_SOLVE_SHARE * work * (ranks - 1)) / batches + 4 * lineSolves * (batches + ranks) * LATENCY : 0;
  return { work, seconds: work + filling + LATENCY * (sides * messages + reductions * Math.log2(ranks)) + sent / BANDWIDTH };
}

export function ranks() {
  if (spawnSync(MPIRUN, ["--version"]).error) return console.error("There is no mpirun, so the ranks are skipped.");
  const [measured, projected] = [[], []];
  for (const { name, problem, shape, steps, large, projected: wanted } of PROBLEMS) {
    const rounds = Array.from({ length: ROUNDS }, () => [1, 2].map((count) => job(count, problem, shape, steps)));
    const [[one, two], [whole, half]] = [rounds[0], [1, 2].map((count) => job(count, problem, large, 1))];
    if (one.stateHash !== two.stateHash) throw new Error(`${name} ends with other bits on two ranks.`);
    const perCell = median(rounds.map(([{ seconds }]) => seconds)) / cellsOf(shape);
    const speed = median(rounds.map(([a, b]) => a.seconds / b.seconds));
    measured.push([`${name}, ${shape.join(" x ")}`, figure(1e9 * perCell), figure(speed), figure(two.messages), figure(two.bytes / 1e6), figure(two.reductions), `${figure(half.resident / whole.resident)} at ${large.join(" x ")}`]);
    if (!wanted) continue;
    const model = { shape, perCell, traffic: two, lineSolves: two.iterations };
    const cell = (count) => {
      const { work, seconds } = projection(model, wanted, count);
      return count * LEAST_PLANES > wanted[0] ? "too few planes" : `${figure(seconds)} s, ${Math.round((100 * work) / seconds)} %`;
    };
    projected.push([`${name}, ${wanted.join(" x ")}`, ...[50, 100, 1000].map(cell)]);
  }
  printTable(["Two ranks", "ns a cell-step, one process", "Speed-up", "Messages a step", "MB a step", "Reductions a step", "A rank's memory over one process's"], measured);
  printTable(["Projected step, and efficiency", "50 ranks", "100 ranks", "1,000 ranks"], projected);
}
