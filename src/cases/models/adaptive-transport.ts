import * as z from "zod";
import { invalidOption } from "../../base/errors.js";
import { type CartesianGridOptions, cartesianGrid } from "../../grid/structured.js";
import { type AdaptiveTransport, adaptiveTransport } from "../../models/adaptive/adaptive-transport.js";
import { FORMS, LIMITERS, MOTIONS } from "../../models/adaptive/options.js";
import type { TransportField } from "../../models/transport/fields.js";
import { nameFinder } from "../../numerics/formula/expression.js";
import { Scope } from "../../numerics/formula/scope.js";
import type { Runtime } from "../../runtime/runtime.js";
import { withFields } from "../fields.js";
import type { BuiltModel } from "../registry.js";
import { carried, cartesianKeys, define, field, headKeys, numbers, runKeys, schemeKeys, table } from "../schema.js";

const { divergentFlow: _, ...mpdataKeys } = schemeKeys;
const formula = z.union([z.number(), z.string()]);

export const schema = z.strictObject({
  ...headKeys,
  model: z.literal("adaptive-transport"),
  grid: z
    .strictObject({
      ...cartesianKeys,
      shape: numbers.describe("Cells along x, or along x and y"),
      boundary: cartesianKeys.boundary.describe("For all edges, each axis or each end: periodic, open, inflow, wall"),
    })
    .describe("The even grid from which the nodes start"),
  define,
  flow: table({
    u: field.describe("Along x"),
    v: field.describe("Along y"),
    streamFunction: z.string().describe("On a plane, instead of u and v"),
  })
    .optional()
    .describe("Velocities in m/s. A formula may use the time t"),
  fields: carried({
    inflow: z.number().describe("The value that enters through inflow edges"),
  }).describe("What is carried, as mixing ratios"),
  motion: table({
    type: z.enum(MOTIONS).describe("adaptive (the default), prescribed (the default with a shift) or static"),
    shiftX: formula.describe("How far the node at x and y of the even grid has moved along x at the time t"),
    shiftY: formula.describe("The same along y"),
    follow: z.array(z.string()).describe("The fields that draw the nodes; all by default"),
    gain: z.number().describe("The largest weight, less 1; by default 70 on a line and 10 on a plane"),
    smoothing: z.number().describe("Passes of the filter over the weight; by default 4, and more on a line of over 128 cells"),
    rounds: z.number().describe("How often the first grid is fitted to the initial fields; 10 by default"),
    limiter: z.enum(LIMITERS).describe("What gives way to the Courant limit: movement (the default), or on a line time-step"),
    constantStep: z.boolean().describe("Takes adaptive steps from the first grid and flow; false by default"),
    volume: z.number().describe("On a plane: the factor of the weighted volume; 5 by default"),
    orthogonality: z.number().describe("On a plane: the factor of orthogonality; 0 by default"),
    edgeWeight: z.number().describe("On a plane: the monitor at the edges, as a share of its greatest value; 0.8 by default, and 0 leaves it"),
    relaxation: z.number().describe("On a plane: the factor of over-relaxation; 1.3 by default"),
    tolerance: z.number().describe("On a plane: sweeps end when no node moves by more than this share of a cell; 0.02 by default"),
    leastSweeps: z.number().describe("On a plane: 4 by default"),
    mostSweeps: z.number().describe("On a plane: 1000 by default"),
  })
    .optional()
    .describe("How the nodes move"),
  scheme: table({
    ...mpdataKeys,
    recursive: z.boolean().describe("Sums all corrective passes into the second; false by default"),
    form: z.enum(FORMS).describe("conservative (the default), or advective as in the paper"),
  })
    .optional()
    .describe("The variant of MPDATA"),
  ...runKeys,
});

type AdaptiveCase = z.infer<typeof schema>;

/** A case's diagnostics know the even grid only, so those that need the moved one must name its variables. */
function checkDiagnostics({ diagnostics = {}, define: definitions }: AdaptiveCase, { grid, variables }: AdaptiveTransport): void {
  for (const [name, { take, of }] of Object.entries(diagnostics)) {
    const label = `diagnostics.${name}`;
    if (take === "integral") throw invalidOption(label, `${label}: the cells of this grid change their size. Take the sum of "cell_size * (${of})" instead of the integral.`);
    const used = nameFinder()(new Scope(grid, definitions, variables.map((variable) => variable.name)).expression(label, of));
    const coordinate = grid.coordinates.find((each) => used.has(each));
    if (coordinate) throw invalidOption(label, `${label} uses ${coordinate}, but the cells of this grid move. Use ${coordinate}_centre.`);
  }
}

export async function build(runtime: Runtime, given: AdaptiveCase): Promise<BuiltModel> {
  const grid = cartesianGrid(given.grid as CartesianGridOptions);
  const fields: Record<string, TransportField> = {};
  for (const [name, entry] of Object.entries(given.fields)) fields[name] = await withFields(`fields.${name}`, grid, entry, ["initial", "exact"]);
  const flow = await withFields("flow", grid, given.flow ?? {}, ["u", "v"]);
  const { form, ...scheme } = given.scheme ?? {};
  const model = adaptiveTransport(runtime, grid, { fields, flow, motion: given.motion, form, define: given.define, scheme });
  checkDiagnostics(given, model);
  return { model };
}
