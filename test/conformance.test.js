// What every model does. A model is held to this by being registered.
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { outlineOf } from "../src/cases/outline.js";
import { MODELS, buildModel } from "../src/cases/registry.js";
import { createRuntime, listCases, loadCheckpoint, plot, runCase, saveCheckpoint, simulation } from "../src/index.js";
import { expectNoAllocation } from "./support/heap.js";
import { onRanks, outcomeOf } from "./support/mpi.js";
import { SAMPLES } from "./support/samples.js";
import { contentsOf, distance, largest, refusal, scratchFile, scratchFolder } from "./support/tools.js";

const SHARED_CHANGES = { "time.duration": 0.1, "time.steps": 2, "time.step": 1e-3, "time.courant": 0.1, "time.maxStep": 1e-3, "output.interval": 1e-3, "output.variables": ["unknown"] };
/** Most runs here need none, and it takes longer than they do. */
const picture = false;
/** Changes that are tried on a smaller case, since their work goes as the cube of its size. */
const SMALLER = { "analysis.modes": { "mesh.level": 1 } };
const NOT_OPTIONS = ["version", "name", "summary", "model", "diagnostics", "checks", "define", "additions", "solver.lineSolve"];

function keysOf({ properties, additionalProperties }, path = []) {
  if (NOT_OPTIONS.includes(path.join("."))) return [];
  if (properties) return Object.entries(properties).flatMap(([key, child]) => keysOf(child, [...path, key]));
  return additionalProperties?.properties ? keysOf(additionalProperties, [...path, "tracer"]) : [path.join(".")];
}

const physical = (diagnostics) => Object.entries(diagnostics).flatMap(([key, value]) => (["iterations", "evaluations", "residual_max", "phi_max_error"].includes(key) ? [] : value));

async function layoutOf(path) {
  const { attributes, variables } = await contentsOf(path);
  return [attributes.plot_view, attributes.plot_slice, Object.entries(variables).map(([key, variable]) => [key, variable.attributes.units])];
}

async function withModel(given, use) {
  const runtime = await createRuntime();
  const { model, close } = await buildModel(runtime, given);
  try {
    return await use(model, runtime);
  } finally {
    close?.();
    runtime.dispose();
  }
}

