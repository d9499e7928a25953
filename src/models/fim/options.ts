import { interpolator, tabulate } from "../../base/arrays.js";
import { invalidOption } from "../../base/errors.js";
import { exp, log } from "../../base/math.js";
import { boolean, checkKeys, nonNegative, oneOf, positive, refuse, wholeNumber } from "../../base/validate.js";
import type { PlanetConstants } from "../../physics/planet.js";
import { orderedList } from "../hydrostatic/checks.js";
import { type HydrostaticOptions, MOST_LAYERS } from "../hydrostatic/options.js";

/** @internal */
export const CHOICES = {
  points: ["bisected", "flat", "scvt", "spring", "hr95"],
  tiling: ["hilbert", "ij", "ij-block"],
  vertices: ["linear", "plain"],
  thicknessLimiter: ["positive", "monotone"],
  pressureGradient: ["blended", "montgomery", "janjic"],
  remap: ["pcm", "plm", "ppm"],
  conserve: ["height", "energy"],
  diffuseIn: ["height", "exner", "energy"],
  damping: ["biharmonic", "laplacian"],
} as const;

/** The columns and layers of `fim`. */
export interface FimGrid {
  /** Between columns, in metres. The nearest level is taken; 480 km by default. */
  spacing?: number;
  /** Instead: bisections of the icosahedron. */
  level?: number;
  /** Great circles are bisected (the default), or the flat faces divided and then projected. The rest shift the bisected points, as `icosahedralMesh` does. */
  points?: "bisected" | "flat" | "scvt" | "spring" | "hr95";
  /** The order of the columns, of which each thread takes a run: along a space-filling curve (the default), or by tiles of the ten rhombi. */
  tiling?: "hilbert" | "ij" | "ij-block";
  /** For "ij-block": tiles in each rhombus; 4 by default. */
  tiles?: number;
  /** 24 by default. */
  layers?: number;
  /** Instead: the θ that each layer seeks, in K from the ground up. */
  targets?: readonly number[];
  /** In hPa; 2 by default. */
  top?: number;
}

/** The pressure force, damping and layers of `fim`. */
export interface FimDynamics {
  /** The value at a cell's corner: "linear" in the three cells round it, or their "plain" mean. Linear by default, except on bisected or flat points without `pressureDamping`. */
  vertices?: "linear" | "plain";
  /** Transport keeps Δp "positive" (the default where layers are inflated), or "monotone": within the range round each cell. */
  thicknessLimiter?: "positive" | "monotone";
  /** By default Janjić's near the ground, blended into Montgomery's aloft. */
  pressureGradient?: "blended" | "montgomery" | "janjic";
  /** Of the wind: "biharmonic" by default. */
  damping?: "biharmonic" | "laplacian";
  /** u_d in m/s, and at the top: 0.3 and 3 by default. Biharmonic damping takes five times these. */
  dampingSpeed?: number;
  topDampingSpeed?: number;
  /** Brakes the upper quarter of the layers where the top one passes 90 m/s. True by default. */
  topDrag?: boolean;
  /** Gives back to each column the flux of mass that the limiter takes from its layers, which would roughen ps. True by default, unless there is one layer. */
  restoreFlux?: boolean;
  /** With that flux, the shortest pattern in ps decays in the time that this speed takes over a spacing; 30 m/s by default. */
  pressureDamping?: number;
  /** False starts from even σ layers and lets them drift, with none of the options below. */
  regrid?: boolean;
  /** False lets layers vanish, for a purely isentropic model. */
  inflation?: boolean;
  /** In hPa from the ground up; the last holds for the rest. 5, 10, 15, 20 and 25 by default. */
  leastThickness?: readonly number[];
  /** That of the top layer, in hPa; 0.35 by default. */
  topThickness?: number;
  /** "ppm" by default. */
  remap?: "pcm" | "plm" | "ppm";
  /** What remapping θ keeps: each column's "height" (the default), or its "energy". */
  conserve?: "height" | "energy";
  /** Fills thin layers between thick ones. True by default. */
  zigZag?: boolean;
  /** K Δt of heat diffusion by moving interfaces, in m²; 0.1 by default. */
  diffusion?: number;
  /** Its coordinate: z (the default), p^κ or p^(1+κ). */
  diffuseIn?: "height" | "exner" | "energy";
  /** Steps in one step of the passive tracers. By default 10, and 5 while winds pass 200 m/s. */
  tracerSteps?: number;
}

