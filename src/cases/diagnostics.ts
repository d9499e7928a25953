// Numbers that a case asks for besides its model's. They are computed for records only, never in a step.
import { invalidOption } from "../base/errors.js";
import { quoted } from "../base/text.js";
import { checkName } from "../base/validate.js";
import { extremesOver, sumOver } from "../grid/across.js";
import { type Grid, type Measurement, type Model, RESERVED_NAME } from "../models/model.js";
import { steadyArray, substitute } from "../numerics/formula/expression.js";
import { Scope } from "../numerics/formula/scope.js";
import type { BuiltModel, Case } from "./registry.js";
import type { REDUCTIONS } from "./schema.js";

const REDUCE: Readonly<Record<(typeof REDUCTIONS)[number], (values: Float64Array, model: Model<Grid>) => number>> = {
  min: (values, { space }) => extremesOver(space.grid, values)[0],
  max: (values, { space }) => extremesOver(space.grid, values)[1],
  sum: (values, { space }) => sumOver(space.grid, values),
  mean: (values, { space }) => sumOver(space.grid, values) / space.grid.whole.cells,
  rms: (values, { space }) => Math.sqrt(sumOver(space.grid, values.map((value) => value * value)) / space.grid.whole.cells),
  integral: (values, model) => sumOver(model.places, model.ownAreas().map((area, flat) => area * values[flat])),
};

/** Returns what measures the model's diagnostics and the case's. */
export function measurer({ model, analyse, aliases = {} }: BuiltModel, given: Case): () => Measurement[] {
  const own = (): Measurement[] => [...model.measure(), ...(analyse?.() ?? [])];
  const entries = Object.entries(given.diagnostics ?? {});
  if (entries.length === 0) return own;
  const fields = model.variables.filter(({ location = "cell" }) => location === "cell").map(({ name }) => name);
  const names = [...fields, ...Object.keys(aliases)];
  const scopeNow = (): Scope<Grid> => new Scope(model.places, "define" in given ? given.define : {}, names.filter((name) => !model.grid.coordinates.includes(name)));
  const scope = scopeNow();
  const ofLayers = scope.coordinates.includes("pressure") || model.remeshing?.layers ? ["pressure", "pressure_bounds", "height", "height_bounds"] : [];
  const taken = [...fields, ...scope.coordinates, ...ofLayers, ...own().map(({ name }) => name)];
  const formulas = entries.map(([name, { of }]) => {
    checkName(name);
    if (taken.includes(name) || RESERVED_NAME.test(name)) throw invalidOption(`diagnostics.${name}`, `The name ${quoted(name)} is taken in the output file. Choose another for the diagnostic.`);
    return scope.expression(`diagnostics.${name}`, of);
  });
  return () => [
    ...own(),
    ...entries.map(([name, { take, of, units = "1" }], index) => {
      const present = substitute(formulas[index], (found) => (names.includes(found) ? steadyArray(model.valuesOf(Object.hasOwn(aliases, found) ? aliases[found] : found)) : undefined));
      return { name, units, longName: `${take} of ${of}`, value: REDUCE[take]((model.remeshing ? scopeNow() : scope).sample(name, present, model.time), model) };
    }),
  ];
}
