import { writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { Cargo, Held, WALL_DESTRUCTION } from "../assembly/epic/records.js";
import { buildModel } from "../src/cases/registry.js";
import { applySettings } from "../src/cases/settings.js";
import { buoyancyFrequencySquared, epic, readCase, runCase, simulation } from "../src/index.js";
import { HybridCoordinate } from "../src/models/epic/coordinate.js";
import { Lattice } from "../src/models/epic/lattice.js";
import { Smoothing } from "../src/models/epic/smoothing.js";
import { distance, largest, random, refusal, scratchFile, sharedRuntime, total } from "./support/tools.js";

const [runtime, single] = await Promise.all([sharedRuntime(), sharedRuntime({ precision: "f32" })]);
const DEGREE = Math.PI / 180;
const [RADIUS, OMEGA, GRAVITY, R, KAPPA] = [6_371_229, 7.29212e-5, 9.80616, 287, 287 / 1004.5];
const SMALL = { longitudes: 16, latitudes: 12, layers: 8 };
const WAVE = { grid: SMALL, initial: { state: "baroclinic-wave" } };
const range = (count, value) => Array.from({ length: count }, (_, index) => value(index));
const own = (model, held) => model.core.cells.read(model.core.frame.fields[held]);

function after(options, time) {
  const model = epic(runtime, options);
  simulation(model, typeof time === "object" ? time : { duration: time, interval: time }).advance(1e6);
  return model;
}

describe("the coordinate", () => {
  test("has the Earth's values", () => {
    const coordinate = new HybridCoordinate({ top: 150, seam: 0.016, zeta0: 260, zeta1: 700, alpha: 50 });
    const sigma = (pressure) => coordinate.sigma(pressure, 1e5);
    expect([[95_000, 1], [70_000, 297], [50_000, 308]].map(([pressure, theta]) => coordinate.zeta(sigma(pressure), theta).toFixed(5))).toEqual(["263.47094", "295.15630", "307.98819"]);
    expect(coordinate.share(sigma(70_000))).toBeCloseTo(0.8566817, 7);
    expect([coordinate.zeta(0, 5), coordinate.share(1)]).toEqual([260, 1]);
  });

  test.for(["exact", "direct"])("holds on every interface of a moving atmosphere, with the %s vertical velocity", (vertical) => {
    const model = after({ ...WAVE, terrain: { height: "900 * x * z" }, levels: { sigmaLayers: 3 }, physics: { heldSuarez: true }, dynamics: { vertical } }, "1d");
    const [{ coordinate, zetas }, { thickness, theta }] = [model.core.levels, model.getState()];
    const misses = range(theta.length, (cell) => {
      const [top, k] = [cell - (cell % 8), cell % 8];
      const [pressure, bottom] = [k + 1, 8].map((count) => coordinate.top + total(thickness.subarray(top, top + count)));
      return coordinate.zeta(coordinate.sigma(pressure, bottom), theta[cell]) - zetas[k + 1];
    });
    expect(largest(misses)).toBeLessThan(1e-10);
    const upward = own(model, Held.Upward);
    expect(largest(upward)).toBeGreaterThan(1);
    expect(largest(upward.filter((_, cell) => cell % 8 === 7))).toBe(0);
  });

  test.for([[24, 3], [64, 12]])("gives θ in 32 bits as eq. 2.11 does in 64, in %i layers to %i units of the last place", ([layers, units]) => {
    const model = epic(single, { ...WAVE, grid: { ...SMALL, layers } });
    const [{ coordinate, zetas }, { thickness, theta }] = [model.core.levels, model.getState()];
    const errors = range(theta.length, (cell) => {
      const [top, k] = [cell - (cell % layers), cell % layers];
      const sigma = coordinate.sigma(...[k + 1, layers].map((count) => coordinate.top + total(thickness.subarray(top, top + count))));
      const [share, linear] = [coordinate.share(sigma), coordinate.zeta0 + (coordinate.zeta1 - coordinate.zeta0) * sigma];
      return share > 1e-4 ? theta[cell] / (linear + (zetas[k + 1] - linear) / share) - 1 : 0;
    });
    expect(largest(errors)).toBeLessThan(units * 2 ** -23);
  });

  test("levels are even in pressure or in its logarithm", () => {
    const interfaces = (levels) => epic(runtime, { grid: { ...SMALL, layers: 3 }, levels }).core.levels.interfaces;
    expect(distance(interfaces({ spacing: "pressure", top: 100 }), [1e4, 4e4, 7e4, 1e5])).toBeLessThan(1e-14);
    expect(distance(interfaces({ spacing: "log-pressure", top: 1 }), [100, 1e3, 1e4, 1e5])).toBeLessThan(1e-14);
  });
});

describe("the operators", () => {
  test("the grid has the paper's spacing, and a spheroid's area", () => {
    const earth = new Lattice({ longitudes: 128, latitudes: 89 }, 6_371_000, 6_371_000);
    expect([earth.dLat.toFixed(6), (earth.spacing / 1000).toFixed(1)]).toEqual(["1.990837", "221.4"]);
    const e = Math.sqrt(1 - 0.81);
    const { area } = epic(runtime, { grid: SMALL, planet: { radius: 6e7, polarRadius: 5.4e7 } }).getColumns();
    expect(total(area) / (2 * Math.PI * 36e14 * (1 + (0.81 * Math.atanh(e)) / e))).toBeCloseTo(1, 13);
  });

  /** Once round a circle at a Courant number of 0.4. */
  function carried(cells, shape, way) {
    const { core: { frame, cells: space } } = epic(runtime, { grid: { longitudes: cells, latitudes: 4, layers: 3, lat: [-1, 1] } });
    const { fields, band: { lattice } } = frame;
    const [field, next, carry] = [space.fieldOf(range(space.grid.cells, (cell) => shape(Math.floor(cell / 3) % cells))), space.field(), frame.task("carryAlongLayers", 1)];
    space.fill(fields[Held.U], (way * 0.4 * lattice.areaOf(0)) / lattice.spacing);
    for (const held of [Held.EastFlux, Held.NorthFlux]) space.fill(fields[held], 1);
    for (let step = 0; step < cells / 0.4; step++) {
      carry(next.address, field.address, Cargo.Tracer, 1);
      field.swap(next);
      space.refresh(field);
    }
    return space.read(field).filter((_, cell) => cell % 3 === 0 && cell < 3 * cells);
  }

  test.for([[32, 1.875e-3, 1], [64, 2.352e-4, -1], [128, 2.942e-5, 1]])("Hsu-Arakawa transport of a sine on %i cells is third order", ([cells, error, way]) => {
    const sine = (i) => 2 + Math.sin((2 * Math.PI * (i + 0.5)) / cells);
    expect(Math.sqrt(total(carried(cells, sine, way).map((value, i) => (value - sine(i)) ** 2)) / cells) / error).toBeCloseTo(1, 2);
  });

  test("it keeps a box positive", () => {
    const box = carried(100, (i) => Number(i >= 40 && i < 60), 1);
    expect(Math.min(...box)).toBeGreaterThanOrEqual(0);
    expect(Math.max(...box)).toBeCloseTo(1.052, 3);
    expect(total(box)).toBeCloseTo(20, 12);
  });

  test.for([[24, 4], [14, 3]])("on %i longitudes each wave gets the polar filter's factor and the hyperviscosity's", ([longitudes, layers]) => {
    const { core: { frame, cells: space } } = epic(runtime, { grid: { longitudes, latitudes: 15, layers } });
    const [{ lattice }, smoothing, next] = [frame.band, new Smoothing(frame, 6), random(longitudes)];
    const waves = range(15 * layers, () => ({ m: Math.floor(next() * (longitudes / 2 + 1)), phase: next() }));
    const sample = (factor) => range(space.grid.cells, (cell) => {
      const [row, i] = [Math.floor(cell / layers / longitudes), Math.floor(cell / layers) % longitudes];
      const { m, phase } = waves[row * layers + (cell % layers)];
      return 3 + (m === 0 ? 1 : factor(Math.sin((Math.PI * m) / longitudes), Math.cos(lattice.latOf(row) * DEGREE))) * Math.cos((2 * Math.PI * m * i) / longitudes + phase);
    });
    const [scalar, wind] = range(2, () => space.fieldOf(sample(() => 1)));
    smoothing.scalar(scalar, scalar, 0);
    smoothing.wind(wind, 0, 0.01);
    expect(distance(space.read(scalar), sample((sine, cosine) => Math.min(1, (2 * cosine * cosine) / sine ** 2)))).toBeLessThan(1e-13);
    expect(distance(space.read(wind), sample((sine, cosine) => 1 / (1 + 0.01 * ((2 * sine * lattice.dLat) / (cosine * lattice.dLon)) ** 6)))).toBeLessThan(1e-13);
  });

  test.for([2, 4, 6, 8])("the meridional hyperviscosity of order %i keeps the integral, and has its rate", (order) => {
    const { core: { frame, cells: space } } = epic(runtime, { grid: { longitudes: 4, latitudes: 21, layers: 3, lat: [-2, 2] }, dynamics: { order } });
    const before = space.fieldOf(range(space.grid.cells, (cell) => Math.cos(2 * (Math.floor(cell / 12) - 10))));
    const change = space.field();
    new Smoothing(frame, order).scalar(change, before, 1e-3);
    const values = space.read(change);
    expect(values[120] / -(1e-3 * (2 * Math.sin(1)) ** order)).toBeCloseTo(1, 3);
    expect(Math.abs(space.columns.mean((column) => values[3 * column]))).toBeLessThan(1e-15);
  });

  test("N² reduces to that of an ideal gas, of a liquid and of an incompressible fluid", () => {
    const [gravity, temperature, heatCapacity, pressure, lapse] = [9.8, 250, 1004, 5e4, -0.006];
    const density = pressure / (R * temperature);
    const gas = { gravity, density, temperature, heatCapacity, expansivity: 1 / temperature, compressibility: 1 / pressure, densityGradient: density / pressure + lapse / (gravity * temperature) };
    expect(buoyancyFrequencySquared(gas) / ((gravity / temperature) * (gravity / heatCapacity + lapse))).toBeCloseTo(1, 12);
    const liquid = { ...gas, density: 1000, expansivity: 2e-4, compressibility: 5e-10, densityGradient: 5e-7 + (2e-4 * 0.01) / gravity };
    expect(buoyancyFrequencySquared(liquid) / (2e-4 * gravity * ((2e-4 * temperature * gravity) / heatCapacity + 0.01))).toBeCloseTo(1, 12);
    expect(buoyancyFrequencySquared({ ...liquid, expansivity: 0, compressibility: 0, densityGradient: 1e-6 })).toBeCloseTo(gravity ** 2 * 1e-6, 18);
  });
});

describe("first states", () => {
  test("an isothermal atmosphere in solid rotation has the exact surface pressure", () => {
    const model = epic(runtime, { grid: SMALL, sounding: { temperature: 280 }, wind: { u: "40 * cos(lat * deg)" } });
    const exact = model.getColumns().lat.map((lat) => 1e5 * Math.exp((-(RADIUS * OMEGA * 40 + 800) * Math.sin(lat * DEGREE) ** 2) / (R * 280)));
    expect(distance(model.atlas.moment.values("ps"), exact)).toBeLessThan(1e-8);
  });

  test.for([["solid", undefined], ["gas", undefined], ["gas", "u + 9 * cos(lat * deg)"]])("a sheared jet over a %s bottom (%s) stays, and better with more cells", ([bottom, abyssal]) => {
    const options = { planet: { bottom, polarRadius: 6e6 }, wind: { u: "(10 + 8 * log(1000 / pressure)) * sin(2 * lat * deg)^2", abyssal }, sounding: { temperature: 250, lat: 30 }, levels: { top: 30 } };
    const [coarse, fine] = [1, 2].map((scale) => after({ ...options, grid: { longitudes: 4, latitudes: 20 * scale, layers: 10 * scale }, analysis: { symmetry: true } }, "2d").diagnostics().u_zonal_change);
    expect(fine).toBeLessThan(0.1);
    // The top is an isentrope as well as an isobar, which is an error of first order in the top layer.
    expect(coarse / fine).toBeGreaterThan(1.9);
  });

  test("a round vortex has the geostrophic wind, corrected for its curvature", () => {
    const [size, amplitude, f] = [3e5, 150, 2 * OMEGA * Math.sin(45 * DEGREE)];
    const vortices = [{ lon: 0, lat: 45, size: [size, size], amplitude, weights: [1, 1, 1] }];
    const model = epic(runtime, { grid: { longitudes: 81, latitudes: 5, layers: 3, lon: [-12, 12], lat: [44.5, 45.5] }, vortices });
    const [{ lon }, { v }] = [model.getColumns(), model.getState()];
    const found = range(40, (i) => (v[3 * (81 + 41 + i) + 1] + v[3 * (162 + 41 + i) + 1]) / 2);
    const corrected = range(40, (i) => RADIUS * Math.SQRT1_2 * lon[41 + i] * DEGREE).map((r) => [(-2 * r * amplitude * Math.exp(-((r / size) ** 2))) / (f * size ** 2), r]).map(([wind, r]) => wind - wind ** 2 / (f * r));
    expect(distance(found, corrected)).toBeLessThan(0.02);
  });

  test.for([
    [0, [-178.9, -376.4, -433.2, -353.7, -132.4, 37.5, 229.9, 260, 242.6, 130, 17.4]],
    [1 / 3, [-262.6, -398.4, -425.7, -348.8, -165.8, -30.8, 137.7, 260, 248, 137, 18.6]],
    [2 / 3, [-326.4, -400.1, -397, -320.9, -173.1, -71.1, 51.9, 260, 259.5, 163.3, 23.4]],
  ])("Neptune's wind for Qy = %f is that of LeBeau and Dowling", async ([Qy, table]) => {
    const set = { "define.Qy": Qy, "define.frame": 0, "grid.longitudes": 4, "grid.latitudes": 8, vortices: [], "analysis.track": "" };
    const { model } = await buildModel(runtime, await applySettings(await readCase("great-dark-spot"), set));
    const winds = [0, 10, 20, 30, 40, 45, 50, 60, 65, 75, 85].map((lat) => model.setup.start.column(0, -lat).at(1e5).u);
    // The formula is first order in the planet's flattening.
    expect(largest(winds.map((u, k) => u - table[k]))).toBeLessThan(1);
    expect(model.core.levels.coordinate.seam).toBeCloseTo(0.0767233, 7);
  });

  test("a planet's sounding and wind come from files as from lists", async () => {
    const [sounding, wind] = [scratchFile("t.csv"), scratchFile("u.txt")];
    writeFileSync(sounding, "# Jupiter\npressure (bar),temperature (K)\n0.01,140\n0.1,112\n1,160\n5,220\n");
    writeFileSync(wind, "latitude u\n-10 30\n-20 -40\n-30 20\n");
    const given = { model: "epic", grid: { longitudes: 8, latitudes: 8, layers: 5, lon: [0, 40], lat: [-30, -10] }, levels: { top: 10, spacing: "log-pressure" }, time: { steps: 2 } };
    const planet = { radius: 7.15e7, rotation: 1.76e-4, gravity: 23, gasConstant: 3637, heatCapacity: 12_400, surfacePressure: 5e5, bottom: "gas" };
    const listed = await runCase({ ...given, planet, sounding: { pressure: [10, 100, 1000, 5000], temperature: [140, 112, 160, 220] }, wind: { lat: [-30, -20, -10], speed: [20, -40, 30] } });
    expect((await runCase({ ...given, planet, sounding: { file: sounding }, wind: { file: wind } })).stateHash).toBe(listed.stateHash);
    expect(listed.diagnostics.speed_max).toBeGreaterThan(35);
    await refusal(() => runCase({ ...given, planet, sounding: { file: wind } }), "invalid-file", /no header that names the columns pressure and temperature/);
  });

  test.for([
    [{ levels: { zeta0: 260, zeta1: 700 } }, /not monotonic: ζ does not rise with height at .* hPa in column \[0\] \(lon = .*Lower levels.zeta0/],
    [{ initial: { temperature: "300 * sigma^0.5" } }, /not monotonic: ζ does not rise from .* in the mean column/],
    [{ grid: { longitudes: 8, latitudes: 6 }, levels: { interfaces: [10, 500, 300, 1000] } }, /levels.interfaces is not monotonic: 300 follows 500/],
    [{ grid: { longitudes: 8, latitudes: 6 }, levels: { interfaces: [290, 300, 700, 1000] } }, /The levels cross: θ at the top .* in column \[/],
    [{ vortices: [{ lon: 11, lat: 36, size: [2e6, 2e6], speed: 300, pressure: 500, depth: 0.3 }] }, /inside a vortex in column \[.*Weaken it/],
    [{ vortices: [{ lon: 0, lat: 1, size: [1e6, 1e6], speed: 1, pressure: 500 }] }, /5 degrees or more from the equator/],
    [{ initial: {}, sounding: { pressure: [100, 1000], temperature: [220, 290] } }, /sounding reaches from 100 to 1000 hPa, and the model from/],
    [{ initial: {}, sounding: { pressure: [1, 1000], temperature: [-50, 15] } }, /sounding.temperature must be above 0, in kelvins/],
    [{ initial: {}, wind: { u: "400 * log(1000 / pressure) * cos(lat * deg)" } }, /Balance needs a temperature of -/],
    [{ wind: { u: 1 } }, /leave out initial.state/],
  ])("bad input %# is refused", ([change, message]) => {
    expect(() => epic(runtime, { ...WAVE, ...change })).toThrow(message);
  });
});

describe("whole runs", () => {
  test("Held-Suarez forcing keeps air at rest symmetric round the axis and across the equator for 20 days", () => {
    const { u, v } = after({ grid: { longitudes: 8, latitudes: 16, layers: 8 }, physics: { heldSuarez: true }, turbulence: {} }, "20d").getState();
    const at = (field, row, cell) => field[row * 64 + (cell % 8)];
    expect(largest(u)).toBeGreaterThan(5);
    expect(largest(u.map((value, cell) => value - at(u, 15 - Math.floor(cell / 64), cell)))).toBeLessThan(1e-9);
    expect(largest(v.subarray(0, 15 * 64).map((value, cell) => value + at(v, 14 - Math.floor(cell / 64), cell)))).toBeLessThan(1e-9);
  });

  test("the leapfrog and Adams-Bashforth converge on each other", () => {
    const gap = (step) => distance(...["adams-bashforth", "leapfrog"].map((stepper) => after({ ...WAVE, dynamics: { stepper, viscosity: 1e42, divergenceDamping: 0 } }, { duration: "12h", step }).getState().v));
    expect(gap(300) / gap(1200)).toBeLessThan(0.35);
  });

  test.for([1, 2, 3])("random flow %i keeps mass and tracers, a uniform one uniform and a positive one positive", (seed) => {
    const next = random(seed);
    const wave = () => `${30 * next()} * sin(${3 * next()} * x + ${3 * next()} * y + ${6 * next()} * sigma) * cos(lat * deg)`;
    const found = after({ grid: SMALL, initial: { u: wave(), v: wave() }, tracers: { one: 1, patch: "x > 0.3" }, turbulence: { viscosity: 1 } }, "1d").diagnostics();
    expect(largest([found.mass_drift, found.one_drift, found.patch_drift])).toBeLessThan(1e-14);
    expect(largest([found.one_min - 1, found.one_max - 1, found.mass_fixed])).toBeLessThan(1e-12);
    expect(found.patch_min).toBeGreaterThanOrEqual(0);
  });

  test("what the floor adds is reported", () => {
    const model = epic(runtime, { ...WAVE, grid: { ...SMALL, layers: 24 }, dynamics: { floor: 0.5 } });
    const before = model.diagnostics();
    simulation(model, { steps: 3 }).advance(3);
    const { mass_total, mass_fixed, mass_drift } = model.diagnostics();
    expect(mass_fixed / mass_total).toBeGreaterThan(1e-5);
    expect((mass_total - before.mass_total) / mass_fixed).toBeCloseTo(1, 9);
    expect(Math.abs(mass_drift)).toBeLessThan(1e-14);
  });

  test("heating acts once: through ζ̇ above the seam, and on θ under it", () => {
    const options = { grid: { longitudes: 4, latitudes: 4, layers: 24 }, output: { levels: [950, 850, 700, 500, 300, 100] } };
    const [before, warmed] = [epic(runtime, options), after({ ...options, schemes: { sun: { temperature: 2 / 86_400 } } }, "1d")].map((model) => model.getField("temperature"));
    expect(largest(warmed.map((value, index) => value - before[index] - 2))).toBeLessThan(0.2);
  });

  test("the sponge damps eddies aloft, and leaves the zonal mean", () => {
    const run = (dynamics) => after({ grid: SMALL, initial: { u: "(20 + 5 * x * z) * cos(lat * deg)" }, dynamics }, { steps: 1, step: 100 }).getState().u.filter((_, cell) => cell % 8 === 0).subarray(32, 48);
    const [free, damped] = [run({}), run({ spongeLayers: 2, spongeTime: 100 })];
    expect(distance(damped, free.map((u) => (u + total(free) / 16) / 2))).toBeLessThan(1e-14);
  });
});

describe("turbulence", () => {
  const stability = (richardson) => (richardson > 0 ? 1 / (1 + 10 * richardson * (1 + 8 * richardson)) : Math.sqrt(1 - 18 * richardson));

  test("the vertical exchange is the eddy viscosity times F_c(Ri)", () => {
    expect([WALL_DESTRUCTION.toFixed(4), stability(0.25), stability(-100)]).toEqual(["3.2391", 2 / 17, Math.sqrt(1801)]);
    const model = epic(runtime, { grid: { longitudes: 8, latitudes: 8, layers: 12 }, levels: { sigmaLayers: 6 }, turbulence: { viscosity: 2 } });
    const [next, { theta, u }, { core }] = [random(7), model.getState(), model];
    model.setState({ theta: theta.map((value, cell) => (cell % 12 > 4 ? 300 + 9 * next() : value)), u: u.map(() => 10 ** (3 * next() - 1.5)), eddy_viscosity: u.map(() => 14.2) });
    const [p, mass, layer, exner, under] = [Held.Pressure, Held.Thickness, Held.LayerTheta, Held.Exner, Held.Theta].map((held) => own(model, held));
    const wind = model.atlas.moment.values("u");
    core.turbulence.advance(60);
    core.turbulence.mix(60);
    const depth = (cell) => (R * layer[cell] * exner[cell] * mass[cell]) / (GRAVITY * (p[cell] - mass[cell] / 2));
    const found = [...own(model, Held.EastFlux).entries()].filter(([cell]) => cell % 12 < 11).map(([cell, exchange]) => {
      const gap = (depth(cell) + depth(cell + 1)) / 2;
      const richardson = Math.max(-100, Math.min(100, (GRAVITY * gap * (layer[cell] - layer[cell + 1])) / (under[cell] * (wind[cell] - wind[cell + 1]) ** 2)));
      return { richardson, error: exchange / ((60 * (2 + 14.2 / 2) * stability(richardson) * (mass[cell] + mass[cell + 1])) / (2 * gap * gap)) - 1 };
    });
    expect(largest(found.map(({ error }) => error))).toBeLessThan(1e-9);
    expect([-100, 100].map((end) => found.some(({ richardson }) => richardson === end))).toEqual([true, true]);
  });

  test.for([4, 8])("a neutral boundary layer in %i layers follows the one-seventh law", (inside) => {
    const [layers, thickness] = [2 * inside, 60 / inside];
    const interfaces = [700, ...range(layers + 1, (k) => 1000 - thickness * (layers - k))];
    const grid = { longitudes: 4, latitudes: 4, lon: [0, 2], lat: [-1, 1] };
    const model = epic(runtime, { grid, planet: { rotation: 0 }, levels: { interfaces, sigmaLayers: layers }, sounding: { temperature: `300 * (pressure / 1000)^${KAPPA}` }, wind: { u: 20 }, turbulence: { roughness: 0.003 } });
    const run = simulation(model, { duration: "2d" });
    const profile = () => [...model.getState().u.subarray(1, layers + 1)].reverse().map((u) => u / 20);
    // The edge is where the wind is 0.99 of the stream's.
    while (profile()[inside - 1] > 0.98 && !run.finished) run.advance(1);
    const winds = profile();
    const beyond = winds.findIndex((u) => u > 0.99);
    const edge = beyond + 0.5 - (winds[beyond] - 0.99) / (winds[beyond] - winds[beyond - 1]);
    expect(Math.abs(edge - inside)).toBeLessThan(1);
    expect(largest(winds.slice(0, beyond).map((u, k) => ((k + 0.5) / edge > 0.2 ? u / ((k + 0.5) / edge) ** (1 / 7) - 1 : 0)))).toBeLessThan(0.1);
  });

  test("it removes an unstable lapse rate in a sheared wind, and keeps the heat", () => {
    const options = { grid: { longitudes: 4, latitudes: 4, layers: 24, lat: [-5, 5] }, planet: { rotation: 0 }, levels: { sigmaLayers: 6 }, initial: { u: "30 * (1 - sigma)", temperature: "temperature + 40 * max(0, sigma - 0.8) / 0.5" } };
    const [start, end] = [epic(runtime, options), after({ ...options, turbulence: {} }, "2d")];
    const excess = (model) => model.getState().theta[23] - model.getState().theta[20];
    expect(excess(start)).toBeGreaterThan(5);
    expect(excess(end)).toBeLessThan(0.1);
    expect(Math.abs(end.diagnostics().energy_change)).toBeLessThan(1e-3);
  });
});