export interface FimOptions extends HydrostaticOptions {
  grid?: FimGrid;
  dynamics?: FimDynamics;
}

/** @internal Pressures are in Pa, and lists run from the top down. */
export interface FimScheme extends Required<Omit<FimDynamics, "tracerSteps" | "leastThickness">>, Required<Pick<FimGrid, "level" | "points" | "tiling" | "tiles" | "layers" | "top">> {
  readonly targets: Float64Array;
  readonly leastThickness: Float64Array;
  readonly tracerSteps: number | undefined;
}

const USUAL_TARGETS = [...Array.from({ length: 18 }, (_, k) => 220 + 7 * k), 355, 380, 430, 550, 850, 1600];
/** The mean spacing of level 0, in radii, as the higher levels imply it. */
const FIRST_SPACING = 1.2;
const OF_THE_GENERATOR = ["inflation", "leastThickness", "topThickness", "remap", "conserve", "zigZag", "diffusion", "diffuseIn"] as const;

function refuseIdle(table: string, options: object, keys: readonly string[], reason: string): void {
  const idle = keys.find((key) => (options as Record<string, unknown>)[key] !== undefined);
  if (idle) throw invalidOption(`${table}.${idle}`, `${table}.${idle} ${reason}.`);
}

function targetsOf({ targets, layers }: FimGrid): Float64Array {
  if (targets !== undefined) {
    orderedList("grid.targets", targets, 1, 1);
    if (layers !== undefined && layers !== targets.length) refuse("grid.layers", layers, `left out, or the ${targets.length} of grid.targets`);
    return Float64Array.from(targets, (theta) => positive("grid.targets", theta)).reverse();
  }
  const count = wholeNumber("grid.layers", layers ?? USUAL_TARGETS.length, 1, MOST_LAYERS);
  const logOf = interpolator([...USUAL_TARGETS.keys()], USUAL_TARGETS.map(log));
  return (count === USUAL_TARGETS.length ? Float64Array.from(USUAL_TARGETS) : tabulate(count, (k) => exp(logOf((k * (USUAL_TARGETS.length - 1)) / Math.max(1, count - 1))))).reverse();
}

