import { spawn, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { afterAll, expect } from "vitest";
import { FoehnError, createRuntime, openNetcdf } from "../../src/index.js";
import { SHORT_RUN } from "./flags.js";
import { ROOT } from "./outside.js";

export const BUILDS = [
  { backend: "wasm", precision: "f64" },
  { backend: "wasm", precision: "f32" },
  { backend: "ts", precision: "f64" },
];

const runtimes = new Map();

/** A runtime that a file's tests share. Its threads take part however small the grid. */
export function sharedRuntime(options = {}) {
  const key = JSON.stringify(options);
  if (!runtimes.has(key)) runtimes.set(key, createRuntime({ grain: 1, ...options }));
  return runtimes.get(key);
}

const folders = [];

export function scratchFolder() {
  folders.push(mkdtempSync(path.join(tmpdir(), "foehn-test-")));
  return folders.at(-1);
}

export const scratchFile = (name) => path.join(scratchFolder(), name);

afterAll(async () => {
  for (const runtime of runtimes.values()) (await runtime).dispose();
  for (const folder of folders) rmSync(folder, { recursive: true, force: true });
});

export const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
export const total = (values) => values.reduce((sum, value) => sum + value, 0);

/** The largest difference, relative to the largest expected value. */
export function distance(actual, expected) {
  expect(actual.length).toBe(expected.length);
  return largest(Array.from(actual, (value, flat) => value - expected[flat])) / (largest(expected) || 1);
}

/** Expects a FoehnError of that code whose message matches, and returns it. */
export async function refusal(action, code, pattern) {
  const error = await Promise.resolve().then(action).then(() => undefined, (thrown) => thrown);
  expect(error, `an error like ${pattern}`).toBeInstanceOf(FoehnError);
  expect(error.message).toMatch(pattern);
  expect(error.code).toBe(code);
  return error;
}

/** Uniform numbers in [0, 1) from a seed. */
export function random(seed) {
  let state = seed >>> 0;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return (Math.imul(state ^ (state >>> 15), 2246822519) >>> 0) / 2 ** 32;
  };
}

const CLI = path.join(ROOT, "dist/lib/cli.js");

export function foehn(cwd, ...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [...SHORT_RUN, CLI, ...args], { cwd, encoding: "utf8" });
  return { status, stdout, stderr };
}

export const startFoehn = (cwd, ...args) => spawn(process.execPath, [...SHORT_RUN, CLI, ...args], { cwd });

export async function contentsOf(path) {
  const file = await openNetcdf(path);
  const variables = Object.fromEntries(file.variables.map(({ name, attributes }) => [name, { attributes, values: file.read(name) }]));
  file.close();
  return { attributes: file.attributes, variables };
}
