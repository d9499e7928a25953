// Chromium without a GPU, against Node.
import { gzipSync } from "node:zlib";
import { listCases, runCase } from "foehn";
import { ISOLATED, findChromium, host, launch, pageWith } from "../test/support/site.js";
import { median } from "./contenders.js";
import { figure, printTable } from "./tables.js";

const ROUNDS = 7;
const WATCHED_SECONDS = 8;
const STEPPED = { "rotating-cone": { "grid.shape": [401, 401], "time.step": 0.02, "time.steps": 200 }, "boussinesq-bubble": { "time.steps": 200 }, "williamson-2": { "time.steps": 300 } };
const WATCHED = { "`boussinesq-bubble`": "case=boussinesq-bubble", "`galewsky-jet`, level 5, as a globe": "case=galewsky-jet&set=mesh.level=5" };

async function stepping(page) {
  const rows = [];
  for (const [name, set] of Object.entries(STEPPED)) {
    const ratios = [];
    for (const threads of [1, 2]) {
      const rounds = [];
      for (let round = 0; round < ROUNDS; round++) {
        const theirs = await page.evaluate(async (args) => (await (await import("./foehn.js")).runCase(...args)).cellStepsPerSecond, [name, { set, threads }]);
        rounds.push(theirs / (await runCase(name, { set, threads })).cellStepsPerSecond);
      }
      ratios.push(figure(median(rounds)));
    }
    rows.push([`\`${name}\``, ...ratios]);
  }
  printTable(["Chromium over Node", "1 thread", "2 threads"], rows);
}

/** Counts the paints that show a new frame, and the tasks of over 50 ms. */
async function watch(seconds) {
  const view = document.querySelector("foehn-view");
  await view.ready;
  let [fresh, frames, longest, ended] = [false, 0, 0, false];
  view.addEventListener("foehn-frame", ({ detail }) => ([fresh, ended] = [true, detail.finished]));
  new PerformanceObserver((list) => list.getEntries().forEach(({ duration }) => (longest = Math.max(longest, duration)))).observe({ type: "longtask" });
  const start = performance.now();
  for (; !ended && performance.now() - start < 1000 * seconds; fresh = false) {
    await new Promise(requestAnimationFrame);
    frames += Number(fresh);
  }
  return { rate: (1000 * frames) / (performance.now() - start), longest };
}

async function frames(chromium, address) {
  const rows = [];
  for (const [name, link] of Object.entries(WATCHED)) {
    const page = await chromium.newPage({ viewport: { width: 1280, height: 800 } });
    await page.goto(`${address}#${link}`);
    await page.locator("foehn-view .time").filter({ hasText: /\d/ }).waitFor();
    const { rate, longest } = await page.evaluate(watch, WATCHED_SECONDS);
    rows.push([name, figure(rate), longest ? `${figure(longest)} ms` : "none"]);
    await page.close();
  }
  printTable(["In the playground", "Frames a second", "Longest task over 50 ms"], rows);
}

async function sizes(chromium) {
  const rows = [];
  for (const [model, name] of new Map((await listCases()).map((each) => [each.model, each.name]))) {
    const [site, page] = [await host({ pages: { "index.html": pageWith(`<foehn-view case="${name}" paused></foehn-view>`) } }), await chromium.newPage()];
    await page.goto(site.address);
    await page.evaluate(() => document.querySelector("foehn-view").ready);
    rows.push([model, figure([...site.served.values()].reduce((bytes, body) => bytes + gzipSync(body).length, 0) / 1000)]);
    await page.close();
    site.close();
  }
  printTable(["The element with", "kB with gzip"], rows);
}

export async function browser() {
  if (!findChromium()) return console.error("There is no Chromium, so the browser is skipped.");
  const [chromium, site] = [await launch(), await host({ pages: { "blank.html": "<!doctype html>" }, headers: ISOLATED })];
  console.log(`Chromium ${chromium.version()}`);
  const page = await chromium.newPage();
  await page.goto(`${site.address}blank.html`);
  await stepping(page);
  await page.close();
  await frames(chromium, site.address);
  await sizes(chromium);
  await chromium.close();
  site.close();
}
