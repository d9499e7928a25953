// Every code block of the manual. A new one runs without a change here, unless it has a new language, a new program, or a new file (see SAMPLES).
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { parse, stringify } from "smol-toml";
import { expect, test } from "vitest";
import { anchor } from "../build/docs/markdown.js";
import { applySettings } from "../src/cases/settings.js";
import { readCase, readObservations, runCase, verify } from "../src/index.js";
import { experimentIn } from "../src/playground/link.js";
import { hosted, pixelsOf, soon, stateAt, visit } from "./support/browser.js";
import { briefly } from "./support/coarse.js";
import { BLOCKS, BUILT_IN, PAGES, provide, runShell, textOf } from "./support/manual.js";
import { ROOT } from "./support/outside.js";
import { WEB } from "./support/site.js";
import { scratchFolder } from "./support/tools.js";

const { scripts } = JSON.parse(readFileSync(`${ROOT}/package.json`, "utf8"));

/** The programs that cannot run here, each with the reason and the check that it gets instead. */
const NOT_RUN = {
  // It would install, run these tests, or take an hour over the bench. The script must exist.
  npm: ([verb, name]) => void expect(scripts).toHaveProperty(verb === "run" ? name : verb),
  // They need a cluster. The command that Slurm would start runs in one process.
  module: () => {},
  srun: (args, foehn) => foehn(args.slice(args.indexOf("foehn") + 1).map((word) => word || "2")),
};

const folders = new Map();

/** A page's blocks share a folder, as they do for a reader who goes down it. */
function folderFor(context, { page, code }) {
  if (!folders.has(page)) {
    folders.set(page, scratchFolder());
    mkdirSync(`${folders.get(page)}/node_modules`);
    symlinkSync(ROOT, `${folders.get(page)}/node_modules/foehn`, "junction");
  }
  provide(context, folders.get(page), code);
  return folders.get(page);
}

const isWhole = ({ code }) => /^model =/m.test(code);

/** The cases that a fragment may belong to: a built-in one that it names, the nearest whole ones of its page, or a built-in one that the page names. */
function hostsOf(fragment) {
  const { page, code } = fragment;
  const distance = (block) => Math.abs(BLOCKS.indexOf(block) - BLOCKS.indexOf(fragment));
  const namedIn = (text) => [...new Set(text.match(/[\w-]+/g))].filter((word) => BUILT_IN.includes(word));
  const builtIn = (name) => async () => applySettings({ ...(await readCase(name)), checks: undefined }, /^\[\[checks/m.test(code) ? {} : await briefly(name));
  const whole = BLOCKS.filter((block) => block.page === page && block.language === "toml" && isWhole(block));
  const nearestFirst = whole.sort((a, b) => distance(a) - distance(b)).map((block) => () => parse(block.code));
  return namedIn(code).length > 0 ? namedIn(code).map(builtIn) : [...nearestFirst, ...namedIn(textOf(page)).map(builtIn)];
}

async function runCaseFile(folder, text, set) {
  writeFileSync(`${folder}/block.toml`, text);
  expect((await runCase(`${folder}/block.toml`, { set })).steps).toBeGreaterThan(0);
  if (/^\[\[checks/m.test(text)) expect((await verify([`${folder}/block.toml`])).filter(({ pass }) => !pass)).toEqual([]);
}

const RUNNERS = {
  js({ code }, folder) {
    writeFileSync(`${folder}/main.mjs`, code);
    expect(spawnSync(process.execPath, ["main.mjs"], { cwd: folder, encoding: "utf8" })).toMatchObject({ status: 0, stderr: "", stdout: expect.stringMatching(/\d/) });
  },

  async sh({ code }, folder, context) {
    expect(await runShell(context, folder, code, NOT_RUN)).toBeGreaterThan(0);
  },

  async toml(block, folder) {
    // A run on real data is long.
    if (isWhole(block)) return runCaseFile(folder, block.code, /^[^#]*\bfiles? =/m.test(block.code) ? { "time.steps": 2 } : {});
    // Adapting a mesh to real coasts would take ten seconds.
    const keys = parse(block.code.replace(/(?<=\b(?:spacing|finest) = )[\d.e]+/g, (metres) => 4 * metres));
    const refusals = [];
    for (const host of hostsOf(block)) {
      const failure = await runCaseFile(folder, stringify({ ...(await host()), ...keys }), { "time.steps": 2 }).catch((error) => error);
      if (!failure) return;
      refusals.push(failure.message);
    }
    expect.fail(`No case takes this fragment. Name a built-in one in a comment.\n${refusals.join("\n")}`);
  },

  async html({ code }, folder, context) {
    if (!existsSync(`${folder}/site`)) symlinkSync(WEB, `${folder}/site`, "junction");
    const page = await visit(context, (await hosted(context, { folder, pages: { "index.html": `<!doctype html>${code}` } })).address);
    await page.evaluate(async () => void (await customElements.whenDefined("foehn-view")));
    expect((await stateAt(page, 2)).steps).toBeGreaterThanOrEqual(2);
    await soon(async () => (await pixelsOf(page)).colours).toBeGreaterThan(20);
  },

  /** The example of a kernel, in the JavaScript build. */
  async ts({ code }, folder) {
    const words = 'import { CELL, VECTOR, attach, read, splat, write } from "./lanes"; import { BLOCK } from "./records"; export { BLOCK, attach };';
    await build({ stdin: { contents: words + code, loader: "ts", resolveDir: `${ROOT}/assembly` }, resolveExtensions: [".scalar.ts", ".ts"], bundle: true, format: "esm", outfile: `${folder}/kernel.mjs` });
    const { BLOCK, attach, scale } = await import(pathToFileURL(`${folder}/kernel.mjs`));
    const memory = Float64Array.from({ length: 2 * BLOCK }, (_, index) => index);
    attach(memory.buffer);
    scale(0, 1, BLOCK, 0, 3);
    expect(memory.subarray(BLOCK)).toEqual(memory.subarray(0, BLOCK).map((value) => 3 * value));
  },

  async csv({ code }) {
    expect((await readObservations(new TextEncoder().encode(code))).rows).toHaveLength(code.trim().split("\n").length - 1);
  },

  /** The end of a link to the playground. */
  async link({ code }) {
    expect((await runCase((await experimentIn(code.trim())).case, { set: { "time.steps": 2 } })).steps).toBe(2);
  },
};

test.for(BLOCKS)("the $language at $place runs", (block, context) => {
  expect(Object.keys(RUNNERS), "the block's language").toContain(block.language);
  return RUNNERS[block.language](block, folderFor(context, block), context);
});

test("every link in the manual leads to a file, and to a heading in it", () => {
  const headingsOf = (page) => [...textOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) => anchor(heading));
  const headings = new Map(PAGES.map((page) => [page, headingsOf(page)]));
  const broken = PAGES.flatMap((page) =>
    [...textOf(page).matchAll(/\]\((?!https?:)([^)#\s]*)(#[^)\s]*)?\)/g)].flatMap(([link, file, heading]) => {
      const target = file ? path.posix.join(path.posix.dirname(page), file) : page;
      // A repeated heading is numbered.
      const found = existsSync(`${ROOT}/${target}`) && (!heading || [heading, heading.replace(/-\d$/, "")].some((each) => headings.get(target)?.includes(each)));
      return found ? [] : `${page} ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});
