// Fields that the user gives, on every domain, and the first state.
import { product } from "../../base/arrays.js";
import { checkArray, refuse } from "../../base/validate.js";
import { extremesOver } from "../../grid/across.js";
import { steadyArray, substitute } from "../../numerics/formula/expression.js";
import { type Definitions, type FieldInput, Scope } from "../../numerics/formula/scope.js";
import { allOrNone } from "../../runtime/ranks.js";
import { addTo } from "../inlet.js";
import type { Domain } from "./domain.js";
import type { NestedOptions } from "./options.js";

/** Checks an input now, and evaluates it in a domain's cells when asked. In a formula z is the true height. */
export function samplerOn({ frame, frame: { space } }: Domain, define: Definitions | undefined, label: string, input: FieldInput): (time: number) => Float64Array {
  const scope = new Scope(space.grid, define);
  const expression = scope.expression(label, input);
  return (time) =>
    allOrNone(space.ranks, () => {
      const values = scope.sample(label, frame.flat ? expression : substitute(expression, (name) => (name === "z" ? steadyArray(frame.tabulate((z) => z)) : undefined)), time);
      checkArray(label, values, space.grid.shape, space.engine.largestNumber, space.grid.offsets);
      return values;
    });
}

/** Values of the outer domain, and their reversible interpolation to each of the others. */
export function carriedDown(domains: readonly Domain[], values: Float64Array): Float64Array[] {
  const all = [values];
  for (const { coupling, frame: { space }, scalars } of domains) {
    if (!coupling) continue;
    const { parent } = coupling;
    const [coarse, fine] = [parent.scalars, scalars].map(({ advection }) => advection.advector.components[0]);
    parent.frame.space.writeUnchecked(coarse, all[domains.indexOf(parent)]);
    parent.frame.mirrorHalo(coarse);
    coupling.refine(fine, coarse);
    all.push(Float64Array.from(space.read(fine)));
  }
  return all;
}

/** Each domain samples a formula for itself. */
function onAll(domains: readonly Domain[], define: Definitions | undefined, label: string, input: FieldInput): Float64Array[] {
  if (typeof input === "number" || typeof input === "string") return domains.map((domain) => samplerOn(domain, define, label, input)(0));
  return carriedDown(domains, samplerOn(domains[0], define, label, input)(0));
}

function startScalars(domains: readonly Domain[], { initial = {}, tracers = {}, moist, define }: NestedOptions): void {
  const count = domains[0].scalars.all.length;
  const inputs: [number, string, FieldInput | undefined][] = [
    [0, "initial.theta", initial.theta],
    [1, "initial.vapour", initial.vapour],
    ...Object.entries(tracers).map(([name, input], k, all): [number, string, FieldInput] => [count - all.length + k, `tracers.${name}`, input]),
  ];
  for (const [scalar, label, input] of inputs) {
    if (input !== undefined) onAll(domains, define, label, input).forEach((values, k) => addTo(domains[k].scalars.all[scalar].field, label, values));
  }
  for (const { frame: { space, ambient }, scalars: { all }, spare } of domains) {
    const leastOf = (scalar: number, profile: typeof spare): number => (space.combine(spare, 1, all[scalar].field, 1, profile), extremesOver(space.grid, space.read(spare))[0]);
    const [coldest, driest] = [leastOf(0, ambient.theta), moist ? leastOf(1, ambient.vapour) : 0];
    if (coldest <= 0) refuse("θ at the start", coldest, "above 0 K");
    if (driest < 0) refuse("The vapour at the start", driest, "0 or more");
  }
}

/** Potential flow (Clark and Hall 1991, eqs. 28 and 29), from the outer domain inward, and then the means outward. */
function settle(domain: Domain): void {
  const { frame: { space }, before, now, next, pressure, nests } = domain;
  next.fillHalos();
  // The tolerance is that of a step at a Courant number of 1. At rest any will do.
  const dt = 1 / (domain.scalars.advection.courant(next) || 1);
  domain.close(dt, dt, 1);
  space.fill(pressure.field, 0);
  for (const { nest } of nests) settle(nest);
  domain.takeFromNests();
  domain.inserted.fill(0);
  before.copy(next);
  now.copy(next);
}

export function start(domains: readonly Domain[], options: NestedOptions): void {
  startScalars(domains, options);
  const { axes } = domains[0].frame;
  for (const axis of axes) {
    const key = axis === 0 ? "w" : axis === axes.length - 1 ? "u" : "v";
    const input = options.initial?.[key];
    const departures = input === undefined ? undefined : onAll(domains, options.define, `initial.${key}`, input);
    domains.forEach(({ frame, frame: { space }, momentum, spare, next: { components } }, k) => {
      space.writeUnchecked(spare, departures?.[k] ?? new Float64Array(product(space.grid.shape)));
      frame.mirrorHalo(spare);
      frame.fluxOf(components[axis], spare, axis);
      space.combine(components[axis], 1, components[axis], 1, momentum.ambient[axis]);
    });
  }
  settle(domains[0]);
}
