import { describe, expect, test } from "vitest";
import { diamondNodes } from "../src/grid/mesh/diamonds.js";
import { icosahedralNodes, voronoiMesh } from "../src/grid/mesh/icosahedron.js";
import { fim, runCase, simulation } from "../src/index.js";
import { stripsOf, tiledOrder } from "../src/models/fim/tiling.js";
import { dataFile } from "./support/outside.js";
import { distance, largest, random, refusal, sharedRuntime, total } from "./support/tools.js";

const [RADIUS, DEGREE, KAPPA, DAY] = [6_371_229, Math.PI / 180, 2 / 7, 86_400];
const runtime = await sharedRuntime();
const PLAIN = { inflation: false, zigZag: false, diffusion: 0 };

/** With R = cp, no top and one θ, a layer is shallow water whose g h is its Δp. */
const WATER = { planet: { gasConstant: 1000, heatCapacity: 1000 }, initial: { temperature: "pressure / 10", ps: 1e4 }, output: { levels: [10] } };

const everywhere = (model, column) => Array.from(model.getColumns().area, () => column).flat();
const runningSums = (values, from) => values.reduce((sums, value) => [...sums, sums.at(-1) + value], [from]);

/** One pass of the grid generator on a column, given from the top down with Δp in hPa. */
function regridded({ thickness, ...others }, grid, dynamics) {
  const model = fim(runtime, { grid: { level: 1, ...grid }, dynamics });
  model.setState(Object.fromEntries(Object.entries({ ...others, thickness: thickness.map((hPa) => 100 * hPa) }).map(([name, column]) => [name, everywhere(model, column)])));
  model.core.layering.regrid();
  const state = Object.fromEntries(Object.entries(model.getState()).map(([name, values]) => [name, [...values.subarray(0, thickness.length)]]));
  model.dispose();
  return { ...state, thickness: state.thickness.map((pascals) => pascals / 100) };
}

describe("the grid", () => {
  test.for([[4, 176_473, 237_931], [5, 44_127, 59_947]])("of level %i has its areas", ([level, least, most]) => {
    const mesh = voronoiMesh(diamondNodes(2 ** level), RADIUS, "");
    const areas = mesh.cellAreas().map((area) => area / 1e6);
    expect(mesh.cells).toBe(10 * 4 ** level + 2);
    expect(Math.abs(Math.min(...areas) / least - 1) + Math.abs(Math.max(...areas) / most - 1)).toBeLessThan(1e-4);
    expect(Math.abs((total(areas) * 1e6) / (4 * Math.PI * RADIUS ** 2) - 1)).toBeLessThan(1e-12);
    expect(Math.abs(mesh.meanSpacing / (240e3 * 2 ** (5 - level)) - 1)).toBeLessThan(0.01);
  });

  test("has the points of the one icosahedral generator, and flat faces give less even areas", () => {
    const sorted = ({ points }) => Array.from({ length: points.length / 3 }, (_, node) => points[3 * node] + 3.1 * points[3 * node + 1] + 9.7 * points[3 * node + 2]).sort((a, b) => a - b);
    expect(distance(sorted(diamondNodes(8)), sorted(icosahedralNodes(3, "none")))).toBeLessThan(1e-14);
    const [bisected, flat] = ["bisected", "flat"].map((method) => voronoiMesh(diamondNodes(8, method), 1, "").cellAreas()).map((areas) => Math.max(...areas) / Math.min(...areas));
    expect(flat).toBeGreaterThan(1.2 * bisected);
  });

  test("is tiled as in Bao et al. 2012, §10, and the tiling changes no result", async () => {
    const strips = stripsOf(32, 7);
    expect(strips).toEqual([{ tiles: 2, columns: 9 }, { tiles: 2, columns: 9 }, { tiles: 3, columns: 14 }]);
    expect(strips.map(({ tiles, columns }) => [((32 * columns) / tiles).toFixed(1), Math.max(32 / tiles / columns, (columns * tiles) / 32).toFixed(1)])).toEqual([["144.0", "1.8"], ["144.0", "1.8"], ["149.3", "1.3"]]);
    expect(new Set(tiledOrder(32, 7)).size).toBe(10_242);
    const given = { model: "fim", grid: { level: 2, layers: 8 }, initial: { state: "baroclinic-wave" }, time: { steps: 6, step: 1800 } };
    const [curve, tiled] = [await runCase(given), await runCase(given, { set: { "grid.tiling": "ij-block", "grid.tiles": 3 } })];
    expect(tiled.diagnostics.ps_rms / curve.diagnostics.ps_rms).toBeCloseTo(1, 8);
  });
});