/** @internal */
export function resolveFim({ grid = {}, dynamics = {}, tracers = {} }: FimOptions, { radius, surfacePressure }: PlanetConstants): FimScheme {
  checkKeys("grid", grid, ["spacing", "level", "points", "tiling", "tiles", "layers", "targets", "top"]);
  checkKeys("dynamics", dynamics, ["vertices", "thicknessLimiter", "pressureGradient", "damping", "dampingSpeed", "topDampingSpeed", "topDrag", "restoreFlux", "pressureDamping", "regrid", ...OF_THE_GENERATOR, "tracerSteps"]);
  const [targets, regrid, inflation] = [targetsOf(grid), boolean("dynamics.regrid", dynamics.regrid ?? true), boolean("dynamics.inflation", dynamics.inflation ?? true)];
  if (grid.level !== undefined) refuseIdle("grid", grid, ["spacing"], "and grid.level each set the resolution. Leave one out");
  if (grid.tiling !== "ij-block") refuseIdle("grid", grid, ["tiles"], 'needs grid.tiling = "ij-block"');
  const isShifted = CHOICES.points.indexOf(grid.points ?? "flat") > 1;
  if (isShifted) refuseIdle("grid", grid, ["tiling"], "needs bisected or flat points");
  if (!regrid) refuseIdle("dynamics", dynamics, OF_THE_GENERATOR, "needs dynamics.regrid");
  if (!inflation) refuseIdle("dynamics", dynamics, ["leastThickness", "topThickness"], "needs dynamics.inflation");
  if (dynamics.diffusion === 0) refuseIdle("dynamics", dynamics, ["diffuseIn"], "needs dynamics.diffusion");
  if (Object.keys(tracers).length === 0) refuseIdle("dynamics", dynamics, ["tracerSteps"], "needs a tracer");
  const { length: layers } = targets;
  const restoreFlux = boolean("dynamics.restoreFlux", dynamics.restoreFlux ?? layers > 1);
  if (!restoreFlux) refuseIdle("dynamics", dynamics, ["pressureDamping"], "needs dynamics.restoreFlux");
  const pressureDamping = nonNegative("dynamics.pressureDamping", dynamics.pressureDamping ?? 30);
  // The document's 15 hPa is for 64 layers. What matters is the step from σ layers to isentropic ones, so fewer need more.
  const { leastThickness = [5, 10, 15, 20, 25].map((least) => least * Math.min(1, USUAL_TARGETS.length / layers) * (surfacePressure / 1e5)) } = dynamics;
  if (!Array.isArray(leastThickness) || leastThickness.length === 0) refuse("dynamics.leastThickness", leastThickness, "a list of thicknesses in hPa");
  const choice = <Key extends keyof typeof CHOICES>(table: string, key: Key, value: unknown, usual: number = 0): (typeof CHOICES)[Key][number] => oneOf(`${table}.${key}`, value ?? CHOICES[key][usual], CHOICES[key]);
  const nearest = Math.round(log((FIRST_SPACING * radius) / positive("grid.spacing", grid.spacing ?? (FIRST_SPACING * radius) / 16)) / Math.LN2);
  return {
    ...{ targets, layers, regrid, inflation, restoreFlux, pressureDamping },
    level: wholeNumber("grid.level", grid.level ?? Math.max(1, Math.min(30, nearest)), 1, 30),
    points: choice("grid", "points", grid.points),
    tiling: choice("grid", "tiling", grid.tiling),
    tiles: grid.tiling === "ij-block" ? wholeNumber("grid.tiles", grid.tiles ?? 4, 1, 10_000) : 1,
    top: 100 * nonNegative("grid.top", grid.top ?? 2e-5 * surfacePressure),
    // Where the spacing jumps, linear weights let a pattern in ps grow that nothing else damps.
    vertices: choice("dynamics", "vertices", dynamics.vertices, Number(!isShifted && !(restoreFlux && pressureDamping > 0))),
    // A monotone limiter wears down the step in Δp between σ layers and isentropic ones, and inflation keeps making it anew.
    thicknessLimiter: choice("dynamics", "thicknessLimiter", dynamics.thicknessLimiter, Number(!(regrid && inflation && layers > 1))),
    pressureGradient: choice("dynamics", "pressureGradient", dynamics.pressureGradient, Number(!inflation)),
    damping: choice("dynamics", "damping", dynamics.damping),
    dampingSpeed: nonNegative("dynamics.dampingSpeed", dynamics.dampingSpeed ?? 0.3),
    topDampingSpeed: nonNegative("dynamics.topDampingSpeed", dynamics.topDampingSpeed ?? 3),
    topDrag: boolean("dynamics.topDrag", dynamics.topDrag ?? true),
    leastThickness: targets.map((_, k) => 100 * positive("dynamics.leastThickness", leastThickness[Math.min(leastThickness.length - 1, layers - 1 - k)])),
    topThickness: 100 * positive("dynamics.topThickness", dynamics.topThickness ?? 3.5e-6 * surfacePressure),
    remap: choice("dynamics", "remap", dynamics.remap, 2),
    conserve: choice("dynamics", "conserve", dynamics.conserve),
    zigZag: boolean("dynamics.zigZag", dynamics.zigZag ?? true),
    diffusion: nonNegative("dynamics.diffusion", dynamics.diffusion ?? 0.1),
    diffuseIn: choice("dynamics", "diffuseIn", dynamics.diffuseIn),
    tracerSteps: dynamics.tracerSteps === undefined ? undefined : wholeNumber("dynamics.tracerSteps", dynamics.tracerSteps, 1, 100),
  };
}
