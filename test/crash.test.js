// Runs that are killed, or whose disk fills, at seeded moments. A long run has more trials and more models.
import { spawn, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { cpSync, existsSync, readFileSync, readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { runCase } from "../src/index.js";
import { Dice, FIRST_SEED, LONG, SCALE } from "./fuzz/dice.js";
import { savedAs } from "./support/ensemble-samples.js";
import { SHORT_RUN } from "./support/flags.js";
import { ROOT, need } from "./support/outside.js";
import { SAMPLES } from "./support/samples.js";
import { foehn, refusal, scratchFolder } from "./support/tools.js";

const OPTIONS = { threads: 1, picture: false };
/** A model, and which of its samples. */
const QUICK = { "a structured grid": ["transport", 0], "a mesh that adapts": ["element-transport", 5] };
const MORE = {
  ...{ "an ensemble": ["ensemble", 0], nests: ["nested", 2], "GME with time means": ["gme", 0], "GME's assimilation": ["gme", 1], "FIM with time means": ["fim", 0], "EPIC with time means": ["epic", 0] },
  ...{ "all-scale flow with time means": ["all-scale", 4], "levels that move": ["all-scale", 6], "an adaptive plume": ["plume", 4], "a plume in a changing wind": ["plume", 0] },
  ...{ "a moving grid": ["adaptive-transport", 0], "a geodesic mesh": ["mesh-shallow-water", 0], "a footprint": ["plume", 5] },
};

const filesIn = (folder) => Object.fromEntries(readdirSync(folder).map((name) => [name, createHash("sha256").update(readFileSync(`${folder}/${name}`)).digest("hex")]));

/** Runs in a child, and gives its calls to the disk. With a `delay` it is killed that many milliseconds after the first. */
async function failing(file, options, { fault, at, delay } = {}) {
  const child = spawn(process.execPath, [...SHORT_RUN, `${ROOT}/test/support/failing-run.js`, JSON.stringify({ file, options: { ...OPTIONS, ...options }, fault, at })]);
  let [stdout, stderr, start, timer] = ["", ""];
  child.stdout.on("data", (text) => (stdout += text)).once("data", () => {
    start = performance.now();
    if (delay !== undefined) timer = setTimeout(() => child.kill("SIGKILL"), delay);
  });
  child.stderr.on("data", (text) => (stderr += text));
  const [status, signal] = await once(child, "close");
  clearTimeout(timer);
  return { status, signal, stderr, calls: stdout.trim().split("\n"), milliseconds: performance.now() - start };
}

/** Each kind of call is as likely as another, or nearly all would be writes to the output. */
function momentAmong(calls, dice) {
  const kind = dice.pick([...new Set(calls), "write output.nc", "write checkpoint.nc.partial"]);
  return dice.pick([...calls.keys()].filter((at) => calls[at] === kind));
}

describe.for(Object.entries({ ...QUICK, ...(LONG && MORE) }))("%s", ([name, [model, index]]) => {
  test("is killed, and fills its disk, and resumes to the files of an unbroken run", { timeout: LONG ? 0 : undefined }, async () => {
    const { time, ...sample } = SAMPLES[model].cases[index];
    const file = savedAs("case.json", { model, ...sample, time, output: { interval: typeof time?.duration === "number" ? time.duration / 5 : undefined } });
    const whole = scratchFolder();
    await runCase(file, { ...OPTIONS, out: whole });
    const expected = filesIn(whole);
    const overEarlier = () => {
      const out = scratchFolder();
      cpSync(whole, out, { recursive: true });
      return out;
    };
    const { calls, milliseconds, stderr } = await failing(file, { out: overEarlier(), force: true });
    expect([stderr, calls.filter((call) => call === "rename checkpoint.nc").length > 2]).toEqual(["", true]);

    let breaks = 0;
    for (let seed = FIRST_SEED; seed < FIRST_SEED + 3 * Math.ceil(SCALE / 5); seed++) {
      const [dice, fault, out] = [new Dice(seed + 1000 * name.length), ["kill", "full", "timer"][seed % 3], overEarlier()];
      const moment = fault === "timer" ? { delay: dice.next() * milliseconds } : { fault, at: momentAmong(calls, dice) };
      const told = `seed ${seed}: ${fault} at ${calls[moment.at] ?? `${moment.delay} ms`}`;
      const ended = await failing(file, { out, force: true }, moment);
      breaks += Number(ended.status !== 0);
      if (fault === "kill") expect(ended.signal, told).toBe("SIGKILL");
      if (fault === "full" && ended.status !== 0) {
        expect(ended.stderr, told).toMatch(/^FoehnError write-failed: \S+\.nc cannot be written: the disk is full\.[^\n]*\n$/);
        // The earlier results are back, or wait beside a run that can go on.
        const left = filesIn(out);
        if (ended.stderr.includes("--resume")) expect([left["output.nc.previous"], left["checkpoint.nc.previous"], Object.keys(left).length], told).toEqual([expected["output.nc"], expected["checkpoint.nc"], 4]);
        else expect(left, told).toEqual(expected);
      }
      if (!existsSync(`${out}/checkpoint.nc`)) {
        expect(ended.calls.slice(0, -1), told).not.toContain("rename checkpoint.nc");
        await refusal(() => runCase(file, { ...OPTIONS, out, resume: true }), "cannot-resume", /There is no .* to resume from/);
        await runCase(file, { ...OPTIONS, out, force: true });
      } else {
        // The resumed run may break too, most likely while it copies the records.
        if (dice.next() < 0.5) breaks += Number((await failing(file, { out, resume: true }, { fault: dice.pick(["kill", "full"]), at: dice.below(moment.at ?? calls.length) })).status !== 0);
        await runCase(file, { ...OPTIONS, out, resume: true });
      }
      expect(filesIn(out), told).toEqual(expected);
    }
    if (LONG) console.log(`${name}: ${breaks} runs broken`);
  });
});

test("a disk that has no room for another file costs no result", async () => {
  const [file, out] = [savedAs("case.json", { model: "transport", ...SAMPLES.transport.cases[0] }), scratchFolder()];
  const { calls } = await failing(file, { out: scratchFolder() });
  expect((await failing(file, { out }, { fault: "full", at: calls.lastIndexOf("create checkpoint.nc.partial") })).stderr).toMatch(/write-failed: .*checkpoint.nc cannot be written: the disk is full.*--resume/);
  expect(readdirSync(out).sort()).toEqual(["checkpoint.nc", "output.nc"]);
  // Records reach the disk before the checkpoint that follows them.
  expect(calls.slice(calls.lastIndexOf("write output.nc")).filter((call) => /^(sync|rename)/.test(call)).slice(0, 3)).toEqual(["sync output.nc", "sync checkpoint.nc.partial", "rename checkpoint.nc"]);
});

test("the command ends with a message at the system's limit on the size of a file, and resumes", async (context) => {
  need(context, process.platform !== "win32", "a POSIX shell");
  const [folder, command] = [scratchFolder(), ["run", "boxcar", "--threads", "1", "--set", "time.steps=40", "--set", "output.interval=1", "--out", "cut"]];
  const limited = spawnSync("sh", ["-c", 'ulimit -f 100; exec "$@"', "sh", process.execPath, `${ROOT}/dist/lib/cli.js`, ...command], { cwd: folder, encoding: "utf8" });
  expect(limited).toMatchObject({ status: 1, stderr: expect.stringMatching(/error: cut.output.nc cannot be written: it has reached the limit on the size of a file.*--resume/) });
  expect(foehn(folder, ...command, "--resume").status).toBe(0);
  await runCase("boxcar", { ...OPTIONS, out: `${folder}/whole`, set: { "time.steps": 40, "output.interval": 1 } });
  expect(filesIn(`${folder}/cut`)).toMatchObject(filesIn(`${folder}/whole`));
});
