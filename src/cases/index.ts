// Cases for programs. The schema is loaded on first use, so that a program without cases starts quickly.
import { boolean, checkKeys } from "../base/validate.js";
import type { Case } from "./registry.js";
import type { RunCaseOptions, RunResult } from "./run.js";
import type { CheckResult, VerifyOptions } from "./verify.js";

/** What `foehn list --json` prints for each case. */
export interface CaseSummary {
  readonly name: string;
  readonly model: string;
  readonly summary: string;
}

/** The built-in cases. */
export async function listCases(): Promise<CaseSummary[]> {
  const { BUILT_IN } = await import("./built-in/index.js");
  return (await Promise.all(Object.values(BUILT_IN).map((load) => load()))).map(({ name, model, summary }) => ({ name, model, summary }));
}

/** A built-in case by name, or the case in a TOML, JSON, output or checkpoint file. */
export async function readCase(nameOrFile: string): Promise<Case> {
  return (await import("./read.js")).resolveCase(nameOrFile);
}

/** A case as commented TOML, with its checks if `checks` is set. */
export async function showCase(source: Case | string, options: { checks?: boolean } = {}): Promise<string> {
  checkKeys("showCase", options, ["checks"]);
  const [{ resolveCase }, { caseToToml }] = await Promise.all([import("./read.js"), import("./text.js")]);
  const given = await resolveCase(source);
  return caseToToml(boolean("checks", options.checks ?? false) ? given : { ...given, checks: undefined }, true);
}

/** Runs a case, which is given as data, by name or as a file. */
export async function runCase(source: Case | string, options?: RunCaseOptions): Promise<RunResult> {
  return (await import("./run.js")).runCase(source, options);
}

/** Runs the checks of some cases, or of all that are built in. */
export async function verify(sources?: readonly (Case | string)[], options?: VerifyOptions): Promise<CheckResult[]> {
  return (await import("./verify.js")).verify(sources, options);
}
