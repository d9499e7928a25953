// Where the domains lie, and how each is tied to its parent. Lists by axis run z, y, x.
import { toSeconds } from "../../base/duration.js";
import { FoehnError, invalidOption } from "../../base/errors.js";
import { formatNumber, quoted, suggestion } from "../../base/text.js";
import { boolean, checkKeys, checkName, isTable, listOfLength, oneOf, refuse, wholeNumber } from "../../base/validate.js";
import type { Ends } from "../../grid/boundary.js";
import { StructuredGrid } from "../../grid/structured.js";
import { type Box, isEmpty, overlapOf } from "../../numerics/nesting/borrowed.js";
import { LEAST_CELLS, endsOf, facesOf } from "./grid.js";
import { COUPLINGS, NEST_KEYS, type NestOptions, type NestedOptions, TIME_INTERPOLATIONS } from "./options.js";

export const BENCHMARK = "benchmark";
/** An end counts as on a face within this share of a cell, so that seven digits of it are enough. */
const ALIGNED = 1e-3;
const [MOST_RATIO, MOST_SUBSTEPS, MOST_NESTS] = [64, 1000, 200];

export interface Tie {
  readonly parent: Site;
  readonly ratio: readonly number[];
  /** The parent's cells that it covers. */
  readonly box: Box;
  readonly coupling: (typeof COUPLINGS)[number];
  readonly corrections: number;
  readonly substeps: number;
  readonly quadratic: boolean;
}

export interface Site {
  /** Empty for the outer domain. */
  readonly name: string;
  /** Its ends inside the parent are "open". */
  readonly grid: StructuredGrid;
  /** The outer domain's grid. Cut as finely as this one it has `scale` times the cells, and this one starts at `origin`. */
  readonly outer: StructuredGrid;
  readonly scale: readonly number[];
  readonly origin: readonly number[];
  /** Its steps in one of the outer domain's. */
  readonly pace: number;
  readonly hydrostatic: boolean;
  /** In seconds. */
  readonly start: number;
  readonly tie?: Tie;
}

export const prefixOf = ({ name }: Pick<Site, "name">): string => name && `${name}_`;
export const titleOf = ({ name }: Site): string => (name === "" ? "the outer domain" : name === BENCHMARK ? "the benchmark" : `the nest ${quoted(name)}`);

function ratiosOf(label: string, ratio: NestOptions["ratio"], axes: number): number[] {
  const given: readonly number[] = Array.isArray(ratio) ? listOfLength(label, ratio, axes, `ratios, for ${axes > 2 ? "x, y and z" : "x and z"}`) : Array(axes).fill(ratio);
  if (!given.every(Number.isFinite)) refuse(label, ratio, "a whole number, or a list of them");
  const nearest = given.map((each) => Math.max(1, Math.min(MOST_RATIO, Math.round(each))));
  if (nearest.every((each, axis) => each === given[axis])) return nearest.reverse();
  const shown = (values: readonly number[]): string => (Array.isArray(ratio) ? `[${values.join(", ")}]` : String(values[0]));
  throw new FoehnError("invalid-option", { option: label, nearest }, `${label} is ${shown(given)}, and a ratio must be a whole number from 1 to ${MOST_RATIO}. The nearest valid one is ${shown(nearest)}.`);
}

/** The parent's cells between two ends. A nest that sticks out is slid back in for the advice. */
function cellsBetween(label: string, given: readonly number[] | undefined, parent: Site, axis: number, ratio: number): [number, number] {
  const { cells, spacing } = parent.grid.axes[axis];
  if (given === undefined) return [0, cells];
  const [low, high] = facesOf(parent.grid.axes[axis]);
  const wanted = endsOf(label, given).map((end) => (end - low) / spacing);
  const rounded = Math.round(wanted[1]) - Math.round(wanted[0]);
  const width = Math.min(cells, Math.max(rounded, Math.ceil(LEAST_CELLS / ratio)));
  const first = Math.max(0, Math.min(cells - width, Math.round(wanted[0])));
  if (Math.abs(first - wanted[0]) < ALIGNED && Math.abs(first + width - wanted[1]) < ALIGNED) return [first, first + width];
  const tidy = (metres: number): number => Number((Math.abs(metres) < 1e-9 * spacing ? 0 : metres).toPrecision(10));
  const nearest = [first, first + width].map((face) => tidy(low + face * spacing));
  const problem =
    wanted[0] < -ALIGNED || wanted[1] > cells + ALIGNED
      ? `leaves ${titleOf(parent)}, which runs from ${tidy(low)} to ${tidy(high)} m`
      : wanted.every((face) => Math.abs(face - Math.round(face)) < ALIGNED)
        ? `is too narrow: a nest needs ${LEAST_CELLS} cells along each axis`
        : `does not end on faces of ${titleOf(parent)}, which are ${formatNumber(spacing, 7)} m apart`;
  throw new FoehnError("invalid-option", { option: label, nearest }, `${label} = [${given.join(", ")}] ${problem}. The nearest valid placement is [${nearest.join(", ")}].`);
}

export function siteIn(name: string, tie: Tie, hydrostatic: boolean, start: number): Site {
  const { parent, parent: { grid, outer }, ratio, box } = tie;
  const [scale, origin] = [ratio.map((each, axis) => each * parent.scale[axis]), ratio.map((each, axis) => each * (parent.origin[axis] + box[axis][0]))];
  const axes = outer.axes.map((whole, axis) => {
    const spacing = whole.spacing / scale[axis];
    return { name: whole.name, cells: (box[axis][1] - box[axis][0]) * ratio[axis], first: facesOf(whole)[0] + (origin[axis] + 0.5) * spacing, spacing };
  });
  const boundary = grid.boundary.map((ends, axis) => {
    const flush = [box[axis][0] === 0, box[axis][1] === grid.shape[axis]];
    return ends.map((edge, high) => ((edge === "periodic" ? flush.every(Boolean) : flush[high]) ? edge : "open")) as unknown as Ends;
  });
  return { name, grid: new StructuredGrid(axes, boundary), outer, scale, origin, pace: parent.pace * tie.substeps, hydrostatic, start, tie };
}

