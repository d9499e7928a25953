#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { FoehnError } from "../base/errors.js";
import { VERSION } from "../base/version.js";
import { addCaseCommands } from "./case-commands.js";
import { addMeshCommand } from "./mesh-command.js";
import { addPlotCommand } from "./plot-command.js";
import { addPlumeCommand } from "./plume-command.js";
import { addServeCommand } from "./serve-command.js";
import { Status, printable } from "./terminal.js";
import { addVerifyCommand } from "./verify-command.js";

// A reader such as head may leave early.
for (const stream of [process.stdout, process.stderr]) stream.on("error", (error: NodeJS.ErrnoException) => error.code === "EPIPE" || process.exit(Status.Failed));

const program = new Command("foehn").description("Numerical methods of weather and planetary models.").version(VERSION).exitOverride();
for (const add of [addPlumeCommand, addCaseCommands, addVerifyCommand, addPlotCommand, addMeshCommand, addServeCommand]) add(program);

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? Status.Done : Status.BadInput;
  } else if (error instanceof FoehnError) {
    console.error(`error: ${printable(error.message)}`);
    process.exitCode = error.isBadInput ? Status.BadInput : Status.Failed;
  } else {
    throw error;
  }
}
