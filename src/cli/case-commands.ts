import type { Command } from "commander";
import { listCases, readCase, showCase } from "../cases/index.js";
import { type RunFlags, addRunFlags, runAndReport } from "./running.js";
import { columns, printJson } from "./terminal.js";

export function addCaseCommands(program: Command): void {
  program
    .command("list")
    .description("list the built-in cases")
    .option("--json", "print them as a JSON array")
    .action(async ({ json }: { json?: boolean }) => {
      const cases = await listCases();
      if (json) printJson(cases);
      else console.log(columns(cases.map(({ name, model, summary }) => [name, model, summary])));
    });

  program
    .command("show")
    .description("print a case as commented TOML, to start your own from")
    .argument("<case>", "a built-in name, a case file, or the output.nc of a run")
    .option("--checks", "include its checks")
    .action(async (name: string, { checks }: { checks?: boolean }) => void process.stdout.write(await showCase(name, { checks })));

  const run = program.command("run").description("run a case").argument("<case>", "a built-in name, or a TOML or JSON file");
  addRunFlags(run).action(async (name: string, flags: RunFlags) => runAndReport(await readCase(name), flags));
}
