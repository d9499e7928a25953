import { once } from "node:events";
import { existsSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { openNetcdf } from "../src/index.js";
import { dataFile } from "./support/outside.js";
import { foehn, scratchFolder, startFoehn } from "./support/tools.js";
import { range, writeFields } from "./support/winds.js";

function json(folder, ...args) {
  const { status, stdout, stderr } = foehn(folder, ...args, "--json");
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

async function timesIn(path) {
  const file = await openNetcdf(path);
  const times = [...file.read("time")];
  file.close();
  return times;
}

test("a plume from Iceland in ERA-Interim", (context) => {
  const folder = scratchFolder();
  const wind = dataFile(context, "winds/eraint_uvz.nc");
  const { status, stdout, stderr } = foehn(folder, "plume", "--wind", wind, "--level", "500", "--source", "-19.6,63.6", "--duration", "5d", "--out", "ash");
  expect(status, stderr).toBe(0);
  expect(stderr).toMatch(/wind +u and v[^]*level +500 hPa[^]*month = 1[^]*100% /);
  expect(stdout).toMatch(/mass_aloft +1\n/);
  expect(readdirSync(`${folder}/ash`).sort()).toEqual(["checkpoint.nc", "final.png", "output.nc"]);
});

test("without a wind file the plume says that its jet is built in", () => {
  const { status, stderr } = foehn(scratchFolder(), "plume", "--duration", "2h");
  expect([status, stderr]).toEqual([0, expect.stringMatching(/built-in analytic jet/)]);
});

test("list, show, run and verify keep their contract", () => {
  const folder = scratchFolder();
  expect(json(folder, "list")).toContainEqual({ name: "boxcar", model: "transport", summary: expect.any(String) });
  const result = json(folder, "run", "rotating-cone", "--set", "time.steps=20");
  expect(Object.keys(result)).toEqual(["case", "steps", "time", "cells", "wallSeconds", "cellStepsPerSecond", "stateHash", "diagnostics"]);
  expect(result).toMatchObject({ case: "rotating-cone", steps: 20, time: 2, cells: 10201, stateHash: expect.stringMatching(/^[0-9a-f]{64}$/) });
  writeFileSync(`${folder}/mine.toml`, foehn(folder, "show", "rotating-cone").stdout);
  expect(json(folder, "run", "mine.toml", "--set", "time.steps=20", "--force", "--backend", "ts", "--threads", "3").stateHash).toBe(result.stateHash);
  const checked = json(folder, "verify", "boxcar", "--only", "minimum", "--log", "checks.jsonl");
  expect(Object.keys(checked[0])).toEqual(expect.arrayContaining(["case", "check", "kind", "value", "expected", "source", "pass"]));
  expect(readFileSync(`${folder}/checks.jsonl`, "utf8")).toBe(checked.map((each) => `${JSON.stringify(each)}\n`).join(""));
});

test("an elliptic case reports a residual for the start and for each iteration", () => {
  const { stdout, stderr } = foehn(scratchFolder(), "run", "thin-shell-poisson", "--json");
  const residuals = /residual by iteration: (.*)/.exec(stderr)[1].split(" ").map(Number);
  expect(residuals).toHaveLength(JSON.parse(stdout).diagnostics.iterations + 1);
  expect(residuals.at(-1) / residuals[0]).toBeLessThan(1.1e-8);
});

test("a failed run or check ends with status 1", () => {
  const folder = scratchFolder();
  expect(foehn(folder, "run", "boxcar", "--set", "time.step=2")).toMatchObject({ status: 1, stderr: expect.stringMatching(/error: Step 1.*Courant number is 1.5/) });
  writeFileSync(`${folder}/mine.toml`, foehn(folder, "show", "boxcar", "--checks").stdout.replace("expected = 0", "expected = 1"));
  expect(foehn(folder, "verify", "mine.toml")).toMatchObject({ status: 1, stdout: expect.stringMatching(/failed .*: 0 against 1/) });
});

test.for([
  ["rn", /Did you mean run/],
  ["run", /missing required argument/],
  ["run nowhere.toml", /nowhere.toml cannot be read/],
  ["run boxcar --threads two", /--threads.*must be a number/],
  ["run boxcar --threads 0", /threads must be a whole number/],
  ["run boxcar --backend ts --precision f32", /f64 only/],
  ["run boxcar --set steps", /KEY=VALUE/],
  ["run boxcar --set fields.tracer.initial=0/0", /NaN/],
  ["run boxcar --resume", /no .*checkpoint.nc to resume/],
  ["run boxcar --out notes.txt", /cannot be created/],
  ["plume --source 19.6", /two numbers, LON,LAT/],
  ["plume --source 0,95", /outside the grid/],
  ["plume --duration soon", /duration must be a time/],
  ["plume --level 500", /needs a wind file/],
  ["plume --wind notes.txt --source 0,0", /notes.txt is not a NetCDF file/],
  ["plot notes.txt", /not a NetCDF file/],
])("foehn %s ends with status 2, a message and no file", ([command, message]) => {
  const folder = scratchFolder();
  writeFileSync(`${folder}/notes.txt`, "mine");
  const { status, stdout, stderr } = foehn(folder, ...command.split(" "));
  expect({ status, stdout, stderr }).toEqual({ status: 2, stdout: "", stderr: expect.stringMatching(message) });
  expect(stderr).not.toMatch(/\n\s+at /);
  expect(readdirSync(folder)).toEqual(["notes.txt"]);
});

test("bad input that shows only during the run costs no earlier result", () => {
  const folder = scratchFolder();
  const wind = writeFields({ lat: { values: range(-9, 9, 1) }, lon: { values: range(0, 30, 1) } }, { u: { value: ({ lon }) => (lon === 15 ? -999 : 20), missing_value: [-999] }, v: { value: () => 0 } });
  const command = ["plume", "--wind", wind, "--source", "5,0", "--out", "."];
  const files = () => Object.fromEntries(readdirSync(folder).map((name) => [name, readFileSync(`${folder}/${name}`, "base64")]));
  expect(foehn(folder, ...command)).toMatchObject({ status: 2, stderr: expect.stringMatching(/--missing interpolate/) });
  expect(foehn(folder, ...command, "--missing", "interpolate").status).toBe(0);
  const before = files();
  expect(foehn(folder, ...command, "--force").status).toBe(2);
  expect(files()).toEqual(before);
});

test.for(["SIGINT", "SIGKILL"])("after %s the output is valid, and the run resumes to the same bits", async (signal) => {
  const folder = scratchFolder();
  const command = ["run", "rotating-cone", "--threads", "1", "--set", "output.interval=50"];
  const child = startFoehn(folder, ...command, "--set", "time.steps=1e9", "--out", "cut");
  await once(child.stderr, "data");
  while ((await timesIn(`${folder}/cut/output.nc`)).length < 3) await sleep(20);
  child.kill(signal);
  expect((await once(child, "exit"))[0]).toBe(signal === "SIGINT" ? 130 : null);
  const end = ["--set", `time.steps=${10 * (await timesIn(`${folder}/cut/output.nc`)).at(-1) + 1200}`];
  expect(existsSync(`${folder}/cut/final.png`)).toBe(signal === "SIGINT");
  expect(json(folder, ...command, ...end, "--out", "cut", "--resume").stateHash).toBe(json(folder, ...command, ...end, "--out", "whole").stateHash);
  expect(await timesIn(`${folder}/cut/output.nc`)).toEqual(await timesIn(`${folder}/whole/output.nc`));
});

test("a damaged checkpoint is refused", () => {
  const folder = scratchFolder();
  json(folder, "run", "boxcar", "--out", ".", "--set", "time.steps=3");
  const bytes = readFileSync(`${folder}/checkpoint.nc`);
  writeFileSync(`${folder}/checkpoint.nc`, bytes.with(-9, 77));
  expect(foehn(folder, "run", "boxcar", "--out", ".", "--resume")).toMatchObject({ status: 2, stderr: expect.stringMatching(/checksum/) });
});

test("plot writes where it is told, and overwrites nothing unasked", () => {
  const folder = scratchFolder();
  json(folder, "run", "boxcar", "--out", ".", "--set", "time.steps=100");
  expect([foehn(folder, "plot", ".", "--gif"), foehn(folder, "plot", "output.nc", "--variable", "signed", "--range", "-2,2")].map(({ status }) => status)).toEqual([0, 0]);
  expect(readdirSync(folder)).toEqual(expect.arrayContaining(["plot.gif", "plot.png"]));
  expect(foehn(folder, "plot", ".")).toMatchObject({ status: 2, stderr: expect.stringMatching(/plot.png exists.*--force/) });
  expect(foehn(folder, "plot", ".", "--out", "output.nc", "--force")).toMatchObject({ status: 2, stderr: expect.stringMatching(/ends in .png/) });
});