describe.for(Object.keys(MODELS))("%s", (name) => {
  const { cases, tooLarge, changes, steady, forRanks } = SAMPLES[name];
  const samples = cases.map((sample) => ({ model: name, ...sample, output: steady ? undefined : { interval: typeof sample.time.duration === "number" ? sample.time.duration / 3 : "10h" } }));
  const [first] = samples;

  test("has a built-in case", async () => {
    expect((await listCases()).map(({ model }) => model)).toContain(name);
  });

  test.for(samples)("sample %# gives the same bits on any threads and build, and conserves what it should", async (given) => {
    const plain = await runCase(given);
    // Starting a thread costs more than such a run, so only a model's first sample gets many.
    for (const options of given === first ? [{ threads: 2 }, { threads: 7 }, { backend: "ts" }, { backend: "ts", threads: 3 }] : [{ threads: 3 }, { backend: "ts" }]) {
      const { stateHash, diagnostics } = await runCase(given, { ...options, grain: 1 });
      expect({ stateHash, diagnostics }).toEqual({ stateHash: plain.stateHash, diagnostics: plain.diagnostics });
    }
    const single = await runCase(given, { precision: "f32" });
    expect((await runCase(given, { precision: "f32", threads: 2, grain: 1 })).stateHash).toBe(single.stateHash);
    expect(distance(physical(single.diagnostics), physical(plain.diagnostics))).toBeLessThan(1e-3);
    const drifts = Object.entries(plain.diagnostics).filter(([key]) => key.endsWith("_drift"));
    expect(drifts.length > 0).toBe(!steady && given.scheme?.method !== "semi-lagrangian");
    for (const [, drift] of drifts) expect(Math.abs(drift)).toBeLessThan(1e-13);
  });

  test.for(samples)("sample %# resumes to the same bits and the same records", async (given) => {
    const [whole, parts] = [scratchFolder(), scratchFolder()];
    const expected = await runCase(given, { out: whole, picture });
    expect(expected.steps).toBeGreaterThan(steady ? 0 : 7);
    await runCase(given, { out: parts, picture, set: { "time.steps": 0 } });
    await runCase(given, { out: parts, picture, set: { "time.steps": Math.min(5, expected.steps - 1) }, resume: true, threads: 2, grain: 1 });
    await runCase(given, { out: parts, picture, set: { "time.steps": expected.steps - 1 }, resume: true, backend: "ts" });
    for (let again = 0; again < 2; again++) expect((await runCase(given, { out: parts, picture: again > 0 && given === first, resume: true })).stateHash).toBe(expected.stateHash);
    expect((await contentsOf(`${parts}/output.nc`)).variables).toEqual((await contentsOf(`${whole}/output.nc`)).variables);
    expect(readdirSync(parts).sort()).toEqual(["checkpoint.nc", ...(given === first ? ["final.png"] : []), "output.nc"]);
    expect(new TextDecoder().decode(await plot(`${parts}/output.nc`, { format: "svg" }))).not.toMatch(/[ "ML](NaN|-?Infinity)[ "]/);
  });

  test("gives the same bits and records on 1, 2 and 3 ranks, and resumes from each on the next", async (context) => {
    const runs = forRanks.map((set, index) => ({ given: samples[index], set, whole: scratchFolder(), parts: scratchFolder() }));
    const ends = steady ? [0, 0, 1] : [2, 4, 6];
    let found;
    // Two ranks give the first record's diagnostics, and three the last.
    for (const [leg, ranks] of [2, 1, 3].entries()) {
      const asked = runs.map(({ given, set, parts }, index) => [given, { set: { ...set, "time.steps": ends[leg] }, out: parts, picture, resume: leg > 0, threads: ranks === 2 && index % 2 === 0 ? 2 : 1 }]);
      // A single rank loads no MPI, so after the first sample this process, whose code is compiled already, stands for it.
      found = await onRanks(context, ranks, asked.slice(0, ranks > 1 ? Infinity : 1));
      for (const run of asked.slice(found.length)) await runCase(...run);
    }
    for (const [index, { given, set, whole, parts }] of runs.entries()) {
      expect(found[index], `sample ${index}`).toEqual(outcomeOf(await runCase(given, { set: { ...set, "time.steps": ends[2] }, out: whole, picture })));
      expect((await contentsOf(`${parts}/output.nc`)).variables).toEqual((await contentsOf(`${whole}/output.nc`)).variables);
    }
  });

  test("resumes through the library", async () => {
    const file = scratchFile("state.nc");
    const hashAfter = (steps, before, after) =>
      withModel(first, async (model) => {
        const run = simulation(model, first.time);
        await before?.(file, run);
        run.advance(steps);
        await after?.(file, run);
        return run.stateHash();
      });
    await hashAfter(4, undefined, saveCheckpoint);
    expect(await hashAfter(5, loadCheckpoint)).toBe(await hashAfter(9));
  });

  if (!steady) {
    test.for(samples)("sample %# records on the interval, with no sliver of a step", (given) =>
      withModel(given, async (model) => {
        const run = simulation(model, { ...given.time, ...given.output });
        const times = [0];
        while (!run.finished) times.push((run.advance(1), run.time));
        const { interval } = run.clock.state;
        expect(times).toEqual(expect.arrayContaining([interval, 2 * interval, 3 * interval]));
        const steps = times.slice(1).map((time, k) => time - times[k]);
        expect(Math.min(...steps.slice(1).map((dt, k) => dt / steps[k]))).toBeGreaterThan(0.4);
      }),
    );

    test.for(samples)("sample %# takes additions, keeps its budgets with them, and resumes to the same bits", async (given) => {
      const set = { "time.steps": 8 };
      const [additions, byHand] = await withModel(given, async (model) => {
        const run = simulation(model, { ...given.time, ...given.output, steps: 8 });
        const made = [0, 3].flatMap((step) => model.addable.map((to) => ({ step, to, field: `${largest(model.getField(to)) / 500 || 0.01} * (2 + sin(${model.grid.coordinates[0]}))` })));
        for (const { step, to, field } of made) {
          run.advance(step - run.steps);
          run.add(to, field);
        }
        await refusal(() => run.add("unknown", 1), "invalid-option", /nothing can be added to "unknown". This model takes "/);
        await refusal(() => run.add(model.addable[0], "1 / 0"), model.grid.axes?.[0].name === "z" ? "invalid-array" : "invalid-formula", /Infinity|not finite/);
        run.advance(8);
        return [made, await run.stateHash()];
      });
      const [whole, out] = [await runCase({ ...given, additions }, { set }), scratchFolder()];
      expect(whole.stateHash).toBe(byHand);
      expect(whole.stateHash).not.toBe((await runCase(given, { set })).stateHash);
      for (const [key, drift] of Object.entries(whole.diagnostics)) if (key.endsWith("_drift")) expect(Math.abs(drift), key).toBeLessThan(1e-13);
      await runCase({ ...given, additions }, { out, picture, set: { "time.steps": 3 } });
      expect(await runCase({ ...given, additions }, { out, picture, set, resume: true })).toMatchObject({ stateHash: byHand, diagnostics: whole.diagnostics });
    });

    test("stops at a Courant number over the limit, and leaves its files readable", async () => {
      const out = scratchFolder();
      const set = { "time.step": first.time.duration, "output.interval": first.time.duration };
      await refusal(() => runCase(first, { out, set }), "courant-exceeded", /^Step 1, 0 s into the run: The Courant number is .* in (cell|edge|node|element) \[.*Try a step of/);
      expect([...(await contentsOf(`${out}/output.nc`)).variables.time.values]).toEqual([0]);
      expect((await contentsOf(`${out}/checkpoint.nc`)).attributes.foehn_checkpoint_version).toEqual([1]);
    });
  }

  test("stops at a value that is not finite in any field", async () => {
    const fields = await withModel(first, (model) => model.prognostic.length);
    for (let index = 0; index < fields; index++) {
      await withModel(first, async (model) => {
        const run = simulation(model, { ...first.time, steps: 9 });
        run.advance(2);
        // The memory of columns may start with copies.
        const { index: start, space } = model.prognostic[index].field;
        space.engine.reals[start + (space.offsetOf?.(space.columns.held[1]) ?? 1)] = NaN;
        await refusal(() => run.run(), "non-finite", /^Step 3, .* into the run: .* is not finite in (cell|edge|node|element) \[.*Try/);
      });
    }
  });

  test("every option changes something or is refused", async () => {
    const all = { ...SHARED_CHANGES, ...changes };
    expect(keysOf(await outlineOf(name)).filter((key) => !(key in all))).toEqual([]);
    const outcome = (set, written) => {
      const out = written ? scratchFolder() : undefined;
      return runCase(first, { set: { ...("time.duration" in set ? {} : { "time.steps": 8 }), ...set }, out, picture }).then(
        async ({ stateHash, diagnostics }) => [stateHash, diagnostics, out && [readdirSync(out), await layoutOf(`${out}/output.nc`)]],
        (error) => expect(error.isBadInput, error.message).toBe(true),
      );
    };
    const unchanged = [await outcome({}, false), await outcome({}, true)];
    for (const [key, value] of Object.entries(all)) {
      const written = /units|variables|keep|averageFrom|output.(remap|view|centre|slice|vtu)/.test(key);
      expect(await outcome({ ...SMALLER[key], [key]: value }, written), key).not.toEqual(key in SMALLER ? await outcome(SMALLER[key], written) : unchanged[Number(written)]);
    }
    await refusal(() => runCase(first, { set: { "time.stepz": 2 } }), "invalid-option", /Did you mean "steps"/);
  });

  test("allocates no memory in a step, and returns all of it", () =>
    withModel(samples.at(-1), (model, runtime) => {
      const run = simulation(model, { steps: 1e6, interval: 1e9, step: 1e-3 });
      run.advance(3000);
      const held = runtime.bytesInUse;
      expectNoAllocation(run);
      expect(runtime.bytesInUse).toBe(held);
      model.dispose();
      expect(runtime.bytesInUse).toBe(0);
    }));

  test("refuses a problem that is too large, with its size", async () => {
    const out = scratchFile("out");
    await refusal(() => runCase(first, { set: tooLarge, out }), "too-large", /needs [\d.]+ [GT]iB/);
    expect(existsSync(out)).toBe(false);
  });

  test("writes CF output and a picture, and overwrites neither unasked", async () => {
    const out = scratchFolder();
    await runCase(first, { out });
    const { attributes, variables } = await contentsOf(`${out}/output.nc`);
    expect(attributes).toMatchObject({ Conventions: expect.stringMatching(/^CF-1\.8( UGRID-1\.0)?$/), foehn_version: expect.stringMatching(/^\d+\.\d+/), case: expect.stringContaining(`model = "${name}"`) });
    expect(Object.keys(variables)).toEqual(expect.arrayContaining(["time", "cell_area"]));
    expect(Object.keys(variables).filter((key) => !key.endsWith("_bounds") && !variables[key].attributes.cf_role && !variables[key].attributes.units)).toEqual([]);
    const files = () => readdirSync(out).map((file) => readFileSync(`${out}/${file}`, "base64"));
    const before = files();
    expect(readFileSync(`${out}/final.png`, "latin1").slice(1, 4)).toBe("PNG");
    await refusal(() => runCase(first, { out }), "output-exists", /--force.*--resume/);
    await refusal(() => runCase(first, { out, force: true, set: { "output.variables": ["unknown"] } }), "invalid-option", steady ? /unknown key/ : /no variable "unknown"/);
    await refusal(() => runCase(first, { out, resume: true, set: { "diagnostics.extra": { take: "sum", of: "1" } } }), "cannot-resume", /diagnostics.extra.take was not set, and now it is "sum"/);
    await refusal(() => runCase(first, { out, resume: true, precision: "f32" }), "cannot-resume", /not computed in f32/);
    expect(files()).toEqual(before);
  });
});
