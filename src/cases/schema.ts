// The parts of the case schema that models share. It settles types; the library's own checks settle ranges.
import * as z from "zod";
import { EDGES } from "../grid/boundary.js";
import { LINE_SOLVES, METHODS, PRECONDITIONERS } from "../numerics/elliptic/options.js";
import { VARIABLE_SIGNS } from "../numerics/mpdata/scheme.js";

// Otherwise it tries to compile its checks, which a page's policy may forbid.
z.config({ jitless: true });

/** Rises when a case file of an earlier version needs a migration to mean the same. */
export const CASE_VERSION = 1;
export const STATES = ["gaussian", "cone", "cosine-bell", "ball"] as const;
export const REDUCTIONS = ["min", "max", "sum", "mean", "rms", "integral"] as const;
export const CHECK_KINDS = ["published", "exact", "invariant", "cross-check"] as const;

type Shape = Record<string, z.ZodType>;

/** A table that refuses unknown keys, and in which every key may be left out. */
export function table<T extends Shape>(shape: T): z.ZodObject<{ [Key in keyof T]: z.ZodOptional<T[Key]> }, z.core.$strict> {
  return z.strictObject(shape).partial();
}

export const numbers = z.array(z.number());
export const duration = z.union([z.number(), z.string()]);
/** In a case file, relative to that file. */
export const filePath = z.string().meta({ path: true });

const fileField = z.strictObject({ file: filePath, variable: z.string(), select: z.record(z.string(), z.number()).optional() });
const stateField = z.strictObject({
  state: z.enum(STATES),
  centre: numbers,
  radius: z.number(),
  height: z.number().optional(),
  background: z.number().optional(),
});
export const field = z.union([z.number(), z.string(), numbers, fileField, stateField]);

export type FileField = z.infer<typeof fileField>;
export type StateField = z.infer<typeof stateField>;
export type FieldSpec = z.infer<typeof field>;

const startKeys = { initial: field.describe("A number, a formula, { file, variable } or { state, centre, radius }") };
const recordKeys = { exact: field.describe("A known solution, whose errors are then recorded"), units: z.string().describe("For the output") };

/** The fields of a model of transport, each of which also takes the keys of `own`. */
export function carried<T extends Shape>(own: T): z.ZodRecord<z.ZodString, ReturnType<typeof table<typeof startKeys & T & typeof recordKeys>>> {
  return z.record(z.string(), table({ ...startKeys, ...own, ...recordKeys })).describe("What is carried");
}

const edge = z.enum(EDGES);

export const cartesianKeys = {
  shape: numbers.describe("Cells along x, y and z"),
  bounds: z.array(numbers).optional().describe("The two end faces of each axis in metres, instead of spacing and origin"),
  spacing: z.union([z.number(), numbers]).optional().describe("Cell size in metres; 1 by default"),
  origin: z.union([z.number(), numbers]).optional().describe("The centre of the first cell; half a cell by default"),
  boundary: z.union([edge, z.array(z.union([edge, z.array(edge)]))]).optional().describe(`For all edges, each axis or each end: ${EDGES.join(", ")}`),
};

export const define = z.record(z.string(), z.union([z.number(), z.string()])).optional().describe("Numbers and formulas that other formulas use by name");

export const schemeKeys = {
  passes: z.number().describe("Passes of a step; 1 is upwind, and 2 the default"),
  nonoscillatory: z.boolean().describe("Allows no new extrema; true by default"),
  variableSign: z.enum(VARIABLE_SIGNS).describe("infinite-gauge (the default), abs (the default for more passes or a dry bed) or none"),
  thirdOrder: z.boolean().describe("Third order in uniform flow; false by default"),
  divergentFlow: z.boolean().describe("The term for divergent flow; by default on wherever the flow may diverge"),
  courantLimit: z.number().describe("The Courant number above which the run stops; 1 by default"),
};
export const scheme = table(schemeKeys).optional().describe("The variant of MPDATA");

const preconditioner = z.enum(PRECONDITIONERS);

export const solverKeys = {
  method: z.enum(METHODS).describe("gcr (the default), conjugate-residual or minimal-residual"),
  restart: z.number().describe("The k of GCR(k); 4 by default"),
  preconditioner: z.union([preconditioner, z.array(preconditioner)]).describe(`One or a list of: ${PRECONDITIONERS.join(", ")}; the first by default`),
  sweeps: z.number().describe("Of a relaxing preconditioner"),
  pseudoStep: z.number().describe("Of Richardson and ADI; by default from their limits of stability"),
  weight: z.number().describe("Of line-jacobi (0.7) or dufort-frankel (2)"),
  lineSolve: z.enum(LINE_SOLVES).describe("Across MPI ranks: pipelined by default; opposite-ends and last-from-first change the last bits"),
  maxIterations: z.number().describe("2000 by default"),
};

const settings = z.record(z.string(), z.unknown());

const check = z.strictObject({
  name: z.string().describe("For the report"),
  kind: z.enum(CHECK_KINDS),
  source: z.string().describe("Where the expected value comes from"),
  value: z.string().describe("A formula in the final diagnostics, time and steps"),
  expected: z.number().describe("What that should be"),
  tolerance: z.number().describe("The absolute difference that is allowed"),
  bound: z.enum(["lower", "upper"]).optional().describe("Makes expected a bound"),
  set: settings.optional().describe("Changes to the case for this check"),
  other: settings.optional().describe("Further changes, for a second run whose names begin with other_"),
  reference: settings.optional().describe("Changes that turn each run into its reference, for h_l2_difference and the like"),
  full: z.boolean().optional().describe("Keeps it for --full"),
  cause: z.string().optional().describe("Of a known miss, which is then not reproduced and does not fail"),
});
export type Check = z.infer<typeof check>;

export const headKeys = {
  version: z.literal(CASE_VERSION).optional().describe("Of the case format"),
  name: z.string().optional().describe("Titles the pictures; the file's name by default"),
  summary: z.string().optional(),
};

export const outputKeys = {
  interval: duration.describe("Time between records; about 20 records by default"),
  variables: z.array(z.string()).describe("The fields to write, of which the first is drawn; all by default"),
};

export const runKeys = {
  time: table({
    duration: duration.describe('Seconds, or text such as "90s", "6h" and "5d"'),
    steps: z.number().describe("Ends the run after this step instead"),
    step: duration.describe("A fixed time step; without it steps adapt to the flow"),
    courant: z.number().describe("The Courant number of adaptive steps; by default 0.5, 0.25 if the flow uses a field, and 0.8 or 0.9 on a mesh"),
    maxStep: duration.describe("The longest adaptive step"),
  }),
  output: table(outputKeys).optional(),
  additions: z
    .array(z.strictObject({ step: z.number().describe("0 is the start"), to: z.string().describe("The variable"), field: field.describe("What is added") }))
    .optional()
    .describe("Each adds a field to a variable at the end of a step"),
  diagnostics: z
    .record(z.string(), z.strictObject({ take: z.enum(REDUCTIONS), of: z.string().describe("The formula"), units: z.string().optional().describe("For the output") }))
    .optional()
    .describe(`Further numbers to record: the ${REDUCTIONS.join(", ")} of a formula over the cells`),
  checks: z.array(check).optional().describe("What foehn verify checks"),
};
