// Two MPI ranks against one process, and what that projects to.
import { execFileSync, spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { cartesianGrid } from "foehn";
import { internals, median } from "./contenders.js";
import { figure, printTable } from "./tables.js";

const JOB = fileURLToPath(new URL("rank-job.js", import.meta.url));
const MPIRUN = process.env.FOEHN_MPIRUN ?? "mpirun";
const ROUNDS = 5;
const PROBLEMS = [
  { name: "MPDATA", problem: "mpdata", shape: [128, 128, 128], steps: 30, large: [320, 256, 256], projected: [1024, 1024, 512] },
  { name: "all-scale", problem: "hill", shape: [48, 96, 96], steps: 12, large: [64, 192, 192], projected: [65, 1024, 1024], transforms: 2 },
  { name: "TRiSK", problem: "trisk", shape: [163842], steps: 30, large: [163842] },
];
/** Assumed, for a cluster's network: the seconds of a message, and a rank's bytes a second. */
const [LATENCY, BANDWIDTH] = [2e-6, 1e9];
/** Assumed too: of an all-scale step. */
const LINE_SOLVE_SHARE = 0.1;

export const hasMpi = () => !spawnSync(MPIRUN, ["--version"]).error;

/** What a script prints as JSON. */
export function onRanks(ranks, script, ...given) {
  const env = { ...process.env, OMPI_ALLOW_RUN_AS_ROOT: "1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: "1", OMPI_MCA_rmaps_base_oversubscribe: "1", OMPI_MCA_hwloc_base_binding_policy: "none" };
  const [program, ...args] = [...(ranks > 1 ? [MPIRUN, "-n", ranks] : []), process.execPath, script, ...given].map(String);
  return JSON.parse(execFileSync(program, args, { env, encoding: "utf8" }));
}

const job = (ranks, problem, shape, steps) => onRanks(ranks, JOB, problem, shape.join("x"), steps);
const cellsOf = (shape) => shape.reduce((a, b) => a * b);

/**
 * The seconds of a step in `blocks` along the first two axes, from what the first of two ranks sent across a plane. A
 * block's bytes go as its sides. Line solves wait for their pipeline to fill, and `transforms` deal out the block's
 * cells, in every iteration, to the ranks abreast.
 */
function projection({ shape, perCell, traffic: { messages, bytes, reductions, iterations }, transforms }, wanted, blocks) {
  const [ranks, [along, abreast]] = [cellsOf(blocks), blocks];
  const [cells, cut] = [cellsOf(wanted) / ranks, [0, 1].filter((axis) => blocks[axis] > 1)];
  // The first rank of a box has one neighbour, where a rank in the middle has two.
  const sides = iterations > 0 ? 2 : 1;
  const area = cut.reduce((sum, axis) => sum + (cells * blocks[axis]) / wanted[axis], 0);
  const dealt = abreast > 1 ? 2 * transforms * iterations : 0;
  const [work, sent] = [perCell * cells, (sides * bytes * area) / cellsOf(shape.slice(1)) + dealt * 8 * cells];
  const batches = Math.min(4 * along, (cells * along) / wanted[0] / 512);
  const filling = iterations > 0 && along > 1 ? (LINE_SOLVE_SHARE * work * (along - 1)) / batches + 4 * iterations * (batches + along) * LATENCY : 0;
  return { work, seconds: work + filling + LATENCY * (cut.length * sides * messages + dealt * abreast + reductions * Math.log2(ranks)) + sent / BANDWIDTH };
}

export async function ranks() {
  if (!hasMpi()) return console.error("There is no mpirun, so the ranks are skipped.");
  const [measured, projected, { blocksOf }] = [[], [], await internals(["grid/part"])];
  for (const { name, problem, shape, steps, large, projected: wanted, transforms = 0 } of PROBLEMS) {
    const rounds = Array.from({ length: ROUNDS }, () => [1, 2].map((count) => job(count, problem, shape, steps)));
    const [[one, two], [whole, half]] = [rounds[0], [1, 2].map((count) => job(count, problem, large, 1))];
    if (one.stateHash !== two.stateHash) throw new Error(`${name} ends with other bits on two ranks.`);
    const perCell = median(rounds.map(([{ seconds }]) => seconds)) / cellsOf(shape);
    const speed = median(rounds.map(([a, b]) => a.seconds / b.seconds));
    measured.push([`${name}, ${shape.join(" x ")}`, figure(1e9 * perCell), figure(speed), figure(two.messages), figure(two.bytes / 1e6), figure(two.reductions), `${figure(half.resident / whole.resident)} at ${large.join(" x ")}`]);
    if (!wanted) continue;
    const cell = (count) => {
      const blocks = blocksOf(cartesianGrid({ shape: wanted }), count, transforms > 0);
      const { work, seconds } = projection({ shape, perCell, traffic: two, transforms }, wanted, blocks);
      return `${figure(seconds)} s, ${Math.round((100 * work) / seconds)} %, as ${blocks.join(" x ")}`;
    };
    projected.push([`${name}, ${wanted.join(" x ")}`, ...[50, 100, 1000].map(cell)]);
  }
  printTable(["Two ranks", "ns a cell-step, one process", "Speed-up", "Messages a step", "MB a step", "Reductions a step", "A rank's memory over one process's"], measured);
  printTable(["Projected step, and efficiency", "50 ranks", "100 ranks", "1,000 ranks"], projected);
}
