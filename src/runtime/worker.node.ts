import { parentPort, workerData } from "node:worker_threads";
import type { WorkerSetup } from "./host.node.js";
import { startKernels } from "./kernels.js";
import { Team } from "./team.js";

const { code, memory, control, threads, thread } = workerData as WorkerSetup;
const team = new Team(control, threads, thread, await startKernels(code, memory, thread), memory);
parentPort?.postMessage("ready");
team.serve();
