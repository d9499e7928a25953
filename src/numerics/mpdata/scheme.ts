import { Scheme } from "../../../assembly/records.js";
import { extremes } from "../../base/arrays.js";
import { FoehnError, invalidOption } from "../../base/errors.js";
import { counted, formatNumber } from "../../base/text.js";
import { boolean, checkKeys, oneOf, positive, wholeNumber } from "../../base/validate.js";
import type { StructuredGrid } from "../../grid/structured.js";

export const VARIABLE_SIGNS = ["none", "abs", "infinite-gauge"] as const;
/** How MPDATA treats a field that changes sign. */
export type VariableSign = (typeof VARIABLE_SIGNS)[number];

/** The variant of MPDATA. */
export interface SchemeOptions {
  /** Donor-cell passes in a step, the first included: 1 is plain upwind (Smolarkiewicz 1984). */
  passes?: number;
  /** Limits the corrective fluxes so that no new extremum appears (Smolarkiewicz and Grabowski 1990). */
  nonoscillatory?: boolean;
  /** For a field that changes sign: absolute values, or the infinite gauge, which has two passes (Smolarkiewicz 2006). */
  variableSign?: VariableSign;
  /** Third order in uniform flow, with three passes or the infinite gauge (Smolarkiewicz and Margolin 1998). */
  thirdOrder?: boolean;
  /** Keeps second order where the flow converges or diverges (Smolarkiewicz and Margolin 1998). */
  divergentFlow?: boolean;
  /** With 2 passes: the second takes the sum of the pseudo-velocities of all later ones (Margolin and Smolarkiewicz 1989). */
  recursive?: boolean;
  /** The largest share of a cell that may flow out in a step. */
  courantLimit?: number;
}

export type ResolvedScheme = Readonly<Required<SchemeOptions>>;

export const SCHEME_KEYS = ["passes", "nonoscillatory", "variableSign", "thirdOrder", "divergentFlow", "recursive", "courantLimit"] as const;

/** The standard flow over the pole (Smolarkiewicz and Rasch 1991) reaches 1.02 in a few cells that touch it. */
const POLAR_COURANT_LIMIT = 1.05;

/** Two passes, and no option that is not asked for. */
export function resolveScheme(options: SchemeOptions, grid: StructuredGrid): ResolvedScheme {
  const scheme: ResolvedScheme = {
    passes: wholeNumber("passes", options.passes ?? 2, 1),
    nonoscillatory: boolean("nonoscillatory", options.nonoscillatory ?? false),
    variableSign: oneOf("variableSign", options.variableSign ?? "none", VARIABLE_SIGNS),
    thirdOrder: boolean("thirdOrder", options.thirdOrder ?? false),
    divergentFlow: boolean("divergentFlow", options.divergentFlow ?? false),
    recursive: boolean("recursive", options.recursive ?? false),
    courantLimit: positive("courantLimit", options.courantLimit ?? (grid.boundary.flat().includes("polar") ? POLAR_COURANT_LIMIT : 1)),
  };
  if (scheme.variableSign === "infinite-gauge" && scheme.passes !== 2) {
    throw invalidOption("passes", `The infinite gauge is defined for 2 passes, not ${scheme.passes}. Set passes to 2, or variableSign to "abs" or "none".`);
  }
  if (scheme.recursive && scheme.passes !== 2) {
    throw invalidOption("recursive", `recursive sums all corrective passes into the second, so it needs 2 passes, not ${scheme.passes}.`);
  }
  if (scheme.recursive && scheme.variableSign === "infinite-gauge") {
    throw invalidOption("recursive", 'recursive has no effect in the infinite gauge, where later passes vanish. Set variableSign to "abs" or "none".');
  }
  const idle = (["nonoscillatory", "thirdOrder", "divergentFlow", "variableSign"] as const).find((key) => scheme[key] === true || scheme[key] === "abs");
  if (scheme.passes === 1 && idle) {
    throw invalidOption(idle, `${idle} acts on corrective passes, and 1 pass has none. Use 2 passes or more, or leave ${idle} out.`);
  }
  return scheme;
}

/** What models use: the limiter, and a treatment of either sign, unless the options say otherwise. */
export function resolveModelScheme(options: SchemeOptions, grid: StructuredGrid, divergentFlow: boolean): ResolvedScheme {
  checkKeys("scheme", options, SCHEME_KEYS);
  const { passes = 2 } = options;
  if (passes === 1) return resolveScheme(options, grid);
  return resolveScheme(
    {
      ...options,
      nonoscillatory: options.nonoscillatory ?? true,
      variableSign: options.variableSign ?? (passes === 2 && !options.recursive ? "infinite-gauge" : "abs"),
      divergentFlow: options.divergentFlow ?? divergentFlow,
    },
    grid,
  );
}

export function describeScheme({ passes, nonoscillatory, variableSign, thirdOrder, divergentFlow, recursive }: ResolvedScheme): string {
  const options = [
    nonoscillatory && "non-oscillatory",
    variableSign === "abs" && "absolute values",
    variableSign === "infinite-gauge" && "infinite gauge",
    thirdOrder && "third order",
    divergentFlow && "divergent flow",
    recursive && "recursive",
  ];
  return ["MPDATA", counted(passes, "pass", "passes"), ...options.filter(Boolean)].join(", ");
}

/** The bits of `Scheme` that hold for every sweep of a step. */
export function schemeBits(scheme: ResolvedScheme, dimensions: number): number {
  return (
    dimensions |
    (scheme.passes > 1 ? Scheme.Corrective : 0) |
    (scheme.nonoscillatory ? Scheme.Limited : 0) |
    (scheme.variableSign === "infinite-gauge" ? Scheme.Gauge : 0) |
    (scheme.variableSign === "abs" ? Scheme.Absolute : 0) |
    (scheme.thirdOrder ? Scheme.ThirdOrder : 0) |
    (scheme.divergentFlow ? Scheme.Divergent : 0) |
    (scheme.recursive ? Scheme.Recursive : 0)
  );
}

/** How many cells away the first sweep of a step reads. */
export function reachOf({ passes, nonoscillatory, thirdOrder }: ResolvedScheme): number {
  return Math.min(passes, 2) + Number(nonoscillatory) + Number(thirdOrder);
}

/** Plain MPDATA and diffusion divide by sums of neighbouring values, which vanish where a field changes sign. */
export function checkSign(name: string, values: ArrayLike<number>, scheme: ResolvedScheme, epsilon: number, diffuses: boolean = false): void {
  if (!diffuses && (scheme.passes === 1 || scheme.variableSign !== "none")) return;
  const [lowest, highest] = extremes(values);
  if (Math.min(-lowest, highest) <= 100 * epsilon * Math.max(-lowest, highest)) return;
  const problem = diffuses ? "diffusion through the advector cannot carry. Add a constant to it" : 'plain MPDATA cannot carry. Set variableSign to "infinite-gauge" or "abs"';
  throw new FoehnError("invalid-array", { name, lowest, highest }, `${name} changes sign (from ${formatNumber(lowest)} to ${formatNumber(highest)}), which ${problem}.`);
}
