// The pages that `npm run docs` writes.
import { readFileSync, readdirSync, statSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { caseKeysPage } from "../build/docs/case-keys.js";
import { LIGHTER, galleryPage } from "../build/docs/gallery.js";
import { libraryPage, readLibrary } from "../build/docs/library.js";
import { rowsOf } from "../build/docs/markdown.js";
import { PAPERS, paperOf } from "../build/docs/papers.js";
import { parseResults, validationPage } from "../build/docs/validation.js";
import { outlineOf } from "../src/cases/outline.js";
import { MODELS } from "../src/cases/registry.js";
import { applySettings } from "../src/cases/settings.js";
import * as foehn from "../src/index.js";
import { ROOT } from "./support/outside.js";
import { scratchFile } from "./support/tools.js";

const { listCases, readCase, verify } = foehn;
const cases = await Promise.all((await listCases()).map(({ name }) => readCase(name)));
const committed = (name) => readFileSync(`${ROOT}/docs/${name}`, "utf8").replaceAll("\r\n", "\n");

function expectCurrent(name, text) {
  const lines = committed(name).split("\n");
  const differing = text.split("\n").find((line, index) => line !== lines[index]);
  expect(differing, `docs/${name} is out of date: npm run docs`).toBeUndefined();
  expect(lines.length).toBe(text.split("\n").length);
}

test("the validation table has a row for every check, and checks for each of the 21 papers", () => {
  const page = committed("validation.md");
  expectCurrent("validation.md", validationPage(cases, page));
  const rows = rowsOf(page).filter(([name]) => cases.some((given) => given.name === name));
  expect(new Set(rows.map(([name, check]) => `${name} ${check}`)).size).toBe(cases.flatMap(({ checks }) => checks).length);
  expect(new Set(cases.flatMap((given) => given.checks.map((check) => paperOf(given, check))))).toEqual(new Set(Object.keys(PAPERS)));
  expect(Object.keys(PAPERS)).toHaveLength(21);
});

test("results change only their own rows, keep the verdicts of verify, and lapse when the target changes", async () => {
  const check = { kind: "published", source: "Jaruga et al. 2015", value: "1.00000004", expected: 1, tolerance: 0 };
  const checks = [
    { ...check, name: "a | b", tolerance: 0.1 },
    { ...check, name: "narrowly over", bound: "upper", cause: "a misprint" },
    { ...check, name: "unstable", set: { "time.step": 20, "time.duration": 100, "output.interval": 20 } },
  ];
  const given = { ...(await readCase("boxcar")), checks };
  const [first, ...rest] = await verify([given]);
  const shown = (page) => Object.fromEntries(rowsOf(page).filter(([name]) => name === "boxcar").map(([, name, status, value, , , cause]) => [name, [status, value, cause]]));

  const begun = validationPage([given], "", parseResults(`${JSON.stringify(first)}\n{"case":"box`));
  expect(shown(begun)).toEqual({ "a \\| b": ["passed", "1", ""], "narrowly over": ["not run", "", "a miss is expected: a misprint"], unstable: ["not run", "", ""] });
  const whole = validationPage([given], begun, parseResults(JSON.stringify(rest)));
  expect(shown(whole)).toEqual({
    "a \\| b": ["passed", "1", ""],
    "narrowly over": ["**not reproduced**", "1.00000004", "a misprint"],
    unstable: ["**failed**", "NaN", expect.stringMatching(/Courant/)],
  });
  expect(validationPage([given], whole)).toBe(whole);
  expect(shown(validationPage([{ ...given, checks: [{ ...checks[0], expected: 1.01 }] }], whole, [first]))).toEqual({ "a \\| b": ["not run", "", ""] });
});

test("verify runs only the checks that are named, and says when there is none", async () => {
  expect((await verify(["boxcar"], { only: "gauge, limited: m" })).map(({ check }) => check)).toEqual(["gauge, limited: minimum", "gauge, limited: maximum"]);
  await expect(verify(["boxcar"], { only: "upwinf" })).rejects.toThrow(/No check has "upwinf"/);
  await expect(verify(["agnesi-ridge"], { only: "narrow" })).rejects.toThrow(/Only long checks/);
});

test("verify names the file that has no checks, and not the built-in case that it was copied from", async () => {
  const file = scratchFile("mine.toml");
  writeFileSync(file, await foehn.showCase("boxcar"));
  await expect(verify([file])).rejects.toThrow(/mine.toml has no \[\[checks\]\]/);
});

test("the library's reference is current, and has every export, with words for each function and class", () => {
  const entries = readLibrary();
  expectCurrent("reference.md", libraryPage(entries));
  const values = entries.filter(({ isValue }) => isValue);
  expect(values.map(({ name }) => name).sort()).toEqual([...Object.keys(foehn), "FoehnView"].sort());
  expect(values.filter(({ comment }) => !comment).map(({ name }) => name)).toEqual([]);
  expect(committed("reference.md")).not.toMatch(/\{\{|\bundefined\]|: any\b|\| any \|/);
});

test("the reference of case keys is current", async () => {
  const outlines = Object.fromEntries(await Promise.all(Object.keys(MODELS).map(async (model) => [model, await outlineOf(model)])));
  expectCurrent("case-keys.md", caseKeysPage(outlines));
});

test("the gallery has a picture of every built-in case, and stays light", async () => {
  expectCurrent("gallery.md", galleryPage(cases));
  const pictures = readdirSync(`${ROOT}/docs/gallery`);
  expect(pictures.sort()).toEqual(cases.map(({ name }) => `${name}.png`).sort());
  expect(pictures.reduce((sum, name) => sum + statSync(`${ROOT}/docs/gallery/${name}`).size, 0) / pictures.length).toBeLessThan(16_000);
  for (const [name, settings] of Object.entries(LIGHTER)) await applySettings(await readCase(name), settings);
});
