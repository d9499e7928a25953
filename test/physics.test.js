import { describe, expect, test } from "vitest";
import { boxGrid } from "../src/grid/box.js";
import { nestMap, periodicMap, smoothMap } from "../src/grid/maps.js";
import { Space } from "../src/grid/space.js";
import { GAS_CONSTANT, HEAT_CAPACITY, KAPPA } from "../src/physics/air.js";
import { jablonowskiAtmosphere, jablonowskiGround } from "../src/physics/atmospheres/jablonowski.js";
import { supercellAtmosphere, weismanKlemp } from "../src/physics/atmospheres/supercell.js";
import { ullrichAtmosphere } from "../src/physics/atmospheres/ullrich.js";
import { equilibriumTheta, frictionRate, thermalRate } from "../src/physics/held-suarez.js";
import { Kessler } from "../src/physics/kessler.js";
import { saturationVapour, virtualFactor } from "../src/physics/moisture.js";
import { engineOf } from "../src/runtime/runtime.js";
import { Workspace } from "../src/runtime/workspace.js";
import { BUILDS, random, refusal, sharedRuntime, total } from "./support/tools.js";

const DEGREE = Math.PI / 180;
const EARTH = { radius: 6371220, rotation: 7.29212e-5, gravity: 9.80616, deep: false };
const SMALL = { ...EARTH, radius: EARTH.radius / 120, rotation: 0 };

const pressureOf = ({ exner }) => 1e5 * exner ** (1 / KAPPA);
const expectNear = (actual, expected, relative) => expected.forEach((value, k) => expect(Math.abs(actual[k] - value), `${actual[k]} for ${value}`).toBeLessThanOrEqual(relative * (Math.abs(value) || 1)));

