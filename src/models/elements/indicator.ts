// The spacing that would spread MPDATA's error evenly over a mesh (Szmelter et al. 2015, eqs. 18 to 22).
import { invalidOption } from "../../base/errors.js";
import { quoted, suggestion } from "../../base/text.js";
import { checkKeys, oneOf, positive, refuse } from "../../base/validate.js";
import { sumOver, wholeOf } from "../../grid/across.js";
import { type ElementMesh, columnHeight } from "../../grid/elements/element-mesh.js";
import { norm, vectorAt } from "../../grid/mesh/vectors.js";
import type { Field } from "../../grid/space.js";
import type { VolumeAdvection } from "../../numerics/volumes/advection.js";
import type { Model } from "../model.js";

export const INDICATOR_FORMS = ["flux", "solution"] as const;

export interface IndicatorOptions {
  /** The bounds of the spacing, in metres. */
  finest: number;
  widest: number;
  /** The field whose error counts: by default w in a model of the air, and otherwise the first. */
  variable?: string;
  /** The error is the size of MPDATA's corrective "flux" (the default), or of what that adds to the "solution". */
  form?: (typeof INDICATOR_FORMS)[number];
  /** What one step may err by, as a share of the field's root mean square. 0.05 by default. */
  error?: number;
}

/** @internal A model that carries fields between control volumes. */
export interface Probed {
  readonly lastStep: number;
  /** The usual one first. */
  readonly probeNames: readonly string[];
  /** A field as the next step would carry it, and what enters with the air. */
  probe(name: string): { advection: VolumeAdvection; values: Float64Array; inflow: Field };
}

/** The mean distance from each site to its neighbours, which in columns are those of its own level. */
function presentSpacing(mesh: ElementMesh): Float64Array {
  const [{ ends, spans, inner }, height] = [mesh.volumes(), columnHeight(mesh)];
  const [lengths, counts] = [new Float64Array(mesh.cells), new Int32Array(mesh.cells)];
  for (let end = 0; end < 2 * inner; end++) {
    if ((ends[end] - ends[end ^ 1]) % height !== 0) continue;
    lengths[ends[end]] += norm(vectorAt(spans, end >> 1));
    counts[ends[end]]++;
  }
  return lengths.map((length, site) => length / counts[site]);
}

/**
 * For each value of a model on an `ElementMesh`, the length in metres that edges should have there. The error is that of one
 * more step like the last, so it grows with the step. `gradedMesh` takes the result.
 */
export function indicatedSpacing(model: Model<ElementMesh>, options: IndicatorOptions): Float64Array {
  if (!(Object(model) === model && "probe" in model)) refuse("model", String(model).split("\n")[0], "the result of elementAllScale or elementTransport");
  checkKeys("indicatedSpacing", options, ["finest", "widest", "variable", "form", "error"]);
  const probed = model as Model<ElementMesh> & Probed;
  const [finest, widest, share, form] = [positive("finest", options.finest), positive("widest", options.widest), positive("error", options.error ?? 0.05), oneOf("form", options.form ?? "flux", INDICATOR_FORMS)];
  const { variable = probed.probeNames[0] } = options;
  if (widest < finest) refuse("widest", widest, `at least finest, which is ${finest}`);
  if (!probed.probeNames.includes(variable)) throw invalidOption("variable", `The model carries no field ${quoted(variable)}. ${suggestion(String(variable), probed.probeNames)}`);
  if (probed.lastStep === 0) throw invalidOption("model", "The model has taken no step, so it has no error yet. Run it first.");
  model.space.workspace.assertLive();
  model.prepare(probed.lastStep);
  const { advection, advection: { tables: { masses, part: { mesh, ends } } }, values, inflow } = probed.probe(variable);
  const { upwind, fluxes } = advection.corrections(values, inflow);
  const [changes, squares] = [new Float64Array(mesh.cells), new Float64Array(mesh.cells)];
  const eachEnd = (visit: (site: number, end: number) => void): void => ends.forEach((site, end) => site !== ends[end ^ 1] && visit(site, end));
  eachEnd((site, end) => (changes[site] += ((2 * (end & 1) - 1) * fluxes[end >> 1]) / masses[site]));
  eachEnd((site, end) => (squares[site] += (form === "flux" ? fluxes[end >> 1] / masses[site] : (changes[site] + changes[ends[end ^ 1]]) / 2) ** 2));
  const allowed = share * Math.sqrt(sumOver(mesh, upwind.map((value, site) => (value + changes[site]) ** 2)) / mesh.whole.cells);
  const errors = wholeOf(mesh, squares.map(Math.sqrt));
  return presentSpacing(mesh.whole).map((length, site) => (errors[site] > 0 ? Math.max(finest, Math.min(widest, (length * allowed) / errors[site])) : widest));
}
