import type { WorkerSetup } from "./host.node.js";
import { startKernels } from "./kernels.js";
import { Team } from "./team.js";

self.onmessage = ({ data: { code, memory, control, threads, thread } }: MessageEvent<WorkerSetup>): void =>
  void startKernels(code, memory, thread).then((kernels) => {
    const team = new Team(control, threads, thread, kernels, memory);
    self.postMessage("ready");
    team.serve();
    self.close();
  }, reportError);
