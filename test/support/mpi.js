import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { expect } from "vitest";
import { ROOT, need } from "./outside.js";
import { scratchFile, scratchFolder } from "./tools.js";

const MPIRUN = process.env.FOEHN_MPIRUN ?? "mpirun";
/** Open MPI's settings for more ranks than cores, in a container. Other launchers ignore them. */
const CROWDED = {
  ...{ OMPI_ALLOW_RUN_AS_ROOT: "1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: "1", OMPI_MCA_rmaps_base_oversubscribe: "1", OMPI_MCA_hwloc_base_binding_policy: "none" },
  ...{ OMPI_MCA_mpi_yield_when_idle: "1", OMPI_MCA_pml: "ob1", OMPI_MCA_btl: "self,vader", OMPI_MCA_btl_vader_single_copy_mechanism: "none" },
};

export const CLI = `${ROOT}/dist/lib/cli.js`;

/** Starts Node on that many ranks. `ended` gives its status and what it printed. */
export function launched(context, ranks, args, { cwd, env } = {}) {
  need(context, !spawnSync(MPIRUN, ["--version"]).error, "an MPI launcher: mpirun, or the one that FOEHN_MPIRUN names");
  const job = spawn(MPIRUN, ["-n", String(ranks), process.execPath, ...args], { cwd, env: { ...process.env, ...CROWDED, ...env } });
  const printed = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"]) job[stream].on("data", (text) => (printed[stream] += text));
  context.onTestFinished(() => void job.kill());
  return { job, printed, ended: once(job, "close").then(([status]) => ({ status, ...printed })) };
}

/** The results of `[case, options]` pairs, all in one job. */
export async function onRanks(context, ranks, runs) {
  const file = scratchFile("runs.json");
  writeFileSync(file, JSON.stringify(runs));
  const { status, stdout, stderr } = await launched(context, ranks, [`${ROOT}/test/support/job.js`, file]).ended;
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  return JSON.parse(stdout);
}

export const outcomeOf = ({ stateHash, diagnostics, steps }) => JSON.parse(JSON.stringify({ stateHash, diagnostics, steps }));

/** What `body` returns on each rank, in a program that has `foehn` and a `runtime`. */
export async function reportsOf(context, ranks, body) {
  const [file, folder] = [scratchFile("main.mjs"), scratchFolder()];
  writeFileSync(file, `import { writeFileSync } from "node:fs";
    import * as foehn from ${JSON.stringify(`${ROOT}/dist/lib/index.js`)};
    const runtime = await foehn.createRuntime();
    writeFileSync(${JSON.stringify(folder)} + "/" + runtime.rank, JSON.stringify(await (async () => { ${body} })()));`);
  expect(await launched(context, ranks, [file]).ended).toMatchObject({ status: 0, stderr: "" });
  return Array.from({ length: ranks }, (_, rank) => JSON.parse(readFileSync(`${folder}/${rank}`, "utf8")));
}
