import { describe, expect, test } from "vitest";
import { Space } from "../src/grid/space.js";
import { cartesianGrid } from "../src/index.js";
import { centroid, crestHeight, hornLength, steepestSlopes } from "../src/physics/dune-shape.js";
import { Sand } from "../src/physics/sand.js";
import { engineOf } from "../src/runtime/runtime.js";
import { Workspace } from "../src/runtime/workspace.js";
import { BUILDS, distance, largest, random, refusal, sharedRuntime } from "./support/tools.js";

const DEGREE = Math.PI / 180;
const FAST = { acceleration: 1440 };

/** Nodes 2 m apart round the origin. Fields are numbers, arrays or functions of x and y. */
async function desert({ shape, boundary = "open", spacing = 2, options = {}, runtime, substrate = 0, depth, stretches = {}, wind = {} }) {
  const grid = cartesianGrid({ shape, boundary, spacing, origin: shape.map((nodes) => (-spacing * (nodes - 1)) / 2) });
  const values = (given) => (typeof given === "object" ? given : grid.sample((position) => (typeof given === "number" ? given : given(position.at(-1), shape.length > 1 ? position[0] : 0))));
  return Workspace.build(engineOf(await sharedRuntime(runtime)), (workspace) => {
    const space = new Space(workspace, grid, () => 0);
    const fieldOf = (given) => space.fieldOf(values(given), NaN);
    const sand = new Sand(space, options, fieldOf(substrate), fieldOf(depth), Object.fromEntries(Object.entries(stretches).map(([axis, given]) => [axis, fieldOf(given)])));
    const write = (field, given) => space.writeUnchecked(field, values(given));
    for (const [name, given] of Object.entries({ level: 1, ...wind })) write(sand[name], given);
    const read = (field = sand.depth) => Float64Array.from(space.read(field));
    const run = (steps, dt) => {
      for (let step = 0; step < steps; step++) sand.step(dt);
      return read();
    };
    return { sand, write, read, run, values, nodes: { x: grid.centres(shape.length - 1), y: shape.length > 1 ? grid.centres(0) : undefined } };
  });
}

const pile = (height, radius, centre = 0) => (x, y) => (Math.hypot(x - centre, y) < radius ? height * Math.cos((Math.PI * Math.hypot(x - centre, y)) / (2 * radius)) ** 2 : 0);

describe("saltation", () => {
  const fluxOf = async (setting) => {
    const { sand, read } = await desert({ shape: [3, 3], depth: 1, options: FAST, ...setting });
    sand.saltate();
    return [read(sand.flux.x), read(sand.flux.y)];
  };

  test("on a level bed it follows the cube of the wind, above a threshold", async () => {
    const [x, y] = await fluxOf({ wind: { u: 11 * 0.6, v: -11 * 0.8, w: 3 } });
    expect([x[4], y[4]]).toEqual([0.6, -0.8].map((part) => expect.closeTo(0.06746 * part, 6)));
    expect((await fluxOf({ wind: { u: 11 }, options: { ...FAST, porosity: 0.5 } }))[0][4]).toBeCloseTo(2 * 0.06746, 5);
    expect(await Promise.all([0, 3.7065, 3.7067].map(async (u) => Math.sign((await fluxOf({ wind: { u } }))[0][4])))).toEqual([0, 0, 1]);
  });

  test.for([
    [10 * DEGREE, [1.12367, 1.07772, 0.97201, 0.87667, 0.84082]],
    [20 * DEGREE, [1.2194, 1.11502, 0.87402, 0.68511, 0.62647]],
    [Math.atan(0.625), [1.3023, 1.0951, 0, 0, 0]],
  ])("on a slope of %d radians the threshold depends on the wind's direction", async ([tilt, factors]) => {
    const [friction, perFlux] = [(0.41 * 11) / Math.log(1000), (9.81 * 2650) / (7920 * 1.2)];
    // The ground rises toward (0.8, 0.6), and the wind has 2 m/s through it as well.
    const [uphill, level, normal] = [[0.8 * Math.cos(tilt), 0.6 * Math.cos(tilt), Math.sin(tilt)], [-0.6, 0.8, 0], [-0.8 * Math.sin(tilt), -0.6 * Math.sin(tilt), Math.cos(tilt)]];
    for (const [k, factor] of factors.entries()) {
      const way = uphill.map((part, axis) => part * Math.cos(45 * k * DEGREE) + level[axis] * Math.sin(45 * k * DEGREE));
      const [u, v, w] = way.map((part, axis) => 11 * part + 2 * normal[axis]);
      const [x, y] = await fluxOf({ substrate: (east, north) => Math.tan(tilt) * (0.8 * east + 0.6 * north), wind: { u, v, w } });
      for (const [flux, part] of [[x[4], way[0]], [y[4], way[1]], [x[0], way[0]]]) expect((friction - (flux * perFlux) / (part * friction ** 2)) / 0.22).toBeCloseTo(factor, factor === 0 ? 3 : 4);
    }
  });

  test("the Courant number is that of the crest, over two steps", async () => {
    const { sand } = await desert({ shape: [5, 5], depth: 3, options: FAST, wind: { u: 11 } });
    expect([sand.courant(0.05), sand.diffusionNumber]).toEqual([expect.closeTo((0.1 * 0.06746) / (3 * 2), 7), 0.5]);
  });
});

