// What the commands that run a case share.
import { constants } from "node:os";
import { type Command, Option } from "commander";
import { formatNumber } from "../base/text.js";
import type { Case } from "../cases/registry.js";
import { pathIn } from "../io/files.js";
import { launchOf } from "../runtime/launcher.node.js";
import type { Backend, Precision } from "../runtime/runtime.js";
import type { Simulation } from "../simulation/simulation.js";
import { addRuntimeFlags, repeated } from "./flags.js";
import { ProgressLine, Status, columns, printJson, printable } from "./terminal.js";

export interface RunFlags {
  set?: string[];
  out?: string;
  force?: boolean;
  resume?: boolean;
  threads: number;
  backend: Backend;
  precision: Precision;
  json?: boolean;
}

const SIGNALS = ["SIGINT", "SIGTERM"] as const;
/** A wrapper such as npm passes on the signal that the terminal has already sent. */
const SAME_SIGNAL_MILLISECONDS = 500;

export function addRunFlags(command: Command): Command {
  command
    .option("--set <key=value>", "change a key of the case, as in time.steps=10; may be repeated", repeated)
    .option("--out <folder>", "for output.nc, checkpoint.nc and final.png (default: out/NAME)")
    .option("--force", "replace an earlier run in that folder")
    .option("--resume", "continue the run in that folder");
  return addRuntimeFlags(command)
    .addOption(new Option("--precision <type>", "of the fields").choices(["f64", "f32"]).default("f64"))
    .option("--json", "print the result as one JSON object");
}

/** The first signal asks the run to end after its step. A later one ends the process at once. */
function watchSignals(): AbortSignal {
  const controller = new AbortController();
  let first = Infinity;
  for (const name of SIGNALS) {
    process.on(name, () => {
      const status = Status.Signalled + constants.signals[name];
      if (performance.now() - first > SAME_SIGNAL_MILLISECONDS) process.exit(status);
      first = Math.min(first, performance.now());
      controller.abort(status);
    });
  }
  return controller.signal;
}

export async function runAndReport(base: Case, flags: RunFlags): Promise<void> {
  const signal = watchSignals();
  const [{ defaultFolder, runCase }, { applySettings, parseSettings }] = await Promise.all([import("../cases/run.js"), import("../cases/settings.js")]);
  const given = await applySettings(base, await parseSettings(base, flags.set ?? []));
  const { force, resume, threads, backend, precision, out = defaultFolder(given) } = flags;
  let line: ProgressLine | undefined;
  let running: Simulation | undefined;
  const reports = (launchOf()?.rank ?? 0) === 0;
  const onStart = (simulation: Simulation): void => {
    if (!reports) return;
    console.error(printable(String(simulation)));
    [running, line] = [simulation, new ProgressLine(simulation)];
  };
  const result = await runCase(given, { out, force, resume, threads, backend, precision, signal, onStart, onProgress: () => line?.update() }).finally(() => line?.end());
  if (!reports) return;
  if (flags.json) printJson(result);
  else console.log(columns(Object.entries(result.diagnostics).map(([name, value]) => [name, formatNumber(value, 7)])));
  if (running?.model.effort) console.error(`Stepping took ${formatNumber(result.wallSeconds, 3)} s, with ${running.model.effort}`);
  console.error(printable(`Wrote ${pathIn(out, "output.nc")}, checkpoint.nc and final.png`));
  if (running?.finished) return;
  console.error(`Interrupted after step ${result.steps}. The same command with --resume, and without --force, continues the run.`);
  process.exitCode = (signal.reason as number | undefined) ?? Status.Signalled + constants.signals.SIGTERM;
}
