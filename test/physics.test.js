import { describe, expect, test } from "vitest";
import { GAS_CONSTANT, HEAT_CAPACITY, KAPPA } from "../src/physics/air.js";
import { jablonowskiAtmosphere, jablonowskiGround } from "../src/physics/atmospheres/jablonowski.js";
import { supercellAtmosphere, weismanKlemp } from "../src/physics/atmospheres/supercell.js";
import { ullrichAtmosphere } from "../src/physics/atmospheres/ullrich.js";
import { saturationVapour, virtualFactor } from "../src/physics/moisture.js";
import { refusal } from "./support/tools.js";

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
