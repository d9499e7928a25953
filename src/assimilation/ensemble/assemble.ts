// From options to an ensemble.
import { invalidOption } from "../../base/errors.js";
import { boolean, checkKeys, refuse, wholeNumber } from "../../base/validate.js";
import type { Grid, Model } from "../../models/model.js";
import type { Runtime } from "../../runtime/runtime.js";
import { Crew } from "./crew.js";
import { Ensemble } from "./ensemble.js";
import { Filter, type Group, rebalances } from "./filter.js";
import { type Run, builderFrom } from "./member.js";
import { type CaseParts, type EnsembleOptions, MOST_MEMBERS } from "../options.js";
import { observablesOf, visibleAmong } from "./sightings.js";
import { twinSource } from "./twin.js";

function checkOptions(options: EnsembleOptions, { table }: CaseParts): void {
  checkKeys("ensemble", options, ["member", "size", "seed", "noise", "variables", "keep", "twin", "observations", "filter"]);
  const { member, twin, filter = {} } = options;
  const hasTable = (table ?? options.observations) !== undefined;
  if (typeof member !== "function" && !(member instanceof URL)) refuse("member", member, "a function that builds a model, or the URL of a module that exports one");
  checkKeys("filter", filter, ["interval", "start", "inflation", "patch", "radius", "verticalRadius", "taper", "update", "rebalance", "compare"]);
  if (twin !== undefined && hasTable) throw invalidOption("twin", "A twin experiment makes its own observations. Give twin or observations, and not both.");
  if (twin === undefined && !hasTable && Object.keys(filter).length > 0) throw invalidOption("filter", "The filter has nothing to assimilate. Give twin or observations.");
  if (boolean("filter.compare", filter.compare ?? false) && twin === undefined) throw invalidOption("filter.compare", "filter.compare needs the truth of a twin experiment to compare with.");
}

async function filterFor(first: Model<Grid>, options: EnsembleOptions, seed: number, { table }: CaseParts): Promise<Filter | undefined> {
  const [{ twin, filter = {} }, observables, observations] = [options, observablesOf(first), table ? await table(first.startDate) : options.observations];
  if (twin !== undefined) return new Filter(first, observables, twinSource(visibleAmong(observables), twin, filter, seed), filter);
  return observations === undefined ? undefined : new Filter(first, observables, (await import("./table.js")).tableSource(first, visibleAmong(observables), observations, filter), filter);
}

export async function assemble(runtime: Runtime, options: EnsembleOptions, parts: CaseParts = {}): Promise<Model<Grid>> {
  checkOptions(options, parts);
  const { member, noise = {}, twin, filter: { compare } = {} } = options;
  const [size, seed] = [wholeNumber("size", options.size ?? 10, 2, MOST_MEMBERS), wholeNumber("seed", options.seed ?? 1, 0)];
  const runs: Run[] = [];
  const enlist = (number: number, label: string, prefix: string): Run => runs[runs.push({ index: runs.length, member: number, label, prefix }) - 1];
  const membersOf = (name: string, remark: string): Run[] => Array.from({ length: size }, (_, k) => enlist(k + 1, `member ${k + 1}${remark}`, `${name}_${k + 1}`));
  const [own, truth] = [membersOf("member", ""), twin === undefined ? undefined : enlist(0, "the truth", "truth")];

  const address = member instanceof URL ? member.href : undefined;
  const crew = await Crew.found(runtime, await builderFrom(address ?? (member as Exclude<typeof member, URL>)), runs[0], { seed, noise });
  try {
    const [filter, sheds] = [await filterFor(crew.first, options, seed, parts), rebalances(crew.first, options.filter ?? {})];
    const groups: Group[] = [{ suffix: "", title: sheds ? "with assimilation and blending" : "with assimilation", runs: own, assimilates: true, rebalances: sheds, imbalance: 0 }];
    if (compare) groups.push({ suffix: "_free", title: "without assimilation", runs: membersOf("free", " without assimilation"), assimilates: false, rebalances: false, imbalance: 0 });
    if (compare && sheds) groups.push({ suffix: "_unbalanced", title: "with assimilation alone", runs: membersOf("unbalanced", " without blending"), assimilates: true, rebalances: false, imbalance: 0 });
    await crew.hire(runs, parts.recipe ?? (address && { module: address }));
    return new Ensemble(crew, groups, truth, filter, options);
  } catch (error) {
    crew.dispose();
    throw error;
  }
}
