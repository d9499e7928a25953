// The kernels as JavaScript: the same source over lanes.scalar.ts.
import { readFile } from "node:fs/promises";
import { build, transform } from "esbuild";
import { inlineFunctions } from "./inline.js";
import { expandVariants, taggedFunctions } from "./tags.js";

export async function buildTypescriptKernels() {
  const inlined = new Set();
  const prepare = async ({ path }) => {
    const source = await readFile(path, "utf8");
    for (const name of taggedFunctions(source, "inline").keys()) inlined.add(name);
    return { contents: expandVariants(source), loader: "ts" };
  };
  const { outputFiles } = await build({
    stdin: { contents: 'export * from "./index"; export { attach } from "./lanes";', resolveDir: "assembly" },
    resolveExtensions: [".scalar.ts", ".ts"],
    tsconfigRaw: {},
    bundle: true,
    format: "esm",
    write: false,
    plugins: [{ name: "kernel-tags", setup: (bundler) => bundler.onLoad({ filter: /\.ts$/ }, prepare) }],
  });
  const [, body, exported] = outputFiles[0].text.match(/^(.*)export (\{[^}]*\});\s*$/s);
  // A factory, because each runtime needs kernels with their own memory and module variables.
  const factory = `export function createKernels() { ${inlineFunctions(body, inlined)}\nreturn ${exported}; }`;
  return (await transform(factory, { minifyWhitespace: true })).code;
}
