// Builds dist/. Each part is redone only when something it is made from has changed.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const require = createRequire(import.meta.url);
const { version } = require("../package.json");

async function kernels(folder) {
  const { buildWasm } = await import("./wasm.js");
  const { buildTypescriptKernels } = await import("./typescript-kernels.js");
  for (const precision of ["f64", "f32"]) writeFileSync(`${folder}/${precision}.wasm`, await buildWasm(precision));
  writeFileSync(`${folder}/ts.js`, await buildTypescriptKernels());
}

async function assets(folder) {
  const { writeAssets } = await import("./assets.js");
  writeAssets(folder);
}

async function lib(folder) {
  const { build } = await import("esbuild");
  await build({
    entryPoints: { index: "src/index.ts", cli: "src/cli/main.ts", worker: "src/runtime/worker.node.ts", members: "src/cases/member-thread.node.ts" },
    outdir: folder,
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20",
    packages: "external",
    define: { FOEHN_VERSION: JSON.stringify(version) },
  });
}

const web = async (folder) => (await import("./browser.js")).buildWeb(folder);
const bundler = async (folder) => (await import("./browser.js")).buildForBundlers(folder);

function types(folder) {
  const options = ["--noEmit", "false", "--emitDeclarationOnly", "--noCheck", "--outDir", folder];
  execFileSync(process.execPath, [require.resolve("typescript/bin/tsc"), ...options], { stdio: "inherit" });
}

const PARTS = [
  [kernels, ["assembly", "asconfig.json"]],
  [assets, []],
  [lib, ["src", "assembly"]],
  [web, ["src", "assembly"]],
  [bundler, ["src", "assembly"]],
  [types, ["src", "tsconfig.json"]],
];

function fingerprint(inputs) {
  const filesIn = (input) => (statSync(input).isDirectory() ? readdirSync(input).sort().flatMap((name) => filesIn(path.join(input, name))) : [input]);
  const hash = createHash("sha256");
  for (const file of [...inputs, "build", "package.json"].flatMap(filesIn)) hash.update(file).update(readFileSync(file));
  return hash.digest("hex");
}

const wanted = process.argv.slice(2);
for (const [make, inputs] of PARTS.filter(([{ name }]) => wanted.length === 0 || wanted.includes(name))) {
  const folder = `dist/${make.name}`;
  const stampFile = `dist/${make.name}.stamp`;
  const stamp = fingerprint(inputs);
  if (existsSync(folder) && existsSync(stampFile) && readFileSync(stampFile, "utf8") === stamp) continue;
  console.error(`Building ${folder}`);
  for (const stale of [stampFile, folder]) rmSync(stale, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  await make(folder);
  writeFileSync(stampFile, stamp);
}
