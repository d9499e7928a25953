// The kernels as WebAssembly: asc translates, binaryen optimises.
import { readFileSync } from "node:fs";
import path from "node:path";
import asc from "assemblyscript/asc";
import binaryen from "binaryen";
import KernelTransform from "./asc-transform.js";
import { rewriteRowLoops } from "./row-loops.js";
import { expandVariants, taggedFunctions } from "./tags.js";

const { Features } = binaryen;
const FEATURES = Features.SIMD128 | Features.Atomics | Features.MutableGlobals | Features.SignExt | Features.NontrappingFPToInt | Features.BulkMemory;

async function translate(precision, scalarKernels) {
  let binary;
  const { error, stderr } = await asc.main(["assembly/index.ts", "--outFile", "kernels.wasm"], {
    transforms: [KernelTransform],
    readFile(name, directory) {
      let source;
      try {
        source = readFileSync(path.resolve(directory, name), "utf8");
      } catch {
        return null;
      }
      if (!name.endsWith(".ts")) return source;
      for (const kernel of taggedFunctions(source, "scalar").keys()) scalarKernels.add(kernel);
      return expandVariants(source).replace("type real = f64", `type real = ${precision}`);
    },
    writeFile(name, contents) {
      if (name.endsWith(".wasm")) binary = contents;
    },
  });
  if (error) throw new Error(`${error.message}\n${stderr}`);
  return binary;
}

/** Exported kernels from which no SIMD arithmetic can be reached. */
export function kernelsWithoutSimd(module) {
  const reachesSimd = (name, seen) => {
    if (seen.has(name)) return false;
    seen.add(name);
    const text = binaryen.emitText(binaryen.getFunctionInfo(module.getFunction(name)).body);
    if (/\(f(64x2|32x4)\.(add|sub|mul|div|pmin|pmax)\b/.test(text)) return true;
    return [...text.matchAll(/\(call \$(\S+?)\)*\s/g)].some(([, callee]) => reachesSimd(callee, seen));
  };
  return Array.from({ length: module.getNumExports() }, (_, index) => binaryen.getExportInfo(module.getExportByIndex(index)))
    .filter(({ kind, value }) => kind === binaryen.ExternalFunction && !reachesSimd(value, new Set()))
    .map(({ name }) => name);
}

/** Without the other exports, and without the names of functions. */
export function onlyKernels(binary, isWanted) {
  const module = binaryen.readBinary(binary);
  module.setFeatures(FEATURES);
  const names = Array.from({ length: module.getNumExports() }, (_, index) => binaryen.getExportInfo(module.getExportByIndex(index)).name);
  for (const name of names.filter((each) => !isWanted(each))) module.removeExport(name);
  module.runPasses(["remove-unused-module-elements"]);
  binaryen.setDebugInfo(false);
  const kept = module.emitBinary();
  module.dispose();
  return kept;
}

export async function buildWasm(precision) {
  const scalarKernels = new Set();
  const translated = binaryen.readBinary(await translate(precision, scalarKernels));
  translated.setFeatures(FEATURES);
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(0);
  binaryen.setLowMemoryUnused(true);
  // Function names stay, for profilers.
  binaryen.setDebugInfo(true);
  // V8 optimises a function at a time and only between calls, so loops stay in small functions of their own.
  binaryen.setOneCallerInlineMaxSize(0);
  translated.optimize();
  translated.optimize();
  const module = binaryen.parseText(rewriteRowLoops(translated.emitText()));
  translated.dispose();
  module.setFeatures(FEATURES);
  module.optimize();
  if (!module.validate()) throw new Error(`The ${precision} kernels are not valid WebAssembly.`);
  const scalar = kernelsWithoutSimd(module).filter((name) => !scalarKernels.has(name));
  if (scalar.length > 0) throw new Error(`No SIMD instruction in ${scalar.join(", ")}. Tag a kernel @scalar if that is meant.`);
  const binary = module.emitBinary();
  module.dispose();
  return binary;
}
