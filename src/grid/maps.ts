// Maps of an axis that gather its nodes round a centre (Prusa and Gutowski 2006).
import { invalidOption } from "../base/errors.js";
import { pow } from "../base/math.js";
import { formatNumber } from "../base/text.js";
import { finite, refuse } from "../base/validate.js";

/** From the computational X̄ to the true X. It rises from -1 at -1 to 1 at 1, and its slope at the centre is 1 / refinement. */
export type AxisMap = (computational: number) => number;

function checkFocus(refinement: number, centre: number): void {
  if (finite("refinement", refinement) < 1) refuse("refinement", refinement, "1 or more");
  if (Math.abs(finite("centre", centre)) > 1) refuse("centre", centre, "within the domain, from -1 to 1");
}

/** The map of a family that ends at 1. Members are named by the X̄ of their centre, and end lower as that rises. */
function endingAtOne(family: (focus: number) => AxisMap): AxisMap {
  let [low, high] = [-1, 1];
  while (high - low > Number.EPSILON) {
    const middle = (low + high) / 2;
    const excess = family(middle)(1) - 1;
    if (excess >= 0) low = middle;
    if (excess <= 0) high = middle;
  }
  return family((low + high) / 2);
}

/** A quintic, for open sides or walls (eqs. 17 and 18). */
export function smoothMap(refinement: number, centre: number): AxisMap {
  checkFocus(refinement, centre);
  return endingAtOne((focus) => {
    const weight = (1 - 1 / refinement) / (1 + 10 * focus ** 2 + 5 * pow(focus, 4));
    return (computational) => centre + (computational - focus) / refinement + weight * pow(computational - focus, 5);
  });
}

/** Even spacing in a nest that holds the share `nodes` of all nodes, and another even spacing outside it (eqs. 19 to 21). */
export function nestMap(refinement: number, centre: number, nodes: number = 0.3): AxisMap {
  checkFocus(refinement, centre);
  if (!(finite("nodes", nodes) > 0 && nodes < 1)) refuse("The nest's share of the nodes", nodes, "between 0 and 1");
  const reach = nodes / refinement;
  if (Math.abs(centre) + reach > 1) {
    const extent = `from ${formatNumber(centre - reach)} to ${formatNumber(centre + reach)}, where the domain runs from -1 to 1`;
    throw invalidOption("centre", `The nest leaves the domain: it reaches ${extent}. Keep its centre within ${formatNumber(1 - reach)} of the middle, or give it fewer nodes.`);
  }
  const outside = (1 - reach) / (1 - nodes);
  const focus = centre / outside;
  return (computational) => {
    const inside = Math.max(-nodes, Math.min(nodes, computational - focus));
    return centre + inside / refinement + (computational - focus - inside) * outside;
  };
}

/** For an axis that wraps: X(X̄ + 2) = X(X̄) + 2 for any X̄, with two continuous derivatives. */
export function periodicMap(refinement: number, centre: number): AxisMap {
  checkFocus(refinement, centre);
  return endingAtOne((focus) => (computational) => {
    const turns = 2 * Math.round((computational - focus) / 2);
    const offset = computational - focus - turns;
    return centre + turns + offset / refinement + ((1 - 1 / refinement) * pow(offset, 3) * (10 - 3 * offset ** 2)) / 7;
  });
}
