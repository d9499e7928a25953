import * as z from "zod";
import { assemble } from "../../assimilation/ensemble/assemble.js";
import { TAPERS } from "../../assimilation/local-analysis.js";
import type { CaseParts, Noise, TwinOptions } from "../../assimilation/options.js";
import { invalidOption } from "../../base/errors.js";
import type { Runtime } from "../../runtime/runtime.js";
import { type Recipe, checkDraws, memberBuilder, memberCase } from "../members.js";
import type { TimedModel } from "../prepare.js";
import type { BuiltModel } from "../registry.js";
import { duration, filePath, headKeys, numbers, outputKeys, runKeys, table } from "../schema.js";
import { viewKeys } from "../view-keys.js";

const names = z.array(z.string());
const coordinate = z.number().optional();
const row = z.strictObject({ time: z.number(), x: coordinate, y: coordinate, z: coordinate, lon: coordinate, lat: coordinate, pressure: coordinate, variable: z.string(), value: z.number(), error: z.number() });

export const schema = z.strictObject({
  ...headKeys,
  model: z.literal("ensemble"),
  members: table({
    case: z.string().describe("The built-in case that each member runs"),
    file: filePath.describe("Instead: a case of your own"),
    set: z.record(z.string(), z.unknown()).describe("Changes to that case"),
    size: z.number().describe("10 by default"),
    seed: z.number().describe("Of all draws; 1 by default"),
    variables: names.describe("Those that get a mean, a spread and an error; all by default"),
    keep: numbers.describe("The members, from 1, whose own fields are written too"),
  }),
  draws: z
    .record(z.string(), table({
      between: numbers.describe("The ends of a uniform distribution"),
      mean: z.number().describe("Instead: of a normal one; 0 by default"),
      deviation: z.number().describe("Its standard deviation"),
      values: numbers.describe("Instead: one for each member"),
      truth: z.number().describe("The truth's; one more draw by default"),
      key: z.string().describe("The dotted key that it sets; by default its name under define"),
    }))
    .optional()
    .describe("Numbers of the members' case that differ between them"),
  noise: z
    .record(z.string(), table({
      deviation: z.number().describe("The standard deviation"),
      length: z.number().describe("Of its Gaussian correlation, in metres"),
      verticalLength: z.number().describe("The same along z"),
    }))
    .optional()
    .describe("Smooth random fields that are added to each member's prognostic ones"),
  twin: table({
    variables: names.describe("What is observed of one more run, the truth"),
    share: z.number().describe("Of the points, drawn anew each time; 0.1 by default"),
    relativeError: z.number().describe("The noise's deviation over the field's range; 0.05 by default"),
    errors: z.record(z.string(), z.number()).describe("Instead, by variable: in its own units"),
  }).optional(),
  observations: table({
    file: filePath.describe("Instead of a twin: CSV or NetCDF with time, position, variable, value and error"),
    start: z.string().describe("The date at which the run starts, for a file with dates"),
    rows: z.array(row).describe("Instead of a file: a list of such rows"),
  }).optional(),
  filter: table({
    interval: duration.describe("Between analyses; by default each time of a table has one"),
    start: duration.describe("Of the first analysis"),
    inflation: z.number().describe("Multiplies the forecast's covariance; 1 by default"),
    patch: z.number().describe("The width in cells within which observations count; 11 by default"),
    radius: z.number().describe("Instead, and on a mesh: the distance in metres at which they stop counting"),
    verticalRadius: z.number().describe("The same along z"),
    taper: z.enum(TAPERS).describe("gaussian (the default for a patch), gaspari-cohn (for a radius) or none"),
    update: z.union([z.enum(["observed", "all"]), names]).describe("observed (the default, if those are prognostic), all, or a list of fields"),
    rebalance: z.boolean().describe("A soundproof step after each analysis; by default wherever the model has one"),
    compare: z.boolean().describe("Also runs the members without assimilation, and without rebalancing"),
  }).optional(),
  ...runKeys,
  time: runKeys.time.optional().describe("By default the members' case gives the end and the steps"),
  output: table({
    ...outputKeys,
    remap: z.number().describe("For a mesh: writes a regular grid of this spacing instead"),
    slice: z.record(z.string(), z.number()).describe("The plane that is drawn, as in { z = 5000 }"),
    ...viewKeys,
  }).optional(),
});

type Given = z.infer<typeof schema>;

/** Those whose kernels it calls. */
export async function modelsOf(given: Given): Promise<string[]> {
  return [given.model, (await memberCase(given.members)).model];
}

/** The end and the steps each come whole from the ensemble, if it says anything about them. */
function timeOf(own: Given["time"] = {}, members: Given["time"] = {}): Given["time"] {
  const { step, courant, maxStep } = (own.step ?? own.courant ?? own.maxStep) === undefined ? members : own;
  const { duration: end, steps } = own.duration === undefined ? { ...members, ...own } : own;
  return { duration: end, steps, step, courant, maxStep };
}

function tableOf({ file, start, rows }: Given["observations"] = {}): CaseParts["table"] {
  if (file !== undefined && rows !== undefined) throw invalidOption("observations", "Give observations.file or observations.rows, and not both.");
  if (file === undefined && start !== undefined) throw invalidOption("observations.start", "observations.start is for the dates of observations.file.");
  if (file === undefined) return undefined;
  return async (date) => {
    if (date && start !== undefined) throw invalidOption("observations.start", `observations.start has no effect, because the members start at ${date.date}.`);
    return (await import("../../io/observations/read-observations.js")).readObservations(file, { start: start ?? date?.date, calendar: date?.calendar });
  };
}

export async function build(runtime: Runtime, given: Given): Promise<TimedModel> {
  const { members: { size, seed = 1, variables, keep }, draws = {}, twin, filter, observations } = given;
  const [recipe, built]: [Recipe, BuiltModel[]] = [{ member: await memberCase(given.members), draws, seed }, []];
  checkDraws(recipe, size ?? 10, twin !== undefined);
  if (Object.keys({ ...draws, ...given.noise }).length === 0) throw invalidOption("draws", "The members would all be the same. Give draws or noise.");
  const close = (): void => built.forEach((each) => each.close?.());
  const options = { member: memberBuilder(recipe, built), size, seed, variables, keep, noise: given.noise as Record<string, Noise>, twin: twin as TwinOptions, observations: observations?.rows, filter };
  try {
    return { model: await assemble(runtime, options, { recipe, table: tableOf(observations) }), time: timeOf(given.time, recipe.member.time), close };
  } catch (error) {
    close();
    throw error;
  }
}
