// The sound that an analysis launches, for a model that can estimate it (Chew et al. 2021, appendix B).
import { wholeShapeOf } from "../../grid/across.js";
import type { FieldReader } from "../../grid/field-reader.js";
import type { Grid, Measurement, Model } from "../../models/model.js";
import type { Reals } from "../../runtime/engine.js";

const MOMENTA = ["rho_u", "rho_v", "rho_w"];

type Estimating = Model<Grid> & { imbalance(increments: Record<string, FieldReader>, patch: number): number };

export const estimatesImbalance = (model: Model<Grid>): model is Estimating => "imbalance" in model;

/** To be called on the forecast. What it returns gives the estimate once `analysis` is in place. */
export function imbalanceAfter(model: Model<Grid>, analysis: Readonly<Record<string, Reals>>, patch: number): () => number {
  if (!estimatesImbalance(model)) return () => 0;
  const increments = model.prognostic.filter(({ name }) => MOMENTA.includes(name) && Object.hasOwn(analysis, name)).map(({ name, field, field: { space } }) => {
    const [own, after] = [space.read(field), analysis[name]];
    for (let at = 0; at < own.length; at++) own[at] = after[at] - own[at];
    // A rank is asked for its own part.
    return [name, { shape: wholeShapeOf(space.grid), read: (): Reals => own }];
  });
  return () => model.imbalance(Object.fromEntries(increments), patch);
}

export function imbalanceMeasurement(suffix: string, value: number): Measurement {
  return { name: `imbalance${suffix}`, units: "K kg m-3", longName: "rms change of density times potential temperature that the last analysis's sound would make", value };
}
