// The library and <foehn-view> in Chromium.
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import * as vite from "vite";
import { describe, expect, test } from "vitest";
import * as library from "../src/index.js";
import { hosted, pixelsOf, soon, stateAt, visit } from "./support/browser.js";
import { briefly } from "./support/coarse.js";
import { ROOT, dataFile } from "./support/outside.js";
import { ISOLATED, STRICT, pageWith } from "./support/site.js";
import { scratchFolder } from "./support/tools.js";

const { listCases, readCase, runCase } = library;
const BLANK = { "index.html": "<!doctype html>" };
const BUBBLE = ["boussinesq-bubble", { set: { "time.steps": 5 } }];
const hashOf = async (name, set) => (await runCase(name, { set })).stateHash;

/** Takes steps with a solver on the page's own thread. */
async function advect(options, given) {
  const { cartesianGrid, createRuntime, mpdata } = given ?? globalThis.foehn;
  const [runtime, grid] = [await createRuntime(options), cartesianGrid({ shape: [192, 192] })];
  const solver = mpdata(runtime, grid);
  solver.setCourant([0, 1].map((axis) => grid.sample(() => 0.3, axis)));
  solver.setField(grid.sample(([x, y]) => (x * y) % 7));
  solver.advance(20);
  const { backend, precision, threads, notices } = runtime;
  const squares = solver.getField().reduce((sum, value) => sum + value * value, 0);
  runtime.dispose();
  return { backend, precision, threads, notices, squares };
}

/** A page whose own script makes the library a global. */
async function libraryPage(context, headers, options) {
  const pages = { "index.html": pageWith("", "main.js"), "main.js": 'import * as foehn from "./foehn.js"; globalThis.foehn = foehn;' };
  return visit(context, (await hosted(context, { pages, headers })).address, options);
}

