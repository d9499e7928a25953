// A backward step against the forward step whose adjoint it is, and how far the linear schemes are from the limited one.
import { analyticJet, createRuntime, footprint, icosahedralMesh, plume, plume3d, simulation, windGrid } from "foehn";
import { figure, printTable } from "./tables.js";

const SCHEMES = { limited: {}, linear: { nonoscillatory: false }, upwind: { passes: 1 } };
const [SOURCE, ROUNDS] = [[-19.6, 63.6], 5];

/** With `times` it counts as changing, so that each step is prepared anew. */
function jet(times) {
  const wind = analyticJet();
  const frame = wind.frame(0);
  return { ...wind, times, frame: () => frame };
}

function layered(levels) {
  const { u, v } = analyticJet().frame(0);
  const [us, vs] = [u, v].map((speeds) => Float64Array.from({ length: levels.length * speeds.length }, (_, flat) => speeds[flat % speeds.length] * (1.2 - levels[Math.floor(flat / speeds.length)] / 1000)));
  return { ...jet([-1e7, 1e7]), levels, frame: () => ({ u: us, v: vs }) };
}

/** The least processor milliseconds for a step of each model, over rounds in turn. */
function stepTimes(models, steps) {
  const runs = models.map((model) => simulation(model, { steps: 1e6, interval: 1e7 }));
  const least = runs.map(() => Infinity);
  for (let round = 0; round < ROUNDS; round++) {
    runs.forEach((run, k) => {
      const start = process.cpuUsage();
      run.advance(steps);
      least[k] = Math.min(least[k], process.cpuUsage(start).user / 1000 / steps);
    });
  }
  return least;
}

async function costs(runtime) {
  const [flat, deep, mesh] = [jet([-1e7, 1e7]), layered([1000, 925, 850, 700, 500, 400, 300, 250, 200, 150]), await icosahedralMesh({ level: 6 })];
  const onGrids = ["upwind", "linear"].flatMap((name) => [[`0.5°, ${name}`, flat, windGrid(flat, { refine: 2 }), SCHEMES[name], 30], [`1° x 10 levels, ${name}`, deep, windGrid(deep), SCHEMES[name], 6]]);
  const rows = [...onGrids, ["mesh of level 6, linear", flat, mesh, { limiter: "none" }, 15]].map(([name, wind, grid, scheme, steps]) => {
    const height = wind.levels && 5000;
    const models = [(wind.levels ? plume3d : plume)(runtime, grid, { wind, scheme, source: SOURCE, ...(height && { height }) }), footprint(runtime, grid, { wind, scheme, receptor: { position: SOURCE, height } })];
    const [forward, backward] = stepTimes(models, steps);
    for (const model of models) model.dispose();
    return [name, figure(forward), figure(backward), figure(backward / forward)];
  });
  printTable(["A step in a changing wind", "Forward, ms", "Backward, ms", "Ratio"], rows);
}

async function differences(runtime) {
  const [wind, rows] = [jet(), []];
  for (const [refine, diffusivity] of [[1, 0], [1, 1e5], [3, 1e5]]) {
    const [grid, fields] = [windGrid(wind, { refine }), {}];
    for (const [name, scheme] of Object.entries(SCHEMES)) {
      const model = plume(runtime, grid, { wind, scheme, diffusivity, source: SOURCE, release: "2d" });
      await simulation(model, { duration: "2d" }).run();
      fields[name] = model.getField();
      model.dispose();
    }
    const areas = grid.cellAreas();
    const integral = (values) => values.reduce((sum, value, cell) => sum + value * areas[cell], 0);
    const misplaced = (name) => figure(integral(fields[name].map((value, cell) => Math.abs(value - fields.limited[cell]))) / 2);
    rows.push([`${figure(1 / refine)}°, ${diffusivity} m²/s`, misplaced("upwind"), misplaced("linear"), figure(integral(fields.linear.map((value) => Math.max(0, -value))))]);
  }
  printTable(["Share of a release over 2 days", "Elsewhere, upwind", "Elsewhere, linear", "Below 0, linear"], rows);
}

export async function backward() {
  const runtime = await createRuntime({ threads: 1 });
  await costs(runtime);
  await differences(runtime);
  runtime.dispose();
}
