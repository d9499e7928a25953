import { invalidOption } from "../../base/errors.js";
import { counted } from "../../base/text.js";
import { boolean, checkKeys, finite, oneOf, positive, wholeNumber } from "../../base/validate.js";

export const VOLUME_METHODS = ["mpdata", "muscl", "leapfrog", "leapfrog-trapezoidal"] as const;
export const VOLUME_SIGNS = ["abs", "infinite-gauge"] as const;
export const FACE_GRADIENTS = ["wide", "compact"] as const;
export const VERTICAL_SCHEMES = ["explicit", "implicit"] as const;

/** The scheme of transport on an `ElementMesh`. */
export interface ElementScheme {
  /** "mpdata" by default. "leapfrog-trapezoidal" is flux-corrected, and "leapfrog" has no limiter. */
  method?: (typeof VOLUME_METHODS)[number];
  /** For MPDATA and MUSCL: no new extremum appears. On by default. */
  nonoscillatory?: boolean;
  /** Donor-cell passes in a step: 2 by default, and 1 for plain upwind. */
  passes?: number;
  /** The infinite gauge by default, which has two passes. "abs" is basic MPDATA for a field of one sign. */
  variableSign?: (typeof VOLUME_SIGNS)[number];
  /** With "abs": a constant that the corrective passes add to the field. */
  offset?: number;
  /** On a face: the mean gradient of its two sites, by default, or that with their difference in its place along the edge. */
  gradient?: (typeof FACE_GRADIENTS)[number];
  /** Corrects for faces that do not lie halfway between the centres of two elements. */
  skewness?: boolean;
  /** MUSCL's Runge-Kutta stages: 2 by default, or 4. */
  stages?: number;
  /** On a stacked mesh, "implicit" takes the vertical flow out of the Courant number: what a step has no room for is upwind and implicit. */
  vertical?: (typeof VERTICAL_SCHEMES)[number];
  /** The largest share of a volume that may flow out in a step. 1 by default. */
  courantLimit?: number;
}

export type VolumeScheme = Readonly<Required<ElementScheme>>;

const CORRECTIVE = ["nonoscillatory", "variableSign", "offset", "gradient", "skewness"] as const;

export function resolveVolumeScheme(options: ElementScheme, onNodes: boolean): VolumeScheme {
  checkKeys("scheme", options, ["method", "passes", ...CORRECTIVE, "stages", "vertical", "courantLimit"]);
  const [method, passes] = [oneOf("method", options.method ?? "mpdata", VOLUME_METHODS), wholeNumber("passes", options.passes ?? 2, 1, 10)];
  const acting: readonly string[] = method === "mpdata" ? ["passes", ...(passes > 1 ? CORRECTIVE : [])] : method === "muscl" ? ["nonoscillatory", "stages"] : [];
  const idle = (["passes", ...CORRECTIVE, "stages"] as const).find((key) => options[key] !== undefined && !acting.includes(key));
  if (idle) throw invalidOption(idle, `${idle} has no effect on the method "${method}"${passes === 1 ? " with 1 pass" : ""}.`);
  const scheme = {
    ...{ method, passes, nonoscillatory: boolean("nonoscillatory", options.nonoscillatory ?? method !== "leapfrog"), offset: finite("offset", options.offset ?? 0) },
    variableSign: oneOf("variableSign", options.variableSign ?? (passes === 2 && options.offset === undefined ? "infinite-gauge" : "abs"), VOLUME_SIGNS),
    ...{ gradient: oneOf("gradient", options.gradient ?? "wide", FACE_GRADIENTS), skewness: boolean("skewness", options.skewness ?? method === "muscl") },
    ...{ vertical: oneOf("vertical", options.vertical ?? "explicit", VERTICAL_SCHEMES), stages: wholeNumber("stages", options.stages ?? 2, 2, 4), courantLimit: positive("courantLimit", options.courantLimit ?? 1) },
  };
  if (scheme.stages === 3) throw invalidOption("stages", "stages must be 2 or 4, not 3.");
  if (scheme.variableSign === "infinite-gauge" && (passes !== 2 || options.offset !== undefined)) throw invalidOption("variableSign", 'The infinite gauge has 2 passes and no offset. Set variableSign to "abs".');
  if (options.skewness && onNodes) throw invalidOption("skewness", "skewness is for values on elements. The faces of a median dual pass through the middle of their edges.");
  return scheme;
}

export const describeVolumeScheme = (scheme: VolumeScheme): string => describeMethod(scheme) + (scheme.vertical === "implicit" ? "; implicit in the vertical where that needs it" : "");

function describeMethod({ method, passes, nonoscillatory, variableSign, offset, gradient, skewness, stages }: VolumeScheme): string {
  if (method === "muscl") return `MUSCL, ${stages} stages${nonoscillatory ? ", Barth-Jespersen limiter" : ""}`;
  if (method !== "mpdata") return method + (nonoscillatory ? ", flux-corrected" : "");
  const variant = [nonoscillatory && "non-oscillatory", variableSign === "abs" ? "absolute values" : "infinite gauge", offset !== 0 && `offset ${offset}`, gradient === "compact" && "compact gradient", skewness && "skewness term"];
  return ["MPDATA", counted(passes, "pass", "passes"), ...(passes > 1 ? variant.filter(Boolean) : [])].join(", ");
}
