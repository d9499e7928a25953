// Meshes, swept-area transport and shallow water on the sphere.
import { createRuntime, icosahedralMesh, meshShallowWater, meshTransport, readCase, runCase, simulation } from "foehn";
import { agreeing, compileC, inC, internals, outside, race, timed } from "./contenders.js";
import { figure, printTable } from "./tables.js";

const LEVEL = 6;
const [williamson, bell, deforming] = await Promise.all(["williamson-2", "cosine-bell", "nair-lauritzen"].map((name) => readCase(name)));
const meshAt = (level) => icosahedralMesh({ level, radius: williamson.mesh.radius });

async function stepped(level, options, step, build) {
  const [runtime, mesh] = [await createRuntime(options), await meshAt(level)];
  const model = build(runtime, mesh);
  const run = simulation(model, { steps: 1e9, step: step * 2 ** (LEVEL - level) });
  return { ...timed({ advance: (steps) => run.advance(steps), getField: () => model.getField() }, { grid: mesh }), model, simulation: run, bytes: runtime.bytesInUse, dispose: () => runtime.dispose() };
}

const water = (scheme, level = LEVEL, options = {}) => stepped(level, options, 360, (runtime, mesh) => meshShallowWater(runtime, mesh, { initial: williamson.initial, define: williamson.define, scheme }));

/** In solid rotation the weights are kept. In Nair and Lauritzen's flow they and the wind are made anew in each step. */
function tracers({ count = 1, changing = false, initial = "2 + x * z", level = LEVEL, options = {}, ...scheme }) {
  const { flow, define } = changing ? deforming : bell;
  const fields = Object.fromEntries(Array.from({ length: count }, (_, k) => [`q${k}`, { initial }]));
  return stepped(level, options, changing ? 600 : 1800, (runtime, mesh) => meshTransport(runtime, mesh, { fields, flow, define, scheme }));
}

const slotsOf = ({ words }, record, table, names) => names.split(" ").map((name) => words[2 * record + table[name]]);

async function shallowWaterRows(c, { WaterSlot }, peer) {
  const [plain, f64] = [await water({}, LEVEL, { backend: "ts" }), await water({})];
  const { core, prognostic, space } = plain.model;
  const slots = slotsOf(space.engine, core.record, WaterSlot, "VertexLinks VertexWeights EdgeLinks CellLinks CellWeights ForceLinks PerSpacing PerArea Bottom");
  const C = agreeing(f64, inC(c, "trisk", plain, [...prognostic.map(({ field }) => field.address), ...slots], 360));
  const kernels = timed({ advance: (steps) => Array.from({ length: steps }, () => f64.model.step(360)) }, f64.model);
  const contenders = {
    C,
    kernels,
    f64,
    threads: await water({}, LEVEL, { threads: 2 }),
    f32: await water({}, LEVEL, { precision: "f32" }),
    small: await water({}, 5),
    large: await water({}, 7),
    consistent: await water({ method: "consistent" }),
    apvm: await water({ edgePv: "apvm" }),
    nodal: await water({ method: "nodal" }),
  };
  const { rates, ratio } = race(contenders);
  const perSecond = (rates.f64 * 1e6) / f64.cells;
  const theirs = peer ? 40 / outside(peer, { shape: [f64.cells], grid: {} }, "trisk").run(40) : NaN;
  return [
    ["TRiSK steps a second", `${figure(perSecond)} against the peer's ${figure(theirs)}: ${figure(perSecond / theirs)} times as fast`],
    ["TRiSK's four tendencies against C", figure(ratio("kernels", "C"))],
    ["TRiSK on two threads; in f32", ["threads", "f32"].map((name) => figure(ratio(name, "f64"))).join("; ")],
    ["TRiSK's time per cell-step, level 7 over level 5", figure(ratio("small", "large"))],
    ["cost over TRiSK's: consistent; with APVM; nodal", ["consistent", "apvm", "nodal"].map((name) => figure(ratio("f64", name))).join("; ")],
    ["TRiSK's bytes a cell", figure(f64.bytes / f64.cells)],
  ];
}

