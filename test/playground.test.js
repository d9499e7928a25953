// The playground as a visitor meets it, served by foehn serve.
import { once } from "node:events";
import { readFileSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import path from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { listCases, openNetcdf, readCase, runCase } from "../src/index.js";
import { hosted, soon, stateAt, visit } from "./support/browser.js";
import { gribFile, message as gribMessage } from "./support/grib.js";
import { ROOT, dataFile } from "./support/outside.js";
import { foehn, scratchFile, scratchFolder, startFoehn } from "./support/tools.js";

let server, address;

beforeAll(async () => {
  server = startFoehn(ROOT, "serve", "--port", "0");
  address = String((await once(server.stdout, "data"))[0]).trim();
});
afterAll(() => server.kill());

/** A visitor who wants less motion gets a view that waits. */
const open = (context, link, options) => visit(context, address + link, { reducedMotion: "reduce", viewport: { width: 1280, height: 800 }, ...options });
const failureOn = (page) => page.locator("foehn-view .failure p").textContent();
const started = (page) => page.locator("foehn-view .time").filter({ hasText: /\d/ }).waitFor();

async function downloaded(page, label) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.getByRole("button", { name: `Download ${label}` }).click()]);
  const file = scratchFile(download.suggestedFilename());
  await download.saveAs(file);
  return file;
}

/** Does something that starts a new run, and waits for its first frame. */
async function restarted(page, action) {
  await page.evaluate(() => void (globalThis.next = new Promise((resolve) => ["ready", "error"].forEach((type) => addEventListener(`foehn-${type}`, ({ detail }) => resolve(detail.message), { once: true })))));
  await action();
  expect(await page.evaluate(() => globalThis.next)).toBeUndefined();
}

async function drop(page, ...files) {
  const contents = files.map((file) => [path.basename(file), readFileSync(file, "base64")]);
  const dataTransfer = await page.evaluateHandle((all) => {
    const transfer = new DataTransfer();
    for (const [name, text] of all) transfer.items.add(new File([Uint8Array.from(atob(text), (character) => character.charCodeAt(0))], name));
    return transfer;
  }, contents);
  await page.dispatchEvent("main", "drop", { dataTransfer });
}

describe("foehn serve", () => {
  const ask = (options) => new Promise((resolve, reject) => request(address, options, (response) => resolve(response.resume())).on("error", reject).end());

  test("gives out its own folder and nothing else, on the loopback address", async () => {
    expect(address).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
    expect((await ask({ path: "/kernels/f64.wasm?x" })).headers).toMatchObject({ "content-type": "application/wasm", "cross-origin-embedder-policy": "require-corp" });
    for (const outside of ["/../web.json", "/%2e%2e/web.json", "/kernels/../../web.json", "/..\\web.json", "/kernels", "/index.html%00", "/%"]) expect((await ask({ path: outside })).statusCode, outside).toBe(404);
    expect((await ask({ method: "PUT" })).statusCode).toBe(405);
    expect((await ask({ headers: { host: "rebound.invalid" } })).statusCode).toBe(403);
    expect(foehn(ROOT, "serve", "--port", new URL(address).port)).toMatchObject({ status: 2, stderr: expect.stringMatching(/is in use/) });
  });

  test("copies a site that works below the root of a plain file host, and overwrites nothing unasked", async (context) => {
    const folder = scratchFolder();
    expect(foehn(folder, "serve", "--out", "class").status).toBe(0);
    expect(foehn(folder, "serve", "--out", "class")).toMatchObject({ status: 2, stderr: expect.stringMatching(/not empty.*--force/) });
    expect(readdirSync(`${folder}/class`)).toContain("licences.txt");
    const page = await visit(context, `${(await hosted(context, { folder })).address}class/index.html#case=boxcar`, { reducedMotion: "reduce" });
    await started(page);
    expect((await stateAt(page, 4)).stateHash).toBe((await runCase("boxcar", { set: { "time.steps": 4 } })).stateHash);
  });
});

