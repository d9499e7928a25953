// A process that runs the built command again and again, which spares each run the start of Node and of the renderer.
const CLI = new URL("../../dist/lib/cli.js", import.meta.url);

let printed;
for (const stream of ["stdout", "stderr"]) process[stream].write = (text) => ((printed[stream] += text), true);

let runs = 0;
process.on("message", async ({ cwd, args }) => {
  printed = { stdout: "", stderr: "" };
  process.chdir(cwd);
  process.argv.splice(2, Infinity, ...args);
  process.exitCode = 0;
  // The query makes Node evaluate the entry anew, and all that it imports is kept.
  await import(`${CLI}?${runs++}`).catch((error) => ((printed.stderr += error.stack), (process.exitCode = 1)));
  for (const signal of ["SIGINT", "SIGTERM"]) process.removeAllListeners(signal);
  process.send({ status: process.exitCode, ...printed });
});
process.on("disconnect", () => process.exit(0));
