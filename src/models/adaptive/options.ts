import { invalidOption } from "../../base/errors.js";
import { listOf, quoted } from "../../base/text.js";
import { boolean, checkKeys, nonNegative, oneOf, positive, refuse, wholeNumber } from "../../base/validate.js";
import type { StructuredGrid } from "../../grid/structured.js";
import type { Definitions } from "../../numerics/formula/scope.js";
import type { SchemeOptions } from "../../numerics/mpdata/scheme.js";
import type { FlowOptions } from "../transport/flow.js";
import type { TransportField } from "../transport/fields.js";

export const MOTIONS = ["adaptive", "prescribed", "static"] as const;
export const LIMITERS = ["movement", "time-step"] as const;
export const FORMS = ["conservative", "advective"] as const;

/** How the nodes move. Where Iselin et al. 2002 give a value it is the default, except for `gain` on a plane. */
export interface MotionOptions {
  /** "prescribed" if a shift is given, and otherwise "adaptive". */
  type?: (typeof MOTIONS)[number];
  /** How far, in metres, the node that the even grid has at x and y has moved at the time t. The edges must stay in place. */
  shiftX?: number | string;
  shiftY?: number | string;
  /** The fields that draw the nodes; all by default. */
  follow?: readonly string[];
  /** The largest weight, less 1. By default 70 on a line and 10 on a plane, where the paper has 1. */
  gain?: number;
  /** Passes of the filter over the weight. By default 4, but on a line one for every 32 cells, from 4 to 256. */
  smoothing?: number;
  /** How often the first grid is fitted to the initial fields; 10 by default. */
  rounds?: number;
  /** What gives way to the Courant limit: the move of the nodes, by default, or on a line the step. */
  limiter?: (typeof LIMITERS)[number];
  /** Takes adaptive steps from the first grid and flow, and shortens only those that would break the limit. */
  constantStep?: boolean;
  /** On a plane: the factors of the weighted volume (5 by default) and of orthogonality (0) beside smoothness. */
  volume?: number;
  orthogonality?: number;
  /** On a plane: the monitor in the cells at an edge, as a share of its greatest value. 0.8 by default; 0 leaves them as they are. */
  edgeWeight?: number;
  /** On a plane: the factor of over-relaxation, between 0 and 2. 1.3 by default. */
  relaxation?: number;
  /** On a plane: sweeps end when no node moves by more than this share of a cell of the even grid. 0.02 by default. */
  tolerance?: number;
  /** On a plane: 4 and 1000 by default. */
  leastSweeps?: number;
  mostSweeps?: number;
}

export interface AdaptiveTransportOptions {
  /** Arrays, here and in the flow, lie on the even grid and are interpolated. */
  fields: Readonly<Record<string, Pick<TransportField, "initial" | "inflow" | "exact" | "units">>>;
  /** It cannot use the fields. */
  flow?: Omit<FlowOptions, "w">;
  motion?: MotionOptions;
  /** "conservative" by default. "advective" is the paper's, which neither conserves nor keeps second order while nodes move. */
  form?: (typeof FORMS)[number];
  define?: Definitions;
  scheme?: Omit<SchemeOptions, "divergentFlow">;
}

/** @internal */
export type Motion = Readonly<Required<MotionOptions>>;

const PLANE_KEYS = ["volume", "orthogonality", "edgeWeight", "relaxation", "tolerance", "leastSweeps", "mostSweeps"] as const;
const KEYS_OF = {
  adaptive: ["follow", "gain", "smoothing", "rounds", "limiter", "constantStep", ...PLANE_KEYS],
  prescribed: ["shiftX", "shiftY"],
  static: ["constantStep"],
} as const;
const LEAST_CELLS = 3;
const MOST_REPEATS = 10_000;

/** @internal */
export function checkMovable(grid: StructuredGrid): void {
  if (grid.radius !== undefined || grid.coordinates.some((name, axis) => name !== "xy"[axis])) {
    throw invalidOption("grid", `A moving grid is a line along x or a plane of x and y, and this one has ${listOf(grid.coordinates)}.`);
  }
  if (Math.min(...grid.shape) < LEAST_CELLS) refuse("shape", grid.shape, `at least ${LEAST_CELLS} cells along each axis of a moving grid`);
  const edge = grid.boundary.flat().find((each) => each === "rigid" || each === "polar");
  if (edge) refuse("boundary", edge, '"periodic", "wall", "inflow" or "open" on a moving grid');
}

