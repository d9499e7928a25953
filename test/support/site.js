// A browser and a file host, for tests and benchmarks.
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

export const WEB = fileURLToPath(new URL("../../dist/web", import.meta.url));
export const STRICT = { "Content-Security-Policy": "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'" };
export const ISOLATED = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };

const TYPES = { ".html": "text/html; charset=utf-8", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };

export function findChromium() {
  const names = process.env.FOEHN_BROWSER ? [process.env.FOEHN_BROWSER] : ["chromium", "chromium-browser", "google-chrome"];
  return names.flatMap((name) => (process.env.PATH ?? "").split(path.delimiter).map((folder) => path.resolve(folder, name))).find(existsSync);
}

export const launch = (...args) => chromium.launch({ executablePath: findChromium(), args: ["--disable-gpu", ...args] });

/** Serves `pages` by name, and otherwise the files of a folder, as a host that knows nothing of foehn does. `served` gathers what it gave out. */
export async function host({ folder = WEB, pages = {}, headers = {} }) {
  const served = new Map();
  const server = createServer(({ url }, response) => {
    const name = new URL(url, "http://localhost").pathname.slice(1) || "index.html";
    const body = name === "favicon.ico" ? "" : (pages[name] ?? (existsSync(path.join(folder, name)) ? readFileSync(path.join(folder, name)) : undefined));
    if (body) served.set(name, body);
    response.writeHead(body === undefined ? 404 : 200, { "Content-Type": TYPES[path.extname(name)] ?? "application/octet-stream", ...headers }).end(body);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  return { address: `http://127.0.0.1:${server.address().port}/`, served, close: () => (server.closeAllConnections(), server.close()) };
}

export const pageWith = (body, script = "view.js") => `<!doctype html><script type="module" src="${script}"></script>${body}`;
