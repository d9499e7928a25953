import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { createInterface } from "node:readline";
import { afterAll, expect } from "vitest";
import { SHORT_RUN } from "./flags.js";
import { ROOT, need } from "./outside.js";
import { scratchFile } from "./tools.js";

const MPIRUN = process.env.FOEHN_MPIRUN ?? "mpirun";
/** Open MPI's settings for more ranks than cores, in a container. Other launchers ignore them. */
const CROWDED = {
  ...{ OMPI_ALLOW_RUN_AS_ROOT: "1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: "1", OMPI_MCA_rmaps_base_oversubscribe: "1", OMPI_MCA_hwloc_base_binding_policy: "none" },
  ...{ OMPI_MCA_mpi_yield_when_idle: "1", OMPI_MCA_pml: "ob1", OMPI_MCA_btl: "self,vader", OMPI_MCA_btl_vader_single_copy_mechanism: "none" },
};

export const CLI = `${ROOT}/dist/lib/cli.js`;

function start(context, ranks, args, { env, ...options } = {}) {
  need(context, !spawnSync(MPIRUN, ["--version"]).error, "an MPI launcher: mpirun, or the one that FOEHN_MPIRUN names");
  const job = spawn(MPIRUN, ["-n", String(ranks), process.execPath, ...SHORT_RUN, ...args], { ...options, env: { ...process.env, ...CROWDED, ...env } });
  const printed = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"]) job[stream].on("data", (text) => (printed[stream] += text));
  return { job, printed, ended: once(job, "close").then(([status]) => ({ status, ...printed })) };
}

/** Starts Node on that many ranks. `ended` gives its status and what it printed. */
export function launched(context, ...rest) {
  const started = start(context, ...rest);
  context.onTestFinished(() => void started.job.kill());
  return started;
}

/** Most of a short run is each rank's compiler warming up, so jobs stay for the next test: those of 1 to 3 ranks, and the last larger one. */
const kept = new Map();
const MOST_KEPT = 4;

function keptJob(context, ranks) {
  const [address, sockets] = [scratchFile("job"), []];
  // Linux schedules a session as a group, so a rank that waits yields to the other ranks and not to another test.
  const { job, printed, ended } = start(context, ranks, [`${ROOT}/test/support/job.js`, address], { detached: true });
  const server = createServer().listen(address).unref();
  const joined = new Promise((resolve) => server.on("connection", (socket) => sockets.push([socket.on("error", () => {}), createInterface({ input: socket })]) === ranks && resolve()));
  const answers = async (file) => {
    await joined;
    return Promise.all(sockets.map(async ([socket, lines]) => JSON.parse((socket.write(`${file}\n`), await once(lines, "line"))[0])));
  };
  return {
    ranks,
    kill: () => job.kill(),
    async run(file) {
      const found = await Promise.race([answers(file), ended.then(({ status, stderr }) => expect.fail(`The job ended with status ${status}.\n${stderr}`))]);
      expect(printed.stderr).toBe("");
      return found.sort(([a], [b]) => a - b).map(([, report]) => report);
    },
    async end() {
      for (const [socket] of sockets) socket.end();
      server.close();
      expect(await ended).toMatchObject({ status: 0, stderr: "" });
    },
  };
}

afterAll(() => Promise.all([...kept.values()].map((job) => job.end())));

/** What `body` returns on each rank, in a program that has `foehn` and a `runtime`. */
export async function reportsOf(context, ranks, body) {
  const [file, key] = [scratchFile("main.mjs"), Math.min(ranks, MOST_KEPT)];
  writeFileSync(file, `import * as foehn from ${JSON.stringify(`${ROOT}/dist/lib/index.js`)};
    const runtime = await foehn.createRuntime();
    export default await (async () => { ${body} })();
    runtime.dispose();`);
  const earlier = kept.get(key);
  kept.delete(key);
  if (earlier?.ranks !== ranks) await earlier?.end();
  const job = earlier?.ranks === ranks ? earlier : keptJob(context, ranks);
  // One that fails or hangs is not used again.
  let answered = false;
  context.onTestFinished(() => void (answered || job.kill()));
  const reports = await job.run(file);
  answered = true;
  kept.set(key, job);
  return reports;
}

export const outcomeOf = ({ stateHash, diagnostics, steps }) => JSON.parse(JSON.stringify({ stateHash, diagnostics, steps }));

/** The results of `[case, options]` pairs, which every rank must have. */
export async function onRanks(context, ranks, runs) {
  const [first, ...others] = await reportsOf(context, ranks, `
    const results = [];
    for (const [given, options] of JSON.parse(${JSON.stringify(JSON.stringify(runs))})) results.push(await foehn.runCase(given, options));
    return results;`);
  for (const results of others) expect(results.map(outcomeOf)).toEqual(first.map(outcomeOf));
  return first.map(outcomeOf);
}
