import { readFileSync } from "node:fs";
import path from "node:path";
import { defineConfig } from "vitest/config";

const { version } = JSON.parse(readFileSync("package.json", "utf8"));

export default defineConfig({
  define: { FOEHN_VERSION: JSON.stringify(version) },
  // Meshes are cached with the build, not in the home folder.
  test: { env: { FOEHN_CACHE: path.resolve("dist/cache") }, include: ["test/**/*.test.js"], testTimeout: 180_000, hookTimeout: 300_000, maxWorkers: 2 },
});
