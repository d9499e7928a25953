// The all-scale model on the sphere and on grids that move.
import { existsSync } from "node:fs";
import { allScale, boxGrid, createRuntime, readCase, runCase, simulation, sphereGrid } from "foehn";
import { race, timed } from "./contenders.js";
import { figure, printTable } from "./tables.js";

const PRECONDITIONERS = ["implicit-z", "line-jacobi", "adi-xz", "adi-xyz", "spectral"];

/** The set-up of a case's check, by the start of the check's name. */
const setOf = async (name, check) => (await readCase(name)).checks.find((each) => each.name.startsWith(check)).set;

function stalled(error) {
  if (error.code !== "not-converged") throw error;
  return {};
}

/** Runs take turns three times. Each result is that of median time. */
async function inTurn(runs) {
  const turns = [];
  for (let turn = 0; turn < 3; turn++) for (const [name, run] of Object.entries(runs)) turns.push({ name, ...(await runCase(...run).catch(stalled)) });
  return Object.fromEntries(Object.keys(runs).map((name) => [name, turns.filter((turn) => turn.name === name).toSorted((a, b) => a.wallSeconds - b.wallSeconds)[1]]));
}

/** Seconds a step outside the pressure solver, over a ground that ripples or stands still. */
async function besidesSolver(frequency) {
  const runtime = await createRuntime();
  const grid = boxGrid({ x: [-6e3, 6e3], y: [-6e3, 6e3], z: [0, 6e3], nx: 64, ny: 64, nz: 33 });
  const model = allScale(runtime, grid, { terrain: `99 * sin(pi * x / 6e3${frequency ? ` - ${frequency} * t` : ""})`, ambient: { buoyancyFrequency: 0.01, u: 10 } });
  const [{ run }, { gcr }] = [timed(simulation(model, { steps: 1e9, step: 5 }), { grid }), model.parts.pressure];
  return { cells: grid.cells, run: (steps, before = gcr.seconds) => run(steps) - (gcr.seconds - before), dispose: () => runtime.dispose() };
}

async function waveSteps(options) {
  const [runtime, { define }] = [await createRuntime(options), await readCase("baroclinic-wave")];
  const grid = sphereGrid({ nx: 128, ny: 64, nz: 48, z: [0, 23_000] });
  const model = allScale(runtime, grid, { ambient: { atmosphere: "jablonowski" }, initial: { u: "exp(-from_north^2)" }, define });
  return { ...timed(simulation(model, { steps: 1e9, step: 300 }), { grid }), dispose: () => runtime.dispose() };
}

export async function globe() {
  const wave = await setOf("baroclinic-wave", "anelastic");
  const waveWith = (set) => ["baroclinic-wave", { set: { ...wave, time: { duration: "6h", step: 600 }, ...set } }];
  const solved = {};
  for (const equations of ["anelastic", "compressible"]) solved[equations] = await inTurn(Object.fromEntries(PRECONDITIONERS.map((name) => [name, waveWith({ "physics.equations": equations, "solver.preconditioner": name })])));
  printTable(["Baroclinic wave, 64 x 32 x 24, 36 steps", "Anelastic: evaluations a step", "seconds", "Compressible: evaluations a step", "seconds"],
    PRECONDITIONERS.map((name) => [`\`${name}\``, ...Object.values(solved).flatMap(({ [name]: { diagnostics, steps, wallSeconds } }) => (steps ? [figure(diagnostics.evaluations / steps), figure(wallSeconds)] : ["stalls", ""]))]));

  const orography = `${process.env.FOEHN_DATA ?? "../shared/data"}/terrain/etopo60.cdf`;
  if (existsSync(orography)) {
    const [set, counts] = [await setOf("baroclinic-wave", "compressible, 3 h: evaluations, none"), []];
    for (const name of ["none", ...PRECONDITIONERS]) {
      const { diagnostics, steps } = await runCase("baroclinic-wave", { set: { ...set, "terrain.file": orography, "solver.preconditioner": name, ...(name === "implicit-z" && { "solver.sweeps": 2 }) } });
      counts.push(figure(diagnostics.evaluations / steps));
    }
    printTable(["Over the Earth's orography, compressible, 18 steps", ...["none", ...PRECONDITIONERS].map((name) => `\`${name}\``)], [["evaluations a step", ...counts]]);
  }

  const large = (name) => waveWith({ "grid.nx": 128, "grid.ny": 64, "grid.nz": 48, time: { duration: "1h", step: 300 }, "solver.preconditioner": name });
  const published = await inTurn({ "implicit-z": large("implicit-z"), "adi-xz": large("adi-xz"), spectral: large("spectral") });
  const builds = race({ wasm: await waveSteps(), ts: await waveSteps({ backend: "ts" }), threads: await waveSteps({ threads: 2 }) });
  const sound = await inTurn({
    implicit: waveWith({ "solver.preconditioner": "spectral", "physics.equations": "compressible", time: { duration: "1h", step: 600 } }),
    explicit: waveWith({ "solver.preconditioner": "spectral", "physics.equations": "acoustic", time: { duration: "1h", courant: 0.9 } }),
  });
  const { ratio } = race({ still: await besidesSolver(0), moving: await besidesSolver(0.01) });
  const andes = await inTurn(Object.fromEntries(await Promise.all(["R6", "R7", "R8"].map(async (name) => [name, ["andes-regional", { set: await setOf("andes-regional", name) }]]))));
  const over = (runs, a, b) => figure(runs[a].wallSeconds / runs[b].wallSeconds);
  const days = [];
  for (const name of ["baroclinic-wave", "moist-baroclinic-wave", "andes-global", "supercell"]) {
    const { time, wallSeconds, cells } = await runCase(name, { threads: 2 });
    days.push([`\`${name}\`, ${cells} cells, two threads`, `${figure(time / 24 / wallSeconds)} simulated days an hour`]);
  }
  printTable(["Globe and moving grids", "Figure"], [
    ["anelastic wave at the paper's 128 x 64 x 48: `spectral`; `adi-xz` against `implicit-z`", ["spectral", "adi-xz"].map((name) => over(published, "implicit-z", name)).join("; ")],
    ["a step of it after the first few: against the JavaScript build; two threads against one", `${figure(builds.ratio("wasm", "ts"))}; ${figure(builds.ratio("threads", "wasm"))}`],
    ["an hour of the wave: semi-implicit against explicit sound", `${over(sound, "explicit", "implicit")}, in ${sound.implicit.steps} steps against ${sound.explicit.steps}`],
    ["a step over moving ground against still ground, solver aside", figure(ratio("still", "moving"))],
    ...["R7", "R8"].map((name) => [`\`andes-regional\` ${name} against R6`, `${over(andes, "R6", name)}, with ${figure(andes[name].diagnostics.drag / andes.R6.diagnostics.drag)} of the drag`]),
    ...days,
  ]);
}
