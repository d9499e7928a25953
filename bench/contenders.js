// A contender takes a number of steps and returns the seconds that they took.
import { execFileSync, execSync, spawn, spawnSync } from "node:child_process";
import { closeSync, mkdirSync, mkdtempSync, openSync, readSync, rmSync, writeFileSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { cartesianGrid, createRuntime, mpdata } from "foehn";
import { typedArraySolver } from "./typed-arrays.js";

export const SCHEMES = { basic: {}, limited: { variableSign: "infinite-gauge", nonoscillatory: true } };
const SPELLS = 9;
const SPELL_SECONDS = 0.2;
/** Outside commands take this many steps before they start their clock. */
const WARM_UP_STEPS = 2;

/** A periodic box in uniform flow, with 2 plus a product of sines in it, or a small bump on zeros. */
export function problemOf(shape, compact = false) {
  const grid = cartesianGrid({ shape, origin: 0 });
  const smooth = (position) => 2 + position.reduce((product, i, axis) => product * Math.sin((2 * Math.PI * i) / shape[axis]), 1);
  const bump = (position) => Math.max(0, 1 - position.reduce((sum, i, axis) => sum + (i - shape[axis] / 2) ** 2, 0) / 25);
  return { shape, grid, courants: shape.length === 2 ? [0.3, 0.2] : [0.2, 0.15, 0.1], initial: grid.sample(compact ? bump : smooth) };
}

export function timed(solver, problem) {
  return {
    cells: problem.grid.cells,
    run(steps) {
      const start = performance.now();
      solver.advance(steps);
      return (performance.now() - start) / 1000;
    },
    /** The sum of squares after one step more than the warm-up. It must be the first call. */
    checksum: () => (solver.advance(WARM_UP_STEPS + 1), solver.getField().reduce((sum, value) => sum + value * value, 0)),
  };
}

export async function foehn(problem, scheme, options) {
  const runtime = await createRuntime(options);
  const solver = mpdata(runtime, problem.grid, SCHEMES[scheme]);
  solver.setCourant(problem.courants.map((courant, axis) => problem.grid.sample(() => courant, axis)));
  solver.setField(problem.initial);
  return { ...timed(solver, problem), bytes: runtime.bytesInUse, dispose: () => runtime.dispose() };
}

export const byHand = (problem, scheme) => timed(typedArraySolver(problem, scheme === "limited"), problem);

/** `command SCHEME NXxNY[xNZ] STEPS` must print the seconds that the steps took, and may follow that with its sum of squares. */
export function outside(command, { shape, grid }, scheme) {
  const call = (steps) => execSync(`${command} ${scheme} ${shape.join("x")} ${steps}`, { encoding: "utf8", stdio: "pipe" }).trim().split(/\s+/).map(Number);
  return { cells: grid.cells, run: (steps) => call(steps)[0], checksum: () => call(1)[1] };
}

/**
 * A peer that stays alive, so that it compiles once. To each line `SCHEME NXxNY[xNZ] THREADS STEPS` on its input it
 * answers with a line like that of an `outside` command. It warms up when the first three words are new, and else goes on.
 */
export function startPeer(command) {
  const folder = mkdtempSync(`${tmpdir()}/foehn-peer-`);
  const pipes = [`${folder}/questions`, `${folder}/answers`];
  // Named pipes, because a race does not wait for events.
  execFileSync("mkfifo", pipes);
  spawn("sh", ["-c", `exec <"$0" >"$1"; ${command}`, ...pipes], { stdio: "inherit" }).unref();
  const [questions, answers] = [openSync(pipes[0], "w"), openSync(pipes[1], "r")];
  rmSync(folder, { recursive: true });
  const ask = (line) => {
    try {
      writeSync(questions, `${line}\n`);
    } catch (error) {
      // A peer that has ended is reported below.
      if (error.code !== "EPIPE") throw error;
    }
    const byte = Buffer.alloc(1);
    let answer = "";
    while (!answer.endsWith("\n")) {
      if (readSync(answers, byte) === 0) throw new Error(`The peer "${command}" ended without an answer to "${line}".`);
      answer += byte;
    }
    const numbers = answer.trim().split(/\s+/).map(Number);
    if (!(numbers[0] > 0)) throw new Error(`The peer "${command}" answered "${answer.trim()}" to "${line}", which is no time in seconds.`);
    return numbers;
  };
  return {
    contender({ shape, grid }, scheme, threads) {
      const call = (steps) => ask(`${scheme} ${shape.join("x")} ${threads} ${steps}`);
      return { cells: grid.cells, run: (steps) => call(steps)[0], checksum: () => call(1)[1] };
    },
    stop: () => [questions, answers].forEach(closeSync),
  };
}

/** The command of a C program, or undefined without a compiler or a library that it needs. */
export function compileC(name, ...flags) {
  const [source, folder] = [`${name}.c`, "../dist/bench"].map((path) => fileURLToPath(new URL(path, import.meta.url)));
  const program = `${folder}/${name}${flags.length}`;
  mkdirSync(folder, { recursive: true });
  if (spawnSync(process.env.CC ?? "cc", ["-O3", "-o", program, source, "-lm", ...flags]).status === 0) return JSON.stringify(program);
  console.error(`${name}.c ${flags.join(" ")} could not be compiled, so it is skipped.`);
  return undefined;
}

/** The JavaScript build has one lane, so its tables are what C wants. */
export function inC(command, mode, { model, dispose }, addresses, number = 0) {
  const [file, { doubles }, head] = [fileURLToPath(new URL(`../dist/bench/${mode}.bin`, import.meta.url)), model.space.engine, new Int32Array(32)];
  head.set(addresses);
  head.set([number, doubles.length], 30);
  writeFileSync(file, Buffer.concat([new Uint8Array(head.buffer), new Uint8Array(doubles.buffer)]));
  dispose();
  return command && outside(`${command} ${JSON.stringify(file)}`, { shape: [model.grid.cells], grid: model.grid }, mode);
}

export function agreeing(ours, theirs) {
  if (theirs && Math.abs(theirs.checksum() / ours.checksum() - 1) > 1e-10) throw new Error("The C program solves another problem: its sum of squares differs from foehn's.");
  return theirs;
}

/** What files of the source export, and the package does not. */
export async function internals(files) {
  const outfile = new URL(`../dist/bench/internals-${files.join("-").replace(/\W/g, "")}.js`, import.meta.url);
  const stdin = { contents: files.map((file) => `export * from "../src/${file}.js";`).join(""), resolveDir: fileURLToPath(new URL(".", import.meta.url)) };
  await build({ stdin, outfile: fileURLToPath(outfile), bundle: true, format: "esm", platform: "node", packages: "external" });
  return import(outfile.href);
}

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/**
 * After a warm-up, contenders take turns. `rates` has each one's median in million cell-steps a second. `ratio` is the
 * median over the rounds of one's rate to another's, which a machine whose speed drifts disturbs less.
 */
export function race(contenders) {
  const entries = Object.entries(contenders).filter(([, contender]) => contender);
  const steps = entries.map(([, { run }]) => {
    let count = 1;
    for (let round = 0; round < 3; round++) count = Math.max(2, Math.ceil((count * SPELL_SECONDS) / run(count)));
    return count;
  });
  const spells = Array.from({ length: SPELLS }, () => entries.map(([, { run, cells }], k) => (cells * steps[k]) / run(steps[k]) / 1e6));
  for (const [, contender] of entries) contender.dispose?.();
  const rounds = spells.map((spell) => Object.fromEntries(entries.map(([name], k) => [name, spell[k]])));
  return {
    rates: Object.fromEntries(entries.map(([name]) => [name, median(rounds.map((round) => round[name]))])),
    ratio: (over, under) => median(rounds.map((round) => round[over] / round[under])),
  };
}