function tieOf(label: string, options: NestOptions, parent: Site): Tie {
  const names = parent.grid.coordinates as readonly ("x" | "y" | "z")[];
  if (options.y !== undefined && names.length < 3) throw invalidOption(`${label}.y`, `${label}.y needs a box, and the grid is a slice.`);
  const ratio = ratiosOf(`${label}.ratio`, options.ratio, names.length);
  const coupling = oneOf(`${label}.coupling`, options.coupling ?? "two-way", COUPLINGS);
  const substeps = wholeNumber(`${label}.substeps`, options.substeps ?? 1, 1, MOST_SUBSTEPS);
  if (coupling === "pressure-defect" && substeps > 1) throw invalidOption(`${label}.substeps`, `The pressure defect correction needs equal time steps, and ${label}.substeps is ${substeps}. Use the coupling "two-way".`);
  if (coupling !== "pressure-defect" && options.corrections !== undefined) throw invalidOption(`${label}.corrections`, `${label}.corrections is for the coupling "pressure-defect".`);
  if (substeps === 1 && options.timeInterpolation !== undefined) throw invalidOption(`${label}.timeInterpolation`, `${label}.timeInterpolation needs more than 1 of ${label}.substeps.`);
  return {
    ...{ parent, ratio, coupling, substeps, box: names.map((name, axis) => cellsBetween(`${label}.${name}`, options[name], parent, axis, ratio[axis])) },
    corrections: coupling === "pressure-defect" ? wholeNumber(`${label}.corrections`, options.corrections ?? 1, 1, 100) : 0,
    quadratic: oneOf(`${label}.timeInterpolation`, options.timeInterpolation ?? "linear", TIME_INTERPOLATIONS) === "quadratic",
  };
}

export const feedsBack = ({ coupling }: Tie): boolean => coupling !== "one-way";

function nestSite(name: string, options: NestOptions, earlier: readonly Site[]): Site {
  const label = `nests.${name}`;
  checkName(name);
  if (name === BENCHMARK) throw invalidOption(label, `The name ${quoted(name)} is taken. Choose another for the nest.`);
  checkKeys(label, options, NEST_KEYS);
  const parent = earlier.find((site) => site.name === (options.parent ?? ""));
  if (!parent) throw invalidOption(`${label}.parent`, `${label}.parent is ${quoted(options.parent)}, and no such nest comes before it. ${earlier.length > 1 ? suggestion(String(options.parent), earlier.slice(1).map((site) => site.name)) : "Leave it out for the outer domain."}`);
  const tie = tieOf(label, options, parent);
  const rival = feedsBack(tie) && earlier.find((site) => site.tie?.parent === parent && feedsBack(site.tie) && !isEmpty(overlapOf(site.tie.box, tie.box)));
  if (rival) throw invalidOption(label, `${label} overlaps ${titleOf(rival)}, and both would overwrite their parent there. Move one, make one "one-way", or set ${label}.parent.`);
  const start = options.start === undefined || options.start === 0 ? 0 : toSeconds(`${label}.start`, options.start);
  return siteIn(name, tie, boolean(`${label}.hydrostatic`, options.hydrostatic ?? parent.hydrostatic), Math.max(start, parent.start));
}

export interface Plot {
  /** The outer domain first, and each nest after its parent. */
  readonly sites: readonly Site[];
  /** The benchmark is a nest that covers the outer domain, and feeds back for the seconds that it is `together` with `nest`. */
  readonly benchmark?: { readonly site: Site; readonly nest: Site; readonly together: number };
}

export function plotOf(grid: StructuredGrid, { nests = {}, benchmark, hydrostatic = false }: NestedOptions): Plot {
  if (!isTable(nests) || Object.keys(nests).length > MOST_NESTS) refuse("nests", nests, `a table of at most ${MOST_NESTS} nests by name`);
  const sites: Site[] = [{ name: "", grid, outer: grid, scale: grid.shape.map(() => 1), origin: grid.shape.map(() => 0), pace: 1, hydrostatic: boolean("hydrostatic", hydrostatic), start: 0 }];
  for (const [name, options] of Object.entries(nests)) sites.push(nestSite(name, options, sites));
  if (benchmark === undefined) return { sites };
  checkKeys("benchmark", benchmark, ["nest", "together"]);
  const [outer, ...inner] = sites;
  const nest = inner.find(({ name }) => name === benchmark.nest);
  if (!nest) throw invalidOption("benchmark.nest", `benchmark.nest must name a nest, not ${quoted(benchmark.nest)}. ${inner.length > 0 ? suggestion(String(benchmark.nest), Object.keys(nests)) : "There is none."}`);
  const together = benchmark.together === undefined || benchmark.together === 0 ? 0 : toSeconds("benchmark.together", benchmark.together);
  if (together > 0 && (inner.length > 1 || nest.start > 0)) throw invalidOption("benchmark.together", "benchmark.together needs a single nest, without a start of its own.");
  const tie: Tie = { parent: outer, ratio: nest.scale, box: grid.shape.map((cells) => [0, cells]), coupling: together > 0 ? "two-way" : "one-way", corrections: 0, substeps: nest.pace, quadratic: false };
  const site = siteIn(BENCHMARK, tie, nest.hydrostatic, 0);
  return { sites: [outer, site, ...inner], benchmark: { site, nest, together } };
}
