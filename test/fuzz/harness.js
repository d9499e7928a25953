// Feeds mutated files to a child process, and starts another if one dies.
import { fork } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { build } from "esbuild";
import { SHORT_RUN } from "../support/flags.js";
import { ROOT } from "../support/outside.js";
import { scratchFile } from "../support/tools.js";
import { Dice } from "./dice.js";

/** Two folders below the package, where the runtime looks for its kernels from. */
const BUNDLE = path.join(ROOT, "dist/fuzz");
const KEPT = path.join(ROOT, "out/fuzz");
/** For a reader that waits for nothing, which the child's cap on the processor's time cannot see. */
const MOST_WAIT = 120_000;
/** A target stops after this many faults, since each may take as long as the cap. */
const MOST_FAULTS = 5;

export class Fuzzer {
  #child;
  #file = scratchFile("input");

  static async start() {
    const options = { bundle: true, splitting: true, format: "esm", platform: "node", target: "node20", packages: "external", chunkNames: "[name]-[hash]", define: { FOEHN_VERSION: '"0"' } };
    await build({ ...options, entryPoints: [path.join(ROOT, "test/fuzz/child.js")], outdir: BUNDLE });
    return new Fuzzer();
  }

  /** Resolves to whether the bytes were `read`, and to the `fault` if the end was neither a result nor a clear error. */
  try(reader, bytes, option, seed = 0) {
    writeFileSync(this.#file, bytes);
    const child = (this.#child ??= fork(path.join(BUNDLE, "child.js"), { execArgv: [...SHORT_RUN, "--max-old-space-size=768"], stdio: ["ignore", "ignore", "pipe", "ipc"] }));
    return new Promise((resolve) => {
      let printed = "";
      const timer = setTimeout(() => child.kill("SIGKILL"), MOST_WAIT);
      const finish = (answer) => {
        clearTimeout(timer);
        child.removeAllListeners("message").removeAllListeners("close").stderr.removeAllListeners("data");
        resolve(answer);
      };
      child.stderr.on("data", (text) => (printed += text));
      child.on("message", finish).on("close", (status, signal) => {
        this.#child = undefined;
        finish({ read: false, fault: `the process ended with ${signal ?? status}: ${printed.slice(0, 600)}` });
      });
      child.send({ reader, file: this.#file, option, seed });
    });
  }

  /** Tries the mutations with the seeds from `first` on. The input of each fault is kept. */
  async fuzz(name, { reader, mutate }, sound, first, trials) {
    const [faults, counts] = [[], { read: 0, refused: 0 }];
    for (let seed = first; seed < first + trials && faults.length < MOST_FAULTS; seed++) {
      const dice = new Dice(seed);
      const { bytes: original, option } = dice.pick(sound);
      const bytes = await mutate(original, dice);
      const { read, fault } = await this.try(reader, bytes, option, seed);
      counts[read ? "read" : "refused"]++;
      if (!fault) continue;
      const kept = path.join(KEPT, `${name.replaceAll(" ", "-")}-${seed}`);
      mkdirSync(KEPT, { recursive: true });
      writeFileSync(kept, bytes);
      faults.push(`seed ${seed}, kept as ${kept}: ${fault}`);
    }
    return { faults, ...counts };
  }

  async stop() {
    if (this.#child?.kill("SIGKILL")) await once(this.#child, "exit");
  }
}
