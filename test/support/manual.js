// The code blocks of the manual, the files that they name, and a shell that runs their commands briefly.
import { fork, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, existsSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { afterAll, expect } from "vitest";
import { listCases } from "../../src/index.js";
import { briefly } from "./coarse.js";
import { SHORT_RUN } from "./flags.js";
import { CLI, launched } from "./mpi.js";
import { ROOT, dataFile, need } from "./outside.js";
import { range, writeFields } from "./winds.js";

export const BUILT_IN = (await listCases()).map(({ name }) => name);

export const PAGES = ["README.md", ...readdirSync(`${ROOT}/docs`).filter((name) => name.endsWith(".md")).map((name) => `docs/${name}`)];
export const textOf = (page) => readFileSync(`${ROOT}/${page}`, "utf8").replaceAll("\r\n", "\n");

export const BLOCKS = PAGES.flatMap((page) =>
  [...textOf(page).matchAll(/^ *```(.*)\n([^]*?)^ *```/gm)].map(({ 1: language, 2: code, index, input }) => ({ page, language, code, place: `${page}:${input.slice(0, index).split("\n").length}` })),
);

/** The sample that stands for each of a reader's own files. */
const SAMPLES = {
  "eraint_uvz.nc": "winds/eraint_uvz.nc",
  "january.nc": "winds/nc4uvt.nc",
  "hill.tif": "terrain/big_butte_small.tif",
  "big_butte_small.tif": "terrain/big_butte_small.tif",
  "colorado_elev.nc": "terrain/colorado_elev.nc",
  "etopo60.cdf": "terrain/etopo60.cdf",
  "ascent.txt": "soundings/94975.2013070900.txt",
  "94975.2013070900.txt": "soundings/94975.2013070900.txt",
  "hill.msh": "meshes/gmsh/hill3d_v41_binary.msh",
  "x1.2562.grid.nc": "meshes/mesh.QU.1920km.151026.nc",
};

const AXES = {
  time: { values: [0, 5, 10], units: "days since 1996-01-05" },
  level: { values: [1000, 850, 700, 500, 300, 200], units: "hPa" },
  lat: { values: range(-90, 90, 5), units: "degrees_north" },
  lon: { values: range(0, 355, 5), units: "degrees_east" },
};
const [u, v] = [0.2, 0.02].map((slope) => ({ value: ({ lat }) => slope * (90 - Math.abs(lat)), units: "m/s" }));
/** Winds with both levels and times, of which there is no sample. */
const MADE = { "u.nc": { u }, "v.nc": { v }, "uv.nc": { u, v } };

const wordsOf = (code) => code.replace(/(^|\s)#.*/g, "").match(/[\w.-]+/g) ?? [];

/** Puts the files that a block names into its folder. Any GRIB2 file is the one sample, and any case of the reader's the example. */
export function provide(context, folder, code) {
  for (const name of wordsOf(code).filter((word) => !existsSync(`${folder}/${word}`))) {
    const sample = Object.hasOwn(SAMPLES, name) ? SAMPLES[name] : /\.gri?b2$/.test(name) && "winds/gfs_2p5deg_uv.grib2";
    if (sample) writeFileSync(`${folder}/${name}`, readFileSync(dataFile(context, sample)));
    else if (Object.hasOwn(MADE, name)) writeFields(AXES, MADE[name], `${folder}/${name}`);
    else if (/\.toml$/.test(name)) copyFileSync(`${ROOT}/examples/swirl.toml`, `${folder}/${name}`);
  }
}

let command;
afterAll(() => command?.kill());

async function inProcess(cwd, args) {
  command ??= fork(`${ROOT}/test/support/command.js`, { execArgv: SHORT_RUN });
  command.send({ cwd, args });
  return (await once(command, "message"))[0];
}

const asFlags = (settings) => Object.entries(settings).flatMap(([key, value]) => ["--set", `${key}=${value}`]);

/** The same command with two steps, few cells and one thread. What it sets itself stays, and so does a table that it reads from a file. */
async function shortened([name, ...rest]) {
  const lacks = (flag) => !rest.includes(flag);
  const oneThread = lacks("--threads") ? ["--threads", "1"] : [];
  if (name === "run" || name === "plume") {
    const coarse = Object.entries(BUILT_IN.includes(rest[0]) ? await briefly(rest[0]) : {});
    const kept = coarse.filter(([key]) => !rest.some((word) => word.startsWith(`${key}=`) || word.startsWith(`${key.split(".")[0]}.file=`)));
    const wide = name === "run" || !lacks("--mesh") ? [] : lacks("--adaptive") ? ["--refine", "1"] : ["--spacing", "400e3"];
    return [name, ...rest, ...wide, ...asFlags({ ...Object.fromEntries(kept), "time.steps": lacks("--resume") ? 2 : 3 }), ...oneThread];
  }
  if (name === "mesh" && rest[0]?.startsWith("--")) return [name, ...rest, "--level", "3"];
  if (name === "verify" && !rest.some((word) => BUILT_IN.includes(word) || word.endsWith(".toml"))) return [name, "boxcar", ...rest];
  if (name === "serve" && lacks("--out")) return [name, ...rest, "--port", "0"];
  return [name, ...rest];
}

/** The runs that a page draws without showing how they were made, by their folders. Those of built-in cases need no entry. */
const EARLIER_RUNS = { ash: "plume --source -19.6,63.6 --refine 1 --duration 2d --interval 2d --threads 1 --out ash" };

async function foehn(folder, args) {
  for (const word of args.slice(1).map((each) => each.replace(/\/output\.nc$/, "")).filter((each) => args[0] !== "run" && args[0] !== "plume" && !existsSync(`${folder}/${each}`))) {
    if (Object.hasOwn(EARLIER_RUNS, word)) await inProcess(folder, EARLIER_RUNS[word].split(" "));
    else if (BUILT_IN.some((name) => word === `out/${name}`)) await inProcess(folder, await shortened(["run", word.slice(4)]));
  }
  const result = await inProcess(folder, await shortened(args));
  if (args[0] === "serve" && result.stdout) expect(await (await fetch(result.stdout.trim())).text()).toMatch(/<!doctype html>/i);
  return result;
}

/** On two ranks, whatever it asks for, since each costs a second. */
async function mpirun(context, folder, args) {
  const program = args.includes("foehn") ? [CLI, ...(await shortened(args.slice(args.indexOf("foehn") + 1)))] : args.slice(args.indexOf("node") + 1);
  return launched(context, 2, program, { cwd: folder }).ended;
}

/**
 * Runs a block in bash, which hands each call of foehn, mpirun or one of `standIns` back to this process.
 * A stand-in takes the arguments and a function that runs foehn. Returns how many calls there were.
 */
export async function runShell(context, folder, code, standIns) {
  need(context, !spawnSync("bash", ["--version"]).error, "bash");
  const own = (args) => foehn(folder, args);
  const programs = { ...standIns, foehn: own, npx: (args) => own(args.slice(1)), mpirun: (args) => mpirun(context, folder, args) };
  const functions = Object.keys(programs).map((name) => `${name}() { printf '%s\\037' ${name} "$@" >&3; echo >&3; read -r <&3; cat .printed; }`);
  const shell = spawn("bash", ["-c", [...functions, code].join("\n")], { cwd: folder, stdio: ["ignore", "ignore", "pipe", "pipe"] });
  context.onTestFinished(() => void shell.kill());
  const ended = once(shell, "close");
  let [complaints, calls] = ["", 0];
  shell.stderr.on("data", (text) => (complaints += text));
  for await (const line of createInterface({ input: shell.stdio[3] })) {
    const [name, ...args] = line.split("\x1f").slice(0, -1);
    const { status = 0, stdout = "", stderr = "" } = (await programs[name](args, own)) ?? {};
    expect(status, `${[name, ...args].join(" ")}\n${stderr}`).toBe(0);
    writeFileSync(`${folder}/.printed`, stdout);
    shell.stdio[3].write("\n");
    calls++;
  }
  expect([(await ended)[0], complaints]).toEqual([0, ""]);
  return calls;
}
