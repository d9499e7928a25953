import { formatNumber } from "../../base/text.js";
import { checkKeys, finite, oneOf, positive, refuse } from "../../base/validate.js";

export const RECONSTRUCTIONS = ["characteristic", "component-wise"] as const;
export const WEIGHTINGS = ["distance", "none"] as const;

export interface WenoOptions {
  /** 3, the default, or 5. The polynomials have one degree less. */
  order?: number;
  /** Stencils are weighed for each wave along each face's normal, by default, or for each conserved field. */
  reconstruction?: (typeof RECONSTRUCTIONS)[number];
  /** Whether the least squares weigh cells by their inverse squared distance, which is the default. */
  weighting?: (typeof WEIGHTINGS)[number];
  /** The cells of a stencil for each unknown, from 1.5 to 6. It is 2 by default; more are steadier and less exact. */
  stencilSize?: number;
  /** The linear weight of the central stencil, where the others have 1. It is 1e5 by default. */
  centralWeight?: number;
  /** Added to the smoothness indicators, which are in the squared units of density or momentum. It is 1e-6 by default. */
  epsilon?: number;
}

export type WenoScheme = Readonly<Required<WenoOptions>>;

/** Beyond these the weights would leave single precision. */
function moderate(name: string, value: number): number {
  return positive(name, value) >= 1e-30 && value <= 1e30 ? value : refuse(name, value, "from 1e-30 to 1e30");
}

export function resolveWeno(options: WenoOptions): WenoScheme {
  checkKeys("scheme", options, ["order", "reconstruction", "weighting", "stencilSize", "centralWeight", "epsilon"]);
  const { order = 3, reconstruction = "characteristic", weighting = "distance", stencilSize = 2, centralWeight = 1e5, epsilon = 1e-6 } = options;
  if (order !== 3 && order !== 5) refuse("order", order, "3 or 5");
  if (finite("stencilSize", stencilSize) < 1.5 || stencilSize > 6) refuse("stencilSize", stencilSize, "from 1.5 to 6");
  return {
    order,
    reconstruction: oneOf("reconstruction", reconstruction, RECONSTRUCTIONS),
    weighting: oneOf("weighting", weighting, WEIGHTINGS),
    stencilSize,
    centralWeight: moderate("centralWeight", centralWeight),
    epsilon: moderate("epsilon", epsilon),
  };
}

export function describeWeno({ order, reconstruction, weighting, stencilSize, centralWeight, epsilon }: WenoScheme): string {
  return `WENO${order}, ${reconstruction}, ${weighting === "none" ? "unweighted" : "distance-weighted"} fits to ${stencilSize} cells an unknown, central weight ${formatNumber(centralWeight)}, epsilon ${formatNumber(epsilon)}`;
}

/** The Gauss points of a face. */
export const facePoints = ({ order }: WenoScheme, dimensions: number): number => (dimensions === 2 ? (order + 1) / 2 : ((order + 1) / 2) ** 2);
