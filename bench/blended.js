// The blended model.
import { blended, cellGrid, createRuntime, runCase, simulation } from "foehn";
import { median, outside, race, timed } from "./contenders.js";
import { figure, printTable } from "./tables.js";

/** Overturning, stratified air, whose work in a step stays the same however long it runs. */
async function cells(nx, ny, nz, options) {
  const runtime = await createRuntime(options);
  const grid = cellGrid({ nx, ny, nz, x: [0, 2e4], y: ny && [0, 2e4], z: [0, 1e4] });
  const initial = { theta: `2 * sin(pi * x / 1e4) * sin(pi * z / 1e4)${ny ? " * cos(pi * y / 1e4)" : ""}` };
  const model = blended(runtime, grid, { ambient: { buoyancyFrequency: 0.01, u: 10 }, coriolis: ny ? 1e-4 : 0, initial });
  return { ...timed(simulation(model, { steps: 1e9, step: 500 / nx }), { grid }), bytes: runtime.bytesInUse, dispose: () => runtime.dispose() };
}

/** The peer is called as `COMMAND bubble 160x80 STEPS`, takes the case to 1000 s in at most that many steps, and prints its seconds. */
export async function blendedStep(peer) {
  const rows = [];
  for (const size of [[160, undefined, 80], [64, 64, 32]]) {
    const contenders = { ts: await cells(...size, { backend: "ts" }), wasm: await cells(...size), threads: await cells(...size, { threads: 2 }) };
    const { rates, ratio } = race(contenders);
    rows.push([size.filter(Boolean).join(" x "), figure(rates.wasm), figure(ratio("wasm", "ts")), figure(ratio("threads", "wasm")), figure(contenders.wasm.bytes / contenders.wasm.cells)]);
  }
  printTable(["Blended step", "M cell-steps/s", "Against JavaScript", "Two threads", "Bytes a cell"], rows);
  const turns = [];
  for (let turn = 0; turn < 3; turn++) turns.push((await runCase("blended-bubble", { threads: 1 })).wallSeconds);
  const [ours, theirs] = [median(turns), peer ? outside(peer, { shape: [160, 80], grid: {} }, "bubble").run(1000) : NaN];
  printTable(["`blended-bubble`, seconds", "foehn", "Peer", "Ratio"], [["one thread", figure(ours), figure(theirs), figure(theirs / ours)]]);
}
