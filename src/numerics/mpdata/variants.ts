// The variants of MPDATA that only the bare solver and the transport model take.
import { invalidOption } from "../../base/errors.js";
import { boolean, wholeNumber } from "../../base/validate.js";
import { type ResolvedScheme, describeScheme } from "./scheme.js";

/** Further variants of MPDATA, for `mpdata` and `transport`. */
export interface VariantOptions {
  /** The corrective advector in terms of the flux divergence, which needs no `divergentFlow` (Waruszewski et al. 2018). */
  fluxDivergence?: boolean;
  /** Third order in flow that varies in space and time, in 2 passes. It implies `fluxDivergence` (Waruszewski et al. 2018). */
  fullThirdOrder?: boolean;
  /** With `fullThirdOrder`: the change in the donor-cell pass stands for the flux divergence, which saves its fields. */
  timeDifferences?: boolean;
  /** Fourth order in uniform flow, on one or two axes. It needs the infinite gauge and third-order terms. */
  fourthOrder?: boolean;
  /** On one axis: the last pass stands for all later ones (Beason and Margolin 1988). */
  doublePass?: boolean;
  /** False drops the second-order terms that mix two axes, and with them the second order in oblique flow. */
  crossTerms?: boolean;
  /** Keeps what rounding takes from each cell, and gives it back in the next pass. */
  compensatedSums?: boolean;
  /** As a filter, the first of every so many steps has the donor-cell pass alone. */
  upwindEvery?: number;
}

/** An `upwindEvery` of 0 is never. */
export type Variants = Readonly<Required<VariantOptions>>;

export const VARIANT_KEYS = ["fluxDivergence", "fullThirdOrder", "timeDifferences", "fourthOrder", "doublePass", "crossTerms", "compensatedSums", "upwindEvery"] as const;

const LABELS: Readonly<Record<Exclude<keyof Variants, "crossTerms" | "upwindEvery">, string>> = {
  fluxDivergence: "flux-divergence form",
  fullThirdOrder: "third order in any flow",
  timeDifferences: "time differences",
  fourthOrder: "fourth order",
  doublePass: "double pass",
  compensatedSums: "compensated sums",
};

export function resolveVariants(options: VariantOptions, scheme: ResolvedScheme, axes: number): Variants {
  const flag = (key: keyof typeof LABELS): boolean => boolean(key, options[key] ?? false);
  const fullThirdOrder = flag("fullThirdOrder");
  const variants: Variants = {
    fluxDivergence: boolean("fluxDivergence", options.fluxDivergence ?? fullThirdOrder),
    fullThirdOrder,
    timeDifferences: flag("timeDifferences"),
    fourthOrder: flag("fourthOrder"),
    doublePass: flag("doublePass"),
    crossTerms: boolean("crossTerms", options.crossTerms ?? true),
    compensatedSums: flag("compensatedSums"),
    upwindEvery: options.upwindEvery === undefined ? 0 : wholeNumber("upwindEvery", options.upwindEvery, 2),
  };
  checkCombination(variants, scheme, axes);
  return variants;
}

function checkCombination(variants: Variants, scheme: ResolvedScheme, axes: number): void {
  const { fluxDivergence, fullThirdOrder, fourthOrder, doublePass, crossTerms } = variants;
  const { passes, thirdOrder, recursive } = scheme;
  const gauge = scheme.variableSign === "infinite-gauge";
  const form = fullThirdOrder ? "fullThirdOrder" : "fluxDivergence";
  const corrective = !crossTerms ? "crossTerms" : (["fullThirdOrder", "fluxDivergence", "fourthOrder", "doublePass", "upwindEvery"] as const).find((key) => variants[key]);
  const rules: [broken: boolean, option: string, problem: string][] = [
    [passes === 1 && corrective !== undefined, corrective as string, `acts on corrective passes, and 1 pass has none. Use 2 passes or more, or leave ${corrective} out`],
    [fullThirdOrder && !fluxDivergence, "fullThirdOrder", "builds on the flux-divergence form. Leave fluxDivergence out"],
    [fullThirdOrder && passes !== 2, "fullThirdOrder", `corrects its own corrective pass, so it needs 2 passes, not ${passes}`],
    [variants.timeDifferences && !fullThirdOrder, "timeDifferences", "changes the terms of fullThirdOrder, which is not set"],
    [fluxDivergence && thirdOrder, form, "does not go with thirdOrder, whose terms are for the usual form. For third order, set fullThirdOrder alone"],
    [fluxDivergence && scheme.divergentFlow, form, "holds the term for divergent flow already. Leave divergentFlow out"],
    [fluxDivergence && (recursive || doublePass), form, `does not go with ${recursive ? "recursive" : "doublePass"}, which sums the passes of the usual form`],
    [fourthOrder && axes > 2, "fourthOrder", "is defined on one or two axes, not 3"],
    [fourthOrder && !gauge, "fourthOrder", 'is defined in the infinite gauge. Set variableSign to "infinite-gauge"'],
    [fourthOrder && !thirdOrder && !fullThirdOrder, "fourthOrder", "adds to the third-order terms. Set thirdOrder or fullThirdOrder too"],
    [doublePass && axes > 1, "doublePass", `is defined on one axis, not ${axes}. Use recursive, which does the same on any grid`],
    [doublePass && recursive, "doublePass", "and recursive both stand for all later passes. Choose one"],
    [doublePass && gauge, "doublePass", 'has no meaning in the infinite gauge, where later passes vanish. Set variableSign to "abs" or "none"'],
    [!crossTerms && axes === 1, "crossTerms", "has no effect on one axis"],
    [!crossTerms && (fluxDivergence || fourthOrder || recursive), "crossTerms", `cannot be dropped with ${fluxDivergence ? form : fourthOrder ? "fourthOrder" : "recursive"}, which builds on them`],
  ];
  for (const [broken, option, problem] of rules) if (broken) throw invalidOption(option, `${option} ${problem}.`);
}

export function describeVariant(scheme: ResolvedScheme, variants: Variants): string {
  const labels = Object.entries(LABELS).flatMap(([key, label]) => (variants[key as keyof Variants] ? label : []));
  if (!variants.crossTerms) labels.push("no cross terms");
  if (variants.upwindEvery) labels.push(`upwind every ${variants.upwindEvery} steps`);
  return [describeScheme(scheme), ...labels].join(", ");
}