describe("balanced atmospheres", () => {
  const sounding = { theta: (z) => 295 + 0.004 * z, u: (z) => 5 + 20 * Math.tanh(z / 6000), vapour: (z) => 0.012 * Math.exp(-z / 2500) };
  const ATMOSPHERES = [
    ["Ullrich's dry", EARTH, ullrichAtmosphere],
    ["Ullrich's moist", EARTH, (planet) => ullrichAtmosphere(planet, true)],
    ["Jablonowski's", EARTH, jablonowskiAtmosphere],
    ["the supercell's", SMALL, supercellAtmosphere],
    ["a turning sounding's", EARTH, (planet) => supercellAtmosphere(planet, sounding, 98000)],
  ];

  test.for(ATMOSPHERES.flatMap((entry) => [false, true].map((deep) => [entry[0], deep, ...entry.slice(1)])))("%s pressure balances gravity and the wind, deep %s", ([, deep, planet, make]) => {
    const atmosphere = make({ ...planet, deep });
    const worst = { up: 0, north: 0, force: 0 };
    for (const latitude of [-80, -45, -12, 0, 5, 30, 60, 89].map((degrees) => degrees * DEGREE)) {
      for (const z of [200, 1503, 4500, 5507, 9000, 14000, 19000, 28000]) {
        const { theta, u, vapour } = atmosphere(latitude, z);
        const [r, stiffness] = [planet.radius + (deep ? z : 0), HEAT_CAPACITY * theta * virtualFactor(vapour)];
        const outward = 2 * planet.rotation * u + u ** 2 / (r * Math.cos(latitude));
        const up = stiffness * (atmosphere(latitude, z + 0.5).exner - atmosphere(latitude, z - 0.5).exner);
        const north = (stiffness * (atmosphere(latitude + 1e-4, z).exner - atmosphere(latitude - 1e-4, z).exner)) / (2e-4 * r);
        worst.up = Math.max(worst.up, Math.abs(up + planet.gravity * (planet.radius / r) ** 2 - (deep ? outward * Math.cos(latitude) : 0)));
        worst.north = Math.max(worst.north, Math.abs(north + outward * Math.sin(latitude)));
        worst.force = Math.max(worst.force, Math.abs(outward * Math.sin(latitude)));
      }
    }
    // The differences taken here are good to about a tenth of these.
    expect(worst.up / planet.gravity).toBeLessThan(1e-7);
    expect(worst.north / worst.force).toBeLessThan(1e-6);
  });

  test.for([
    [true, 45, 10000, [229.001969, 25921.6178, 27.808123]],
    [true, 30, 5000, [265.920372, 54764.7943, 16.467955]],
    [false, 45, 10000, [229.705373, 25909.8319, 27.888755]],
  ])("Ullrich's, deep %s, at %i degrees and %i m", ([deep, degrees, z, expected]) => {
    const air = ullrichAtmosphere({ ...EARTH, deep })(degrees * DEGREE, z);
    expectNear([air.theta * air.exner, pressureOf(air), air.u, air.vapour], [...expected, 0], 1e-7);
  });

  test("Ullrich's moist air has 18 g of vapour in a kg on the equator, and is unsaturated up to 13 km", () => {
    const atmosphere = ullrichAtmosphere(EARTH, true);
    expectNear([atmosphere(0, 0).vapour, atmosphere(40 * DEGREE, 0).vapour], [0.018 / 0.982, 0.018 / (Math.E - 0.018)], 1e-12);
    for (let degrees = 0; degrees < 90; degrees += 10) {
      for (let z = 0; z <= 13000; z += 1000) {
        const air = atmosphere(degrees * DEGREE, z);
        expect(air.vapour).toBeLessThan(saturationVapour(pressureOf(air), air.theta * air.exner));
      }
    }
  });

  test.for([
    [0, 1106.2239, [1e5, 0, 309.95105]],
    [45, -491.8336, [1e5, 8.380049, 278.26937]],
    [90, -3093.5007, [1e5, 0, 226.52661]],
    [45, 52620.026, [5e4, 31.141176, 256.99969]],
    [30, 164522.84, [1e4, 25.140959, 209.83901]],
  ])("Jablonowski's at %i degrees and a geopotential of %d", ([degrees, geopotential, expected]) => {
    const air = jablonowskiAtmosphere({ ...EARTH, radius: 6371229 })(degrees * DEGREE, geopotential / EARTH.gravity);
    expectNear([pressureOf(air), air.u, air.theta * air.exner], expected, 1e-6);
  });

  test.for([false, true])("Jablonowski's ground has 1000 hPa, deep %s", (deep) => {
    const [atmosphere, ground] = [jablonowskiAtmosphere, jablonowskiGround].map((make) => make({ ...EARTH, deep }));
    for (const latitude of [0, 0.4, -0.9, Math.PI / 2]) expect(atmosphere(latitude, ground(latitude)).exner).toBeCloseTo(1, 13);
    expect([ground(0), ground(Math.PI / 2)]).toEqual([expect.closeTo(112.8, 0), expect.closeTo(-315.5, 0)]);
  });

  test("the supercell's has its profile on the equator", async () => {
    const [profile, atmosphere] = [weismanKlemp(SMALL), supercellAtmosphere(SMALL)];
    expect(atmosphere(0, 0)).toEqual({ theta: 300, exner: 1, u: -15, vapour: 0.014 });
    expectNear([2500, 5000, 7000].map(profile.u), [0, 13.5, 15], 1e-14);
    const air = atmosphere(0, 12000);
    expectNear([air.theta, air.vapour], [343, saturationVapour(pressureOf(air), 343 * air.exner) / 4], 1e-9);
    expectNear([pressureOf(supercellAtmosphere(SMALL, sounding, 98000)(0, 0))], [98000], 1e-14);
    await refusal(() => atmosphere(0, 2e5), "invalid-option", /height in this atmosphere must be from/);
  });

  test("a uniform wind in isothermal air lowers the pressure at the pole by exp(-u² / 2RT)", () => {
    const isothermal = { theta: (z) => 250 * Math.exp((SMALL.gravity * z) / (HEAT_CAPACITY * 250)), u: () => 40, vapour: () => 0 };
    const air = supercellAtmosphere(SMALL, isothermal)(Math.PI / 2, 0);
    expectNear([pressureOf(air), air.theta * air.exner], [1e5 * Math.exp(-800 / (GAS_CONSTANT * 250)), 250], 1e-10);
  });
});