describe("avalanches", () => {
  test("a steep cone slumps to the angle of repose, stays round and stops", async () => {
    const { sand, run, nodes } = await desert({ shape: [81, 81], depth: (x, y) => Math.max(0, 20 - Math.hypot(x, y)) });
    const [volume, depth] = [sand.volume, run(400, 0.05)];
    // The cone of repose with this volume is 14.62 m high.
    expect(crestHeight(depth)).toBeGreaterThan(13.5);
    expect(crestHeight(depth)).toBeLessThan(14.7);
    expect(steepestSlopes(nodes, depth).lee).toBeLessThanOrEqual(0.625);
    expect(Math.abs(depth[40 * 81 + 45] - depth[43 * 81 + 44])).toBeLessThan(0.3);
    expect(sand.volume / volume).toBeCloseTo(1, 12);
    expect(run(5, 0.05)).toEqual(depth);
  });

  test("a gentle pile in calm air does not change", async () => {
    const { sand, read, run, nodes } = await desert({ shape: [61, 61], depth: pile(7.5, 50) });
    const before = read();
    expect(run(3, 0.05)).toEqual(before);
    expect(sand.volume / 17515.8).toBeCloseTo(1, 4);
    expect(steepestSlopes(nodes, before)).toEqual({ lee: expect.closeTo(0.2356, 3), windward: expect.closeTo(0.2356, 3) });
  });

  test("sand slides off steep rock, and the rock stays", async () => {
    const substrate = (x) => Math.max(0, 20 - Math.abs(x));
    const { sand, read, run, values } = await desert({ shape: [41], substrate, depth: (x) => (Math.abs(x) < 7 ? 0.5 : 0) });
    const [volume, depth] = [sand.volume, run(300, 1)];
    expect(largest(depth.subarray(16, 25))).toBeLessThan(1e-12);
    expect(sand.volume / volume).toBeCloseTo(1, 13);
    expect(read(sand.ground)).toEqual(values(substrate).map((rock, flat) => rock + depth[flat]));
  });
});