test("the gallery has every case with its paper, and the keyboard alone opens, changes and paints one", async (context) => {
  const page = await open(context, "");
  await page.locator("canvas.drawn").first().waitFor();
  expect((await page.locator(".card h3").allTextContents()).sort()).toEqual((await listCases()).map(({ name }) => name).sort());
  expect((await page.locator(".card cite").allTextContents()).filter((papers) => !/\d{4}/.test(papers))).toEqual([]);
  const tabTo = async (selector) => {
    for (let presses = 0; !(await page.locator(selector).first().evaluate((element) => element.matches(":focus"))); presses++) {
      expect(presses, selector).toBeLessThan(40);
      await page.keyboard.press("Tab");
    }
  };
  await tabTo('a[href$="=boussinesq-bubble"]');
  await restarted(page, () => page.keyboard.press("Enter"));
  await tabTo("select[name=paint]");
  await page.keyboard.press("ArrowDown");
  await tabTo("foehn-view canvas");
  for (const key of ["ArrowUp", "ArrowUp", "Enter"]) await page.keyboard.press(key);
  await soon(() => page.locator("output").textContent()).toMatch(/^0\.4\d+ K at x = (99|100)\d m, z = 10\d\d m$|^0\.5 K/);
  await tabTo('[role="tab"]');
  await page.keyboard.press("ArrowRight");
  await soon(() => page.locator("textarea").inputValue()).toMatch(/\[\[additions\]\]\nstep = 0\nto = "theta_prime"/);
});

test("a changed and painted experiment gives the same bits from its link, its case file and its output", async (context) => {
  const page = await open(context, "#v=1&case=boussinesq-bubble&set=grid.nz=60");
  await started(page);
  await restarted(page, async () => (await page.getByLabel("nx").fill("50"), page.keyboard.press("Enter")));
  await restarted(page, () => page.getByLabel("vertical").selectOption("wall"));
  await stateAt(page, 7);
  await page.getByLabel("Paint").selectOption("theta_prime");
  const { x, y, width, height } = await page.locator("foehn-view canvas").boundingBox();
  await page.mouse.move(x + 0.4 * width, y + 0.4 * height);
  await page.mouse.down();
  await page.mouse.move(x + 0.6 * width, y + 0.4 * height, { steps: 8 });
  await page.mouse.up();
  const state = await stateAt(page, 12);
  await page.getByRole("tab", { name: "Diagnostics" }).click();
  await soon(() => page.locator("code").allTextContents()).toEqual(["foehn run boussinesq-bubble.toml --set time.steps=12 --json", state.stateHash]);

  const [toml, netcdf, png] = [await downloaded(page, "Case"), await downloaded(page, "NetCDF"), await downloaded(page, "PNG")];
  expect(await readCase(toml)).toMatchObject({ grid: { nx: 50, nz: 60, vertical: "wall" }, additions: expect.arrayContaining([expect.objectContaining({ step: 7 })]) });
  expect(JSON.parse(foehn(scratchFolder(), "run", toml, "--set", "time.steps=12", "--json").stdout).stateHash).toBe(state.stateHash);
  const out = scratchFolder();
  expect((await runCase(netcdf, { set: { "time.steps": 12 }, out })).stateHash).toBe(state.stateHash);
  const [theirs, ours] = await Promise.all([netcdf, `${out}/output.nc`].map(openNetcdf));
  for (const name of ["time", "theta_prime", "w_max"]) expect(theirs.read(name)).toEqual(ours.read(name));
  expect(readFileSync(png, "latin1").slice(1, 4)).toBe("PNG");

  await page.getByRole("button", { name: "Copy link" }).click();
  await page.getByText(/The link is/).waitFor();
  const other = await open(context, new URL(page.url()).hash);
  await started(other);
  expect(await stateAt(other, 12)).toEqual(state);
});

