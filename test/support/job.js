// Runs the cases in a JSON file, on whatever ranks it is started with, and prints what came of them.
import { readFileSync } from "node:fs";
import { createRuntime, runCase } from "../../dist/lib/index.js";

const results = [];
for (const [given, options] of JSON.parse(readFileSync(process.argv[2], "utf8"))) {
  const { stateHash, diagnostics, steps } = await runCase(given, options);
  results.push({ stateHash, diagnostics, steps });
}
if ((await createRuntime()).rank === 0) console.log(JSON.stringify(results));