describe("the operators", () => {
  test("give the vorticity of a flow over the poles, and no divergence, more closely on each level", () => {
    const errors = [2, 3, 4].map((level) => {
      const model = fim(runtime, { grid: { level, layers: 1 }, initial: { u: "-9 * z * cos(lon * deg)", v: "9 * sin(lon * deg)" } });
      const [{ lon, lat, area }, vorticity, omega] = [model.getColumns(), model.valuesOf("vorticity"), model.valuesOf("omega")];
      model.dispose();
      const rms = (values) => Math.sqrt(total(values.map((value, cell) => area[cell] * value * value)) / total(area));
      return [rms(vorticity.map((value, cell) => (value * RADIUS) / 18 - Math.cos(lat[cell] * DEGREE) * Math.cos(lon[cell] * DEGREE))), rms(omega)];
    });
    expect(errors[2][0]).toBeLessThan(6e-3);
    for (const level of [1, 2]) for (const kind of [0, 1]) expect(errors[level - 1][kind] / errors[level][kind]).toBeGreaterThan(2);
  });

  test("converge in every cell with linear vertices, and not with plain ones", () => {
    const fall = (vertices) => {
      const [coarse, fine] = [2, 3].map((level) => {
        const model = fim(runtime, { grid: { level, layers: 1 }, dynamics: { vertices }, initial: { u: "9 * cos(lat * deg)" } });
        const [{ lat }, vorticity] = [model.getColumns(), model.valuesOf("vorticity")];
        model.dispose();
        return largest(vorticity.map((value, cell) => (value * RADIUS) / 18 - Math.sin(lat[cell] * DEGREE)));
      });
      return coarse / fine;
    };
    expect(fall("linear")).toBeGreaterThan(1.8);
    expect(fall("plain")).toBeLessThan(1.3);
  });

  test("give ω as the divergence above", () => {
    const model = fim(runtime, { grid: { level: 3, layers: 4, top: 0, points: "flat" }, dynamics: { regrid: false }, initial: { v: "9 * cos(lat * deg)" } });
    const { lat } = model.getColumns();
    const expected = Float64Array.from({ length: 4 * lat.length }, (_, cell) => (25_000 * ((cell % 4) + 0.5) * 18 * Math.sin(lat[cell >> 2] * DEGREE)) / RADIUS);
    // Plain means at the vertices leave errors in distorted cells that do not shrink, so the largest is no measure.
    expect(total(model.valuesOf("omega").map((value, cell) => Math.abs(value - expected[cell]))) / total(expected.map(Math.abs))).toBeLessThan(0.03);
    model.dispose();
  });

  test("leave a level atmosphere at rest to the bit", () => {
    const model = fim(runtime, { grid: { level: 2 } });
    simulation(model, { steps: 5 }).advance(5);
    expect(model.diagnostics()).toMatchObject({ speed_max: 0, ps_rms: 0 });
    model.dispose();
  });

  test("brake the upper quarter at the stated rate once the top passes 90 m/s", () => {
    const winds = [true, false].map((topDrag) => {
      const model = fim(runtime, { grid: { level: 1, layers: 8 }, dynamics: { regrid: false, topDrag }, initial: { u: 180 } });
      simulation(model, { steps: 1, step: 10 }).advance(1);
      const { u } = model.getState();
      model.dispose();
      return u;
    });
    const rates = [0, 1, 2].map((k) => ((winds[1][k] - winds[0][k]) / 180 / 10) * DAY);
    expect(distance(rates, [2 * Math.sqrt(12), 2 * Math.sqrt(12) * 2 ** -0.4, 0])).toBeLessThan(1e-9);
  });
});

