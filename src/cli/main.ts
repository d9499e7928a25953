#!/usr/bin/env node
import { setTimeout } from "node:timers/promises";
import { Command, CommanderError } from "commander";
import { FoehnError } from "../base/errors.js";
import { VERSION } from "../base/version.js";
import { joinRanks, launchOf } from "../runtime/launcher.node.js";
import type { Ranks } from "../runtime/ranks.js";
import { addCaseCommands } from "./case-commands.js";
import { addMeshCommand } from "./mesh-command.js";
import { addPlotCommand } from "./plot-command.js";
import { addPlumeCommand } from "./plume-command.js";
import { addServeCommand } from "./serve-command.js";
import { Status, printable } from "./terminal.js";
import { addVerifyCommand } from "./verify-command.js";
import { addVtuCommand } from "./vtu-command.js";

// A reader such as head may leave early.
for (const stream of [process.stdout, process.stderr]) stream.on("error", (error: NodeJS.ErrnoException) => error.code === "EPIPE" || process.exit(Status.Failed));

const program = new Command("foehn").description("Numerical methods of weather and planetary models.").version(VERSION).exitOverride();
for (const add of [addPlumeCommand, addCaseCommands, addVerifyCommand, addPlotCommand, addMeshCommand, addVtuCommand, addServeCommand]) add(program);

/** The commands that ranks share. Any other is left to the first, alone. */
const SHARED = ["run", "plume"];
/** Lets the first rank's message out before the launcher, seeing a failure, ends it. */
const GRACE_MILLISECONDS = 2000;

const launch = launchOf();
const silent = launch !== undefined && launch.rank > 0;
if (silent) for (const command of [program, ...program.commands]) command.configureOutput({ writeOut: () => {}, writeErr: () => {} });
if (launch && !SHARED.includes(process.argv[2])) {
  if (silent) process.exit(Status.Done);
  process.env.FOEHN_MPI = "off";
}

let ranks: Ranks | undefined;
try {
  ranks = await joinRanks();
  await program.parseAsync();
} catch (error) {
  const status = error instanceof CommanderError ? (error.exitCode === 0 ? Status.Done : Status.BadInput) : error instanceof FoehnError && error.isBadInput ? Status.BadInput : Status.Failed;
  const foreseen = error instanceof CommanderError || !ranks;
  if (silent && foreseen && status !== Status.Done) await setTimeout(GRACE_MILLISECONDS);
  if (!foreseen) ranks?.giveUp(error);
  if (!(error instanceof FoehnError || error instanceof CommanderError)) throw error;
  if (error instanceof FoehnError && !(silent && foreseen)) console.error(`error: ${printable(error.message)}`);
  process.exitCode = status;
}
