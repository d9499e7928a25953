import { invalidOption } from "../base/errors.js";
import { boolean, checkKeys, refuse } from "../base/validate.js";
import { NO_SINK } from "../io/bytes.js";
import { writeCheckpoint } from "../io/checkpoint.js";
import { createSink, pathIn, removeFile, replaceFile, writeFile } from "../io/files.js";
import type { OutputWriter } from "../io/output.js";
import { plot } from "../plot/plot.js";
import { RUNTIME_KEYS, type RuntimeOptions } from "../runtime/runtime.js";
import type { Simulation } from "../simulation/simulation.js";
import { outputOpener, storedText } from "./case-output.js";
import { fileNameOf } from "./file-name.js";
import { type Prepared, diagnosticsOf, withSimulation } from "./prepare.js";
import { resolveCase } from "./read.js";
import { type Case, outputOf } from "./registry.js";
import { copyRecords, earlierOutput, restoreRun } from "./resume.js";
import { RunFolder } from "./run-folder.js";
import { type Settings, applySettings } from "./settings.js";

const LEAST_CHECKPOINT_MILLISECONDS = 2000;
/** Checkpoints take at most about one part in this many of a run. */
const CHECKPOINT_SPACING = 20;

export interface RunCaseOptions extends RuntimeOptions {
  /** Changes to the case. */
  set?: Settings;
  /** The folder for output.nc, checkpoint.nc and final.png. Without it nothing is written. */
  out?: string;
  /** Replaces an earlier run in that folder. */
  force?: boolean;
  /** Continues the run in that folder. */
  resume?: boolean;
  /** false leaves out final.png, and removes that of an earlier run. */
  picture?: boolean;
  /** Ends the run after the present step, with a checkpoint. */
  signal?: AbortSignal;
  /** Called once the input is known to be good, before the first step. */
  onStart?: (simulation: Simulation) => void;
  /** Called about twenty times a second, and after the last step. */
  onProgress?: (simulation: Simulation) => void;
}

/** What `foehn run --json` prints. */
export interface RunResult {
  readonly case: string;
  readonly steps: number;
  /** Model time in seconds. */
  readonly time: number;
  readonly cells: number;
  /** Spent on this call's steps, records and checkpoints. */
  readonly wallSeconds: number;
  readonly cellStepsPerSecond: number;
  /** SHA-256 of the prognostic fields. */
  readonly stateHash: string;
  /** Of the last state. */
  readonly diagnostics: Readonly<Record<string, number>>;
}

export const defaultFolder = (given: Case): string => pathIn("out", fileNameOf(given));

/** Writes a run's records and checkpoints. */
class Recorder {
  private output: OutputWriter | undefined;
  private lastRecord: number = NaN;
  private nextCheckpoint: number = 0;

  constructor(
    private readonly folder: RunFolder,
    private readonly given: Case,
    private readonly caseText: string,
    private readonly prepared: Prepared,
  ) {}

  async open(resume: boolean, comment: string): Promise<void> {
    const { folder, prepared: { simulation } } = this;
    const openOutput = outputOpener(this.given, this.caseText, this.prepared, comment);
    const { leads, ranks } = simulation.model.space;
    if (resume && !leads) {
      this.output = openOutput(NO_SINK);
    } else if (resume) {
      const earlier = await earlierOutput(folder.output, this.given);
      folder.adopt();
      try {
        replaceFile(folder.output, (sink) => {
          this.output = openOutput(sink);
          this.lastRecord = (earlier && copyRecords(earlier, this.output.file, simulation)) ?? NaN;
          earlier?.close();
        }, { keepOpen: true });
      } finally {
        earlier?.close();
      }
    } else {
      if (leads) folder.claim();
      this.output = openOutput(leads ? createSink(folder.output) : NO_SINK);
    }
    if (ranks) [this.lastRecord] = ranks.numbers(this.lastRecord);
    if (simulation.finished || Number.isNaN(this.lastRecord)) this.record();
    if (!resume) await this.checkpoint();
  }

  record(): void {
    const { time } = this.prepared.simulation;
    if (time !== this.lastRecord) this.output?.record();
    this.lastRecord = time;
  }