describe("warm rain", () => {
  const CALM = { density: 1, groundDensity: 1, mass: 1, thickness: 1, exner: 0.96, theta: 300, vapour: 0, cloud: 0, rain: 0, fallen: 0 };

  /** The fields before and after each step. They move in memory between steps, as a model's do. */
  async function rained(grid, given, dt, steps, options) {
    return Workspace.build(engineOf(await sharedRuntime(options)), (workspace) => {
      const space = new Space(workspace, grid, () => 0);
      const entries = Object.entries({ ...CALM, ...given }).map(([name, value]) => [name, space.fieldOf(typeof value === "number" ? grid.sample(() => value) : value, NaN)]);
      const [kessler, spare] = [new Kessler(space, Object.fromEntries(entries)), space.field()];
      return Array.from({ length: steps + 1 }, (_, step) => {
        if (step > 0) kessler.step(dt);
        for (const [, field] of entries) {
          space.scale(spare, 1, field);
          field.swap(spare);
        }
        return { falls: kessler.falls, ...Object.fromEntries(entries.map(([name, field]) => [name, Float64Array.from(space.read(field))])) };
      });
    });
  }

  // As much rain falls into each of its nodes as out.
  const endless = boxGrid({ x: [0, 1], z: [0, 3000], nx: 3, nz: 3, vertical: "periodic" });

  test.for([
    [[0.016, 0.002, 0.001], [303.284967, 0.0147347882, 0.0031565407, 0.00110867105]],
    [[0.008, 0, 0.002], [299.881053, 0.00804581278, 0, 0.00195418722]],
  ])("a cell with %j of vapour, cloud and rain", async ([[vapour, cloud, rain], expected]) => {
    const [, after] = await rained(endless, { vapour, cloud, rain }, 10, 1);
    expectNear(["theta", "vapour", "cloud", "rain"].map((name) => after[name][4]), expected, 1e-8);
  });

  test("cloudy air settles at the saturation that soundings use", async () => {
    const { theta, vapour } = (await rained(endless, { vapour: 0.0135 }, 1, 8)).at(-1);
    expectNear([vapour[0]], [saturationVapour(1e5 * 0.96 ** (1 / 0.2875), 0.96 * theta[0])], 1e-12);
  });

  test("rain lands at its fall speed, which is higher in thin air", async () => {
    const grid = boxGrid({ x: [0, 1], z: [0, 1000], nx: 3, nz: 6 });
    const landed = async (more) => (await rained(grid, { rain: 0.001, mass: 3, thickness: 3, ...more }, 2, 1))[1].fallen[0] / (2 * 0.001);
    expectNear([await landed({}), await landed({ groundDensity: 4 })], [5.520583, 2 * 5.520583], 1e-7);
  });

  function storm(grid) {
    const next = random(7);
    const patchy = (most) => grid.sample(() => most * Math.max(0, 2 * next() - 1));
    const [density, thickness] = [grid.sample(([z]) => 1.1 * Math.exp(-z / 9000)), grid.sample(([z]) => (0.2 + z / 4000) * (1 + next()))];
    const mass = density.map((value, flat) => value * thickness[flat] * (0.5 + next()));
    return { density, thickness, mass, groundDensity: 1.1, exner: grid.sample(([z]) => 1 - z / 31000), vapour: patchy(0.012), cloud: patchy(0.004), rain: patchy(0.008) };
  }

  const slice = boxGrid({ x: [0, 1], z: [0, 6000], nx: 7, nz: 13 });
  const box = boxGrid({ x: [0, 1], y: [0, 1], z: [0, 6000], nx: 5, ny: 3, nz: 13 });

  test.for(BUILDS.flatMap((build) => [[build, 2, 5], [build, 3, 90], [build, 3, 3000]]))("%j in %i dimensions keeps water and its sign in steps of %i s", async ([build, dimensions, dt]) => {
    const grid = dimensions === 2 ? slice : box;
    const [states, plane] = [await rained(grid, storm(grid), dt, 6, build), grid.cells / 13];
    const depth = (flat) => (flat < plane || flat >= 12 * plane ? 250 : 500);
    const water = ({ mass, vapour, cloud, rain, fallen }) => total(mass.map((each, flat) => each * depth(flat) * (vapour[flat] + cloud[flat] + rain[flat]))) + total(fallen);
    for (const state of states) {
      expectNear([water(state)], [water(states[0])], build.precision === "f32" ? 1e-5 : 1e-13);
      for (const name of ["vapour", "cloud", "rain", "fallen"]) expect(Math.min(...state[name]), name).toBeGreaterThanOrEqual(0);
      expect(total(state.fallen.subarray(plane))).toBe(0);
    }
    expect(total(states[6].fallen)).toBeGreaterThan(1e-3 * water(states[0]));
    expect(states[1].falls > 1).toBe(dt > 5);
  });

  test("a long step lands as much rain as many short ones", async () => {
    const [long, short] = await Promise.all([1, 120].map(async (steps) => total((await rained(box, storm(box), 600 / steps, steps)).at(-1).fallen)));
    expectNear([long], [short], 0.03);
  });

  test("cloud and rain below zero are made up from the vapour", async () => {
    const [, { vapour, cloud, rain }] = await rained(endless, { vapour: 0.005, cloud: -1e-9, rain: -2e-9 }, 10, 1);
    expect([vapour[0], cloud[0], rain[0]]).toEqual([expect.closeTo(0.005 - 3e-9, 16), 0, 0]);
  });

  test("threads and lanes change no bit", async () => {
    const [one, ...others] = await Promise.all([{}, { threads: 3 }, { backend: "ts" }].map((options) => rained(box, storm(box), 90, 3, options)));
    for (const other of others) expect(other).toEqual(one);
  });
});