async function transportRows(c, { CarrySlot }) {
  const rows = [];
  for (const order of [2, 4]) {
    const [plain, ours] = [await tracers({ order, limiter: "none", options: { backend: "ts" } }), await tracers({ order, limiter: "none" })];
    for (const { simulation: run } of [plain, ours]) run.advance(1);
    const slots = slotsOf(plain.model.space.engine, plain.model.mover.advection.record, CarrySlot, "Upwind Weights SideLinks Outflows NewMass");
    const C = agreeing(ours, inC(c, `order${order}`, plain, [plain.model.prognostic[0].field.address, ...slots]));
    rows.push([`fluxes and update of order ${order} against C`, figure(race({ ours, C }).ratio("ours", "C"))]);
  }
  for (const changing of [true, false]) {
    const contenders = {};
    for (const [name, options] of Object.entries({ first: { order: 1 }, second: {}, fourth: { order: 4 }, eight: { count: 8 }, threads: { options: { threads: 2 } }, small: { level: 5 }, large: { level: 7 } })) {
      contenders[name] = await tracers({ changing, ...options });
    }
    const [{ rates, ratio }, wind] = [race(contenders), changing ? "changing wind" : "steady wind"];
    rows.push(
      [`${wind}: order 2 with Zalesak's limiter`, `${figure(rates.second)} M cell-steps/s`],
      [`${wind}: cost of orders 1 : 2 : 4`, `1 : ${figure(ratio("first", "second"))} : ${figure(ratio("first", "fourth"))}`],
      [`${wind}: eight tracers over one`, figure(ratio("second", "eight"))],
      [`${wind}: two threads`, figure(ratio("threads", "second"))],
      [`${wind}: time per cell-step, level 7 over level 5`, figure(ratio("small", "large"))],
    );
  }
  const limited = {};
  for (const limiter of ["none", "dukowicz-kodis", "thuburn", "zalesak"]) limited[limiter] = await tracers({ order: 1, limiter });
  const { ratio } = race({ ...limited, compact: await tracers({ order: 1, initial: "bell" }) });
  rows.push(["cost over no limiter: Dukowicz-Kodis; Thuburn; Zalesak", Object.keys(limited).slice(1).map((name) => figure(ratio("none", name))).join("; ")], ["a bell on zeros against a smooth field", figure(ratio("compact", "zalesak"))]);
  return rows;
}

async function meshRow() {
  const start = performance.now();
  await icosahedralMesh({ level: LEVEL, cache: false });
  const [seconds, { wallSeconds }] = [(performance.now() - start) / 1000, await runCase("williamson-2", { set: { "mesh.level": LEVEL } })];
  return ["making the SCVT mesh; five days of `williamson-2` on it", `${figure(seconds)} s; ${figure(wallSeconds)} s`];
}

/** Skamarock and Menchaca 2010, figure 11. */
async function errorAgainstCost() {
  const rows = [];
  for (const order of [1, 2, 4]) {
    const runs = [];
    for (const level of [4, 5, 6]) runs.push(await runCase("blossey-durran", { set: { "mesh.level": level, "scheme.order": order, "time.duration": "12d" } }));
    rows.push([order, ...runs.map(({ wallSeconds, diagnostics }) => `${figure(diagnostics.tracer_l2_error)} in ${figure(wallSeconds)} s`)]);
  }
  printTable(["Order", "l2 error, level 4", "level 5", "level 6"], rows);
}

export async function sphere(peer) {
  const [c, slots] = [compileC("sphere"), await internals(["../assembly/mesh/records"])];
  printTable([`Sphere, level ${LEVEL}`, "Figure"], [await meshRow(), ...(await shallowWaterRows(c, slots, peer)), ...(await transportRows(c, slots))]);
  await errorAgainstCost();
}
