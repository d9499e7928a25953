// Where the time of a run goes, from the profiler's samples on the calling thread.
import { Session } from "node:inspector/promises";
import { setFlagsFromString } from "node:v8";
import { runCase } from "foehn";
import { figure, printTable } from "./tables.js";

/** A case of each model, with steps for a second or two. */
const CASES = {
  ...{ "rotating-cone": 3768, "spreading-drop": 200, "moving-grid-cone": 300, "jet-plume": 780, "ash-plume": 120, "thin-shell-poisson": 1, "boussinesq-bubble": 500, "terrain-flow": 40, "baroclinic-wave": 50 },
  ...{ "blossey-durran": 150, "williamson-2": 470, "edge-cone": 600, "adaptive-cone": 1000, "steep-hill": 80, "octahedral-baroclinic-wave": 80, "blended-bubble": 500, "vortex-assimilation": 100 },
  ...{ "gme-baroclinic-wave": 100, "fim-baroclinic-wave": 30, "epic-baroclinic-wave": 80, "weno-density-current": 150, "nested-mountain": 20 },
};
const LEADERS = 4;

/** `steps` has the samples under a simulation's step by function. `shared` counts those in kernels that threads share, and `waiting` those between them. */
function tally({ nodes }) {
  const [byId, counts] = [new Map(nodes.map((node) => [node.id, node])), { steps: new Map(), inSteps: 0, inSetUp: 0, kernels: 0, shared: 0, waiting: 0 }];
  const visit = ({ callFrame: { functionName, url }, hitCount, children = [] }, inStep, inFork) => {
    const [stepping, forked, isKernel] = [inStep || functionName === "advance", inFork || functionName === "fork", url.startsWith("wasm:")];
    const name = functionName.replace(/^\$?(.*\/)?/, "").replace(/(_\d+|\$\d+)+$/, "") || "JavaScript";
    if (stepping) counts.steps.set(name, (counts.steps.get(name) ?? 0) + hitCount);
    if (name !== "(idle)") counts[stepping ? "inSteps" : "inSetUp"] += hitCount;
    if (stepping && isKernel) counts.kernels += hitCount;
    if (stepping && forked) counts[isKernel ? "shared" : "waiting"] += hitCount;
    for (const id of children) visit(byId.get(id), stepping, forked);
  };
  visit(nodes[0], false, false);
  return counts;
}

async function profiled(work) {
  const session = new Session();
  session.connect();
  await session.post("Profiler.enable");
  await session.post("Profiler.setSamplingInterval", { interval: 500 });
  await session.post("Profiler.start");
  const result = await work();
  const { profile } = await session.post("Profiler.stop");
  session.disconnect();
  return { ...tally(profile), result, seconds: (profile.endTime - profile.startTime) / 1e6 };
}

const percent = (share) => `${Math.round(100 * share)} %`;
const leadersOf = (samples, total) => [...samples].sort((a, b) => b[1] - a[1]).slice(0, LEADERS).map(([name, hits]) => `${name} ${Math.round((100 * hits) / total)}`).join(", ");

export async function profile() {
  // A caller that is inlined can vanish from the samples.
  setFlagsFromString("--no-turbo-inlining");
  const rows = [];
  for (const [name, count] of Object.entries(CASES)) {
    const run = (threads) => profiled(() => runCase(name, { threads, set: { "time.steps": count } }));
    const [{ result, steps, inSteps, inSetUp, kernels, seconds }, two] = [await run(1), await run(2)];
    const setUp = (seconds * inSetUp) / (inSetUp + inSteps);
    rows.push([`\`${name}\``, result.cells, figure(setUp), figure(result.cellStepsPerSecond / 1e6), percent(kernels / inSteps), leadersOf(steps, inSteps), percent(1 - (two.shared + two.waiting) / two.inSteps), percent(two.waiting / two.inSteps)]);
  }
  printTable(["Case", "Cells", "Set-up, s", "M cell-steps/s", "In kernels", "Leading, in % of a step", "Two threads: serial", "waiting"], rows);
}