describe("transport", () => {
  const blown = ({ sand, write, read }, flux, steps, dt) => {
    for (let step = 0; step < steps; step++) {
      for (const [axis, of] of Object.entries(flux)) write(sand.flux[axis], read().map(of));
      sand.move(dt);
    }
    return read();
  };

  test("a flux of c h moves the centroid at c, and more passes keep the crest", async () => {
    const crests = [];
    for (const passes of [1, 2]) {
      const world = await desert({ shape: [61, 81], depth: pile(3, 16, -20), options: { scheme: { passes } } });
      const depth = blown(world, { x: (h) => 0.5 * h, y: (h) => -0.1 * h }, 40, 0.5);
      expect(centroid(world.nodes, depth)).toEqual({ x: expect.closeTo(-10, passes === 1 ? 10 : 1), y: expect.closeTo(-2, passes === 1 ? 10 : 1) });
      crests.push(crestHeight(depth));
    }
    expect(3 - crests[1]).toBeLessThan(0.7 * (3 - crests[0]));
  });

  test("under a map it moves at the same true speed", async () => {
    const [mapX, mapY] = [(x) => 0.5 * x + 6 * Math.sin(x / 30), (y) => 1.5 * y];
    const world = await desert({ shape: [41, 121], spacing: 1, depth: (x, y) => pile(2, 10, -8)(mapX(x), mapY(y)), stretches: { x: (x) => 0.5 + 0.2 * Math.cos(x / 30), y: 1.5 } });
    const depth = blown(world, { x: (h) => 0.5 * h, y: (h) => 0.2 * h }, 100, 0.2);
    expect(centroid({ x: world.nodes.x.map(mapX), y: world.nodes.y.map(mapY) }, depth)).toEqual({ x: expect.closeTo(2, 1), y: expect.closeTo(4, 2) });
    expect(world.sand.volume / (200 * (Math.PI / 2 - 2 / Math.PI))).toBeCloseTo(1, 2);
  });

  test("under a map avalanches stop at the same true slope", async () => {
    const { run, nodes } = await desert({ shape: [81], depth: (x) => Math.max(0, 10 - Math.abs(x / 2)), stretches: { x: 0.5 } });
    const { lee } = steepestSlopes({ x: nodes.x.map((x) => x / 2) }, run(500, 1));
    expect(lee).toBeLessThanOrEqual(0.625);
    expect(lee).toBeGreaterThan(0.6);
  });

  test("a flux of b h² / 2 steepens the lee as the characteristics do, unless avalanches hold it", async () => {
    const leeAt = async (time, options) => {
      const world = await desert({ shape: [801], spacing: 0.25, depth: pile(7.5, 50, -30), options });
      return steepestSlopes(world.nodes, blown(world, { x: (h) => h ** 2 / 2 }, Math.round(time * 2000), 1 / 2000)).lee;
    };
    const first = (Math.PI * 7.5) / 100;
    expect((await leeAt(0.5 / first, { avalancheLength: 0 })) / (2 * first)).toBeCloseTo(1, 1);
    expect(await leeAt(1 / first, { avalancheLength: 0 })).toBeGreaterThan(2);
    expect(await leeAt(1 / first, {})).toBeLessThan(0.75);
  });

  test("open sides feed a bed, and not hard ground", async () => {
    const bed = await desert({ shape: [5, 9], depth: 2, options: FAST, wind: { u: 9, v: -6 } });
    expect(distance(bed.run(20, 0.5), bed.values(2))).toBeLessThan(1e-14);
    for (const u of [11, -11]) {
      const starved = await desert({ shape: [9], depth: 2, options: { ...FAST, supply: false }, wind: { u } });
      expect(starved.run(1, 1).at(u > 0 ? 0 : -1)).toBeCloseTo(2 - 0.06746 / 2, 5);
      expect(starved.sand.outflow).toBeCloseTo(0.06746, 5);
    }
  });

  function storm(boundary, passes, runtime) {
    const next = random(3);
    const noise = (low, high) => () => low + (high - low) * next();
    const [shape, stretches] = [boundary.map((_, axis) => 11 + 2 * axis), { x: (x) => 1 + 0.3 * Math.sin(x / 4), y: (_, y) => 1 + 0.2 * Math.cos(y / 3) }];
    const wind = { u: noise(-5, 20), v: noise(-12, 12), w: noise(-1, 1), level: noise(0.5, 1) };
    return desert({ shape, boundary, runtime, stretches, wind, substrate: noise(0, 2), depth: () => Math.max(0, 4 * next() - 2), options: { ...FAST, supply: boundary[0] === "open", scheme: { passes } } });
  }

  const SIDES = [["open"], ["rigid"], ["periodic", "open"], ["open", "rigid"], ["rigid", "periodic"], ["open", "open"]];

  test.for(BUILDS.flatMap((build) => [1, 2, 3].map((passes) => [build, passes])))("%j with %i passes keeps the volume in gusts over rough ground", async ([build, passes]) => {
    for (const boundary of SIDES) {
      const { sand, read, run } = await storm(boundary, passes, build);
      const [volume, before, after] = [sand.volume, read(), run(40, 0.5)];
      // The depth is cut off at zero, so any sand that the limiter missed shows here as a gain.
      expect((sand.volume + sand.outflow) / volume, String(boundary)).toBeCloseTo(1, build.precision === "f32" ? 5 : 13);
      expect(sand.outflow !== 0).toBe(boundary.includes("open"));
      expect(distance(after, before)).toBeGreaterThan(0.1);
    }
  });

  test("threads and lanes change no bit", async () => {
    const [one, ...others] = await Promise.all([{}, { threads: 3 }, { backend: "ts" }].map((runtime) => storm(["periodic", "open"], 2, runtime)));
    const outcome = ({ run, sand }) => [run(10, 0.5), sand.outflow];
    const expected = outcome(one);
    for (const other of others) expect(outcome(other)).toEqual(expected);
  });

  test("a pile in a wind that quickens with height grows horns, in mirror symmetry", async () => {
    const { sand, write, read, nodes } = await desert({ shape: [41, 81], boundary: ["rigid", "open"], depth: pile(4, 24, -40), options: FAST });
    expect(hornLength(nodes, read())).toBe(0);
    for (let step = 0; step < 1500; step++) {
      write(sand.u, read().map((depth) => 8 + depth));
      sand.step(1);
    }
    const depth = read();
    const { lee, windward } = steepestSlopes(nodes, depth);
    expect(lee).toBeGreaterThan(1.5 * windward);
    expect(hornLength(nodes, depth)).toBeGreaterThan(0);
    expect(depth.map((_, flat) => depth[(40 - Math.floor(flat / 81)) * 81 + (flat % 81)])).toEqual(depth);
  });
});

