// A program that runs a case on a disk that fails at a chosen call: the process is killed there, or the disk is full from there on.
// It prints each call before making it.
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import path from "node:path";

const { file, options, fault, at } = JSON.parse(process.argv[2]);
const [real, names] = [{ ...fs }, new Map()];
let [calls, clock] = [0, 0];

// A checkpoint then falls due every few steps, and always at the same ones.
performance.now = () => (clock += 100);

function call(action, target, begin = () => {}) {
  real.writeSync(1, `${action} ${path.basename(target)}\n`);
  if (!(calls++ >= at) || (fault === "full" && ["rename", "remove"].includes(action))) return;
  if (calls === at + 1) begin();
  if (fault === "kill") process.kill(process.pid, "SIGKILL");
  throw Object.assign(new Error("no space left on device"), { code: "ENOSPC" });
}

fs.openSync = (name, flags, ...rest) => {
  const creates = String(flags).startsWith("w");
  if (creates) call("create", name);
  const descriptor = real.openSync(name, flags, ...rest);
  names.set(descriptor, creates ? name : undefined);
  return descriptor;
};
fs.writeSync = (descriptor, bytes, offset, length, position) => {
  if (names.get(descriptor)) call("write", names.get(descriptor), () => real.writeSync(descriptor, bytes, offset, length >> 1, position));
  return real.writeSync(descriptor, bytes, offset, length, position);
};
// A process that is killed loses nothing by not waiting for the disk.
fs.fsyncSync = (descriptor) => call("sync", names.get(descriptor));
fs.renameSync = (from, to) => {
  call("rename", to);
  real.renameSync(from, to);
  for (const [descriptor, name] of names) if (name === from) names.set(descriptor, to);
};
fs.rmSync = (name, ...rest) => (real.existsSync(name) && call("remove", name), real.rmSync(name, ...rest));
syncBuiltinESMExports();

const { runCase } = await import("../../dist/lib/index.js");
await runCase(file, options).catch(({ name, code, message }) => {
  console.error(`${name} ${code}: ${message}`);
  process.exitCode = 1;
});
