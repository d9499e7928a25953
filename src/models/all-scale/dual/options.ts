import type { ElementScheme } from "../../../numerics/volumes/scheme.js";
import type { AllScaleOptions, PressureOptions } from "../options.js";

export const SHARED_KEYS = [
  ...["equations", "form", "buoyancy", "baseStability", "outerIterations", "ambient", "sounding", "initial", "start", "tracers"],
  ...["gravity", "coriolis", "rotation", "deep", "heldSuarez", "absorber", "relaxation", "define"],
] as const;
export const MESH_SOLVER_KEYS = ["restart", "tolerance", "maxIterations", "keepResidual"] as const;
export const MESH_SCHEME_KEYS = ["nonoscillatory", "gradient", "courantLimit"] as const;
export const EDGE_KINDS = ["wall", "open"] as const;

export type EdgeKind = (typeof EDGE_KINDS)[number];

/** Those of `allScale` that do not need a structured grid. In two dimensions the mesh's y is the height, which formulas may call z. */
export interface ElementAllScaleOptions extends Pick<AllScaleOptions, (typeof SHARED_KEYS)[number]> {
  /** One kind for all, or one for each name. Of the rest, upright faces are open to the ambient wind, and others are free-slip walls. */
  boundaries?: EdgeKind | Readonly<Record<string, EdgeKind>>;
  /** `tolerance` bounds δt times the divergence, and is 1e-5 by default. */
  solver?: Pick<PressureOptions, (typeof MESH_SOLVER_KEYS)[number]>;
  /** Of MPDATA in the infinite gauge. */
  scheme?: Pick<ElementScheme, (typeof MESH_SCHEME_KEYS)[number]>;
}
