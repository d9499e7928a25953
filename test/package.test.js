// The package as users get it.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { ROOT } from "./support/outside.js";
import { foehn, scratchFolder } from "./support/tools.js";

function run(cwd, program, ...args) {
  const { status, stdout, stderr } = spawnSync(program, args, { cwd, encoding: "utf8", shell: process.platform === "win32" });
  expect(status, `${program} ${args.join(" ")}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

function install(specifier) {
  const folder = scratchFolder();
  writeFileSync(`${folder}/package.json`, '{ "type": "module" }');
  run(folder, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", specifier);
  expect(JSON.parse(run(folder, path.join(folder, "node_modules/.bin/foehn"), "plume", "--duration", "3h", "--json")).diagnostics.mass_aloft).toBeCloseTo(1, 12);
  expect(existsSync(`${folder}/out/plume/final.png`)).toBe(true);
  cpSync(`${folder}/node_modules/foehn/examples/advect.js`, `${folder}/advect.js`);
  expect(run(folder, "node", "advect.js")).toMatch(/largest error 0\.00\d/);
  return folder;
}

/** A copy of the working tree, so that a build there disturbs no other test. */
function copyOfSources() {
  const folder = scratchFolder();
  cpSync(ROOT, folder, { recursive: true, filter: (file) => !/^(node_modules|dist|out|\.git)$/.test(path.relative(ROOT, file)) });
  return folder;
}

test("the packed tarball gives the command, the library and its typings", () => {
  const staging = copyOfSources();
  cpSync(`${ROOT}/dist`, `${staging}/dist`, { recursive: true });
  const [{ filename, files }] = JSON.parse(run(staging, "npm", "pack", "--json"));
  expect(files.map((file) => file.path).filter((file) => /\.(nc|cdf)$|^(test|src)\//.test(file))).toEqual([]);
  const folder = install(path.join(staging, filename));

  writeFileSync(
    `${folder}/use.ts`,
    `import { type Case, cartesianGrid, createRuntime, mpdata, runCase } from "foehn";
import "foehn/view";
document.createElement("foehn-view").addEventListener("foehn-frame", ({ detail }) => detail.time.toFixed());
const field: ArrayLike<number> = mpdata(await createRuntime(), cartesianGrid({ shape: [4] }), { passes: 3 }).getField();
const mine: Case = { model: "plume", release: { source: [0, field[0]] }, time: { duration: "1d" } };
await runCase(mine);
// @ts-expect-error
cartesianGrid({ shape: [4], boundary: "round" });
// @ts-expect-error
await runCase({ ...mine, release: { source: true } });`,
  );
  run(folder, "node", `${ROOT}/node_modules/typescript/bin/tsc`, "--strict", "--noEmit", "--module", "nodenext", "--target", "es2022", "use.ts");

  cpSync(`${ROOT}/examples/plume.js`, `${folder}/plume.js`);
  expect(run(folder, "node", "plume.js")).toBe(`decayed ${Math.round(1e6 * (1 - 0.5 / Math.LN2))} kg\n`);
});

test("installing from a git URL builds it", () => {
  const repository = copyOfSources();
  const git = (...args) => run(repository, "git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false", ...args);
  git("init");
  // The kernels are most of a build, and have just been compiled from these sources with these tools. Their stamp says so.
  for (const built of ["dist/kernels", "dist/kernels.stamp"]) cpSync(`${ROOT}/${built}`, `${repository}/${built}`, { recursive: true });
  git("add", "--force", ".");
  git("commit", "-m", "test");
  install(`git+${pathToFileURL(repository)}`);
}, 400_000);

test("the example case passes its check", () => {
  expect(foehn(ROOT, "verify", "examples/swirl.toml")).toMatchObject({ status: 0, stdout: expect.stringMatching(/1 passed/) });
});

test("every export and flag that was promised is still there, and none is added by accident", async () => {
  const namesIn = (file) => [...readFileSync(`${ROOT}/${file}`, "utf8").matchAll(/^export (?:type )?\{(.*)\}/gm)].flatMap(([, list]) => list.split(",").map((name) => name.replace("type ", "").trim()));
  const names = namesIn("src/index.ts");
  const { FoehnView } = await import(pathToFileURL(`${ROOT}/dist/bundler/view.js`).href);
  const typings = readFileSync(`${ROOT}/dist/types/src/view/element.d.ts`, "utf8");
  const members = [...typings.slice(typings.indexOf("class FoehnView")).matchAll(/^ {4}(?:get |readonly )?(?!constructor)(\w+)[(:]/gm)].map(([, name]) => name);
  const library = await import(pathToFileURL(`${ROOT}/dist/lib/index.js`).href);
  const flags = (command) => [...foehn(ROOT, command, "--help").stdout.matchAll(/^ {2}(--[\w-]+)/gm)].map(([, flag]) => flag).join(" ");
  const surface = [
    `values: ${Object.keys(library).sort().join(" ")}`,
    `types: ${names.filter((name) => !(name in library)).sort().join(" ")}`,
    `foehn/view: ${namesIn("src/view/index.ts").sort().join(" ")}`,
    `foehn-view attributes: ${[...FoehnView.observedAttributes].sort().join(" ")}`,
    `foehn-view members: ${members.sort().join(" ")}`,
    `foehn-view events: ${[...typings.matchAll(/"(foehn-\w+)":/g)].map(([, name]) => name).join(" ")}`,
    ...["list", "show", "run", "plume", "mesh", "verify", "plot", "serve"].map((command) => `foehn ${command} ${flags(command)}`),
  ];
  await expect(`${surface.join("\n")}\n`).toMatchFileSnapshot("fixtures/surface.txt");
});
