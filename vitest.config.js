import { readFileSync } from "node:fs";
import path from "node:path";
import { defineConfig } from "vitest/config";
import { testedSource } from "./build/tested.js";

const { version } = JSON.parse(readFileSync("package.json", "utf8"));

export default defineConfig({
  plugins: [await testedSource({ FOEHN_VERSION: JSON.stringify(version) })],
  test: {
    // Meshes are cached with the build, not in the home folder.
    env: { FOEHN_CACHE: path.resolve("dist/cache") },
    include: ["test/**/*.test.js"],
    server: { deps: { external: [/dist\/tested\//] } },
    testTimeout: 180_000,
    hookTimeout: 300_000,
    maxWorkers: 2,
  },
});
