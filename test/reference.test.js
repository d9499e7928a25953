import { readFileSync, readdirSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { dataFile } from "./support/outside.js";
import { solve } from "./support/problems.js";
import { textbookMpdata } from "./support/textbook.js";
import { BUILDS, distance, sharedRuntime } from "./support/tools.js";

/** Those that the data's authors give. */
const TOLERANCE = { f64: 1e-12, f32: 2e-5 };

function referenceCases(context) {
  const folder = dataFile(context, "mpdata-reference");
  const cases = readdirSync(folder).filter((name) => name.endsWith(".json")).map((name) => ({ name, ...JSON.parse(readFileSync(path.join(folder, name), "utf8")) }));
  expect(cases).toHaveLength(44);
  return cases;
}

test.for(BUILDS.flatMap((build) => [1, 2, 3].map((threads) => ({ ...build, threads }))))("libmpdata++'s results on $backend $precision, $threads threads", async (build, context) => {
  const [runtime, plain] = await Promise.all([sharedRuntime(build), sharedRuntime({ precision: build.precision })]);
  for (const problem of referenceCases(context)) {
    const result = solve(runtime, problem);
    expect(distance(result, problem.expected), problem.name).toBeLessThan(TOLERANCE[build.precision]);
    expect(result, problem.name).toEqual(solve(plain, problem));
  }
});

test("the textbook version that other tests rely on gives them too", (context) => {
  for (const problem of referenceCases(context).filter(({ boundary }) => boundary.every((edge) => edge === "periodic"))) {
    expect(distance(textbookMpdata(problem), problem.expected), problem.name).toBeLessThan(TOLERANCE.f64);
  }
});
