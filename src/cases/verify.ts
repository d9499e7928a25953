import { FoehnError, invalidOption } from "../base/errors.js";
import { quoted, suggestion } from "../base/text.js";
import { boolean, checkKeys, refuse } from "../base/validate.js";
import { Mesh } from "../grid/mesh/mesh.js";
import { hasElements, remap } from "../grid/mesh/remap.js";
import { evaluator } from "../numerics/formula/evaluator.js";
import { number, substitute } from "../numerics/formula/expression.js";
import { formulaError, parseFormula } from "../numerics/formula/parse.js";
import type { Grid } from "../models/model.js";
import { errorNorms } from "../numerics/norms.js";
import type { RuntimeOptions } from "../runtime/runtime.js";
import { BUILT_IN } from "./built-in/index.js";
import { diagnosticsOf, withSimulation } from "./prepare.js";
import { resolveCase } from "./read.js";
import type { Case } from "./registry.js";
import type { CHECK_KINDS, Check } from "./schema.js";
import { type Settings, applySettings } from "./settings.js";

export interface VerifyOptions extends Pick<RuntimeOptions, "backend" | "threads"> {
  /** Also runs the long checks. */
  full?: boolean;
  /** Runs only the checks whose names contain this text. */
  only?: string;
  /** Called after each check. */
  onResult?: (result: CheckResult) => void;
}

/** What `foehn verify --json` prints for each check. */
export interface CheckResult {
  readonly case: string;
  readonly check: string;
  readonly kind: (typeof CHECK_KINDS)[number];
  /** NaN if the run failed. */
  readonly value: number;
  readonly expected: number;
  /** The absolute difference that is allowed. */
  readonly tolerance: number;
  /** `expected` is only a lower or an upper bound. */
  readonly bound?: "lower" | "upper";
  readonly source: string;
  readonly pass: boolean;
  /** A miss that the case states, with its likely cause, is "not reproduced". Any other has "failed". */
  readonly status: "passed" | "not reproduced" | "failed";
  /** Of a miss, or the error that ended the run. */
  readonly cause?: string;
}

const DIFFERENCE = /(?:other_)?(\w+)_(?:l1|l2|linf)_difference/g;

/** The end of a run. */
interface Outcome {
  readonly numbers: Readonly<Record<string, number>>;
  readonly kept?: { grid: Grid; areas: Float64Array; fields: ReadonlyMap<string, ArrayLike<number>> };
}

function outcomeOf(given: Case, options: RuntimeOptions, wanted: readonly string[]): Promise<Outcome> {
  return withSimulation(given, options, async (prepared) => {
    const { simulation, simulation: { model, model: { grid } } } = prepared;
    await simulation.run();
    const fields = new Map(model.variables.filter(({ name, location }) => !location && wanted.includes(name)).map(({ name }) => [name, model.getField(name)]));
    const kept = fields.size > 0 ? { grid, areas: model.cellAreas(), fields } : undefined;
    return { numbers: { ...diagnosticsOf(prepared), time: simulation.time, steps: simulation.steps }, kept };
  });
}

/** Layers on a globe cannot be interpolated, and are compared as they are. */
const differ = (from: Grid, to: Grid): boolean => (from instanceof Mesh && to instanceof Mesh) || (hasElements(from) && hasElements(to) && from.radius === undefined);

/** The norms of each field's difference from that of the reference, which is interpolated to its mesh. Grids must be alike. */
function differences({ kept }: Outcome, reference: Outcome | undefined): [string, number][] {
  return [...(kept?.fields ?? [])].flatMap(([name, values]) => {
    const [given, from] = [reference?.kept?.fields.get(name), reference?.kept?.grid];
    const truth = given && from && kept && differ(from, kept.grid) ? remap(from as Mesh, given, kept.grid) : given;
    if (!kept || truth?.length !== values.length) return [];
    // The ground's cells come first, and weigh a field that has one value for a column.
    return Object.entries(errorNorms(values, truth, kept.areas.subarray(0, values.length))).map(([norm, value]): [string, number] => [`${name}_${norm}_difference`, value]);
  });
}

