// Whether a launcher started this process as one of several.
import type { Ranks } from "./ranks.js";

export interface Launch {
  readonly launcher: string;
  readonly rank: number;
  readonly size: number;
  /** The libraries that go with it, the likeliest first. */
  readonly libraries: readonly string[];
}

const OPEN_MPI = ["libmpi.so.40", "libmpi.40.dylib"];
/** Its interface is also that of Intel's, Cray's and MVAPICH. */
const MPICH = ["libmpich.so.12", "libmpi.so.12", "libmpi_cray.so.12", "libmpi.12.dylib"];

/** A batch script has Slurm's other variables too, and is one process. */
const LAUNCHERS = [
  { launcher: "Open MPI", rank: "OMPI_COMM_WORLD_RANK", size: "OMPI_COMM_WORLD_SIZE", libraries: OPEN_MPI },
  { launcher: "MPICH", rank: "PMI_RANK", size: "PMI_SIZE", libraries: MPICH },
  { launcher: "Slurm", rank: "SLURM_PROCID", size: "SLURM_STEP_NUM_TASKS", libraries: [...OPEN_MPI, ...MPICH] },
];

export function launchOf(env: NodeJS.ProcessEnv = process.env): Launch | undefined {
  const found = env.FOEHN_MPI === "off" ? undefined : LAUNCHERS.find(({ rank, size }) => env[rank] !== undefined && env[size] !== undefined);
  if (!found || !(Number(env[found.size]) > 1)) return undefined;
  return { launcher: found.launcher, rank: Number(env[found.rank]), size: Number(env[found.size]), libraries: env.FOEHN_MPI ? [env.FOEHN_MPI] : found.libraries };
}

let joined: Promise<Ranks> | undefined;

/** A process joins its job once, and stays until it exits. */
export async function joinRanks(): Promise<Ranks | undefined> {
  const launch = launchOf();
  return launch && (joined ??= import("./mpi.node.js").then(({ startMpi }) => startMpi(launch)));
}
