import { appendFileSync } from "node:fs";
import type { Command } from "commander";
import { invalidOption } from "../base/errors.js";
import { counted, formatNumber, quoted } from "../base/text.js";
import { verify } from "../cases/index.js";
import type { CheckResult } from "../cases/verify.js";
import type { Backend } from "../runtime/runtime.js";
import { addRuntimeFlags } from "./flags.js";
import { Status, printJson, printable } from "./terminal.js";

interface VerifyFlags {
  full?: boolean;
  only?: string;
  log?: string;
  json?: boolean;
  threads: number;
  backend: Backend;
}

function lineOf({ status, check, kind, value, expected, tolerance, bound, source, cause }: CheckResult): string {
  const target = `${formatNumber(expected, 9)}${bound && tolerance === 0 ? "" : ` ± ${formatNumber(tolerance, 2)}`}${bound ? (bound === "lower" ? " or more" : " or less") : ""}`;
  const numbers = `${formatNumber(value, 9)} against ${target}`;
  return `  ${status.padEnd(14)}  ${check}: ${numbers} (${kind}: ${source})${cause ? `\n${" ".repeat(18)}${cause}` : ""}`;
}

function append(file: string, text: string): void {
  try {
    appendFileSync(file, text);
  } catch (error) {
    throw invalidOption("log", `The log ${quoted(file)} cannot be written: ${(error as Error).message}`);
  }
}

export function addVerifyCommand(program: Command): void {
  const command = program
    .command("verify")
    .description("check results against published figures, exact solutions and invariants")
    .argument("[cases...]", "built-in names or case files (default: all that are built in)")
    .option("--full", "also run the long checks")
    .option("--only <text>", "only the checks whose names contain this")
    .option("--log <file>", "append each result to this file at once, as a line of JSON")
    .option("--json", "print the results as a JSON array");
  addRuntimeFlags(command).action(async (names: string[], { full, only, log, json, threads, backend }: VerifyFlags) => {
    // A file that cannot be written is refused before the first run.
    if (log !== undefined) append(log, "");
    const report = json ? console.error : console.log;
    let current: string | undefined;
    const onResult = (result: CheckResult): void => {
      if (log !== undefined) append(log, `${JSON.stringify(result)}\n`);
      if (result.case !== current) report(printable((current = result.case)));
      if (!json) report(printable(lineOf(result)));
    };
    const results = await verify(names, { full, only, threads, backend, onResult });
    const count = (status: CheckResult["status"]): number => results.filter((result) => result.status === status).length;
    if (json) printJson(results);
    report(`${counted(results.length, "check")}: ${count("passed")} passed, ${count("not reproduced")} not reproduced, ${count("failed")} failed`);
    if (count("failed") > 0) process.exitCode = Status.Failed;
  });
}
