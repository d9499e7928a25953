// The source for the tests, as modules that Node loads by itself. Vitest's own loader turns every use of an import
// into the call of a getter, which halves the speed of set-up code, and transforms each file again for each run.
import { existsSync, mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { build } from "esbuild";

/** Flat, since the runtime looks for its kernels from two folders below the package. */
const FOLDER = path.resolve("dist/tested");
const SOURCE = /(?<=["'](?:\.\.\/)+src\/)[\w/.-]+(?=\.js["'])/g;

const flat = (name) => name.replaceAll("/", "--");

/** Bundles what the tests import from src/, and returns the Vite plugin that sends them there. */
export async function testedSource(define) {
  const tests = readdirSync("test", { recursive: true }).filter((file) => file.endsWith(".js"));
  const names = new Set(tests.flatMap((file) => readFileSync(`test/${file}`, "utf8").match(SOURCE) ?? []));
  const entryPoints = [...names].filter((name) => existsSync(`src/${name}.ts`)).map((name) => ({ in: `src/${name}.ts`, out: flat(name) }));
  const { outputFiles } = await build({ entryPoints, outdir: FOLDER, bundle: true, splitting: true, format: "esm", platform: "node", target: "node20", packages: "external", sourcemap: true, define, write: false });
  // Another run may be reading the files that have not changed.
  mkdirSync(FOLDER, { recursive: true });
  for (const { path: file, text } of outputFiles) if (!existsSync(file) || readFileSync(file, "utf8") !== text) writeFileSync(file, text);
  for (const file of readdirSync(FOLDER).map((name) => path.join(FOLDER, name))) if (!outputFiles.some((output) => output.path === file)) rmSync(file);
  const resolveId = (specifier) => {
    const [name] = `"${specifier}"`.match(SOURCE) ?? [];
    return name && path.join(FOLDER, `${flat(name)}.js`);
  };
  return { name: "tested source", enforce: "pre", resolveId };
}