test("the shape of a crescent is measured", () => {
  const nodes = { x: [0, 1, 2, 4, 6, 8], y: [-1, 0, 1] };
  const heights = [0, 1, 2, 2, 2, 0, 0, 4, 10, 0, -1, 0, 0, 1, 2, 2, 2, 0];
  expect([crestHeight(heights), steepestSlopes(nodes, heights)]).toEqual([10, { lee: 5, windward: 6 }]);
  expect(hornLength(nodes, heights)).toBeCloseTo(7 - 3.8, 14);
  expect(centroid(nodes, heights)).toEqual({ x: expect.closeTo(81 / 31, 14), y: 0 });
});

test.for([
  [{ options: { porosity: 1 } }, /sand.porosity must be below 1/],
  [{ options: { avalancheLength: 0.8 } }, /avalancheLength must be at most 0.707 m/],
  [{ options: { roughness: 0 } }, /sand.roughness must be above 0/],
  [{ options: { treshold: 1 } }, /"threshold"/],
  [{ options: { scheme: { nonoscillatory: false } } }, /sand.scheme has no option/],
  [{ depth: -1 }, /depth of the sand must be 0 or more/],
])("%j is refused", ([setting, message]) => refusal(() => desert({ shape: [5, 5], depth: 1, ...setting }), "invalid-option", message));