describe("the library", () => {
  test("has the exports of Node, and its bits in every built-in case, on a plain page", async (context) => {
    const page = await libraryPage(context, STRICT);
    expect(await page.evaluate(() => [crossOriginIsolated, Object.keys(globalThis.foehn).sort()])).toEqual([false, Object.keys(library).sort()]);
    for (const { name } of await listCases()) {
      const set = await briefly(name);
      const [theirs, { stateHash, diagnostics }] = await Promise.all([page.evaluate(([source, options]) => globalThis.foehn.runCase(source, options), [name, { set }]), runCase(name, { set })]);
      expect(theirs, name).toMatchObject({ stateHash, diagnostics });
    }
    expect(await page.evaluate(advect, { threads: 2 })).toEqual({ ...(await advect({}, library)), notices: [expect.stringMatching(/cross-origin isolated/)] });
  });

  test("uses threads on an isolated page, with each build, and ends them", async (context) => {
    const page = await libraryPage(context, { ...STRICT, ...ISOLATED });
    for (const options of [{ threads: 2 }, { threads: 3, precision: "f32" }, { threads: 2, backend: "ts" }]) expect(await page.evaluate(advect, options)).toEqual(await advect(options, library));
    await soon(() => page.workers().length).toBe(0);
  });

  test("a case of transport gets the kernels of separate passes wherever it needs them", async (context) => {
    const page = await libraryPage(context, STRICT);
    const changes = [{}, { "scheme.upwindEvery": 2 }, { "fields.tracer.diffusivity": 0.1 }, { "fields.tracer.afterPass": "tracer" }, { "fields.tracer.afterStep": "tracer" }, { "grid.boundary": [["open", "extrapolated"]] }];
    for (const set of changes) {
      const args = [{ model: "transport", grid: { shape: [9] }, flow: { u: 1 }, fields: { tracer: { initial: "x" } }, time: { duration: 2 } }, { set }];
      expect((await page.evaluate((given) => globalThis.foehn.runCase(...given), args)).stateHash).toBe((await runCase(...args)).stateHash);
    }
  });

  test("keeps working where shared memory is refused, and where there is no digest", async (context) => {
    const refusing = () => {
      const { Memory } = WebAssembly;
      WebAssembly.Memory = function (options) {
        if (options.shared) throw new TypeError("no shared memory");
        return new Memory(options);
      };
      Object.defineProperty(crypto, "subtle", { value: undefined });
    };
    const page = await libraryPage(context, ISOLATED, { prepare: (blank) => blank.addInitScript(refusing) });
    expect(await page.evaluate(advect, { threads: 2 })).toMatchObject({ threads: 1, squares: (await advect({}, library)).squares });
    expect((await page.evaluate((args) => globalThis.foehn.runCase(...args), BUBBLE)).stateHash).toBe((await runCase(...BUBBLE)).stateHash);
  });

  test.for([["the processor has no SIMD", STRICT, ["--js-flags=--no-enable-sse4-1"]], ["the page forbids WebAssembly", { "Content-Security-Policy": "default-src 'self'" }, []]])(
    "falls back to the TypeScript build, and says so, where %s",
    async ([, headers, flags], context) => {
      context.skip(flags.length > 0 && process.arch !== "x64", "needs an x64 processor");
      const page = await libraryPage(context, headers, { flags, expected: [/SIMD is not available/] });
      expect(await page.evaluate(advect, { precision: "f32" })).toEqual({ ...(await advect({ backend: "ts" }, library)), notices: [expect.stringMatching(/SIMD is not available/)] });
    },
  );

  test("reads NetCDF-4 and GeoTIFF, writes a run's files, resumes and draws, all in memory", async (context) => {
    const [wind, terrain] = [dataFile(context, "winds/nc4uvt.nc"), dataFile(context, "terrain/big_butte_small.tif")];
    const pages = { ...BLANK, wind: readFileSync(wind), terrain: readFileSync(terrain) };
    const page = await visit(context, (await hosted(context, { pages, headers: STRICT })).address);
    const found = await page.evaluate(`(async () => {
      const { readFile, readTerrain, removeFile, runCase, writeFile } = await import("./foehn.js");
      for (const name of ["wind", "terrain"]) writeFile("data/" + name, new Uint8Array(await (await fetch(name)).arrayBuffer()));
      await runCase("jet-plume", { out: "run", set: { "wind.files": "data/wind", "time.steps": 3 } });
      const { stateHash } = await runCase("jet-plume", { out: "run", resume: true, set: { "wind.files": "./data/wind", "time.steps": 6 } });
      const { width } = await createImageBitmap(new Blob([readFile("run/final.png")]));
      removeFile("data/wind");
      const gone = await runCase("jet-plume", { set: { "wind.files": "data/wind" } }).catch(({ message }) => message);
      return { stateHash, width, gone, height: (await readTerrain("data/terrain")).heights[999] };
    })()`);
    expect(found).toMatchObject({ stateHash: await hashOf("jet-plume", { "wind.files": wind, "time.steps": 6 }), height: (await library.readTerrain(terrain)).heights[999] });
    expect(found.width).toBeGreaterThan(600);
    expect(found.gone).toMatch(/data\/wind cannot be read: it has not been given to this page/);
  });
});

describe("a bundler with no configuration", () => {
  function project() {
    const root = scratchFolder();
    for (const part of ["package.json", "dist/bundler"]) cpSync(`${ROOT}/${part}`, `${root}/node_modules/foehn/${part}`, { recursive: true });
    writeFileSync(`${root}/main.js`, 'import { runCase } from "foehn"; import "foehn/view"; globalThis.runCase = runCase;');
    writeFileSync(`${root}/index.html`, pageWith('<link rel="icon" href="data:,"><foehn-view case="boussinesq-bubble" threads="2" paused></foehn-view>', "./main.js"));
    return root;
  }

  const BUNDLERS = {
    async esbuild(context, root) {
      await build({ entryPoints: [`${root}/main.js`], bundle: true, outfile: `${root}/out/main.js`, logLevel: "silent" }).then(({ warnings }) => expect(warnings).toEqual([]));
      return (await hosted(context, { folder: `${root}/out`, pages: { "index.html": readFileSync(`${root}/index.html`) } })).address;
    },
    async "vite build"(context, root) {
      await vite.build({ root, configFile: false, logLevel: "error" });
      return (await hosted(context, { folder: `${root}/dist`, headers: ISOLATED })).address;
    },
    async "vite dev"(context, root) {
      const server = await (await vite.createServer({ root, configFile: false, logLevel: "error", server: { host: "127.0.0.1", port: 0 } })).listen();
      context.onTestFinished(() => server.close());
      return server.resolvedUrls.local[0];
    },
  };

  test.for(Object.keys(BUNDLERS))("%s gives the library and the view", async (name, context) => {
    const page = await visit(context, await BUNDLERS[name](context, project()));
    const { stateHash } = await runCase(...BUBBLE);
    await page.waitForFunction(() => globalThis.runCase);
    expect(await stateAt(page, 5)).toEqual({ steps: 5, stateHash });
    expect((await page.evaluate(([source, options]) => globalThis.runCase(source, { ...options, threads: 2 }), BUBBLE)).stateHash).toBe(stateHash);
  });
});