test("dropped winds carry a plume from where the map is clicked, and dropped terrain and a sounding make an airflow", async (context) => {
  const files = ["winds/U500storm.cdf", "winds/V500storm.cdf", "terrain/srtm_front_range.asc", "soundings/input_sounding_jordan"].map((name) => dataFile(context, name));
  const page = await open(context, "#case=boxcar");
  await started(page);
  const repeats = async (steps) => {
    const [{ stateHash }, toml] = [await stateAt(page, steps), await downloaded(page, "Case")];
    for (const file of files) symlinkSync(file, path.join(path.dirname(toml), path.basename(file)));
    expect((await runCase(toml, { set: { "time.steps": steps } })).stateHash).toBe(stateHash);
    return readCase(toml);
  };
  await drop(page, files[0]);
  expect(await failureOn(page)).toMatch(/No northward wind.*wind\.v NAME/);
  await restarted(page, () => drop(page, files[1]));
  const { x, y, width, height } = await page.locator("foehn-view canvas").boundingBox();
  await page.mouse.move(x + width / 2, y + height / 2);
  await soon(() => page.locator("output").textContent()).toMatch(/°W/);
  const [, west, north] = /([\d.]+)°W, ([\d.]+)°N/.exec(await page.locator("output").textContent());
  await restarted(page, () => page.mouse.click(x + width / 2, y + height / 2));
  expect((await repeats(5)).release.source).toEqual([expect.closeTo(-west, 0), expect.closeTo(Number(north), 0)]);

  await restarted(page, () => page.locator("#files").setInputFiles(files.slice(2)));
  expect(await repeats(1)).toMatchObject({ terrain: { file: expect.stringMatching(/asc$/) }, sounding: { file: expect.stringMatching(/jordan$/) } });
  await page.reload();
  expect(await failureOn(page)).toMatch(/has not been given to this page/);
  await restarted(page, () => drop(page, ...files.slice(2)));
});

test("dropped GRIB carries the plume that it does in Node, and its files make one time series", async (context) => {
  const hourly = [6, 0, 3].map((lead) => {
    const file = scratchFile(`forecast.f00${lead}`);
    symlinkSync(gribFile("HEADING\r\r\n", gribMessage([2, 3].map((number) => ({ parameter: [2, number], lead, packing: "png", value: ({ lat }) => lead + lat / 10 })))), file);
    return file;
  });
  const page = await open(context, "#case=boxcar");
  await started(page);
  for (const [files, duration] of [[[dataFile(context, "winds/gfs_2p5deg_uv.grib2")], "120h"], [hourly, "6h"]]) {
    await restarted(page, () => drop(page, ...files));
    const [{ stateHash }, toml] = [await stateAt(page, 3), await downloaded(page, "Case")];
    for (const file of files) symlinkSync(file, path.join(path.dirname(toml), path.basename(file)));
    expect((await readCase(toml)).time.duration).toBe(duration);
    expect((await runCase(toml, { set: { "time.steps": 3 } })).stateHash).toBe(stateHash);
  }
});

