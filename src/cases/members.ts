// The members of an ensemble, from another case and the numbers that are drawn for it.
import type { MemberBuilder } from "../assimilation/options.js";
import { Random } from "../assimilation/random.js";
import { FoehnError, invalidOption } from "../base/errors.js";
import { quoted, suggestion } from "../base/text.js";
import { isTable, listOfLength, positive, refuse } from "../base/validate.js";
import { BUILT_IN } from "./built-in/index.js";
import { type Outline, outlineAt, outlineOf } from "./outline.js";
import { resolveCase } from "./read.js";
import { type BuiltModel, type Case, buildModel } from "./registry.js";
import { type Settings, applySettings } from "./settings.js";

export interface Draw {
  key?: string;
  between?: number[];
  mean?: number;
  deviation?: number;
  values?: number[];
  truth?: number;
}

export interface Recipe {
  readonly member: Case;
  readonly draws: Readonly<Record<string, Draw>>;
  readonly seed: number;
}

/** Tables of the member's case are entered, so that a setting changes one key of them and keeps the rest. */
function dotted(settings: Settings, outline: Outline, path: readonly string[] = []): [string, unknown][] {
  return Object.entries(settings).flatMap(([key, value]): [string, unknown][] => {
    const place = [...path, ...key.split(".")];
    return isTable(value) && outlineAt(outline, place).type === "object" ? dotted(value, outline, place) : [[place.join("."), value]];
  });
}

/** Says that an error is in the members' case, whose keys are not the ensemble's. */
async function inMembers<T>(work: Promise<T>): Promise<T> {
  return work.catch((error: unknown) => Promise.reject(error instanceof FoehnError ? new FoehnError(error.code, error.facts, `In the members' case: ${error.message}`) : error));
}

export async function memberCase({ case: name, file, set = {} }: { case?: string; file?: string; set?: Settings }): Promise<Case> {
  if ((name === undefined) === (file === undefined)) throw invalidOption("members", "An ensemble needs members.case, the name of a built-in case, or members.file, a case of your own, and not both.");
  if (name !== undefined && !Object.hasOwn(BUILT_IN, name)) throw invalidOption("members.case", `There is no built-in case ${quoted(name)}. ${/[./\\]/.test(name) ? "A file goes in members.file." : suggestion(name, Object.keys(BUILT_IN))}`);
  const base = await inMembers(file === undefined ? resolveCase(name as string) : (await import("./case-file.js")).readCaseFile(file));
  if (base.model === "ensemble") throw invalidOption("members", "An ensemble cannot be a member of another.");
  const member = await inMembers(applySettings({ ...base, checks: undefined }, Object.fromEntries(dotted(set, await outlineOf(base.model)))));
  if ("additions" in member && member.additions?.length) throw invalidOption("members", "The members' case has additions. Move them to the ensemble's, which makes them in every member.");
  return member;
}

export function checkDraws({ member, draws }: Recipe, size: number, hasTruth: boolean): void {
  const defined = Object.keys(("define" in member && member.define) || {});
  for (const [name, { key, between, mean, deviation, values, truth }] of Object.entries(draws)) {
    const label = `draws.${name}`;
    if (key === undefined && !defined.includes(name)) throw invalidOption(label, `${label}: the members' case defines no ${quoted(name)}. ${suggestion(name, defined)} For another of its keys, give ${label}.key.`);
    if ([between, mean ?? deviation, values].filter((form) => form !== undefined).length !== 1) throw invalidOption(label, `${label} needs one of: between, mean with deviation, or values.`);
    if (between && !(listOfLength(`${label}.between`, between, 2, "numbers")[0] < between[1])) refuse(`${label}.between`, between, "a low and then a higher number");
    if ((mean ?? deviation) !== undefined) positive(`${label}.deviation`, deviation);
    if (values) listOfLength(`${label}.values`, values, size, "numbers, one for each member");
    if (values && hasTruth && truth === undefined) throw invalidOption(label, `${label}.values has none for the truth. Give ${label}.truth.`);
    if (truth !== undefined && !hasTruth) throw invalidOption(label, `${label}.truth has no effect without a twin experiment.`);
  }
}

/** What it builds is added to `built`, whose files the caller closes. */
export function memberBuilder({ member: base, draws, seed }: Recipe, built: BuiltModel[]): MemberBuilder {
  return async (runtime, _random, member) => {
    const settings = Object.entries(draws).map(([name, { key = `define.${name}`, between, mean, deviation, values, truth }]) => {
      // A stream for each name, so that a further draw leaves the others as they were.
      const random = new Random(seed, "draw", name, member);
      const drawn = between ? random.uniform(between[0], between[1]) : values ? values[member - 1] : random.normal(mean, deviation);
      return [key, member === 0 ? (truth ?? drawn) : drawn];
    });
    const own = await inMembers(applySettings(base, Object.fromEntries(settings)).then((given) => buildModel(runtime, given)));
    built.push(own);
    return own.model;
  };
}