async function valueOf(check: Check, run: (settings: Settings) => Promise<Outcome>): Promise<number> {
  const numbersOf = async (set: Settings): Promise<[string, number][]> => {
    const outcome = await run(set);
    return [...Object.entries(outcome.numbers), ...differences(outcome, check.reference && (await run({ ...set, ...check.reference })))];
  };
  const other = check.other ? await numbersOf({ ...check.set, ...check.other }) : [];
  const names = new Map([["pi", Math.PI], ...(await numbersOf(check.set ?? {})), ...other.map(([name, value]): [string, number] => [`other_${name}`, value])]);
  const label = `the check ${quoted(check.name)}`;
  const formula = substitute(parseFormula(label, check.value), (name) => {
    if (!names.has(name)) throw formulaError(label, `uses the unknown name ${quoted(name)}. ${suggestion(name, [...names.keys()])}`);
    return number(names.get(name) as number);
  });
  return evaluator(formula, [])({ position: [], time: 0, flat: 0 });
}

const chosen = ({ checks = [] }: Case, { full, only = "" }: VerifyOptions): Check[] => checks.filter((check) => (full || !check.full) && check.name.includes(only));

async function verifyCase(given: Case, { full, only, onResult, ...runtime }: VerifyOptions): Promise<CheckResult[]> {
  const runs = new Map<string, Promise<Outcome>>();
  const compared = (given.checks ?? []).flatMap(({ value }) => [...value.matchAll(DIFFERENCE)].map(([, name]) => name));
  const run = (set: Settings): Promise<Outcome> => {
    const key = JSON.stringify(Object.entries(set).sort());
    if (!runs.has(key)) runs.set(key, applySettings({ ...given, checks: undefined }, set).then((changed) => outcomeOf(changed, runtime, compared)));
    return runs.get(key) as Promise<Outcome>;
  };
  const results: CheckResult[] = [];
  for (const check of chosen(given, { full, only })) {
    const { name, kind, expected, tolerance, source, bound } = check;
    const { value, failure } = await valueOf(check, run).then(
      (found) => ({ value: found, failure: undefined }),
      (error: unknown) => {
        if (!(error instanceof FoehnError) || error.isBadInput) throw error;
        return { value: NaN, failure: error.message };
      },
    );
    const pass = (bound === undefined ? Math.abs(value - expected) : bound === "lower" ? expected - value : value - expected) <= tolerance;
    const status = pass ? "passed" : check.cause !== undefined && Number.isFinite(value) ? "not reproduced" : "failed";
    const cause = pass ? undefined : (failure ?? check.cause);
    results.push({ case: given.name ?? "case", check: name, kind, value, expected, tolerance, source, pass, status, ...(bound && { bound }), ...(cause === undefined ? {} : { cause }) });
    onResult?.(results[results.length - 1]);
  }
  return results;
}

export async function verify(sources: readonly (Case | string)[] = [], options: VerifyOptions = {}): Promise<CheckResult[]> {
  checkKeys("verify", options, ["full", "only", "onResult", "backend", "threads"]);
  boolean("full", options.full ?? false);
  if (typeof (options.only ?? "") !== "string") refuse("only", options.only, "a part of the name of a check");
  const named = [sources].flat().length > 0 ? [sources].flat() : Object.keys(BUILT_IN);
  const cases = await Promise.all(named.map(resolveCase));
  const bare = cases.findIndex(({ checks = [] }) => checks.length === 0);
  if (bare >= 0) {
    // A file that was copied from a built-in case bears its name, but not its checks.
    const name = typeof named[bare] === "string" ? named[bare] : cases[bare].name;
    throw new FoehnError("missing-data", { case: cases[bare].name }, `The case ${name} has no [[checks]]. "foehn show boxcar --checks" shows how they are written.`);
  }
  if (options.only !== undefined && cases.every((given) => chosen(given, options).length === 0)) {
    const long = cases.some((given) => chosen(given, { ...options, full: true }).length > 0);
    throw invalidOption("only", long ? `Only long checks have ${quoted(options.only)} in their names. Add --full, or full: true in a program.` : `No check has ${quoted(options.only)} in its name. "foehn show CASE --checks" lists them.`);
  }
  const results: CheckResult[] = [];
  for (const given of cases) results.push(...(await verifyCase(given, options)));
  return results;
}
