// Files as each version of their format was written. They are never regenerated: a new version adds a folder.
import { cpSync } from "node:fs";
import { expect, test } from "vitest";
import { MODELS } from "../src/cases/registry.js";
import { openNetcdf, plot, readCase, runCase } from "../src/index.js";
import { ROOT } from "./support/outside.js";
import { distance, scratchFolder } from "./support/tools.js";

async function contentsOf(path) {
  const file = await openNetcdf(path);
  const values = Object.fromEntries(file.variables.map(({ name }) => [name, file.read(name).map((value) => (name.endsWith("_nodes") && Number.isNaN(value) ? -1 : value))]));
  file.close();
  return values;
}

test.for(Object.keys(MODELS))("a %s run of format 1 is drawn, and resumes to what a new run gives", async (model) => {
  const [old, fresh] = [scratchFolder(), scratchFolder()];
  cpSync(`${ROOT}/test/fixtures/format-1/${model}`, old, { recursive: true });
  expect((await plot(`${old}/output.nc`)).length).toBeGreaterThan(1000);
  expect(await readCase(`${old}/checkpoint.nc`)).toMatchObject({ model, time: { steps: 3 } });
  const stored = await contentsOf(`${old}/output.nc`);
  await runCase(`${old}/case.toml`, { out: old, resume: true });
  await runCase(`${old}/case.toml`, { out: fresh });
  const [resumed, expected] = [await contentsOf(`${old}/output.nc`), await contentsOf(`${fresh}/output.nc`)];
  // Drifts and residuals are round-off, which a later release may change.
  for (const name of Object.keys(expected).filter((key) => !/_drift$|^residual/.test(key))) {
    // What the old file lacks is unknown in its records.
    const unknown = name in stored ? 0 : resumed[name].findLastIndex(Number.isNaN) + 1;
    expect(unknown, name).toBeLessThan(expected[name].length);
    expect(distance(resumed[name].subarray(unknown), expected[name].subarray(unknown)), name).toBeLessThan(1e-10);
  }
});