function checkUse(options: MotionOptions, type: Motion["type"], axes: number): void {
  const given = (Object.keys(options) as (keyof MotionOptions)[]).filter((key) => key !== "type" && options[key] !== undefined);
  const idle = (key: string, reason: string): never => {
    throw invalidOption(`motion.${key}`, `motion.${key} has no effect ${reason}.`);
  };
  for (const key of given) {
    if (!(KEYS_OF[type] as readonly string[]).includes(key)) idle(key, `on a grid whose motion is ${quoted(type)}`);
    if (axes === 1 && [...PLANE_KEYS, "shiftY"].includes(key)) idle(key, "on a line");
  }
  if (type === "prescribed" && given.length === 0) throw invalidOption("motion.type", "A prescribed motion needs motion.shiftX or motion.shiftY.");
  if (options.limiter !== "time-step") return;
  if (axes > 1) throw invalidOption("motion.limiter", 'The "time-step" limiter is for a line. On a plane, use "movement".');
  if (options.constantStep) idle("constantStep", 'with the "time-step" limiter, which chooses each step');
}

/** @internal */
export function resolveMotion(options: MotionOptions, shape: readonly number[], fields: readonly string[]): Motion {
  const axes = shape.length;
  // With too few passes the nodes of a fine line jitter, and the limiter holds back every step.
  const smoothing = axes === 1 ? Math.max(4, Math.min(256, Math.ceil(shape[0] / 32))) : 4;
  checkKeys("motion", options, ["type", ...KEYS_OF.adaptive, ...KEYS_OF.prescribed]);
  const type = oneOf("motion.type", options.type ?? ((options.shiftX ?? options.shiftY) === undefined ? "adaptive" : "prescribed"), MOTIONS);
  checkUse(options, type, axes);
  const { follow = fields, shiftX = 0, shiftY = 0 } = options;
  if (!Array.isArray(follow) || follow.length === 0) refuse("motion.follow", follow, "a list of at least one field");
  for (const [key, shift] of Object.entries({ shiftX, shiftY })) if (typeof shift !== "string" && typeof shift !== "number") refuse(`motion.${key}`, shift, "a formula or a number");
  const leastSweeps = wholeNumber("motion.leastSweeps", options.leastSweeps ?? 4, 1, MOST_REPEATS);
  const motion: Motion = {
    type,
    shiftX,
    shiftY,
    follow: follow.map((name) => oneOf("motion.follow", name, fields)),
    gain: nonNegative("motion.gain", options.gain ?? (axes === 1 ? 70 : 10)),
    smoothing: wholeNumber("motion.smoothing", options.smoothing ?? smoothing, 0, MOST_REPEATS),
    rounds: wholeNumber("motion.rounds", options.rounds ?? 10, 0, MOST_REPEATS),
    limiter: oneOf("motion.limiter", options.limiter ?? "movement", LIMITERS),
    constantStep: boolean("motion.constantStep", options.constantStep ?? false),
    volume: positive("motion.volume", options.volume ?? 5),
    orthogonality: nonNegative("motion.orthogonality", options.orthogonality ?? 0),
    edgeWeight: nonNegative("motion.edgeWeight", options.edgeWeight ?? (axes === 1 ? 0 : 0.8)),
    relaxation: positive("motion.relaxation", options.relaxation ?? 1.3),
    tolerance: positive("motion.tolerance", options.tolerance ?? 0.02),
    leastSweeps,
    mostSweeps: wholeNumber("motion.mostSweeps", options.mostSweeps ?? Math.max(1000, leastSweeps), leastSweeps),
  };
  if (motion.edgeWeight > 1) refuse("motion.edgeWeight", motion.edgeWeight, "from 0 to 1");
  if (motion.relaxation >= 2) refuse("motion.relaxation", motion.relaxation, "between 0 and 2");
  return motion;
}
