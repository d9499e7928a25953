// The process that reads mutated files, and answers with how each ended. A thread of its own ends it if one passes a cap.
import { Worker } from "node:worker_threads";
import { FoehnError } from "../../src/index.js";
import { READERS } from "./readers.js";

/** Of the processor, so that a busy machine does not trip it. */
const MOST_SECONDS = 5;
const MOST_BYTES = 2 ** 30;
const LONGEST_MESSAGE = 2000;

/** The processor's milliseconds at which the present trial began, or 0 between trials. */
const began = new Int32Array(new SharedArrayBuffer(4));

function watch({ began, MOST_SECONDS, MOST_BYTES }, writeSync) {
  setInterval(() => {
    const [{ user, system }, start] = [process.cpuUsage(), Atomics.load(began, 0)];
    const excess = process.memoryUsage.rss() > MOST_BYTES ? "memory" : start > 0 && (user + system) / 1000 - start > 1000 * MOST_SECONDS ? "time" : undefined;
    if (!excess) return;
    writeSync(2, `passed the cap on ${excess}\n`);
    process.kill(process.pid, "SIGKILL");
  }, 50);
}

new Worker(`(${watch})(require("node:worker_threads").workerData, require("node:fs").writeSync)`, { eval: true, workerData: { began, MOST_SECONDS, MOST_BYTES } }).unref();

/** Undefined for a clear error. */
function faultIn(error, file) {
  if (!(error instanceof FoehnError)) return String(error?.stack ?? error).slice(0, LONGEST_MESSAGE);
  if (error.message.length > LONGEST_MESSAGE) return `a message runs on: ${error.message.slice(0, 200)}`;
  if (/\bundefined\b|\[object /.test(error.message.replace(/\(.*\)|".*"/g, ""))) return `a message has a gap: ${error.message}`;
  return error.needsNoName || error.message.includes(file) ? undefined : `a message names no file: ${error.message}`;
}

process.on("message", async ({ reader, file, option, seed }) => {
  const { user, system } = process.cpuUsage();
  Atomics.store(began, 0, Math.ceil((user + system) / 1000));
  let answer = { read: true };
  try {
    await READERS[reader](file, option, seed);
  } catch (error) {
    answer = { read: false, fault: faultIn(error, file), message: error?.message };
  }
  Atomics.store(began, 0, 0);
  process.send(answer);
});
