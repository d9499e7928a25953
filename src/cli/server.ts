// Gives the files of one folder to browsers on this machine.
import { createReadStream, readdirSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import path from "node:path";
import { pipeline } from "node:stream";
import { invalidOption } from "../base/errors.js";

const LOOPBACK = "127.0.0.1";
/** A request under any other name comes from a site that has pointed its own at this machine. */
const OWN_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i;

const TYPES: Readonly<Record<string, string>> = {
  ".html": "text/html; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".json": "application/json",
  ".svg": "image/svg+xml",
  ".ttf": "font/ttf",
  ".wasm": "application/wasm",
};

const HEADERS = {
  "Content-Security-Policy": "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'",
  // These two isolate the page, which threads need.
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
  "X-Content-Type-Options": "nosniff",
  "Cache-Control": "no-cache",
};

/** By address. A request is only ever looked up here, and never made into a path. Links are left out. */
function filesIn(folder: string, address: string = ""): [string, string][] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry): [string, string][] => {
    const [file, name] = [path.join(folder, entry.name), `${address}/${entry.name}`];
    return entry.isDirectory() ? filesIn(file, name) : entry.isFile() ? [[name, file]] : [];
  });
}

/** Resolves to its address. */
export function serveFolder(folder: string, port: number): Promise<string> {
  const files = new Map(filesIn(folder));
  const server = createServer(({ method, url = "", headers: { host = "" } }, response) => {
    const [address] = url.split("?");
    const file = files.get(address === "/" ? "/index.html" : address);
    const [status, refusal] = !OWN_HOST.test(host) ? [403, "Use this machine's own address."] : method !== "GET" && method !== "HEAD" ? [405, "Files can only be read."] : file ? [200] : [404, "There is no such file."];
    response.writeHead(status, { ...HEADERS, "Content-Type": (file && !refusal && TYPES[path.extname(file)]) || "text/plain; charset=utf-8" });
    if (file && !refusal && method === "GET") pipeline(createReadStream(file), response, () => {});
    else response.end(refusal);
  });
  return new Promise((resolve, reject) => {
    server.once("error", ({ code }: NodeJS.ErrnoException) => reject(invalidOption("port", `Port ${port} is ${code === "EADDRINUSE" ? "in use" : "not allowed"}. Choose another with --port, or 0 for any.`)));
    server.listen(port, LOOPBACK, () => resolve(`http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`));
  });
}