describe("the grid generator", () => {
  test("re-steps a column to its targets, and then leaves it alone", () => {
    const grid = { top: 100, targets: [280, 290, 300, 320, 350] };
    const { thickness } = regridded({ thickness: [300, 300, 200, 100, 0], theta: [345, 318, 297, 285, 285] }, grid, PLAIN);
    expect(distance(runningSums(thickness, 100), [100, 350, 670, 840, 950, 1000])).toBeLessThan(1e-12);
    const theta = grid.targets.toReversed();
    expect(total(thickness.map((mass, k) => mass * theta[k]))).toBeCloseTo(286_800, 6);
    const again = regridded({ thickness, theta, u: [3, 1, 4, 1, 5] }, grid, PLAIN);
    expect(distance([...again.thickness, ...again.theta, ...again.u], [...thickness, ...theta, 3, 1, 4, 1, 5])).toBeLessThan(1e-14);
  });

  test("dilutes what is unstable or beyond its targets, and keeps Σ θ Δp in doing so", () => {
    const [grid, theta] = [{ top: 100, targets: [280, 290, 300, 320, 350] }, [380, 310, 285, 305, 270]];
    const { thickness } = regridded({ thickness: [100, 200, 200, 300, 100], theta }, grid, PLAIN);
    expect(total(thickness.map((mass, k) => mass * grid.targets[4 - k]))).toBeCloseTo(38_000 + 62_000 + 57_000 + 91_500 + 27_000, 6);
  });

  test.for([[0, 1], [1, 1.25], [2, 2]])("cushions a layer of %f least thicknesses to %f", ([given, expected]) => {
    const { thickness } = regridded({ thickness: [given, 900 - given], theta: [400, 300] }, { top: 100, targets: [300, 400] }, { topThickness: 1, diffusion: 0 });
    expect(thickness[0]).toBeCloseTo(expected, 11);
  });

  test("inflates the layers at the ground in proportion to its pressure", () => {
    const inflated = (ps) => regridded({ thickness: [ps - 100, 0, 0], theta: [400, 400, 400] }, { top: 100, targets: [250, 260, 400] }, { leastThickness: [4, 8], diffusion: 0 }).thickness;
    expect(distance(inflated(1000).slice(1), [8 + 49 / 32, 5])).toBeLessThan(1e-12);
    expect(distance(inflated(600).slice(1), [(8 + 49 / 32) / 2, 2.5])).toBeLessThan(1e-12);
  });

  test("leaves the top alone, however thick the least layers", () => {
    const tops = [38, 90].map((least) => {
      const model = fim(runtime, { grid: { level: 1 }, dynamics: { leastThickness: [least] }, initial: { state: "steady-jet" } });
      const { thickness } = model.getState();
      model.dispose();
      return thickness.filter((_, cell) => cell % 24 === 0);
    });
    expect(Math.min(...tops[0], ...tops[1])).toBeGreaterThan(200);
  });

  test("fills a zig-zag", () => {
    const targets = [300, 310, 320, 330, 340];
    const { thickness } = regridded({ thickness: [10, 30, 4, 40, 10], theta: targets.toReversed() }, { top: 100, targets }, { ...PLAIN, zigZag: true });
    expect(distance(thickness, [10, 64 / 3, 64 / 3, 94 / 3, 10])).toBeLessThan(1e-12);
  });

  test.for(["height", "exner", "energy"])("opens a layer without mass by 6.666 m, diffusing in %s", (diffuseIn) => {
    const targets = [300, 301, 302, 303, 304];
    const { thickness } = regridded({ thickness: [90, 90, 0, 100, 100], theta: targets.toReversed() }, { top: 600, targets }, { ...PLAIN, diffusion: 0.1, diffuseIn });
    const metres = (thickness[2] * 287 * 302 * 0.78 ** KAPPA) / (9.80616 * 780);
    // The other coordinates take the mean pressure of the layer, which is nil here.
    expect(Math.abs(metres / 6.666 - 1)).toBeLessThan(1e-3);
  });

  test.for([["pcm", "height"], ["plm", "energy"], ["ppm", "height"], ["ppm", "energy"]])("remaps by %s, keeping momentum, bounds, ps and the %s", ([remap, conserve]) => {
    const [next, layers] = [random(7), 13];
    const model = fim(runtime, { grid: { level: 1, layers }, dynamics: { remap, conserve } });
    const fieldOf = (value) => Float64Array.from({ length: 42 * layers }, (_, cell) => value(cell % layers));
    const before = { thickness: fieldOf(() => (next() < 0.2 ? 0 : 2e4 * next())), theta: fieldOf((k) => 500 - 20 * k + 40 * next()), u: fieldOf(() => next() - 0.5) };
    model.setState(before);
    model.core.layering.regrid();
    const after = model.getState();
    model.dispose();
    for (let column = 0; column < 42; column++) {
      const [old, fresh] = [before, after].map((state) => {
        const [thickness, theta, u] = [state.thickness, state.theta, state.u].map((values) => [...values.subarray(column * layers, (column + 1) * layers)]);
        const pressures = runningSums(thickness, 200);
        const integral = (power) => total(theta.map((warmth, k) => warmth * (pressures[k + 1] ** power - pressures[k] ** power)));
        return { thickness, u, ps: pressures[layers], momentum: total(u.map((speed, k) => speed * thickness[k])), height: integral(KAPPA), energy: integral(1 + KAPPA) };
      });
      const lost = (name) => Math.abs(fresh[name] / old[name] - 1);
      expect(fresh.ps).toBe(old.ps);
      expect(Math.min(...fresh.thickness)).toBeGreaterThanOrEqual(0);
      expect(Math.abs(fresh.momentum - old.momentum) / old.ps).toBeLessThan(1e-14);
      expect(largest(fresh.u)).toBeLessThanOrEqual(largest(old.u));
      expect(lost(conserve)).toBeLessThan(1e-12);
      expect(lost(conserve === "height" ? "energy" : "height")).toBeGreaterThan(1e-9);
    }
  });

  test("remaps a smooth profile far better by PLM and PPM than by PCM", () => {
    const layers = 20;
    const targets = Array.from({ length: layers }, (_, k) => 300 + k);
    const meansOn = (faces) => faces.slice(1).map((lower, k) => (Math.exp(lower / 400) - Math.exp(faces[k] / 400)) / (lower - faces[k]));
    const thickness = targets.map(() => 40);
    const errors = ["pcm", "plm", "ppm"].map((remap) => {
      const after = regridded({ thickness, theta: targets.toReversed().map((theta) => theta + 0.3), u: meansOn(runningSums(thickness, 100)) }, { top: 100, targets }, { ...PLAIN, remap });
      return distance(after.u.slice(4, -3), meansOn(runningSums(after.thickness, 100)).slice(4, -3));
    });
    expect(errors[0] / errors[1]).toBeGreaterThan(10);
    // With linear values at its edges, PPM is of second order too.
    expect(errors[0] / errors[2]).toBeGreaterThan(10);
  });

  test("gives a layer the Exner function that keeps its energy", () => {
    const model = fim(runtime, { grid: { level: 1, layers: 1, top: 500 } });
    expect(model.valuesOf("temperature")[0] / model.getState().theta[0]).toBeCloseTo(0.9175169, 7);
    model.dispose();
  });
});

