import { invalidOption } from "../../base/errors.js";
import { boolean, checkKeys, nonNegative, positive, refuse } from "../../base/validate.js";
import { type ElementMesh, checkElementMesh } from "../../grid/elements/element-mesh.js";
import { badMesh } from "../../grid/mesh/topology.js";
import type { Definitions, FieldInput } from "../../numerics/formula/scope.js";
import { type WenoOptions, type WenoScheme, resolveWeno } from "../../numerics/weno/scheme.js";
import { GRAVITY } from "../../physics/air.js";

/** Air at rest in hydrostatic balance. */
export interface EulerAmbient {
  /** Potential temperature in K, or a formula in z. 300 by default. */
  theta?: number | string;
  /** N in 1/s, with which a `theta` that is a number rises from z = 0. */
  buoyancyFrequency?: number;
  /** In Pa at z = 0. 100000 by default. */
  pressure?: number;
}

/** Formulas are averaged over each cell. An array has one value for each element. */
export interface EulerInitial {
  /** Departures from the ambient state, in K and Pa. */
  theta?: FieldInput;
  pressure?: FieldInput;
  /** Instead of those, the whole density and the whole pressure. */
  rho?: FieldInput;
  p?: FieldInput;
  u?: FieldInput;
  v?: FieldInput;
  w?: FieldInput;
}

/** The WENO scheme of `euler`. */
export interface EulerScheme extends WenoOptions {
  /** Works with departures from the ambient state, which then stays at rest. It is the default under gravity. */
  balanced?: boolean;
  /** The Courant number, by the cells' inradii, above which the run stops. 1 by default. */
  courantLimit?: number;
}

export interface EulerOptions {
  /** In m/s², against the mesh's last axis. 9.81 by default, and 0 for gas dynamics. */
  gravity?: number;
  ambient?: EulerAmbient;
  initial?: EulerInitial;
  /** A known density, whose errors are then measured. */
  exact?: { rho?: FieldInput };
  define?: Definitions;
  scheme?: EulerScheme;
}

/** @internal */
export interface Settings {
  readonly gravity: number;
  readonly balanced: boolean;
  readonly courantLimit: number;
  readonly weno: WenoScheme;
}

function checkMesh(mesh: ElementMesh): void {
  checkElementMesh(mesh);
  if (mesh.radius !== undefined) refuse("mesh", String(mesh), "a mesh in a plane or a box");
  const { start } = mesh.primary.elements;
  const polygon = mesh.dimensions === 2 ? start.findIndex((first, cell) => start[cell + 1] - first > 4) : -1;
  if (polygon >= 0) throw badMesh("cell", polygon, `Element ${polygon} has ${start[polygon + 1] - start[polygon]} sides, and WENO takes triangles and quadrilaterals.`);
}

/** @internal */
export function settingsOf(mesh: ElementMesh, options: EulerOptions): Settings {
  checkMesh(mesh);
  checkKeys("euler", options, ["gravity", "ambient", "initial", "exact", "define", "scheme"]);
  const { ambient = {}, initial = {}, exact = {}, scheme = {} } = options;
  checkKeys("ambient", ambient, ["theta", "buoyancyFrequency", "pressure"]);
  checkKeys("initial", initial, ["theta", "pressure", "rho", "p", "u", "v", "w"]);
  checkKeys("exact", exact, ["rho"]);
  checkKeys("scheme", scheme, ["order", "reconstruction", "weighting", "stencilSize", "centralWeight", "epsilon", "balanced", "courantLimit"]);
  for (const [departure, whole] of [["theta", "rho"], ["pressure", "p"]] as const) {
    if (initial[departure] !== undefined && initial[whole] !== undefined) throw invalidOption(`initial.${whole}`, `initial.${whole} replaces initial.${departure}. Leave one out.`);
  }
  if (mesh.dimensions === 2 && initial.v !== undefined) throw invalidOption("initial.v", "A mesh of two dimensions is a vertical slice, with the winds u and w. Leave initial.v out.");
  const gravity = nonNegative("gravity", options.gravity ?? GRAVITY);
  if (gravity > 0 && mesh.dimensions === 2 && mesh.primary.elements.period[1] > 0) throw invalidOption("gravity", "The mesh wraps in the vertical, so gravity must be 0.");
  const { balanced = gravity > 0, courantLimit = 1, ...weno } = scheme;
  return { gravity, balanced: boolean("balanced", balanced), courantLimit: positive("courantLimit", courantLimit), weno: resolveWeno(weno) };
}
