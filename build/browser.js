// The two builds for browsers. dist/web is a static site and a library that needs no bundler. dist/bundler is for
// bundlers, and carries the workers and the data of dist/web as modules.
import { cpSync, existsSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";

const require = createRequire(import.meta.url);
const { version } = require("../package.json");

/** Resolves an import of one kind of file to another kind. */
const swap = (filter, ending) => ({
  name: `swap ${ending}`,
  setup: (bundler) => bundler.onResolve({ filter }, ({ path: name, resolveDir }) => ({ path: path.join(resolveDir, name.replace(filter, ending)), sideEffects: false })),
});

/** Libraries name Node's modules in branches that a browser never takes. */
const withoutNode = { name: "without Node", setup: (bundler) => bundler.onResolve({ filter: /^node:/ }, ({ importer, path: name }) => (importer.includes("node_modules") ? { path: name, external: true } : undefined)) };

const bundle = (outdir, entryPoints, { plugins = [], ...options }) =>
  build({
    entryPoints,
    outdir,
    bundle: true,
    splitting: true,
    format: "esm",
    target: "es2022",
    metafile: true,
    legalComments: "none",
    define: { FOEHN_VERSION: JSON.stringify(version) },
    plugins: [...plugins, swap(/\.node\.js$/, ".browser.ts"), withoutNode],
    ...options,
  });

function licences(inputs) {
  const folders = new Set([...Object.keys(inputs).flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []), "."]);
  const notices = [...folders].sort().map((folder) => {
    const { name, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
    const texts = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file)).map((file) => readFileSync(`${folder}/${file}`, "utf8"));
    return `== ${name} (${license}) ==\n\n${texts.join("\n")}`;
  });
  return notices.join("\n\n");
}

const namesOf = (imports, kind) => [...new Set(imports.filter((each) => !each.external && (!kind || each.kind === kind)).map((each) => path.basename(each.path)))];

/** Writes a module for each file that a worker or the library may ask for, and a table of them. */
function pack(site, folder, outputs) {
  const scripts = new Set(["session.js", "thread.js", "h5wasm.js"]);
  for (const name of scripts) for (const next of namesOf(outputs[`${site}/${name}`].imports)) scripts.add(next);
  const data = ["kernels", "assets"].flatMap((kind) => readdirSync(kind === "kernels" ? "dist/kernels" : `${site}/${kind}`).filter((name) => !name.endsWith("LICENSE")).map((name) => `${kind}/${name}`));
  mkdirSync(`${folder}/packed`);
  const entries = [...scripts, ...data].map((name) => {
    const contents = scripts.has(name) ? readFileSync(`${site}/${name}`, "utf8").replace(/\bimport\("\.\/([\w.-]+)"\)/g, 'foehnLocate("$1").then(a=>import(a))') : readFileSync(`${site}/${name}`);
    const file = `packed/${name.replace(/\W/g, "-")}.js`;
    writeFileSync(`${folder}/${file}`, `export default "${gzipSync(contents).toString("base64")}";\n`);
    const imports = scripts.has(name) ? namesOf(outputs[`${site}/${name}`].imports, "import-statement") : [];
    return `  "${name}": { imports: ${JSON.stringify(imports)}, load: () => import("./${file}") },`;
  });
  writeFileSync(`${folder}/packed.js`, `export const FOEHN_PACKED = {\n${entries.join("\n")}\n};\n`);
}

const MODELS = "src/cases/models/";

/** For each model of cases, a copy of the f64 kernels with those alone that are named in the source it can reach. */
async function writeKernelsByModel(site, inputs) {
  const { onlyKernels } = await import("./wasm.js");
  for (const entry of Object.keys(inputs).filter((file) => file.startsWith(MODELS))) {
    const files = new Set([entry, "src/view/worker.ts"]);
    for (const file of files) for (const { path: next } of inputs[file].imports) if (next.startsWith("src/") && !next.startsWith(MODELS)) files.add(next);
    const words = new Set([...files].flatMap((file) => readFileSync(file, "utf8").match(/\w+/g)));
    writeFileSync(`${site}/kernels/f64-${path.basename(entry, ".ts")}.wasm`, onlyKernels(readFileSync("dist/kernels/f64.wasm"), (name) => words.has(name)));
    if (entry !== `${MODELS}transport.ts`) continue;
    // For the cases that take no pass on its own.
    const staged = new Set(readFileSync("assembly/mpdata/staged.ts", "utf8").match(/\w+/g));
    writeFileSync(`${site}/kernels/f64-transport-fused.wasm`, onlyKernels(readFileSync("dist/kernels/f64.wasm"), (name) => words.has(name) && !staged.has(name)));
  }
}

export async function buildWeb(site) {
  const entryPoints = {
    foehn: "src/index.ts",
    view: "src/view/index.ts",
    session: "src/view/worker.ts",
    thread: "src/runtime/worker.browser.ts",
    playground: "src/playground/main.ts",
    h5wasm: "node_modules/h5wasm/dist/esm/hdf5_hl.js",
  };
  const { metafile } = await bundle(site, entryPoints, { minify: true });
  for (const kind of ["kernels", "assets"]) cpSync(`dist/${kind}`, `${site}/${kind}`, { recursive: true });
  await writeKernelsByModel(site, metafile.inputs);
  cpSync(require.resolve("@resvg/resvg-wasm/index_bg.wasm"), `${site}/assets/index_bg.wasm`);
  cpSync("src/playground/site", site, { recursive: true });
  writeFileSync(`${site}/licences.txt`, licences(metafile.inputs));
  writeFileSync("dist/web.json", JSON.stringify(metafile));
}

export async function buildForBundlers(folder) {
  if (!existsSync("dist/web.json")) throw new Error("Build the part web first.");
  pack("dist/web", folder, JSON.parse(readFileSync("dist/web.json", "utf8")).outputs);
  const table = { name: "table", setup: (bundler) => bundler.onResolve({ filter: /^foehn:packed$/ }, () => ({ path: "./packed.js", external: true })) };
  await bundle(folder, { index: "src/index.ts", view: "src/view/index.ts" }, { plugins: [swap(/locate\.browser\.js$/, "locate.packed.ts"), table] });
}
