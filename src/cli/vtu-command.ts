import type { Command } from "commander";
import { folderOf, isFolder, pathIn } from "../io/files.js";
import { printable } from "./terminal.js";

export function addVtuCommand(program: Command): void {
  program
    .command("vtu")
    .description("convert the output of a run on a mesh to a time series for ParaView")
    .argument("<output>", "an output.nc, or the folder of a run")
    .option("--out <file>", "a .pvd file (default: output.pvd beside the output)")
    .option("--force", "replace the series if it exists")
    .action(async (output: string, { out, force }: { out?: string; force?: boolean }) => {
      const file = isFolder(output) ? pathIn(output, "output.nc") : output;
      const target = out ?? pathIn(folderOf(file), "output.pvd");
      await (await import("../io/elements/vtu.js")).writeVtu(target, file, { force });
      console.error(printable(`Wrote ${target}`));
    });
}
