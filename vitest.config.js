import { readFileSync } from "node:fs";
import { defineConfig } from "vitest/config";

const { version } = JSON.parse(readFileSync("package.json", "utf8"));

export default defineConfig({
  define: { FOEHN_VERSION: JSON.stringify(version) },
  test: { include: ["test/**/*.test.js"], testTimeout: 180_000, hookTimeout: 300_000, maxWorkers: 2 },
});
