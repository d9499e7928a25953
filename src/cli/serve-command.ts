import { cpSync, existsSync, readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type { Command } from "commander";
import { FoehnError, invalidFile, invalidOption, messageOf } from "../base/errors.js";
import { wholeNumber } from "../base/validate.js";
import { isFolder } from "../io/files.js";
import { builtFile } from "../runtime/host.node.js";
import { toNumber } from "./flags.js";
import { printable } from "./terminal.js";

const DEFAULT_PORT = 8310;

function copySite(site: string, out: string, force: boolean): void {
  if (existsSync(out) && !(isFolder(out) && (force || readdirSync(out).length === 0))) {
    throw new FoehnError("output-exists", { file: out }, `${out} ${isFolder(out) ? "is not empty. Use --force to write over its files, or" : "is a file. Use"} another --out.`);
  }
  try {
    cpSync(site, out, { recursive: true });
  } catch (error) {
    throw invalidFile(out, `cannot be written: ${messageOf(error)}`);
  }
  console.error(printable(`Wrote the playground to ${out}. Any file host can serve that folder.`));
}

export function addServeCommand(program: Command): void {
  program
    .command("serve")
    .description("serve the playground to this machine's browser")
    .option("--port <n>", `0 for any that is free (default: ${DEFAULT_PORT}, or any if that is taken)`, toNumber)
    .option("--out <folder>", "copy the site there instead, for a file host")
    .option("--force", "write over the files in that folder")
    .action(async ({ port, out, force = false }: { port?: number; out?: string; force?: boolean }) => {
      const site = fileURLToPath(builtFile("web"));
      if (out === undefined ? force : port !== undefined) throw invalidOption("out", "--force goes with --out, and --port does not.");
      if (out !== undefined) return copySite(site, out, force);
      const { serveFolder } = await import("./server.js");
      const address = await (port === undefined ? serveFolder(site, DEFAULT_PORT).catch(() => serveFolder(site, 0)) : serveFolder(site, wholeNumber("--port", port, 0, 65535)));
      console.log(address);
      console.error("Open that address in a browser. Ctrl-C stops the server.");
    });
}
