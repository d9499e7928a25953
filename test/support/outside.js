// Data and programs from outside the project. A test that lacks them is reported as skipped, and in CI it fails.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const DATA = process.env.FOEHN_DATA ?? path.join(ROOT, "../shared/data");

export function need(context, present, what) {
  if (!present && process.env.CI) throw new Error(`CI needs ${what}.`);
  context.skip(!present, `needs ${what}`);
}

export function dataFile(context, name) {
  const file = path.join(DATA, name);
  need(context, existsSync(file), `${name} in the folder that FOEHN_DATA names`);
  return file;
}

/** A function that runs one of NetCDF's own programs and returns what it prints. */
export function netcdfTool(context, name) {
  need(context, !spawnSync(name).error, `${name} from the NetCDF utilities`);
  return (...args) => execFileSync(name, args, { encoding: "utf8", maxBuffer: 2 ** 28 });
}

/** A function that runs Python with those modules, and parses the JSON that it prints. */
export function python(context, modules = "xarray, netCDF4, PIL") {
  const program = ["python3", "/usr/bin/python3"].find((name) => spawnSync(name, ["-c", `import ${modules}`]).status === 0);
  need(context, program !== undefined, `Python with ${modules}`);
  return (code, ...args) => JSON.parse(execFileSync(program, ["-c", `import json, sys\n${code}`, ...args], { encoding: "utf8" }));
}
