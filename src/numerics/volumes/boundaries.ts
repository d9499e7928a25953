import { invalidOption } from "../../base/errors.js";
import { listOf, quoted } from "../../base/text.js";
import { isTable, oneOf, refuse } from "../../base/validate.js";
import type { ElementMesh } from "../../grid/elements/element-mesh.js";

export const BOUNDARY_KINDS = ["open", "inflow", "wall", "fixed"] as const;

/** What enters through an "open" one is the value inside, and through an "inflow" the field's inflow value. A "fixed" one holds that value. */
export type BoundaryKind = (typeof BOUNDARY_KINDS)[number];

/** One kind for all, or one for each name. The rest is open, and where two overlap the later counts. */
export type Boundaries = BoundaryKind | Readonly<Record<string, BoundaryKind>>;

/** @internal Of each outer face. */
export function kindsOf(mesh: ElementMesh, given: Boundaries): BoundaryKind[] {
  const [{ facets }, { boundaries }] = [mesh.volumes(), mesh.primary];
  if (typeof given === "string" && facets.length === 0 && given !== "open") throw invalidOption("boundaries", "boundaries has no effect, because the mesh wraps both ways.");
  if (typeof given === "string") return new Array<BoundaryKind>(facets.length).fill(oneOf("boundaries", given, BOUNDARY_KINDS));
  if (!isTable(given)) refuse("boundaries", given, `one of ${listOf(BOUNDARY_KINDS, "or")}, or a table of those by name`);
  const kinds = new Map<number, BoundaryKind>();
  for (const [name, kind] of Object.entries(given)) {
    const known = mesh.boundaries.length > 0 ? `It has ${listOf(mesh.boundaries.map(quoted))}.` : "It has no named one.";
    if (!boundaries.has(name)) throw invalidOption(`boundaries.${name}`, `The mesh has no boundary ${quoted(name)}. ${known}`);
    oneOf(`boundaries.${name}`, kind, BOUNDARY_KINDS);
    for (const facet of boundaries.get(name) as Int32Array) kinds.set(facet, kind);
  }
  return Array.from(facets, (facet) => kinds.get(facet) ?? "open");
}