describe("one layer", () => {
  test("carries a cosine bell over the poles and back, within its bounds and with its mass", () => {
    const speed = (2 * Math.PI * RADIUS) / (12 * DAY);
    const model = fim(runtime, { ...WATER, grid: { level: 4, layers: 1, top: 0 }, initial: { ...WATER.initial, u: `${speed} * z * cos(lon * deg)`, v: `${-speed} * sin(lon * deg)` } });
    const [{ lon, lat, area }, { transport, state: { stepper } }] = [model.getColumns(), model.core];
    const bell = lon.map((east, cell) => 500 * (1 + Math.cos(Math.min(Math.PI, 3 * Math.PI * Math.acos(Math.cos(lat[cell] * DEGREE) * Math.sin(-east * DEGREE))))));
    model.setState({ thickness: bell });
    let [least, most] = [0, 0];
    for (let step = 0; step < 1440; step++) {
      stepper.begin(720);
      transport.findFluxes(720);
      transport.advance(720, [], 0);
      stepper.end();
      if (step % 60 === 0) [least, most] = model.getState().thickness.reduce(([low, high], value) => [Math.min(low, value), Math.max(high, value)], [least, most]);
    }
    const { thickness } = model.getState();
    model.dispose();
    const peak = thickness.indexOf(largest(thickness));
    expect([least, most <= largest(bell) * 1.001]).toEqual([0, true]);
    expect(Math.abs(total(thickness.map((value, cell) => value * area[cell])) / total(bell.map((value, cell) => value * area[cell])) - 1)).toBeLessThan(1e-13);
    expect(Math.hypot(lon[peak] + 90, lat[peak])).toBeLessThan(15);
    expect(thickness[peak]).toBeGreaterThan(300);
  });

  test("keeps Δp from going below 0, and keeps its mass, where a lake runs up and down a dry peak", () => {
    const model = fim(runtime, { ...WATER, grid: { level: 3, layers: 1, top: 0 }, terrain: { height: "2000 * max(0, x)^8" }, initial: { ...WATER.initial, u: "20 * cos(lat * deg)" } });
    model.setState({ thickness: model.valuesOf("ground").map((ground) => Math.max(0, 1e4 - 9.80616 * ground)) });
    const [run, first] = [simulation(model, { steps: 100, step: 600 }), model.diagnostics().mass_total];
    while (!run.finished) {
      run.advance(10);
      expect(Math.min(...model.getState().thickness)).toBeGreaterThanOrEqual(0);
    }
    expect(model.getState().thickness.filter((value) => value < 1).length).toBeGreaterThan(3);
    expect(Math.abs(model.diagnostics().mass_total / first - 1)).toBeLessThan(1e-14);
    model.dispose();
  });
});

