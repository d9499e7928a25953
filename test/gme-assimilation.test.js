import { writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { DigitalFilter, stateOf } from "../src/assimilation/cycle/digital-filter.js";
import { dolphWeights, gme, gmeCycle, optimumInterpolation, runCase, seaTemperatureAnalysis, simulation, snowDepthAnalysis } from "../src/index.js";
import { GME_SAMPLES } from "./support/gme-samples.js";
import { distance, largest, random, refusal, scratchFile, sharedRuntime, total } from "./support/tools.js";

const [RADIUS, ROTATION, GRAVITY, R] = [6_371_229, 7.29212e-5, 9.80616, 287];
const DEGREE = Math.PI / 180;
const output = { spacing: 30, levels: [500] };
const one = (variable, more = {}) => ({ lon: 10, lat: 50, pressure: 500, variable, departure: 1, error: 1, ...more });

describe("the digital filter", () => {
  test("has the weights of a Chebyshev window", () => {
    const weights = dolphWeights(18, 300, 10_800);
    const response = (period) => total(weights.map((weight, n) => weight * Math.cos((2 * Math.PI * (n - 18) * 300) / period)));
    [[weights[18], 0.0338], [weights[36], 0.049282], [total(weights), 1], [response(43_200), 0.905311], [response(10_800), 0.085924]].forEach(([found, expected]) => expect(Math.abs(found - expected)).toBeLessThan(1e-6));
    for (let period = 601; period < 10_800; period *= 1.1) expect(Math.abs(response(period))).toBeLessThan(0.085925);
  });

  test("returns the first guess to the bit if the analysis is the same, and leaves no rain behind", async () => {
    const model = gme(await sharedRuntime(), { grid: { intervals: 4, layers: 5 }, initial: { state: "baroclinic-wave", q: "3 * q" }, physics: { condensation: true }, output });
    const guess = stateOf(model.core);
    expect(new DigitalFilter(model.core, {}).incremental(guess, guess, 0)).toEqual(guess);
    expect(model.diagnostics().water_fallen).toBe(0);
  });

  test("quietens an unbalanced start, and keeps its jet", async () => {
    const after = async (start) => {
      const model = await gmeCycle(await sharedRuntime(), { grid: { intervals: 12, layers: 5 }, initial: { state: "steady-jet", ps: "ps + 300 * sin(9 * x)" }, filter: { start, ...(start && { span: "6h", period: "6h" }) }, output });
      simulation(model, { steps: 3, step: 600 }).advance(3);
      return model.diagnostics();
    };
    const [raw, filtered] = [await after(false), await after(true)];
    expect(filtered.ps_tendency).toBeLessThan(raw.ps_tendency / 4);
    expect(filtered.kinetic_energy / raw.kinetic_energy).toBeCloseTo(1, 1);
  });
});

describe("optimum interpolation", () => {
  test("one observation moves its site by its share of the variance", () => {
    const wind = (GRAVITY * 15) / (2 * ROTATION * Math.sin(50 * DEGREE) * 400e3) / Math.sqrt(0.9);
    for (const [variable, deviation] of Object.entries({ height: 15, u: wind, v: wind, temperature: (GRAVITY * 15) / (R * 0.4), humidity: 0.15 })) {
      expect(optimumInterpolation([one(variable)]).at(variable, 10, 50, [500])[0], variable).toBeCloseTo(deviation ** 2 / (deviation ** 2 + 1), 12);
    }
  });

  test.for([50, -50])("a high at %i° has geostrophic winds round it, and warm air under it", (lat) => {
    const { at } = optimumInterpolation([one("height", { lat })], { coupling: 1 });
    const [lon, near, h, f] = [13, lat + 2, 1e-3, 2 * ROTATION * Math.sin((lat + 2) * DEGREE)];
    const height = (east, north, factor = 1) => at("height", lon + east, near + north, [700 * factor])[0];
    const expected = {
      u: ((-GRAVITY / f) * (height(0, h) - height(0, -h))) / (2 * h * DEGREE * RADIUS),
      v: ((GRAVITY / f) * (height(h, 0) - height(-h, 0))) / (2 * h * DEGREE * RADIUS * Math.cos(near * DEGREE)),
      temperature: ((-GRAVITY / R) * (height(0, 0, Math.exp(h)) - height(0, 0, Math.exp(-h)))) / (2 * h),
    };
    for (const [name, value] of Object.entries(expected)) expect(at(name, lon, near, [700])[0] / value, name).toBeCloseTo(1, 4);
    expect([Math.sign(expected.v * lat), Math.sign(expected.temperature)]).toEqual([-1, 1]);
    expect(largest(optimumInterpolation([one("height", { lat: 2 })]).at("u", 10, 0, [500]))).toBeLessThan(1e-15);
  });

  test.for([1, 2, 3])("draws to exact observations of any kind, and small boxes agree with one (seed %i)", (seed) => {
    const draw = random(seed);
    const kinds = ["height", "u", "v", "temperature"];
    const departures = Array.from({ length: 60 }, (_, k) => ({ lon: 50 * draw() - 25, lat: [90, 20, -40][seed - 1] - 40 * draw(), pressure: 200 + 800 * draw(), variable: kinds[k % 4], departure: draw() - 0.5, error: 0.5 }));
    const fitted = (rows, options) => {
      const { at } = optimumInterpolation(rows, { rejection: 1e9, ...options });
      return rows.map(({ variable, lon, lat, pressure }) => at(variable, lon, lat, [pressure])[0]);
    };
    expect(distance(fitted(departures.map((each) => ({ ...each, error: 1e-5 })), { boxSize: 4e7 }), departures.map(({ departure }) => departure))).toBeLessThan(1e-5);
    expect(distance(fitted(departures, {}), fitted(departures, { boxSize: 4e7 }))).toBeLessThan(0.01);
  });

  test("rejects what is far from the first guess, or from its neighbours", () => {
    const network = Array.from({ length: 25 }, (_, k) => one("height", { lon: 8 + (k % 5), lat: 48 + Math.floor(k / 5), departure: 20, error: 2 }));
    const { verdicts, at } = optimumInterpolation(network.with(3, { ...network[3], departure: 70 }).with(12, { ...network[12], departure: -10 }));
    expect(verdicts).toEqual(network.map((_, k) => ({ 3: "guess", 12: "analysis" })[k] ?? "used"));
    expect(at("height", 10, 50, [500])[0]).toBeCloseTo(20, -0.5);
  });
});

describe("the analyses at the ground", () => {
  const report = (lon, value, more) => ({ lon, lat: 0, value, guess: 290, ...more });

  test("the sea's weighs by distance and age, and checks each report twice", () => {
    const alone = (age, lon) => seaTemperatureAnalysis([report(0, 291, { age })]).at(lon, 0, 280) - 280;
    const reach = 500e3 / RADIUS / DEGREE;
    expect(distance([alone(0, 0), alone(3.5 * 86_400, 0), alone(0, reach / 2), alone(0, 1.01 * reach), alone(7 * 86_400, 0)], [0.8, 0.5 / 0.75, 0.6 / 0.85, 0, 0])).toBeLessThan(1e-12);
    expect(seaTemperatureAnalysis([291, 291, 287, 291, 299].map((value, k) => report(k / 2, value))).verdicts).toEqual(["used", "used", "analysis", "used", "guess"]);
  });

  test("the snow's takes the stations of a place's own height", () => {
    const { verdicts, at } = snowDepthAnalysis([report(0, 0.1, { guess: 0, z: 100 }), report(0.5, 1.2, { guess: 0, z: 2000 }), report(0.2, -1, { guess: 0 }), report(0.2, 9, { guess: 0 })]);
    expect(verdicts).toEqual(["used", "used", "guess", "guess"]);
    expect(distance([at(0.2, 0, 0.5, 200), at(0.2, 0, 0.5, 1900), at(20, 0, 0.5, 100)], [0.1, 1.2, 0.5])).toBeLessThan(1e-12);
  });
});

describe("the cycle", () => {
  const base = { model: "gme", grid: { intervals: 8, layers: 10 }, physics: { moist: true }, initial: { q: "1e-4 * sigma" }, assimilation: { length: 2e6, humidityLength: 2e6, windError: 3, boxSize: 9e6 }, output };

  test.for([["ps", 100_100, 5], ["geopotential_height", 5480, 1], ["u", 3, 0.1], ["v", 3, 0.1], ["temperature", 253, 0.05], ["relative_humidity", 0.3, 0.005], ["q", 3e-4, 5e-6]])("draws the model to an observation of %s", async ([variable, value, error]) => {
    const observations = { rows: [{ time: 0, lon: 20, lat: 45, pressure: 500, variable, value, error }] };
    const { diagnostics } = await runCase({ ...base, assimilation: { ...base.assimilation, verticalLength: 0.8, rejection: 20 }, observations, filter: { increments: false }, time: { steps: 0 } });
    expect(diagnostics.observations_used).toBe(1);
    expect(diagnostics.analysis_misfit).toBeLessThan(0.15 * diagnostics.guess_misfit);
  });

  test("reads a table with dates, and accounts for each row", async () => {
    const file = scratchFile("reports.csv");
    const rows = ["05:00,20,45,500,u,2,1", "07:15,60,45,500,u,90,1", "03:00,20,45,500,u,2,1", "06:00,20,45,1050,temperature,280,1", "06:00,20,45,100,relative_humidity,0.1,0.1", "06:00,20,45,1000,snow_depth,0.4,0.1"];
    writeFileSync(file, ["time,lon,lat,pressure,variable,value,error", ...rows.map((row) => `2020-03-01T${row}`)].join("\n"));
    const { diagnostics } = await runCase({ ...base, observations: { file, start: "2020-03-01" }, diagnostics: { snow: { take: "max", of: "snow_depth" } }, snow: { reach: 1e6 }, time: { duration: "6h" } });
    expect(diagnostics).toMatchObject({ observations_used: 2, observations_against_guess: 1, observations_between: 1, observations_outside: 2, snow: expect.closeTo(0.4, 12) });
  });

  test("a warmer sea in the analysis evaporates more", async () => {
    const evaporated = async (value) => {
      const observations = { rows: [{ time: -86_400, lon: 0, lat: 30, variable: "sea_temperature", value, error: 1 }] };
      return (await runCase({ ...base, initial: { u: 5 }, physics: { moist: true, boundaryLayer: true, seaTemperature: 290 }, observations, sea: { reach: 3e6 }, time: { steps: 2 } })).diagnostics.water_evaporated;
    };
    expect(await evaporated(294)).toBeGreaterThan(1.002 * (await evaporated(290)));
  });

  test("each of its options changes it", async () => {
    const { cases: [, twin, table], changes } = GME_SAMPLES.gme;
    const outcome = async (given, set) => {
      const { stateHash, diagnostics } = await runCase({ model: "gme", ...given, time: { duration: "3h" }, output }, { set });
      return [stateHash, diagnostics];
    };
    const withSnow = { ...table, diagnostics: { snow: { take: "sum", of: "snow_depth" } } };
    const unchanged = new Map([[twin, await outcome(twin)], [withSnow, await outcome(withSnow)]]);
    for (const key of Object.keys(changes).filter((each) => /^(twin\.(?!initial)|assimilation|sea|snow|filter\.(?!start))/.test(each))) {
      const given = /window|humidity|^sea|^snow/.test(key) ? withSnow : twin;
      expect(await outcome(given, { [key]: changes[key] }), key).not.toEqual(unchanged.get(given));
    }
  });

  test.for([
    [{ observations: { rows: [{ time: 0, lon: 0, lat: 0, variable: "u", value: 1, error: 1 }] } }, /entry 0: there is no pressure/],
    [{ observations: { rows: [{ time: 0, lon: 0, lat: 0, variable: "ps", value: 1013, error: 1 }] } }, /ps is 1013, .* Give it in Pa/],
    [{ observations: { rows: [{ time: 0, lon: 0, lat: 0, pressure: 500, variable: "temperature", value: -20, error: 1 }] } }, /Give it in K/],
    [{ observations: { rows: [{ time: 0, lon: 0, lat: 0, variable: "temprature", value: 1, error: 1 }] } }, /Did you mean "temperature"/],
    [{ twin: { stations: 5 } }, /needs twin.initial/],
    [{ observations: { rows: [] }, assimilation: { window: "4h" } }, /at most half/],
    [{ twin: { initial: {} }, snow: { reach: 1 } }, /no observation is of snow_depth/],
    [{ assimilation: { length: 1e6 } }, /needs observations or a twin/],
  ])("refuses %j", async ([more, message]) => {
    const error = await runCase({ model: "gme", grid: { intervals: 4, layers: 3 }, time: { steps: 1 }, ...more }).catch((thrown) => thrown);
    expect(error.message).toMatch(message);
    expect(error.isBadInput).toBe(true);
  });

  test("refuses departures that are not whole", () => refusal(() => optimumInterpolation([one("height", { error: 0 })]), "invalid-option", /departures\[0\].error/));
});
