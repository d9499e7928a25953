import { describe, expect, test } from "vitest";
import { gme, gmeOperators, runCase, simulation } from "../src/index.js";
import { Patches } from "../src/models/gme/patches.js";
import { onRanks, outcomeOf } from "./support/mpi.js";
import { dataFile } from "./support/outside.js";
import { distance, largest, random, refusal, sharedRuntime } from "./support/tools.js";

const [RADIUS, ROTATION, GRAVITY, R, CP] = [6_371_229, 7.29212e-5, 9.80616, 287, 1004.5];
const DEGREE = Math.PI / 180;
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const unit = (a) => a.map((part) => part / Math.hypot(...a));
const pointAt = (lon, lat) => [Math.cos(lat * DEGREE) * Math.cos(lon * DEGREE), Math.cos(lat * DEGREE) * Math.sin(lon * DEGREE), Math.sin(lat * DEGREE)];
const range = (count) => [...Array(count).keys()];
const minus = (a, b) => Array.from(a, (value, k) => value - b[k]);
const output = { spacing: 30, levels: [500] };

/** The place, the east and the north of every node. */
function framesOf({ mesh }) {
  const [lon, lat] = [0, 1].map((axis) => mesh.sample((position) => position[axis]));
  return range(mesh.cells).map((node) => ({ at: pointAt(lon[node], lat[node]), east: pointAt(lon[node] + 90, 0), north: pointAt(lon[node], lat[node] + 90) }));
}

const AXIS = unit([0.5, -0.7, 0.4]);
const solidWind = (frames, speed) => ["east", "north"].map((way) => frames.map((frame) => speed * dot(cross(AXIS, frame.at), frame[way])));
const smooth = ([x, y, z]) => Math.sin(2 * x + y) * Math.cos(2 * z);

async function onGrids(measure) {
  const runtime = await sharedRuntime();
  return [8, 16].map((intervals) => {
    const operators = gmeOperators(runtime, { intervals, radius: 1 });
    return measure(operators, framesOf(operators), intervals);
  });
}

