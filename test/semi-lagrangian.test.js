import { expect, test } from "vitest";
import { Space } from "../src/grid/space.js";
import { cartesianGrid } from "../src/index.js";
import { SemiLagrangian } from "../src/numerics/semi-lagrangian.js";
import { engineOf } from "../src/runtime/runtime.js";
import { Workspace } from "../src/runtime/workspace.js";
import { BUILDS, distance, random, refusal, sharedRuntime } from "./support/tools.js";

/** `flow` has a function of position for each axis, in cells a step. Ghost cells beyond `reach` hold NaN. */
async function carried(grid, initial, flow, steps, { runtime, reach = 4, monotone } = {}) {
  return Workspace.build(engineOf(await sharedRuntime(runtime)), (workspace) => {
    const space = new Space(workspace, grid, () => 0);
    const transport = new SemiLagrangian(space, { reach, monotone });
    const courants = flow.map((component, axis) => {
      const field = space.fieldOf(grid.sample(component), NaN);
      space.haloFiller(1, { kind: "component", axis })(field);
      return field;
    });
    const advectee = { field: space.fieldOf(initial, NaN), fillHalo: space.haloFiller(reach) };
    const courant = transport.setFlow(courants);
    for (let step = 0; step < steps; step++) transport.advect(advectee);
    return { values: Float64Array.from(space.read(advectee.field)), courant, limit: transport.courantLimit };
  });
}

const torus = (cells, axes) => cartesianGrid({ shape: Array(axes).fill(cells), spacing: (2 * Math.PI) / cells });
const waves = ([a, b, c = 0]) => Math.sin(a + 1) * Math.cos(b) + Math.sin(b + c);
const orderOf = async (errorAt, cells) => Math.log2((await errorAt(cells)) / (await errorAt(2 * cells)));

test.for([[3, 2], [4, 3]])("a halo of %i allows %i whole cells a step, which is exact", async ([reach, most]) => {
  for (const shift of [[most, -most], [-most, most], [-most, 1, most], [1, most, -most], [most, -most, 0]]) {
    const grid = cartesianGrid({ shape: [7, 9, 11].slice(0, shift.length), origin: 0 });
    const label = (position) => position.reduce((sum, each, axis) => 20 * sum + ((each + 5 * grid.shape[axis]) % grid.shape[axis]), 0);
    const { values, courant, limit } = await carried(grid, grid.sample(label), shift.map((cells) => () => cells), 2, { reach });
    expect([courant, limit]).toEqual([most, most]);
    expect(distance(values, grid.sample((position) => label(position.map((each, axis) => each - 2 * shift[axis]))))).toBeLessThan(1e-15);
  }
});

test.for([2, 3])("uniform flow on %i axes converges at third order", async (axes) => {
  const shift = [1.3, -0.6, 2.4].slice(0, axes);
  const errorAt = async (cells) => {
    const grid = torus(cells, axes);
    const { values } = await carried(grid, grid.sample(waves), shift.map((each) => () => each), cells / 4);
    return distance(values, grid.sample((position) => waves(position.map((each, axis) => each - (shift[axis] * Math.PI) / 2))));
  };
  expect(Math.abs((await orderOf(errorAt, 16)) - 3)).toBeLessThan(0.1);
});

test.for([2, 3])("curved and divergent flow on %i axes converges at second order", async (axes) => {
  const velocity = Array.from({ length: axes }, (_, axis) => (position) => Math.sin(position[(axis + 1) % axes]) + 0.5 * Math.cos(position[axis] + position[(axis + 2) % axes]));
  const time = Math.PI / 4;
  // Back along the true path, in midpoint steps far shorter than the scheme's.
  const exact = (position) => {
    let place = [...position];
    const back = (at, span) => place.map((each, axis) => each - span * velocity[axis](at));
    for (let step = 0; step < 40; step++) place = back(back(place, time / 80), time / 40);
    return waves(place);
  };
  const errorAt = async (cells) => {
    const grid = torus(cells, axes);
    const { values } = await carried(grid, grid.sample(waves), velocity.map((component) => (position) => 1.5 * component(position)), cells / 12);
    const some = (_, flat) => flat % (axes === 2 ? 1 : 53) === 0;
    let flat = 0;
    return distance(values.filter(some), grid.sample((position) => (some(0, flat++) ? exact(position) : 0)).filter(some));
  };
  expect(await orderOf(errorAt, 24)).toBeGreaterThan(1.8);
});

function rough(boundary) {
  const next = random(5);
  const grid = cartesianGrid({ shape: [9, 7, 14].slice(-boundary.length), boundary });
  return { grid, flow: boundary.map(() => () => 2.4 * next() - 1.2), patches: grid.sample(() => Number(next() > 0.5)) };
}

test.for(BUILDS.flatMap((runtime) => [[runtime, ["rigid", "open"]], [runtime, ["rigid", "polar", "periodic"]]]))("%j within %j keeps a constant, and its bounds if monotone", async ([runtime, edges]) => {
  const { grid, flow, patches } = rough(edges);
  expect(new Set((await carried(grid, grid.sample(() => 300.125), flow, 5, { runtime })).values)).toEqual(new Set([300.125]));
  const [free, limited] = [(await carried(grid, patches, flow, 1, { runtime })).values, (await carried(grid, patches, flow, 1, { runtime, monotone: true })).values];
  expect([Math.min(...free) < -0.01, Math.max(...free) > 1.01, Math.min(...limited), Math.max(...limited)]).toEqual([true, true, 0, 1]);
});

test.for([2, 3])("the limiter leaves a monotone field on %i axes alone", async (axes) => {
  const grid = cartesianGrid({ shape: Array(axes).fill(8), boundary: "open" });
  const [ramp, flow] = [grid.sample((position) => position.reduce((sum, each, axis) => sum + (axis + 1) * each, 0)), [0.3, -0.6, 0.2].slice(0, axes).map((cells) => () => cells)];
  const inside = grid.sample((position) => Number(position.every((each) => each > 2 && each < 6)));
  const [free, limited] = await Promise.all([false, true].map(async (monotone) => (await carried(grid, ramp, flow, 1, { monotone })).values.filter((_, flat) => inside[flat])));
  expect(limited).toEqual(free);
});

test("threads and lanes change no bit", async () => {
  const outcomeOn = (runtime) => {
    const { grid, flow, patches } = rough(["rigid", "open", "periodic"]);
    return carried(grid, patches, flow, 4, { runtime, monotone: true });
  };
  for (const runtime of [{ threads: 3 }, { backend: "ts" }]) expect(await outcomeOn(runtime)).toEqual(await outcomeOn({}));
});

test("a flow that is too fast is reported, and reads nothing beyond the halo", async () => {
  const grid = torus(8, 2);
  const [fast, broken] = await Promise.all([-1e9, NaN].map((cells) => carried(grid, grid.sample(waves), [() => 1e6, () => cells], 1, { reach: 3 })));
  expect([fast.courant, fast.values.every(Number.isFinite), broken.values.every(Number.isFinite)]).toEqual([1e9, true, true]);
  await refusal(() => carried(torus(8, 1), [], [], 1), "invalid-option", /number of axes/);
});
