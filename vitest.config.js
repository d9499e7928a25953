import { readFileSync } from "node:fs";
import path from "node:path";
import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";
import { testedSource } from "./build/tested.js";

const { version } = JSON.parse(readFileSync("package.json", "utf8"));

/** They start first, so that no worker is left alone with one at the end. */
const SLOWEST = ["conformance", "cases", "ranks", "browser", "package", "playground", "mesh-ranks"];

class SlowestFirst extends BaseSequencer {
  async sort(files) {
    const placeOf = ({ moduleId }) => SLOWEST.toReversed().indexOf(path.basename(moduleId, ".test.js"));
    return (await super.sort(files)).sort((a, b) => placeOf(b) - placeOf(a));
  }
}

export default defineConfig({
  plugins: [await testedSource({ FOEHN_VERSION: JSON.stringify(version) })],
  test: {
    // Meshes are cached with the build, not in the home folder.
    env: { FOEHN_CACHE: path.resolve("dist/cache") },
    include: ["test/**/*.test.js"],
    setupFiles: ["test/support/setup.js"],
    isolate: false,
    sequence: { sequencer: SlowestFirst },
    server: { deps: { external: [/dist\/tested\//] } },
    testTimeout: 180_000,
    hookTimeout: 300_000,
    maxWorkers: 2,
  },
});