describe("operators", () => {
  test("solid rotation about a tilted axis has no divergence, and a vorticity of twice its rate", async () => {
    const [coarse, fine] = await onGrids((operators, frames) => {
      const wind = solidWind(frames, 1);
      return [largest(operators.divergence(...wind)), largest(minus(operators.vorticity(...wind), frames.map(({ at }) => 2 * dot(AXIS, at))))];
    });
    expect(largest(fine)).toBeLessThan(3e-3);
    for (const k of [0, 1]) expect(coarse[k] / fine[k]).toBeGreaterThan(3.3);
  });

  test("interpolation is of second and of third order anywhere, and its clips hold", async () => {
    const draw = random(1);
    const [lon, lat] = [range(900).map(() => 720 * draw() - 360), [90, -90, ...range(898).map(() => Math.asin(2 * draw() - 1) / DEGREE)]];
    const [coarse, fine] = await onGrids((operators, frames) => {
      const step = frames.map(({ at }) => Number(dot(at, AXIS) > 0));
      const ends = (clip) => [Math.min, Math.max].map((end) => end(...operators.interpolate(step, lon, lat, { clip })));
      expect(ends("monotone")).toEqual([0, 1]);
      expect([ends("positive")[0], ends("positive")[1] > 1, ends("none")[0] < 0]).toEqual([0, true, true]);
      return [false, true].map((quadratic) => largest(minus(operators.interpolate(frames.map(({ at }) => smooth(at)), lon, lat, { quadratic }), lon.map((east, k) => smooth(pointAt(east, lat[k]))))));
    });
    expect(coarse[0] / fine[0]).toBeGreaterThan(3.3);
    expect(coarse[1] / fine[1]).toBeGreaterThan(6.5);
  });

  test("a semi-Lagrangian step is of third order, keeps constants and bounds, and never extrapolates", async () => {
    const checks = [];
    const [coarse, fine] = await onGrids((operators, frames, intervals) => {
      const [wind, angle, draw] = [solidWind(frames, 1), 0.8 / intervals, random(intervals)];
      const before = (at) => at.map((part, k) => part * Math.cos(angle) - cross(AXIS, at)[k] * Math.sin(angle) + AXIS[k] * dot(AXIS, at) * (1 - Math.cos(angle)));
      const rough = frames.map(() => draw());
      const carried = operators.carry(rough, ...wind, angle, { clip: "monotone" });
      expect([Math.min(...carried) >= Math.min(...rough), Math.max(...carried) <= Math.max(...rough)]).toEqual([true, true]);
      expect(new Set(operators.carry(frames.map(() => 0.3), ...wind, angle))).toEqual(new Set([0.3]));
      checks.push(refusal(() => operators.carry(rough, ...wind, 2 * angle), "courant-exceeded", /A trajectory starts .* times as far away as the nearest nodes of cell \[/));
      return largest(minus(operators.carry(frames.map(({ at }) => smooth(at)), ...wind, angle), frames.map(({ at }) => smooth(before(at)))));
    });
    await Promise.all(checks);
    expect(coarse / fine).toBeGreaterThan(6.5);
  });

  test.for([1, 2, 3, 4, 6, 9])("the patches of %i ranks hold each node once", (size) => {
    const owned = range(size).flatMap((rank) => {
      const patches = new Patches(12, rank, size);
      const own = [...patches.numbers(2)].filter((_, slot) => patches.ringOf(slot) === 0);
      expect(new Set(own.map((node) => patches.ownerOf(node)))).toEqual(new Set([rank]));
      return own;
    });
    expect(owned.sort((a, b) => a - b)).toEqual(range(1442));
  });

  test("four ranks, which cut the diamonds both ways, give the bits of one", async (context) => {
    const given = { model: "gme", grid: { intervals: 8, layers: 3 }, initial: { state: "baroclinic-wave", v: "9 * x" }, physics: { moist: true }, time: { steps: 4 }, output };
    expect(await onRanks(context, 4, [[given, {}]])).toEqual([outcomeOf(await runCase(given))]);
  });
});

/** Eqs. 3.1 to 3.4 of Majewski et al. (2002) with the differences of Simmons and Burridge (1981), written out a level at a time. */
function textbookTendencies(operators, { a, b }, state, diffusion) {
  const [frames, count, { ps }] = [framesOf(operators), b.length - 1, state];
  const [nodes, layers] = [range(frames.length), range(count)];
  const [u, v, T, q] = ["u", "v", "temperature", "q"].map((name) => layers.map((k) => nodes.map((n) => state[name][n * count + k])));
  const each = (value) => layers.map((k) => nodes.map((n) => value(k, n)));
  const face = (k, n) => a[k] + b[k] * ps[n];
  const thickness = each((k, n) => face(k + 1, n) - face(k, n));
  const delta = each((k, n) => Math.log(face(k + 1, n) / face(k, n)));
  const alpha = each((k, n) => 1 - (face(k, n) / thickness[k][n]) * delta[k][n]);
  const warmth = each((k, n) => R * T[k][n] * (1 + (461.5 / R - 1) * q[k][n]));
  const energy = each((k, n) => layers.slice(k + 1).reduce((sum, j) => sum + warmth[j][n] * delta[j][n], alpha[k][n] * warmth[k][n] + (u[k][n] ** 2 + v[k][n] ** 2) / 2));
  const outflow = layers.map((k) => operators.divergence(...[u, v].map((wind) => nodes.map((n) => wind[k][n] * thickness[k][n]))));
  const above = (k, n) => range(k).reduce((sum, j) => sum + outflow[j][n], 0);
  const descent = (k, n) => b[k] * above(count, n) - above(k, n);
  const lifted = (x, k, n) => ((k + 1 < count ? descent(k + 1, n) * (x[k + 1][n] - x[k][n]) : 0) + (k > 0 ? descent(k, n) * (x[k][n] - x[k - 1][n]) : 0)) / (2 * thickness[k][n]);
  const slope = operators.gradient(ps);
  const logSlope = (way, k, n) => ((delta[k][n] * b[k] + alpha[k][n] * (b[k + 1] - b[k])) / thickness[k][n]) * slope[way][n];
  const weights = nodes.map((m) => operators.laplacian(nodes.map((n) => Number(n === m))));
  const windLaplacian = ([east, north]) => {
    const turned = (n, m) => {
      const homeEast = unit(cross(frames[n].north, frames[m].at));
      return [homeEast, cross(frames[m].at, homeEast)].map((way) => east[m] * dot(frames[m].east, way) + north[m] * dot(frames[m].north, way));
    };
    return [0, 1].map((part) => nodes.map((n) => nodes.reduce((sum, m) => (weights[m][n] === 0 ? sum : sum + weights[m][n] * turned(n, m)[part]), 0)));
  };
  const byLayer = layers.map((k) => {
    const [head, heat, spin] = [operators.gradient(energy[k]), operators.gradient(T[k]), operators.vorticity(u[k], v[k]).map((zeta, n) => zeta + 2 * ROTATION * frames[n].at[2])];
    const [roughU, roughV, roughT] = [...windLaplacian(windLaplacian([u[k], v[k]])), operators.laplacian(operators.laplacian(T[k]))];
    const omegaOverP = (n) => u[k][n] * logSlope("east", k, n) + v[k][n] * logSlope("north", k, n) - (delta[k][n] * above(k, n) + alpha[k][n] * outflow[k][n]) / thickness[k][n];
    return {
      u: nodes.map((n) => spin[n] * v[k][n] - lifted(u, k, n) - head.east[n] - warmth[k][n] * logSlope("east", k, n) - diffusion * roughU[n]),
      v: nodes.map((n) => -spin[n] * u[k][n] - lifted(v, k, n) - head.north[n] - warmth[k][n] * logSlope("north", k, n) - diffusion * roughV[n]),
      temperature: nodes.map((n) => -u[k][n] * heat.east[n] - v[k][n] * heat.north[n] - lifted(T, k, n) + (warmth[k][n] * omegaOverP(n)) / CP - diffusion * roughT[n]),
    };
  });
  return { ...Object.fromEntries(["u", "v", "temperature"].map((name) => [name, nodes.flatMap((n) => layers.map((k) => byLayer[k][name][n]))])), ps: nodes.map((n) => -above(count, n)) };
}

async function stepped(options, time, use = (model) => model.getState()) {
  const model = gme(await sharedRuntime(), { output, ...options });
  await simulation(model, time).run();
  const result = use(model);
  model.dispose();
  return result;
}

describe("the model", () => {
  test("a short step from noise has the textbook's tendencies at every node", async () => {
    const [runtime, levels, diffusion, dt, draw] = [await sharedRuntime(), { a: [2000, 9000, 12_000, 4000, 0], b: [0, 0, 0.3, 0.7, 1] }, 3e19, 1e-3, random(2)];
    const model = gme(runtime, { grid: { intervals: 4, ...levels }, dynamics: { diffusion, pressureDiffusion: 0 }, physics: { moist: true }, output });
    const noise = (name, mean, size) => [name, model.getState()[name].map(() => mean + size * (2 * draw() - 1))];
    const state = Object.fromEntries([noise("u", 0, 30), noise("v", 0, 30), noise("temperature", 260, 9), noise("ps", 95_000, 3000), noise("q", 0.01, 0.01)]);
    model.setState(state);
    simulation(model, { steps: 1, step: dt }).advance(1);
    for (const [name, expected] of Object.entries(textbookTendencies(gmeOperators(runtime, { intervals: 4 }), levels, state, diffusion))) {
      expect(distance(minus(model.getState()[name], state[name]).map((change) => change / dt), expected), name).toBeLessThan(2e-6);
    }
  });

  // The Laplacian of seven points is not the divergence of the gradient. At a weight of 0.55 this noise grows by a sixth in each step.
  test("gravity waves die out in long steps, with no diffusion", async () => {
    const options = { grid: { intervals: 8, layers: 5 }, planet: { rotation: 0 }, initial: { temperature: 300, ps: "1e5 + 10 * sin(9 * x) * cos(7 * z)" }, dynamics: { diffusion: 0, pressureDiffusion: 0 } };
    const [early, late] = [await stepped(options, { steps: 10, step: 5000 }), await stepped(options, { steps: 100, step: 5000 })].map(({ u }) => largest(u));
    expect(late).toBeLessThan(early);
    await refusal(() => stepped({ ...options, dynamics: { implicitWeight: 0.55 } }, { steps: 1, step: 5000 }), "courant-exceeded", /Try a step of/);
  });

  test("ripples of ps that have no gradient fade", async () => {
    const left = async (pressureDiffusion) => {
      const model = gme(await sharedRuntime(), { grid: { intervals: 8, layers: 3 }, initial: { temperature: 270 }, dynamics: { pressureDiffusion }, output });
      const draw = random(3);
      model.setState({ ps: model.getState().ps.map((ps) => ps + 20 * draw() - 10) });
      simulation(model, { steps: 250, step: 3000 }).advance(250);
      return largest(gmeOperators(await sharedRuntime(), { intervals: 8 }).laplacian(model.getState().ps));
    };
    expect(await left(undefined)).toBeLessThan((await left(0)) / 3);
  });

  test("the external wave has the speed of its mode", async () => {
    const [speed, options] = [Math.sqrt(R * 300 * (Math.LN2 ** 2 * (R / CP) + 1)), { grid: { intervals: 8, layers: 1 }, planet: { rotation: 0 }, initial: { temperature: 300, ps: "1e5 + 10 * z" }, dynamics: { diffusion: 0 } }];
    const quarter = (Math.PI / 2) * (RADIUS / (speed * Math.SQRT2));
    // The share of ps that the wave moves is at 0 after a quarter of its period.
    const { ps } = await stepped(options, { duration: quarter, step: quarter / 100 });
    expect((ps[0] - 1e5) / 10).toBeCloseTo(1 - (R * 300) / speed ** 2, 1);
  });

  test("diffusion leaves air at rest over a mountain alone", async () => {
    const options = (diffusion) => ({ grid: { intervals: 8, layers: 10 }, terrain: { height: "3000 * exp(-(lon^2 + (lat - 30)^2) / 150)" }, initial: { temperature: "288 + 40 * log(pressure / 1000)" }, dynamics: { diffusion } });
    const [first, plain, smoothed] = [await stepped(options(0), { steps: 0, step: 600 }), await stepped(options(0), { steps: 1, step: 600 }), await stepped(options(1e18), { steps: 1, step: 600 })];
    const operators = gmeOperators(await sharedRuntime(), { intervals: 8 });
    const ofWholeTemperature = 600 * 1e18 * largest(operators.laplacian(operators.laplacian(first.temperature.filter((_, cell) => cell % 10 === 9))));
    expect(largest(minus(smoothed.temperature, plain.temperature))).toBeLessThan(0.03 * ofWholeTemperature);
  });

  test("a tracer that starts as θ stays with it, and a constant one stays constant", async () => {
    const options = { grid: { intervals: 12, layers: 16 }, initial: { state: "steady-jet", v: "9 * sin(2 * lon * deg) * cos(lat * deg)^2 * (1 - 2 * sigma)" }, tracers: { mark: "theta", one: 1 }, dynamics: { diffusion: 0 } };
    const [[start], [mark, theta, one]] = [await stepped(options, { steps: 0, step: 900 }, (model) => [model.getField("mark")]), await stepped(options, { duration: "6h", step: 900 }, (model) => [model.getField("mark"), model.getField("theta"), model.getState().one])];
    expect(largest(minus(mark, theta))).toBeLessThan(0.25 * largest(minus(start, theta)));
    expect(new Set(one)).toEqual(new Set([1]));
  });

  test("ω and the vorticity are those of the wind", async () => {
    const [omega, vorticity, lat] = await stepped({ grid: { intervals: 12, layers: 10 }, initial: { u: "10 * cos(lat * deg)", v: "5 * cos(lat * deg)" } }, { steps: 0, step: 1 }, (model) => [model.getField("omega"), model.getField("vorticity"), model.grid.sample(([, north]) => north)]);
    const sine = Array.from(lat, (north) => Math.sin(north * DEGREE));
    expect(distance(vorticity, sine.map((s) => (20 * s) / RADIUS))).toBeLessThan(0.01);
    expect(distance(omega, sine.map((s) => (50_000 * 10 * s) / RADIUS))).toBeLessThan(0.01);
  });

  test("the fixer reports what the dynamics lose", async () => {
    const run = (fixer) => stepped({ grid: { intervals: 8, layers: 4 }, terrain: { height: "2000 * x^8" }, initial: { state: "steady-jet" }, physics: { moist: true }, dynamics: { fixer } }, { steps: 20 }, (model) => model.diagnostics());
    const [leaky, fixed] = [await run(false), await run(true)];
    expect(fixed.mass_fixed / fixed.mass_total / leaky.mass_change).toBeCloseTo(-1, 2);
    expect(fixed.water_fixed / fixed.water_total / leaky.water_change).toBeCloseTo(-1, 1);
    expect((leaky.mass_total * GRAVITY) / (4 * Math.PI * RADIUS ** 2)).toBeCloseTo(leaky.ps_global, 3);
  });

  test("a real start over real mountains runs five days", async (context) => {
    const files = { terrain: { file: dataFile(context, "terrain/etopo60.cdf") }, initial: { file: dataFile(context, "winds/nc4uvt.nc"), temperatureUnits: "K" } };
    const { diagnostics } = await runCase({ model: "gme", grid: { intervals: 8, layers: 10 }, ...files, time: { duration: "5d" }, output: { ...output, interval: "5d" } });
    expect([diagnostics.speed_max > 30, diagnostics.speed_max < 120, Math.abs(diagnostics.energy_change) < 5e-3]).toEqual([true, true, true]);
  });

  test.for([
    [{ grid: { intervals: 6 } }, "invalid-option", /grid.intervals must be a multiple of 4/],
    [{ grid: { intervals: 4, spacing: 1e6 } }, "invalid-option", /Leave one out/],
    [{ grid: { b: [0, 0.6, 0.5, 1] } }, "invalid-option", /grid.b is not monotonic: 0.5 follows 0.6/],
    [{ grid: { b: [0, 0.3, 1], a: [0, 80_000, 0] } }, "invalid-option", /interfaces.* is not monotonic/],
    [{ grid: { b: [0, 0.5, 0.9] } }, "invalid-option", /run from 0 to 1/],
    [{ grid: { intervals: 4, coordinate: "hybrid" }, terrain: { height: "7000 * (z > 0.99)" } }, "invalid-array", /The levels cross: layer \d+ is -.* in column \[0\] \(lon = 0, lat = 90\). Lower or smooth/],
    [{ dynamics: { modes: 21 } }, "invalid-option", /dynamics.modes/],
  ])("refuses %j", async ([options, code, message]) => {
    const runtime = await sharedRuntime();
    await refusal(() => gme(runtime, options), code, message);
  });
});
