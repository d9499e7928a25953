import { invalidOption } from "../../base/errors.js";
import { checkKeys, oneOf, positive, wholeNumber } from "../../base/validate.js";

export const LIMITERS = ["zalesak", "thuburn", "dukowicz-kodis", "none"] as const;
export const GRADIENTS = ["quadratic", "triangles", "triangle-mean", "green-gauss"] as const;
export const CONSTRAINTS = ["differences", "weight"] as const;

/** Transport on a mesh by polynomials over swept areas (Skamarock and Menchaca 2010). */
export interface LeastSquaresOptions {
  /** Of the polynomial in each cell: 1 to 4, and 2 by default. */
  order?: number;
  /** "zalesak" by default. "dukowicz-kodis" needs order 1, and is not strictly monotonic. */
  limiter?: (typeof LIMITERS)[number];
  /** For order 1: the slope of the quadratic fit (the default), of the triangles by area or unweighted, or by Gauss's theorem. */
  gradient?: (typeof GRADIENTS)[number];
  /** How a fit is held to the cell's own value: exactly (the default), or by a weight of 1000. */
  centre?: (typeof CONSTRAINTS)[number];
  /** The share of a cell's mass that may leave in a step before the run stops. 1 by default. */
  courantLimit?: number;
}

export type LeastSquaresScheme = Readonly<Required<LeastSquaresOptions>>;
export const LEAST_SQUARES_KEYS = ["order", "limiter", "gradient", "centre", "courantLimit"] as const;

export function resolveLeastSquares(options: LeastSquaresOptions): LeastSquaresScheme {
  checkKeys("scheme", options, LEAST_SQUARES_KEYS);
  const limiter = oneOf("limiter", options.limiter ?? "zalesak", LIMITERS);
  const gradient = oneOf("gradient", options.gradient ?? "quadratic", GRADIENTS);
  const linear = limiter === "dukowicz-kodis" ? `The limiter "${limiter}"` : gradient !== "quadratic" ? `The gradient "${gradient}"` : undefined;
  const order = wholeNumber("order", options.order ?? (linear ? 1 : 2), 1, 4);
  if (linear && order > 1) throw invalidOption("order", `${linear} needs order 1, not ${order}.`);
  if (options.centre !== undefined && gradient !== "quadratic") throw invalidOption("centre", `centre is for a least-squares fit, and the gradient "${gradient}" makes none.`);
  return { order, limiter, gradient, centre: oneOf("centre", options.centre ?? "differences", CONSTRAINTS), courantLimit: positive("courantLimit", options.courantLimit ?? 1) };
}

export function describeLeastSquares({ order, limiter, gradient }: LeastSquaresScheme): string {
  return `swept areas of order ${order}${order === 1 ? ` (${gradient} gradient)` : ""}, ${limiter === "none" ? "no" : limiter} limiter`;
}
