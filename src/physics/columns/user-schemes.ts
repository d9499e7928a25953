// A user's physics, by formulas or by a function.
import { tabulate } from "../../base/arrays.js";
import { invalidOption } from "../../base/errors.js";
import { quoted, suggestion } from "../../base/text.js";
import { checkKeys, isTable, refuse } from "../../base/validate.js";
import type { Field } from "../../grid/space.js";
import { type Expression, call, nameFinder, named, number, steadyArray, substitute } from "../../numerics/formula/expression.js";
import { FieldFormula } from "../../numerics/formula/field-formula.js";
import { Scope } from "../../numerics/formula/scope.js";
import type { ColumnAir } from "./air.js";
import type { Formulas } from "./formulas.js";
import type { Column, ColumnRates } from "./options.js";
import type { Scheme } from "./schemes.js";

/** The height of the ground at every place in a field's memory. */
function groundEverywhere({ space: { columns, flat: { grid } }, ground, planet }: ColumnAir): Expression {
  const bySlot = new Float64Array(columns.slots);
  ground.forEach((geopotential, column) => (bySlot[columns.held[column]] = geopotential / planet.gravity));
  return steadyArray(tabulate(grid.cells, (index) => bySlot[grid.slotOf(index)]));
}

/** All rates are taken from the air as it comes, and then act for one forward step. */
export function formulaScheme(label: string, air: ColumnAir, rates: ColumnRates, formulas: Formulas): Scheme {
  checkKeys(label, rates, ["u", "v", "temperature", "tracers"]);
  const { tracers = {}, ...others } = rates;
  if (!isTable(tracers)) refuse(`${label}.tracers`, tracers, "a table of rates");
  const unknown = Object.keys(tracers).find((name) => !air.tracers.has(name));
  if (unknown !== undefined) throw invalidOption(`${label}.tracers`, `${label}: the air has no tracer ${quoted(unknown)}. ${suggestion(unknown, [...air.tracers.keys()])}`);
  // No user's name starts with a dot.
  const fields = new Map<string, Field>([["u", air.u], ["v", air.v], ["temperature", air.temperature], [".pressure", air.pressure], [".exner", air.exner], ...air.tracers]);
  const derived: Record<string, () => Expression> = {
    pressure: () => call("*", named(".pressure"), number(0.01)),
    sigma: () => call("/", named(".pressure"), named("ps")),
    theta: () => call("/", named("temperature"), named(".exner")),
    ground: () => groundEverywhere(air),
  };
  const given = Object.entries({ ...others, ...tracers }).filter(([, rate]) => rate !== undefined);
  if (given.length === 0) throw invalidOption(label, `${label} has no rate. Give u, v, temperature or tracers.`);
  const expressions = given.map(([name, rate]) => substitute(formulas.expression(`${label}.${name}`, rate), (found) => (Object.hasOwn(derived, found) ? derived[found]() : undefined)));
  const { space, space: { flat } } = air;
  const [surface, spread] = [expressions.some((expression) => nameFinder()(expression).has("ps")) ? space.field() : undefined, air.task("spreadSurface", 0.1)];
  if (surface) fields.set("ps", surface);
  const parts = given.map(([name], index) => ({ target: fields.get(name) as Field, isTracer: air.tracers.has(name), rate: space.field(), formula: new FieldFormula(flat, new Scope(flat.grid), `${label}.${name}`, expressions[index], fields) }));
  return {
    apply(dt, time, reach): void {
      if (surface) spread(air.record, surface.address, air.surfacePressure.address);
      for (const { formula, rate } of parts) formula.evaluate(rate, time);
      for (const { target, isTracer, rate } of parts) if (isTracer ? reach.tracers.some(([, field]) => field === target) : reach.air) space.combine(target, 1, target, dt, rate);
    },
  };
}

/** It runs on the calling thread, a column at a time. */
export function functionScheme(air: ColumnAir, advance: (column: Column, dt: number) => void): Scheme {
  const { space, space: { levels, width, columns, engine } } = air;
  const fields = [air.pressure, air.thickness, air.u, air.v, air.temperature, ...air.tracers.values()];
  const arrays = fields.map(() => new Float64Array(levels));
  const [pressure, thickness, u, v, temperature, ...carried] = arrays;
  const column = { lon: 0, lat: 0, time: 0, surfacePressure: 0, pressure, thickness, u, v, temperature, tracers: Object.fromEntries([...air.tracers.keys()].map((name, k) => [name, carried[k]])) };
  return {
    apply(dt, time, reach): void {
      const changing = fields.map((field, k) => (k < 5 ? k >= 2 && reach.air : reach.tracers.some(([, tracer]) => tracer === field)));
      for (let own = 0; own < columns.count; own++) {
        const offset = space.offsetOf(columns.held[own]);
        for (let field = 0; field < fields.length; field++) for (let k = 0; k < levels; k++) arrays[field][k] = engine.reals[fields[field].index + offset + k * width];
        column.lon = columns.lon[own];
        column.lat = columns.lat[own];
        column.time = time;
        column.surfacePressure = engine.reals[air.surfacePressure.index + columns.held[own]];
        advance(column, dt);
        for (let field = 0; field < fields.length; field++) for (let k = 0; changing[field] && k < levels; k++) engine.reals[fields[field].index + offset + k * width] = arrays[field][k];
      }
    },
  };
}
