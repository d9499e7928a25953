import type { Mesh } from "../../grid/mesh/mesh.js";
import type { SiteSpace } from "../../grid/mesh/site-space.js";
import type { Sites } from "../../grid/mesh/sites.js";
import type { Vector } from "../../grid/mesh/vectors.js";
import type { Field } from "../../grid/space.js";
import type { RungeKutta, Stage } from "../../numerics/runge-kutta.js";
import type { Local } from "./problem.js";

/** The present state as diagnostics see it. Arrays are on cells, but for the PV. A part may be made when it is first read, which must be before the next step. */
export interface View {
  readonly h: Float64Array;
  /** Three Cartesian components. */
  readonly wind: readonly Float64Array[];
  readonly kineticEnergy: Float64Array;
  readonly vorticity: Float64Array;
  readonly cellPv: Float64Array;
  /** At the core's `pvSites`. */
  readonly pv: Float64Array;
  readonly pvDepth: Float64Array;
  /** What the Coriolis term adds to the energy in a second. */
  readonly coriolisWork: number;
}

/** A discrete operator's result beside the truth. */
export interface Comparison {
  readonly units: string;
  readonly sites: Sites;
  readonly areas: Float64Array;
  readonly error: (site: number) => number;
}

/** One way to discretise the equations. */
export interface Core {
  readonly cells: SiteSpace<Mesh>;
  readonly areas: Float64Array;
  readonly pvSites: Sites;
  readonly pvAreas: Float64Array;
  /** Of the stepper's fields, the depth first. */
  readonly names: readonly string[];
  readonly stepper: RungeKutta;
  readonly courantLimit: number;
  /** Takes a stage of a step of `dt`. With `lead`, the step that APVM looks upstream by is another. */
  stage(stage: Stage, dt: number, lead?: number): void;
  /** The Courant numbers of a step of one second. */
  waveRates(): Field;
  view(): View;
  compare(exact: (point: Vector) => Local): Record<string, Comparison>;
}
