// The global hydrostatic cores on the baroclinic wave. Each has a file of its own, which exports:
//   build(runtime, options)   the model, from options that the three share
//   hottest(modelOf)          { name, ours, C }: its hottest kernel alone, and the same loop in C, as contenders.
//                             `modelOf(runtimeOptions)` gives { model, dispose } at 240 km, after three steps.
import { createRuntime, simulation } from "foehn";
import { race } from "./contenders.js";
import { figure, printTable } from "./tables.js";

const CORES = ["gme", "fim", "epic"];
const [COARSE, FINE] = [480_000, 240_000];

async function stepped(build, spacing, options = {}, more = {}) {
  const runtime = await createRuntime(options);
  const model = build(runtime, { grid: { spacing }, initial: { state: "baroclinic-wave" }, ...more });
  const steps = simulation(model, { steps: 1e9, interval: 1e9 });
  steps.advance(3);
  const run = (count) => {
    const start = performance.now();
    steps.advance(count);
    return (performance.now() - start) / 1000;
  };
  return { model, run, cells: model.space.grid.whole.cells, step: steps.time / 3, bytes: runtime.bytesInUse, dispose: () => runtime.dispose() };
}

async function columnOf({ build, hottest }) {
  const forced = { physics: { heldSuarez: true } };
  const all = {
    fine: await stepped(build, FINE),
    threads: await stepped(build, FINE, { threads: 2 }),
    f32: await stepped(build, FINE, { precision: "f32" }),
    coarse: await stepped(build, COARSE),
    ts: await stepped(build, COARSE, { backend: "ts" }),
    coarseForced: await stepped(build, COARSE, { precision: "f32" }, forced),
    fineForced: await stepped(build, FINE, { precision: "f32" }, forced),
  };
  const { rates, ratio } = race(all);
  const { name, ours, C } = await hottest((options) => stepped(build, FINE, options));
  const yearsADay = (...names) => names.map((each) => figure((rates[each] * 1e6 * all[each].step) / all[each].cells / 365.25)).join("; ");
  return {
    "cells at 480 km; at 240 km": `${all.coarse.cells}; ${all.fine.cells}`,
    "step in seconds": `${Math.round(all.coarse.step)}; ${Math.round(all.fine.step)}`,
    "M cell-steps/s": `${figure(rates.coarse)}; ${figure(rates.fine)}`,
    "years a day, dynamics in f64": yearsADay("coarse", "fine"),
    "years a day, Held-Suarez in f32": yearsADay("coarseForced", "fineForced"),
    "against the TypeScript build (target 3)": figure(ratio("coarse", "ts")),
    "two threads (1.6)": figure(ratio("threads", "fine")),
    "f32 (1.5)": figure(ratio("f32", "fine")),
    "hottest kernel against C (0.7)": `${C ? figure(race({ ours, C }).ratio("ours", "C")) : (ours.dispose?.(), "-")}, ${name}`,
    "time per cell-step at four times the columns (1.3)": figure(ratio("coarse", "fine")),
    "bytes a cell (500)": figure(all.fine.bytes / all.fine.cells),
  };
}

export async function hydrostatic(names = CORES) {
  const columns = [];
  for (const name of names) columns.push(await columnOf(await import(`./${name}.js`)));
  printTable(["One thread unless said", ...names.map((name) => name.toUpperCase())], Object.keys(columns[0]).map((row) => [row, ...columns.map((column) => column[row])]));
  console.log("\nBy another method and on another machine, SpeedyWeather.jl's authors publish 2,293 to 4,046 years a day for dry air at T31 with 8 layers, in f32 on one thread.");
}
