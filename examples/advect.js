// MPDATA on your own arrays: a bump goes once across a periodic box. Under a second.
import { cartesianGrid, createRuntime, mpdata } from "foehn";

const runtime = await createRuntime({ threads: 2 });
const grid = cartesianGrid({ shape: [256, 256] });
const solver = mpdata(runtime, grid, { nonoscillatory: true, variableSign: "infinite-gauge" });

const bump = grid.sample(([x, y]) => Math.exp(-((x - 128) ** 2 + (y - 128) ** 2) / 800));
solver.setCourant([grid.sample(() => 0.25, 0), grid.sample(() => -0.25, 1)]);
solver.setField(bump);
solver.advance(1024);

const error = solver.getField().reduce((most, value, cell) => Math.max(most, Math.abs(value - bump[cell])), 0);
console.log(`largest error ${error.toFixed(3)}`);
runtime.dispose();
