import { FoehnError } from "../../base/errors.js";
import type { Field } from "../../grid/space.js";
import type { Grid } from "../model.js";
import type { Carrier } from "./carrier.js";
import type { PlumeOptions } from "./options.js";

/** A numerical plume has tails everywhere. It has reached a gap in the wind when this share of its mass is there. */
const REACHED = 1e-4;

/** The total of the tracer times `weights`. The product is left in the spare field. */
export function totalWith(carrier: Carrier<Grid>, weights: Field): number {
  carrier.space.multiply(carrier.spare, 1, carrier.tracer, weights);
  return carrier.total(carrier.spare);
}

/** Empties the cells that count as outside in the prepared step, and returns what they held. Any other gap stops a tracer whose total has been `whole`. */
export function meetGaps(carrier: Carrier<Grid>, { missing, wind }: Pick<PlumeOptions, "missing" | "wind">, whole: number, what: "plume" | "footprint"): number {
  const { space, tracer, spare, frames: { missingCells, rim } } = carrier;
  const outside = missing === "outside" ? missingCells : rim;
  const lost = outside ? totalWith(carrier, outside) : 0;
  if (outside) space.combine(tracer, 1, tracer, -1, spare);
  if (!missingCells || missingCells === outside || !(Math.abs(totalWith(carrier, missingCells)) > REACHED * whole)) return lost;
  const peak = space.largestMagnitude(spare);
  const cell = space.find(spare, (value) => Math.abs(value) === peak) as number[];
  const cause = wind.levels ? " Files often leave out the levels that lie under terrain." : "";
  throw new FoehnError(
    "missing-data",
    { cell },
    `The wind is missing in the ${what}'s path, in ${space.grid.describeCell(cell)}.${cause} Use --missing outside to count what gets there as having left the domain, or --missing interpolate to fill the gap.`,
  );
}
