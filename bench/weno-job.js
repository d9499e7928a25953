// Steps a bubble in tetrahedra on whatever ranks it is started with, and prints what that cost the first.
import { createRuntime, euler, rectangleMesh, simulation, stackedMesh } from "foehn";
import { median } from "./contenders.js";

const LAPS = 5;
const [order, threads, steps] = process.argv.slice(2).map(Number);
const runtime = await createRuntime({ threads });
const plan = rectangleMesh({ x: [0, 1000], y: [0, 1000], nx: 10, ny: 10, quadrilateralRows: 0, periodic: [true, true] });
const define = { r: "sqrt((x - 500)^2 + (y - 500)^2 + (z - 260)^2) / 250" };
const model = euler(runtime, stackedMesh(plan, { layers: 15, top: 1500, tetrahedra: true }), { define, initial: { theta: "r < 1 ? 1.25 * (1 + cos(pi * r)) : 0" }, scheme: { order } });
const [run, { solver: { reconstruction }, space: { grid: part, engine: { ranks } } }] = [simulation(model, { steps: 1e9 }), model];
run.advance(steps);

const spent = { reconstruction: 0, exchange: 0 };
function clock(owner, method, name) {
  const work = owner[method].bind(owner);
  owner[method] = (...args) => {
    const start = performance.now();
    work(...args);
    spent[name] += performance.now() - start;
  };
}
clock(reconstruction, "run", "reconstruction");
if (ranks) clock(ranks, "exchange", "exchange");

const laps = Array.from({ length: LAPS }, () => {
  const start = performance.now();
  run.advance(steps);
  return performance.now() - start;
});
const [all, own] = [laps.reduce((sum, lap) => sum + lap), part.part?.share.own ?? part.cells];
const shares = { reconstruction: spent.reconstruction / all, exchange: spent.exchange / all, halo: part.cells / own - 1, repeated: reconstruction.cells / own - 1 };
const report = { cells: model.grid.cells, seconds: median(laps) / 1000 / steps, shares, stateHash: await run.stateHash() };
if (runtime.rank === 0) console.log(JSON.stringify(report));
