// What nesting saves in time, and virtual nesting in memory.
import { cellGrid, createRuntime, nestedAnelastic, readCase, simulation } from "foehn";
import { race, timed } from "./contenders.js";
import { figure, printTable } from "./tables.js";

/** A built-in case through the library. All count the same cells, so that their rates compare as their steps do. */
async function contender(name, { grid: shape, ...changes } = {}, options = {}) {
  const { grid, define, nests, terrain, ambient, initial, physics, absorber, time } = await readCase(name);
  const runtime = await createRuntime(options);
  const model = nestedAnelastic(runtime, cellGrid({ ...grid, ...shape }), { ...physics, define, nests, terrain: terrain?.height, ambient, initial, absorber, ...changes });
  const run = simulation(model, { steps: 1e9, step: time.step });
  return { ...timed(run, { grid: cellGrid(grid) }), bytes: runtime.bytesInUse, working: model.workingBytes, dispose: () => runtime.dispose() };
}

export async function nested() {
  const bubble = race({ nested: await contender("nested-bubble"), fine: await contender("nested-bubble", { grid: { nx: 280, nz: 280 }, nests: {} }) });
  const single = { grid: { nx: 120, ny: 120 }, nests: {} };
  const layouts = { one: await contender("nested-mountain", single), virtual: await contender("nested-mountain", { ...single, virtual: true }), square: await contender("nested-mountain", { ...single, virtual: [2, 2] }) };
  const virtual = race(layouts);
  const builds = race({ ts: await contender("nested-mountain", {}, { backend: "ts" }), wasm: await contender("nested-mountain"), threads: await contender("nested-mountain", {}, { threads: 2 }) });
  const mebibytes = (key) => `${figure(layouts.virtual[key] / 2 ** 20)} against ${figure(layouts.one[key] / 2 ** 20)} MiB`;
  printTable(["Nested model", "Figure"], [
    ["`nested-bubble`, two-way, against the uniform fine run", figure(bubble.ratio("nested", "fine"))],
    ["time of virtual nesting over one domain's, 120 x 120 x 30", figure(virtual.ratio("one", "virtual"))],
    ["the same in 2 x 2 tiles instead of four strips", figure(virtual.ratio("one", "square"))],
    ["its working memory", mebibytes("working")],
    ["all its memory", mebibytes("bytes")],
    ["a step of `nested-mountain` against the JavaScript build", figure(builds.ratio("wasm", "ts"))],
    ["two threads against one", figure(builds.ratio("threads", "wasm"))],
  ]);
}
