// Shorthand for the checks of built-in cases.
import type { Case } from "../registry.js";
import type { Check } from "../schema.js";

export type BuiltInCase = Case & { name: string; summary: string; checks: Check[] };
export type Claim = Pick<Check, "kind" | "source" | "expected" | "tolerance" | "bound" | "cause">;

export const PAPER = "Jaruga et al. 2015";

/** The variants of MPDATA that the paper compares, as settings. */
export const VARIANTS = {
  upwind: { "scheme.passes": 1 },
  basic: { "scheme.nonoscillatory": false, "scheme.variableSign": "none" },
  limited: { "scheme.variableSign": "none" },
  "3 passes": { "scheme.passes": 3, "scheme.nonoscillatory": false, "scheme.variableSign": "none" },
  "3 passes, third order": { "scheme.passes": 3, "scheme.nonoscillatory": false, "scheme.variableSign": "none", "scheme.thirdOrder": true },
  "3 passes, third order, limited": { "scheme.passes": 3, "scheme.variableSign": "none", "scheme.thirdOrder": true },
  gauge: { "scheme.nonoscillatory": false },
  "gauge, limited": { "scheme.variableSign": "infinite-gauge" },
  "gauge, third order, limited": { "scheme.thirdOrder": true },
  "absolute, limited": { "scheme.variableSign": "abs" },
} as const;

export type Variant = keyof typeof VARIANTS;

/** A figure counts as met if the result rounds to the digits that are printed. */
function toPrintedDigits(figure: string): Pick<Check, "expected" | "tolerance"> {
  const [mantissa, exponent = "0"] = figure.split("e");
  return { expected: Number(figure), tolerance: Number(`0.5e${Number(exponent) - (mantissa.split(".")[1]?.length ?? 0)}`) };
}

/** `cause` says why the figure is not reproduced. */
export function published(figure: string, cause?: string): Claim {
  return { kind: "published", source: PAPER, ...toPrintedDigits(figure), cause };
}

export function reference(figure: string): Claim {
  return { kind: "cross-check", source: "libmpdata++ reference data", ...toPrintedDigits(figure) };
}

export function exact(expected: number, tolerance: number, source: string): Claim {
  return { kind: "exact", source, expected, tolerance };
}

export function invariant(source: string, expected: number = 0, tolerance: number = 1e-12): Claim {
  return { kind: "invariant", source, expected, tolerance };
}

export const CONSERVED: Claim = invariant("conservation");

/** Checks on one run: each a name, a formula in the run's diagnostics, and a claim about its value. */
export function checksOf(label: string, run: Pick<Check, "set" | "other" | "reference" | "full">, claims: readonly (readonly [name: string, value: string, claim: Claim])[]): Check[] {
  return claims.map(([name, value, claim]) => ({ name: `${label}: ${name}`, value, ...claim, ...run }));
}

/** A figure that is to be met within a share of itself. */
export function within(share: number, expected: number, kind: Claim["kind"], source: string, cause?: string): Claim {
  return { kind, source, expected, tolerance: Math.abs(share * expected), cause };
}

/** A paper's finding in words, put as a bound. */
export function atLeast(expected: number, source: string, cause?: string): Claim {
  return { kind: "published", source, expected, tolerance: 0, bound: "lower", cause };
}

export function atMost(expected: number, source: string, cause?: string): Claim {
  return { ...atLeast(expected, source, cause), bound: "upper" };
}

/** The divergence, recomputed from the final wind, is within the solver's tolerance. */
export function solenoidal(tolerance: number): readonly [string, string, Claim] {
  return ["divergence", "divergence_max", invariant("the solver's tolerance", 0, tolerance)];
}
