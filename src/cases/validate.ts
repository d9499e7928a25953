import type * as z from "zod";
import { type FoehnError, invalidOption } from "../base/errors.js";
import { listOf, quoted, suggestion } from "../base/text.js";
import { isTable, refuse } from "../base/validate.js";
import { type Outline, expectationOf, keysOf, outlineAt, outlineOf } from "./outline.js";
import { type Case, MODELS, type ModelName } from "./registry.js";
import { CASE_VERSION } from "./schema.js";

export const MOST_NESTING = 16;

type Issue = z.core.$ZodIssue;

/** A copy that holds only what TOML and JSON both have. */
export function plainData(value: unknown, depth: number = 0): unknown {
  if (depth > MOST_NESTING) throw invalidOption("case", `The case nests tables and lists more than ${MOST_NESTING} deep.`);
  if (value instanceof Date) return value.toISOString();
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return Array.from(value as unknown[], (item) => plainData(item, depth + 1));
  if (!isTable(value)) return value;
  if (Object.hasOwn(value, "__proto__")) throw invalidOption("__proto__", 'A case has no key "__proto__".');
  return Object.fromEntries(Object.entries(value).flatMap(([key, item]) => (item === undefined ? [] : [[key, plainData(item, depth + 1)]])));
}

/** The issue that explains most. A misspelt key also makes the right one missing, and of a union the form that fits best counts. */
function mainIssue(issues: readonly Issue[]): Issue {
  const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
  if (issue.code !== "invalid_union") return issue;
  const entered = issue.errors.filter((branch) => branch.some(({ code, path }) => path.length > 0 || code === "unrecognized_keys"));
  const faults = (branch: readonly Issue[]): number => branch.reduce((sum, found) => sum + (found.code === "unrecognized_keys" ? found.keys.length : 1), 0);
  const [best] = entered.sort((a, b) => faults(a) - faults(b));
  return best ? mainIssue(best.map((inner) => ({ ...inner, path: [...issue.path, ...inner.path] }))) : issue;
}

const dotted = (path: readonly PropertyKey[]): string => path.map((key, k) => (typeof key === "number" ? `[${key}]` : `${k > 0 ? "." : ""}${String(key)}`)).join("");

function errorOf(issue: Issue, data: unknown, outline: Outline): FoehnError {
  const [place, here] = [dotted(issue.path), outlineAt(outline, issue.path)];
  if (issue.code === "unrecognized_keys") {
    const [key] = issue.keys;
    const option = dotted([...issue.path, key]);
    const home = keysOf(outline).find((table) => keysOf(outlineAt(outline, [table])).includes(key) && table !== place);
    const advice = keysOf(here).includes(key) ? "It does not go with the other keys there." : home ? `Did you mean "${home}.${key}"?` : suggestion(key, keysOf(here));
    return invalidOption(option, `The case has the unknown key ${quoted(option)}. ${advice}`);
  }
  const value = issue.path.reduce((owner, key) => (owner as Record<PropertyKey, unknown> | undefined)?.[key], data);
  if (value === undefined) return invalidOption(place, `The case needs ${place}: ${here.properties ? `a table of ${listOf(keysOf(here))}` : expectationOf(here)}.`);
  return invalidOption(place, `${place} must be ${expectationOf(here).replace("a number", typeof value === "number" ? "a finite number" : "a number")}, not ${quoted(value)}.`);
}

export function modelOf(data: Record<string, unknown>): ModelName {
  const { model, version } = data;
  if (typeof version === "number" && version > CASE_VERSION) {
    throw invalidOption("version", `The case is of format version ${version}, and this foehn reads up to version ${CASE_VERSION}. Update foehn.`);
  }
  const known = Object.keys(MODELS);
  if (model === undefined) throw invalidOption("model", `The case needs a model: ${listOf(known.map(quoted), "or")}. "foehn show NAME" prints a case to start from.`);
  if (!known.includes(model as string)) throw invalidOption("model", `There is no model ${quoted(model)}. ${suggestion(String(model), known)}`);
  return model as ModelName;
}

/** A checked copy of a case, with its version filled in and without tables that say nothing. */
export async function validateCase(given: unknown): Promise<Case> {
  const data = plainData(given);
  if (!isTable(data)) refuse("A case", given, "a table");
  const model = modelOf(data);
  const [{ schema }, outline] = [await MODELS[model](), await outlineOf(model)];
  const result = schema.safeParse(data);
  if (!result.success) throw errorOf(mainIssue(result.error.issues), data, outline);
  const says = ([key, value]: [string, unknown]): boolean => !isTable(value) || Object.keys(value).length > 0 || Boolean(outline.required?.includes(key));
  return { version: CASE_VERSION, ...Object.fromEntries(Object.entries(result.data).filter(says)) } as Case;
}