describe("<foehn-view>", () => {
  const viewPage = async (context, body, { pages, headers = STRICT, ...options } = {}) =>
    visit(context, (await hosted(context, { pages: { "index.html": pageWith(body), ...pages }, headers })).address, { viewport: { width: 640, height: 520 }, ...options });

  test("plays, pauses, steps, resets and ends, and tells its page", async (context) => {
    const listening = () => {
      globalThis.heard = [];
      for (const type of ["ready", "play", "pause", "end", "error"]) addEventListener(`foehn-${type}`, () => globalThis.heard.push(type));
    };
    const page = await viewPage(context, '<foehn-view case="rotating-cone" set="time.steps=40; scheme.passes=1" pace="0" paused></foehn-view>', { prepare: (blank) => blank.addInitScript(listening) });
    const [heard, set] = [() => page.evaluate(() => globalThis.heard.join(" ")), { "time.steps": 40, "scheme.passes": 1 }];
    await soon(heard).toBe("ready");
    const first = await pixelsOf(page);
    expect(first.colours).toBeGreaterThan(200);
    await page.getByRole("button", { name: "Step" }).click();
    await soon(() => stateAt(page, 0)).toEqual({ steps: 1, stateHash: await hashOf("rotating-cone", { ...set, "time.steps": 1 }) });
    await page.getByRole("button", { name: "Play" }).click();
    await soon(heard).toBe("ready play end pause");
    expect(await stateAt(page, 0)).toEqual({ steps: 40, stateHash: await hashOf("rotating-cone", set) });
    expect((await pixelsOf(page)).hash).not.toBe(first.hash);
    await page.getByRole("button", { name: "Reset" }).click();
    await soon(heard).toBe("ready play end pause ready");
    expect(await pixelsOf(page)).toEqual(first);
  });

  test("shares a page, waits off screen, and ends its workers when it is removed", async (context) => {
    const view = (id) => `<foehn-view id="${id}" case="boussinesq-bubble" threads="2" pace="100"></foehn-view>`;
    const page = await viewPage(context, `${view("upper")}${"<br>".repeat(80)}${view("lower")}`, { headers: { ...STRICT, ...ISOLATED } });
    const stepsOf = (id) => page.evaluate(async (wanted) => (await document.getElementById(wanted).state()).steps, id);
    expect((await page.evaluate(() => document.getElementById("upper").ready)).summary).toMatch(/2 threads/);
    await soon(() => stepsOf("upper")).toBeGreaterThan(3);
    expect(await stepsOf("lower")).toBe(0);
    await page.locator("#lower").scrollIntoViewIfNeeded();
    await soon(() => stepsOf("lower")).toBeGreaterThan(1);
    const halted = await stepsOf("upper");
    await soon(() => stepsOf("lower")).toBeGreaterThan(5);
    expect(await stepsOf("upper")).toBe(halted);
    expect(page.workers().length).toBe(4);
    await page.evaluate(() => document.body.replaceChildren());
    await soon(() => page.workers().length).toBe(0);
  });

  test("draws a globe that turns, and reads the value under the pointer", async (context) => {
    const page = await viewPage(context, '<foehn-view case="cosine-bell" set="mesh.level=4; fields.tracer.initial=lat" centre="40,10" bare paused></foehn-view>');
    await stateAt(page, 0);
    const before = await pixelsOf(page);
    const { x, y, width, height } = await page.locator("canvas").boundingBox();
    const reading = async () => (await page.locator("output").textContent()).match(/-?[\d.]+|[EWNS]/g);
    await page.mouse.move(x + width / 2, y + height / 2);
    await soon(async () => (await reading())?.slice(1)).toEqual(["40.0", "E", "10.0", "N"]);
    await page.mouse.down();
    await page.mouse.move(x + width / 2, y + height / 2 + 120, { steps: 3 });
    await page.mouse.up();
    await page.mouse.move(x + width / 2, y + height / 2);
    await soon(async () => Number((await reading())?.[3])).toBeGreaterThan(35);
    const [value, , , latitude] = await reading();
    expect(Math.abs(value - latitude)).toBeLessThan(1.1);
    expect((await pixelsOf(page)).hash).not.toBe(before.hash);
    await page.keyboard.press("ArrowRight");
    await soon(async () => Number((await reading())[1])).toBeGreaterThan(42);
  });

  test("runs a case file, and shows bad input as text until it is put right", async (context) => {
    const pages = { "mine.toml": readFileSync(`${ROOT}/examples/swirl.toml`) };
    const page = await viewPage(context, '<foehn-view src="mine.toml" paused></foehn-view>', { pages });
    expect((await stateAt(page, 3)).stateHash).toBe(await hashOf(`${ROOT}/examples/swirl.toml`, { "time.steps": 3 }));
    const set = (name, value) => page.evaluate((args) => document.querySelector("foehn-view")[args[1] === null ? "removeAttribute" : "setAttribute"](...args), [name, value]);
    const faults = [["variable", "<img src=x>", /no variable "<img src=x>"/], ["range", "2,1", /range must be a low/], ["view", "globe", /needs a field on a sphere/], ["slice", "z=1", /only two dimensions/], ["set", "time.stepz=1", /Did you mean "steps"/], ["threads", "many", /threads must be a number/], ["case", "boxcar", /either case/]];
    for (const [name, value, message] of faults) {
      await set(name, value);
      await soon(() => page.getByRole("alert").textContent()).toMatch(message);
      await set(name, null);
      await page.getByRole("alert").waitFor({ state: "hidden" });
    }
  });

  test("runs from another origin", async (context) => {
    const { address } = await hosted(context, { headers: { "Access-Control-Allow-Origin": "*" } });
    const pages = { "index.html": pageWith('<foehn-view case="boxcar" paused></foehn-view>', `${address}view.js`) };
    const page = await viewPage(context, "", { pages, headers: {}, hosts: [address] });
    expect((await stateAt(page, 3)).stateHash).toBe(await hashOf("boxcar", { "time.steps": 3 }));
  });

  test("loads under 250 kB compressed with any one model, and no other model", async (context) => {
    const firstOfModel = new Map((await listCases()).reverse().map(({ model, name }) => [model, name]));
    for (const [model, name] of [...firstOfModel, ["plume", "ash-plume"], ["plume", "jet-footprint"]]) {
      const site = await hosted(context, { pages: { "index.html": pageWith(`<foehn-view case="${name}" set="${(await readCase(name)).model.startsWith("mesh") ? "mesh.level=2" : ""}" paused></foehn-view>`) } });
      const page = await visit(context, site.address);
      await stateAt(page, 0);
      await page.close();
      expect([...site.served.values()].reduce((bytes, body) => bytes + gzipSync(body).length, 0), model).toBeLessThan(250_000);
      expect([...firstOfModel.keys()].filter((each) => [...site.served.keys()].some((file) => new RegExp(`^${each}-\\w{8}\\.js$`).test(file)))).toEqual(model === "ensemble" ? [model, "blended"] : [model]);
    }
  });
});
