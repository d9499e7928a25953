// Steps a problem of `bench/ranks.js` on whatever ranks it is started with, and prints what that cost the first.
import { allScale, boxGrid, cartesianGrid, createRuntime, icosahedralMesh, meshShallowWater, simulation, transport } from "foehn";

const [problem, size, count] = process.argv.slice(2);
const [shape, steps, runtime] = [size.split("x").map(Number), Number(count), await createRuntime()];

const PROBLEMS = {
  mpdata: () => simulation(transport(runtime, cartesianGrid({ shape }), { flow: { u: 0.2, v: 0.15, w: 0.1 }, fields: { tracer: { initial: "2 + sin(x / 9)" } } }), { steps: 1e9, step: 1 }),
  trisk: async () => simulation(meshShallowWater(runtime, await icosahedralMesh({ level: Math.round(Math.log2(shape[0] / 10) / 2) }), { initial: { h: "3000 + 99 * x * z" } }), { steps: 1e9, step: 60 }),
  hill([nz, ny, nx] = shape) {
    const options = { terrain: "300 * exp(-(x^2 + y^2) / 2e6)", ambient: { buoyancyFrequency: 0.01, u: "8 + z / 1000" }, absorber: { top: 2e3, rate: 0.02 } };
    return simulation(allScale(runtime, boxGrid({ x: [-6e3, 6e3], y: [-6e3, 6e3], z: [0, 6e3], nx, ny, nz }), options), { steps: 1e9, step: 300 / nx });
  },
};

const run = await PROBLEMS[problem]();
run.advance(Math.ceil(steps / 4));
const { traffic = {} } = run.model.space.engine.ranks ?? {};
const [before, start] = [{ ...traffic }, performance.now()];
run.advance(steps);
const seconds = (performance.now() - start) / 1000 / steps;
const perStep = Object.fromEntries(Object.entries(traffic).map(([name, total]) => [name, (total - before[name]) / steps]));
const report = { seconds, ...perStep, resident: 1024 * process.resourceUsage().maxRSS, iterations: run.model.diagnostics().iterations ?? 0, held: runtime.bytesInUse, stateHash: await run.stateHash() };
if (runtime.rank === 0) console.log(JSON.stringify(report));
