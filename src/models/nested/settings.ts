// The options that hold in every domain, checked and with their defaults.
import { invalidOption } from "../../base/errors.js";
import { boolean, checkKeys, checkName, finite, isTable, listOfLength, nonNegative, oneOf, positive, refuse, wholeNumber } from "../../base/validate.js";
import type { StructuredGrid } from "../../grid/structured.js";
import { type ResolvedScheme, resolveModelScheme } from "../../numerics/mpdata/scheme.js";
import type { Engine } from "../../runtime/engine.js";
import { DIRECT_SOLVES, type NestedOptions, type NestedSolverOptions } from "./options.js";

const USUAL_FILTER = 0.05;
/** Beyond this the filter takes much of leapfrog's range of stability. */
const STRONGEST_FILTER = 0.25;
const MOST_TILES = 16;

export interface Settings extends Readonly<Record<"perturbationMixing" | "moist" | "rain" | "ice", boolean>>, Readonly<Record<"coriolis" | "viscosity" | "smagorinsky" | "filter", number>> {
  readonly absorber: Required<NonNullable<NestedOptions["absorber"]>> | undefined;
  readonly solver: NestedSolverOptions & { readonly tolerance: number; readonly restart: number };
  readonly scheme: ResolvedScheme;
  readonly tracers: readonly string[];
  /** Of each domain, along y and x. */
  readonly tiles: readonly number[];
}

function absorberOf({ absorber }: NestedOptions): Settings["absorber"] {
  if (absorber === undefined) return undefined;
  checkKeys("absorber", absorber, ["top", "sides", "rate"]);
  const [top, sides] = (["top", "sides"] as const).map((key) => nonNegative(`absorber.${key}`, absorber[key] ?? 0));
  if (top + sides === 0 || absorber.rate === undefined) throw invalidOption("absorber", "An absorber needs a rate, and a thickness in top or sides.");
  return { top, sides, rate: nonNegative("absorber.rate", absorber.rate) };
}

function solverOf({ solver = {} }: NestedOptions, { precision }: Engine): Settings["solver"] {
  checkKeys("solver", solver, ["direct", "tolerance", "restart", "maxIterations"]);
  return {
    direct: solver.direct === undefined ? undefined : oneOf("solver.direct", solver.direct, DIRECT_SOLVES),
    tolerance: positive("solver.tolerance", solver.tolerance ?? (precision === "f32" ? 1e-5 : 1e-7)),
    restart: wholeNumber("solver.restart", solver.restart ?? 2, 1, 1000),
    maxIterations: wholeNumber("solver.maxIterations", solver.maxIterations ?? 2000, 1, 1e6),
  };
}

function tilesOf({ virtual = false }: NestedOptions, axes: number): number[] {
  // Strips keep the rows whole, which memory streams faster than the halves of 2 x 2 tiles.
  if (!Array.isArray(virtual)) return boolean("virtual", virtual) ? (axes > 1 ? [4, 1] : [2]) : Array(axes).fill(1);
  return listOfLength<number>("virtual", virtual, axes, `counts of tiles, along ${axes > 1 ? "x and y" : "x"}`).map((count) => wholeNumber("virtual", count, 1, MOST_TILES)).reverse();
}

export function settingsOf(options: NestedOptions, grid: StructuredGrid, engine: Engine): Settings {
  const { initial = {}, tracers = {}, scheme = {} } = options;
  const [moist, rain, ice] = (["moist", "rain", "ice"] as const).map((key) => boolean(key, options[key] ?? false));
  const [viscosity, smagorinsky] = (["viscosity", "smagorinsky"] as const).map((key) => nonNegative(key, options[key] ?? 0));
  checkKeys("initial", initial, ["theta", "u", "v", "w", "vapour"]);
  checkKeys("scheme", scheme, ["passes", "nonoscillatory"]);
  // Further passes would need the parent's intermediate fields in a nest's ghosts.
  wholeNumber("scheme.passes", scheme.passes ?? 2, 1, 2);
  if (!isTable(tracers)) refuse("tracers", tracers, "a table of names and initial fields");
  Object.keys(tracers).forEach(checkName);

  const refuseAny = (given: Record<string, unknown>, reason: string): void => {
    const key = Object.keys(given).find((each) => given[each] !== undefined && given[each] !== false);
    if (key) throw invalidOption(key, `${key} ${reason}`);
  };
  if (!moist) refuseAny({ rain, ice, humidity: options.humidity, "initial.vapour": initial.vapour }, "acts in moist air only. Set moist, or leave it out.");
  if (grid.shape.length < 3) refuseAny({ coriolis: options.coriolis, "ambient.v": options.ambient?.v, "initial.v": initial.v }, "needs a box, and a slice has no wind along y. Give the grid y and ny, or leave it out.");
  const filter = nonNegative("filter", options.filter ?? USUAL_FILTER);
  if (filter > STRONGEST_FILTER) refuse("filter", filter, `from 0 to ${STRONGEST_FILTER}`);
  return {
    tiles: tilesOf(options, grid.shape.length - 1),
    ...{ moist, rain, ice, viscosity, smagorinsky, filter, tracers: Object.keys(tracers) },
    perturbationMixing: boolean("perturbationMixing", options.perturbationMixing ?? true),
    coriolis: finite("coriolis", options.coriolis ?? 0),
    absorber: absorberOf(options),
    solver: solverOf(options, engine),
    scheme: resolveModelScheme(scheme, grid, false),
  };
}
