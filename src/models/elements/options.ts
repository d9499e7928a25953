import type { Definitions, FieldInput } from "../../numerics/formula/scope.js";
import type { Boundaries } from "../../numerics/volumes/boundaries.js";
import type { ElementFlow } from "../../numerics/volumes/flow.js";
import type { ElementScheme } from "../../numerics/volumes/scheme.js";
import type { SourceScheme } from "../transport/sources.js";
import type { ElementAdaptation } from "./criterion.js";

export const FLOW_PREDICTORS = ["extrapolation", "upwind"] as const;

/** A field that `elementTransport` carries. */
export interface ElementField {
  /** 0 by default. */
  initial?: FieldInput;
  /** R, per second. A formula may use the time and any field. */
  source?: FieldInput;
  /** What enters through "inflow" boundaries, and what "fixed" ones hold. 0 by default. */
  inflow?: FieldInput;
  /** A known solution, whose errors are then recorded. */
  exact?: FieldInput;
  units?: string;
}

export interface ElementTransportOptions {
  fields: Readonly<Record<string, ElementField>>;
  flow?: ElementFlow;
  /** "open" by default. */
  boundaries?: Boundaries;
  /** G: a density or a Jacobian. It may depend on the time. */
  jacobian?: FieldInput;
  /** In m²/s, between the layers of a stacked mesh. It is implicit, so it does not limit the step. */
  verticalDiffusivity?: FieldInput;
  define?: Definitions;
  scheme?: ElementScheme;
  /** "trapezoidal" by default. */
  sourceScheme?: SourceScheme;
  /** How a flow that uses a field finds that at mid-step: from the last two steps, by default, or by half an upwind step. */
  predictor?: (typeof FLOW_PREDICTORS)[number];
  /** Refines and coarsens triangles during the run. Arrays are given on the mesh that is passed, and the model's `grid` is the present one. */
  adapt?: ElementAdaptation;
}