describe("the whole model", () => {
  test("carries tracers alike in long and short steps, keeping an even one even and a smooth one's mass and bounds", () => {
    const runs = [1, 5, 10].map((tracerSteps) => {
      const model = fim(runtime, { grid: { level: 2, layers: 12 }, dynamics: { tracerSteps }, initial: { state: "baroclinic-wave" }, tracers: { even: 1, smooth: "(1 + x) / 2" } });
      const first = model.getState().smooth;
      simulation(model, { steps: 30, step: 2400 }).advance(30);
      const [found, { smooth }] = [model.diagnostics(), model.getState()];
      model.dispose();
      expect(found.even_max - found.even_min).toBeLessThan(1e-12);
      expect(Math.abs(found.smooth_drift) + Math.abs(found.smooth_fixed / found.smooth_total)).toBeLessThan(1e-12);
      expect([found.smooth_min >= Math.min(...first), found.smooth_max <= Math.max(...first)]).toEqual([true, true]);
      return { smooth, moved: distance(smooth, first) };
    });
    expect(runs[0].moved).toBeGreaterThan(0.1);
    for (const { smooth } of runs.slice(1)) expect(distance(smooth, runs[0].smooth)).toBeLessThan(runs[0].moved / 3);
  });

  test("keeps the steady jet more nearly zonal than with plain vertices", async () => {
    const given = { model: "fim", grid: { level: 3, layers: 12 }, initial: { state: "steady-jet" }, analysis: { symmetry: true }, time: { duration: "1d" } };
    const asymmetry = async (dynamics) => (await runCase({ ...given, dynamics })).diagnostics.u_asymmetry;
    expect(await asymmetry({})).toBeLessThan(0.7 * (await asymmetry({ vertices: "plain" })));
  });

  test("damps the shortest pattern in ps faster than the limiter alone", async () => {
    const given = { model: "fim", grid: { level: 3, layers: 8 }, initial: { temperature: 280, ps: "1e5 + 100 * sin(1e4 * x + 3e4 * y + 7e4 * z)" }, time: { duration: "1d" } };
    const [damped, free] = [await runCase(given), await runCase(given, { set: { "dynamics.pressureDamping": 0 } })];
    expect(damped.diagnostics.ps_noise).toBeLessThan(0.7 * free.diagnostics.ps_noise);
  });

  test("runs purely isentropic under Held and Suarez's forcing, with layers that vanish", async () => {
    const { diagnostics } = await runCase("held-suarez", { set: { "grid.level": 2, "grid.layers": 12, "dynamics.inflation": false, "time.duration": "30d", analysis: {}, "diagnostics.gap": { take: "max", of: "sigma" } } });
    expect(diagnostics.gap).toBeGreaterThan(1 - 1e-6);
    expect(diagnostics.speed_max).toBeGreaterThan(5);
    expect(diagnostics.speed_max).toBeLessThan(100);
    expect(Math.abs(diagnostics.mass_drift)).toBeLessThan(1e-12);
  });

  test("starts from real winds over real mountains, and runs five days", async (context) => {
    const given = { model: "fim", grid: { level: 3, layers: 16 }, initial: { file: dataFile(context, "winds/nc4uvt.nc"), temperatureUnits: "K" }, terrain: { file: dataFile(context, "terrain/etopo60.cdf") }, time: { duration: "5d" } };
    const { diagnostics } = await runCase(given);
    // Tibet.
    expect(Math.hypot(diagnostics.ps_min_lon - 87, diagnostics.ps_min_lat - 33)).toBeLessThan(10);
    expect(diagnostics.speed_max).toBeLessThan(120);
    expect(diagnostics.ps_rms).toBeLessThan(1500);
    expect(Math.abs(diagnostics.energy_change)).toBeLessThan(2e-3);
    expect(Math.abs(diagnostics.mass_drift)).toBeLessThan(1e-13);
  });

  test("refuses levels that are out of order or cross", async () => {
    await refusal(() => fim(runtime, { grid: { targets: [280, 300, 290] } }), "invalid-option", /grid.targets is not monotonic: 290 follows 300. Sort/);
    await refusal(() => fim(runtime, { grid: { level: 1, top: 700 }, terrain: { height: "5000 * z^9" } }), "invalid-array", /The levels cross: the ground, .* in column \[\d+\] \(lon = 0, lat = 90\). Lower grid.top/);
    await refusal(() => fim(runtime, { grid: { level: 1 }, dynamics: { topThickness: 400 } }), "invalid-array", /no room for layer \d+ in column \[0\].* Lower dynamics.leastThickness/);
    await refusal(() => fim(runtime, { grid: { level: 1, spacing: 1e6 } }), "invalid-option", /each set the resolution/);
  });
});
