// Makes a fresh clone usable: installs the dependencies if they are missing or out of date, and builds.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const readJson = (file) => JSON.parse(readFileSync(file, "utf8"));

function installed([folder, { version, optional }]) {
  return folder === "" || optional || (existsSync(`${folder}/package.json`) && readJson(`${folder}/package.json`).version === version);
}

if (!Object.entries(readJson("package-lock.json").packages).every(installed)) {
  console.error("Installing dependencies");
  // npm is a batch file on Windows, which needs a shell.
  const { status } = spawnSync("npm ci --include=dev --ignore-scripts --no-audit --no-fund", { shell: true, stdio: ["ignore", 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}
await import("./build.js");