test("bad links, files, cases and runs each get a message and a remedy, and their text stays text", async (context) => {
  const markup = "<img src=x onerror=alert(1)>";
  const page = await open(context, "#v=1&data=eJzLSM3JyVcozy8");
  const go = (link) => page.evaluate((hash) => (location.hash = hash), link);
  await page.getByText(/cut short or damaged/).waitFor();

  await go(`#case=boxcar&set=name=${markup}&set=summary=${markup}&variable=${markup}`);
  expect(await failureOn(page)).toContain(`no variable "${markup}"`);
  expect(await page.locator("h1").textContent()).toBe(markup);
  await restarted(page, () => page.getByRole("button", { name: "Use the default" }).click());
  expect(await page.locator("main img").count()).toBe(0);

  await go(`#case=jet-plume&set=wind.files=${address}index.html`);
  expect(await failureOn(page)).toMatch(/has not been given to this page/);

  await go("#case=rotating-cone&set=grid.shape=4500,4500");
  await soon(() => failureOn(page)).toMatch(/needs [\d.]+ [MG]iB of memory, and 512 MiB are free/);
  await page.getByRole("button", { name: "Allow up to 4 GiB" }).waitFor();

  await go("#case=rotating-cone&set=time.step=50");
  await page.getByRole("button", { name: "Allow up to 4 GiB" }).waitFor({ state: "detached" });
  await page.getByRole("button", { name: "Play" }).click();
  expect(await failureOn(page)).toMatch(/Courant number is .* Try a step of/);
  await restarted(page, () => page.getByRole("button", { name: "Use an adaptive step" }).click());
  expect((await stateAt(page, 3)).steps).toBe(3);

  await page.getByLabel("shape").fill("-3, 4");
  await page.keyboard.press("Enter");
  await soon(() => page.locator(".control:has([name='grid.shape']) .problem").textContent()).toMatch(/shape\[0\] must be/);
  await restarted(page, () => page.getByRole("button", { name: "Undo the change" }).click());

  await page.getByRole("tab", { name: "Case file" }).click();
  const text = await page.locator("textarea").inputValue();
  await page.locator("textarea").fill(text.replace("\nshape =", "\nshap ="));
  await soon(() => page.locator(".sheet .problem").textContent()).toMatch(/unknown key "grid.shap". Did you mean "shape"/);
  expect(Number(await page.locator(".editor").evaluate((editor) => editor.style.getPropertyValue("--line")))).toBe(text.split("\n").findIndex((line) => line.startsWith("shape =")) + 1);
  await page.locator("textarea").fill(`# my note\n${text}`);
  await restarted(page, () => page.keyboard.press("Control+Enter"));
  expect(readFileSync(await downloaded(page, "Case"), "utf8")).toMatch(/^# my note/);

  for (const [name, contents, message] of [["winds.nc", "GRIB\0\0\0\x01", /winds.nc has GRIB1.*Convert/], ["notes.txt", "Dear all", /notes.txt is no case, wind, mesh or terrain/]]) {
    const file = scratchFile(name);
    writeFileSync(file, contents);
    await drop(page, file);
    await soon(() => page.locator("#toast").textContent()).toMatch(message);
  }
  expect((await stateAt(page, 2)).steps).toBe(2);
});

test("the race runs three builds, and finds the same bits in the two of f64", async (context) => {
  const page = await open(context, "#race");
  await page.getByRole("button", { name: "Start the race" }).click();
  await page.getByText("The two f64 runs ended with the same bits.").waitFor({ timeout: 150_000 });
  for (const figure of await page.locator(".card strong").allTextContents()) expect(Number(figure)).toBeGreaterThan(0);
});

test("no screen is wider than a phone", async (context) => {
  const page = await open(context, "", { viewport: { width: 360, height: 700 } });
  for (const [link, part] of [["", ".gallery"], ["#race", ".race"], ["#case=revolving-sphere", ".toolbar select"]]) {
    await page.evaluate((hash) => (location.hash = hash), link);
    await page.locator(part).first().waitFor();
    expect(await page.evaluate(() => document.documentElement.scrollWidth), link).toBe(360);
  }
});

test("a dropped Gmsh mesh gets a puff to carry", async (context) => {
  const file = dataFile(context, "meshes/gmsh/ridge2d_v22_binary.msh");
  const page = await open(context, "#case=boxcar");
  await started(page);
  await restarted(page, () => drop(page, file));
  const [{ stateHash }, toml] = [await stateAt(page, 3), await downloaded(page, "Case")];
  symlinkSync(file, path.join(path.dirname(toml), path.basename(file)));
  expect(await runCase(toml, { set: { "time.steps": 3 } })).toMatchObject({ stateHash, diagnostics: { tracer_max: expect.closeTo(1, 0) } });
});
