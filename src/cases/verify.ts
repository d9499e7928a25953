import { FoehnError } from "../base/errors.js";
import { quoted, suggestion } from "../base/text.js";
import { boolean, checkKeys } from "../base/validate.js";
import { evaluator, number, substitute } from "../numerics/formula/expression.js";
import { formulaError, parseFormula } from "../numerics/formula/parse.js";
import type { RuntimeOptions } from "../runtime/runtime.js";
import { BUILT_IN } from "./built-in/index.js";
import { resolveCase } from "./read.js";
import type { Case } from "./registry.js";
import { runCase } from "./run.js";
import type { Check } from "./schema.js";
import type { Settings } from "./settings.js";

export interface VerifyOptions extends Pick<RuntimeOptions, "backend" | "threads"> {
  /** Also runs the long checks. */
  full?: boolean;
  onResult?: (result: CheckResult) => void;
}

export interface CheckResult {
  readonly case: string;
  readonly check: string;
  readonly kind: Check["kind"];
  /** NaN if the run failed. */
  readonly value: number;
  readonly expected: number;
  readonly tolerance: number;
  readonly source: string;
  readonly pass: boolean;
  /** A miss that the case states, with its likely cause, is "not reproduced". Any other has "failed". */
  readonly status: "passed" | "not reproduced" | "failed";
  readonly cause?: string;
}

type Numbers = Readonly<Record<string, number>>;

async function valueOf(check: Check, run: (settings: Settings) => Promise<Numbers>): Promise<number> {
  const other = check.other ? Object.entries(await run({ ...check.set, ...check.other })) : [];
  const names = new Map([...Object.entries(await run(check.set ?? {})), ...other.map(([name, value]): [string, number] => [`other_${name}`, value])]);
  const label = `the check ${quoted(check.name)}`;
  const formula = substitute(parseFormula(label, check.value), (name) => {
    if (!names.has(name)) throw formulaError(label, `uses the unknown name ${quoted(name)}. ${suggestion(name, [...names.keys()])}`);
    return number(names.get(name) as number);
  });
  return evaluator(formula, [])({ position: [], time: 0, flat: 0 });
}

async function verifyCase(given: Case, { full, onResult, ...runtime }: VerifyOptions): Promise<CheckResult[]> {
  const runs = new Map<string, Promise<Numbers>>();
  const run = (set: Settings): Promise<Numbers> => {
    const key = JSON.stringify(set);
    if (!runs.has(key)) runs.set(key, runCase(given, { ...runtime, set }).then(({ diagnostics, time, steps }) => ({ ...diagnostics, time, steps })));
    return runs.get(key) as Promise<Numbers>;
  };
  const results: CheckResult[] = [];
  for (const check of (given.checks ?? []).filter((each) => full || !each.full)) {
    const { name, kind, expected, tolerance, source } = check;
    const { value, failure } = await valueOf(check, run).then(
      (found) => ({ value: found, failure: undefined }),
      (error: unknown) => {
        if (!(error instanceof FoehnError) || error.isBadInput) throw error;
        return { value: NaN, failure: error.message };
      },
    );
    const pass = Math.abs(value - expected) <= tolerance;
    const status = pass ? "passed" : check.cause !== undefined && Number.isFinite(value) ? "not reproduced" : "failed";
    const cause = pass ? undefined : (failure ?? check.cause);
    results.push({ case: given.name ?? "case", check: name, kind, value, expected, tolerance, source, pass, status, ...(cause === undefined ? {} : { cause }) });
    onResult?.(results[results.length - 1]);
  }
  return results;
}

export async function verify(sources: readonly (Case | string)[] = [], options: VerifyOptions = {}): Promise<CheckResult[]> {
  checkKeys("verify", options, ["full", "onResult", "backend", "threads"]);
  boolean("full", options.full ?? false);
  const cases = await Promise.all(([sources].flat().length > 0 ? [sources].flat() : BUILT_IN).map(resolveCase));
  const bare = cases.find(({ checks = [] }) => checks.length === 0);
  if (bare) throw new FoehnError("missing-data", { case: bare.name }, `The case ${bare.name} has no [[checks]]. "foehn show boxcar --checks" shows how they are written.`);
  const results: CheckResult[] = [];
  for (const given of cases) results.push(...(await verifyCase(given, options)));
  return results;
}
