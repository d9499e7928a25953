// Static adaptation: a pilot run on the case's mesh finds the mesh that the case then runs on.
import * as z from "zod";
import { extremes, tabulate } from "../base/arrays.js";
import { invalidOption } from "../base/errors.js";
import { positive } from "../base/validate.js";
import type { ElementMesh } from "../grid/elements/element-mesh.js";
import { remap } from "../grid/mesh/remap.js";
import { INDICATOR_FORMS, type IndicatorOptions, indicatedSpacing } from "../models/elements/indicator.js";
import type { Model } from "../models/model.js";
import { type SimulationOptions, simulation } from "../simulation/simulation.js";
import type { Remesher } from "./element-mesh.js";
import { table } from "./schema.js";

const duration = z.union([z.number(), z.string()]);

export const indicatorKeys = table({
  finest: z.number().describe("The least spacing in metres"),
  widest: z.number().describe("The greatest"),
  variable: z.string().describe("The field whose error counts; w, or the first field, by default"),
  form: z.enum(INDICATOR_FORMS).describe("MPDATA's corrective flux (the default), or what it adds to the solution"),
  error: z.number().describe("What a step may err by, over the field's root mean square; 0.05 by default"),
  background: z.number().describe("Takes the spacing from the nodes of a mesh that is this coarse, in metres"),
  scale: z.number().describe("Multiplies the spacing that was found, bounds included"),
  duration: duration.describe("Of the pilot run; the case's by default"),
  step: duration.describe("Of the pilot run; chosen from the Courant number by default"),
})
  .optional()
  .describe("Runs once on the mesh, and then again on triangles that spread the error of that run evenly");

/** Undefined without an indicator. `modelOn` builds the case's model on a mesh. */
export function remesherOf(spec: z.infer<typeof indicatorKeys>, time: SimulationOptions | undefined, modelOn: (mesh: ElementMesh) => Promise<Model<ElementMesh>>): Remesher | undefined {
  if (!spec) return undefined;
  const { background, scale = 1, duration: length = time?.duration, step, ...options } = spec;
  const lacking = options.finest === undefined ? "finest" : options.widest === undefined ? "widest" : length === undefined && "duration";
  if (lacking) throw invalidOption(`indicator.${lacking}`, `The indicator needs indicator.${lacking}.`);
  for (const [key, value] of Object.entries({ ...options, background, scale })) if (typeof value === "number") positive(`indicator.${key}`, value);
  return async (flat, lift) => {
    const { checkRemeshable, gradedMesh } = await import("../grid/elements/graded.js");
    checkRemeshable(flat);
    if (flat.radius !== undefined) throw invalidOption("indicator", "The indicator remeshes a plane, not a globe.");
    const pilot = await modelOn(await lift(flat));
    await simulation(pilot, { duration: length, step }).run();
    const [wanted, height] = [indicatedSpacing(pilot, options as IndicatorOptions), pilot.grid.cells / flat.cells];
    pilot.dispose();
    // A column takes the finest that any of its nodes asks for.
    const spacing = tabulate(flat.cells, (column) => scale * extremes(wanted.subarray(column * height, (column + 1) * height))[0]);
    const base = background === undefined ? flat : gradedMesh(flat, background);
    return gradedMesh(base, base === flat ? spacing : remap(flat, spacing, base));
  };
}
