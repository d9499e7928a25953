import { afterAll, expect } from "vitest";
import { need } from "./outside.js";
import { findChromium, host, launch } from "./site.js";

const browsers = new Map();

afterAll(async () => {
  for (const browser of browsers.values()) await (await browser).close();
});

/** Opens an address. When the test ends, the page must have logged nothing but what is `expected`, and asked nothing of another host. */
export async function visit(context, address, { flags = [], expected = [], hosts = [], prepare, ...options } = {}) {
  need(context, findChromium() !== undefined, "Chromium, on the PATH or named by FOEHN_BROWSER");
  if (!browsers.has(flags.join())) browsers.set(flags.join(), launch(...flags));
  const visitor = await (await browsers.get(flags.join())).newContext(options);
  const [page, logged, asked] = [await visitor.newPage(), [], new Set()];
  page.setDefaultTimeout(60_000);
  page.on("console", (message) => message.type() !== "debug" && logged.push(message.text()));
  page.on("pageerror", (error) => logged.push(error.stack));
  visitor.on("request", (request) => asked.add(`${request.method()} ${new URL(request.url()).origin}`));
  context.onTestFinished(async () => {
    await visitor.close();
    expect(logged).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
    expect([...asked].filter((each) => ![address, ...hosts].some((known) => each === `GET ${new URL(known).origin}`))).toEqual([]);
  });
  await prepare?.(page);
  await page.goto(address);
  return page;
}

export async function hosted(context, options) {
  const site = await host(options);
  context.onTestFinished(site.close);
  return site;
}

/** The first view's step and hash, after it has been taken to that step. */
export const stateAt = (page, steps) =>
  page.evaluate(async (wanted) => {
    const view = document.querySelector("foehn-view");
    await view.step(Math.max(0, wanted - (await view.step(0)).steps));
    return view.state();
  }, steps);

/** A hash of a view's pixels, and how many colours they have. */
export const pixelsOf = (page, selector = "foehn-view") =>
  page.evaluate(async (wanted) => {
    await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
    const canvas = document.querySelector(wanted).shadowRoot.querySelector("canvas");
    const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
    copy.drawImage(canvas, 0, 0);
    const pixels = new Int32Array(copy.getImageData(0, 0, canvas.width, canvas.height).data.buffer);
    return { hash: pixels.reduce((hash, pixel) => (Math.imul(hash, 31) + pixel) | 0, 0), colours: new Set(pixels).size };
  }, selector);

export const soon = (read) => expect.poll(read, { timeout: 60_000 });