test("the forcing of Held and Suarez", () => {
  const temperature = ([degrees, sigma]) => equilibriumTheta(degrees * DEGREE, sigma) * sigma ** (2 / 7);
  expectNear([[0, 1], [90, 1], [45, 0.5], [0, 0.2], [0, 0.1]].map(temperature), [315, 255, 236.6386, 209.048, 200], 3e-7);
  const rates = [thermalRate(0, 1), thermalRate(60 * DEGREE, 0.85), thermalRate(0, 0.5), frictionRate(1), frictionRate(0.85), frictionRate(0.6)];
  expectNear(rates.map((rate) => rate * 86400), [1 / 4, 1 / 40 + 0.225 / 32, 1 / 40, 1, 0.5, 0], 1e-14);
});

describe("maps of an axis", () => {
  /** In km, between `nodes` nodes across 3800 km. */
  const spacings = (map, nodes) => Array.from({ length: nodes - 1 }, (_, k) => 1900 * (map((2 * (k + 1)) / (nodes - 1) - 1) - map((2 * k) / (nodes - 1) - 1)));

  test("the smooth map of the Andes runs", () => {
    const [fine, coarse] = [smoothMap(2.801, 0.1053), smoothMap(2.857, 0.1053)];
    expectNear([fine(0.0296662), coarse(0.0294332)], [0.1053, 0.1053], 1e-6);
    const steps = spacings(fine, 543);
    expectNear([Math.min(...steps), steps[0], steps.at(-1), Math.min(...spacings(coarse, 191))], [2.503, 27.44, 22.16, 7], 3e-4);
  });

  test("the nest of the Andes runs", () => {
    const map = nestMap(2.801, 0.1053);
    expect([-0.3, 0.3].map((side) => 1900 * map(0.0825517 + side))).toEqual([expect.closeTo(-3.43, 2), expect.closeTo(403.57, 2)]);
    const steps = spacings(map, 543);
    expectNear([Math.min(...steps), steps[0], steps.at(-1)], [2.503, 8.943, 8.943], 1e-4);
  });

  test.for([smoothMap, nestMap, periodicMap])("%o rises from end to end, and is finest at its centre", (make) => {
    for (const [refinement, centre] of [[1, 0.4], [2, 0], [3, -0.6], [8, 0.9]]) {
      const map = make(refinement, centre);
      expectNear([map(-1), map(1)], [-1, 1], 1e-13);
      const steps = spacings(map, 3801);
      const atCentre = steps[steps.findIndex((_, k) => map((k + 1) / 1900 - 1) > centre)];
      expectNear([Math.min(...steps), atCentre], [1 / refinement, 1 / refinement], 1e-4);
    }
  });

  test("the periodic map has no kink anywhere round the circle", () => {
    const [map, step] = [periodicMap(3, 0.4), 1e-3];
    for (let x = -1.5; x < 1.5; x += step) {
      expect(map(x + 2) - map(x)).toBeCloseTo(2, 13);
      // The third derivative is largest opposite the centre: (1 - 1/3) 120 / 7.
      expect(Math.abs(map(x + 3 * step) - 3 * map(x + 2 * step) + 3 * map(x + step) - map(x)) / step ** 3).toBeLessThan(80 / 7);
    }
  });

  test.for([
    [() => nestMap(2, 0.9), /nest leaves the domain: it reaches from 0.75 to 1.05.*within 0.85/],
    [() => nestMap(2, 0, 1), /share of the nodes must be between 0 and 1/],
    [() => smoothMap(0.5, 0), /refinement must be 1 or more/],
    [() => periodicMap(2, 1.5), /centre must be within the domain/],
  ])("a bad map is refused: %#", ([make, message]) => refusal(make, "invalid-option", message));
});