  async checkpointIfDue(): Promise<void> {
    const due = Number(performance.now() >= this.nextCheckpoint);
    if (this.prepared.simulation.model.space.ranks?.largest(due) ?? due) await this.checkpoint();
  }

  async checkpoint(): Promise<void> {
    const start = performance.now();
    // After a loss of power the checkpoint must not be ahead of the records.
    this.output?.file.sync();
    await writeCheckpoint(this.folder.checkpoint, { snapshot: this.prepared.simulation.snapshot(), caseText: this.caseText }, this.prepared.simulation.model.space);
    this.nextCheckpoint = performance.now() + Math.max(LEAST_CHECKPOINT_MILLISECONDS, CHECKPOINT_SPACING * (performance.now() - start));
  }

  close(): void {
    this.output?.close();
  }
}

async function step(given: Case, prepared: Prepared, options: RunCaseOptions, recorder?: Recorder): Promise<RunResult> {
  const { simulation } = prepared;
  options.onStart?.(simulation);
  const [firstStep, start] = [simulation.steps, performance.now()];
  await simulation.run({
    signal: options.signal,
    onRecord: () => recorder?.record(),
    onProgress: () => (options.onProgress?.(simulation), recorder?.checkpointIfDue()),
  });
  const wallSeconds = (performance.now() - start) / 1000;
  const [{ steps, time }, { cells }] = [simulation, simulation.model.space.grid.whole];
  const cellStepsPerSecond = (cells * (steps - firstStep)) / wallSeconds;
  return { case: given.name ?? "case", steps, time, cells, wallSeconds, cellStepsPerSecond, stateHash: await simulation.stateHash(), diagnostics: diagnosticsOf(prepared) };
}

async function runInFolder(folder: RunFolder, given: Case, prepared: Prepared, options: RunCaseOptions): Promise<RunResult> {
  // The output describes the model as it starts, also if its mesh has adapted since, and in its last line the run as it goes on.
  const atStart = String(prepared.simulation).split("\n").slice(0, -1);
  if (options.resume) await restoreRun(folder.checkpoint, given, prepared.simulation);
  const comment = [...atStart, String(prepared.simulation).split("\n").at(-1)].join("\n");
  const recorder = new Recorder(folder, given, await storedText(given), prepared);
  let result: RunResult;
  try {
    await recorder.open(options.resume ?? false, comment);
    result = await step(given, prepared, options, recorder);
    await recorder.checkpoint();
  } catch (error) {
    recorder.close();
    throw folder.failed(error, prepared.simulation.steps);
  }
  recorder.close();
  folder.keep();
  if (prepared.runtime.rank > 0) return result;
  if (outputOf(given).vtu) await (await import("../io/elements/vtu.js")).writeVtu(folder.series, folder.output, { force: true });
  if (options.picture === false) removeFile(folder.picture);
  else writeFile(folder.picture, await plot(folder.output));
  return result;
}

export async function runCase(source: Case | string, options: RunCaseOptions = {}): Promise<RunResult> {
  checkKeys("runCase", options, ["set", "out", "force", "resume", "picture", "signal", "onStart", "onProgress", ...RUNTIME_KEYS]);
  const { out, backend, precision, threads, memoryLimit, mpi, grain } = options;
  const [force, resume] = (["force", "resume", "picture"] as const).map((key) => boolean(key, options[key] ?? false));
  if (out !== undefined && (typeof out !== "string" || out === "")) refuse("out", out, "the path of a folder");
  if (force && resume) throw invalidOption("resume", "--resume continues a run and --force replaces it. Give one of the two.");
  if (resume && out === undefined) throw invalidOption("resume", "resume needs out, the folder of the run.");
  const given = await applySettings(await resolveCase(source), options.set);
  const folder = out === undefined ? undefined : new RunFolder(out);
  return withSimulation(given, { backend, precision, threads, memoryLimit, mpi, grain }, (prepared) => {
    if (!force && !resume && prepared.runtime.rank === 0) folder?.refuseIfUsed();
    return folder ? runInFolder(folder, given, prepared, options) : step(given, prepared, options);
  });
}
