// The programs and the case that the manual prints.
import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { runCase } from "../src/index.js";
import { ROOT, dataFile } from "./support/outside.js";
import { scratchFile, scratchFolder } from "./support/tools.js";

const pages = ["README.md", ...readdirSync(`${ROOT}/docs`).filter((name) => name.endsWith(".md")).map((name) => `docs/${name}`)];
const blocks = (language) => pages.flatMap((page) => [...readFileSync(`${ROOT}/${page}`, "utf8").matchAll(new RegExp(`\`\`\`${language}\\r?\\n([^]*?)\`\`\``, "g"))].map(([, code]) => ({ page, code })));

test.for(blocks("js"))("a program in $page runs", ({ code }, context) => {
  const folder = scratchFolder();
  mkdirSync(`${folder}/node_modules`);
  symlinkSync(ROOT, `${folder}/node_modules/foehn`, "junction");
  const located = code.replace(/(?<=read(Terrain|Sounding)\()"(.*?)"/g, (_, kind, name) => JSON.stringify(dataFile(context, `${kind === "Terrain" ? "terrain" : "soundings"}/${name}`)));
  writeFileSync(`${folder}/main.mjs`, located);
  expect(spawnSync(process.execPath, ["main.mjs"], { cwd: folder, encoding: "utf8" })).toMatchObject({ status: 0, stderr: "", stdout: expect.stringMatching(/\d/) });
});

test.for(blocks("toml").filter(({ code }) => code.includes("model =")))("the case in $page runs", async ({ code }, context) => {
  const file = scratchFile("case.toml");
  const located = code.replace(/(?<=^terrain = \{ file = )"(.*?)"/m, (_, name) => JSON.stringify(dataFile(context, `terrain/${name}`)));
  writeFileSync(file, located);
  // A run over real terrain is long.
  expect((await runCase(file, { set: located === code ? {} : { "time.steps": 2 } })).steps).toBeGreaterThan(0);
});
