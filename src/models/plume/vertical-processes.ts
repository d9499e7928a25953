// Settling, dry deposition and vertical mixing, as rates on the faces between layers.
import { invalidOption } from "../../base/errors.js";
import { formatNumber } from "../../base/text.js";
import { listOfLength, nonNegative, positive, refuse } from "../../base/validate.js";
import type { Layers } from "../../grid/structured.js";
import { standardAir } from "../../physics/standard-atmosphere.js";
import { airMasses } from "./layers.js";
import { terminalSpeed } from "./settling.js";

export interface VerticalOptions {
  /** The speed in m/s at which the tracer falls through the air. 0 by default. */
  settling?: number;
  /** Of spheres, in micrometres, instead of `settling`. They fall faster in thinner air. */
  diameter?: number;
  /** Of those spheres, in kg/m³. 2500 by default. */
  particleDensity?: number;
  /** The velocity of dry deposition in m/s, which acts at the ground besides settling. 0 by default. */
  deposition?: number;
  /** In m²/s. 0 by default. */
  verticalDiffusivity?: number;
  /** A depth in metres, and the vertical diffusivity within it in m²/s. */
  boundaryLayer?: readonly number[];
}

export const VERTICAL_KEYS = ["settling", "diameter", "particleDensity", "deposition", "verticalDiffusivity", "boundaryLayer"] as const;

/** Each array has an entry for every face, from the ground to the lid, in kg of air m-2 s-1. */
export interface VerticalProcesses {
  /** The air that would carry as much of the tracer down. */
  readonly sinking: Float64Array;
  /** The air that diffusion swaps. */
  readonly exchanges: Float64Array;
  readonly description: string;
}

/** Of volcanic glass and of mineral dust. */
const USUAL_DENSITY = 2500;
/** Each is far beyond what the air has, so a sign of wrong units. */
const LARGEST = { speed: [100, "m/s"], diffusivity: [1e5, "m2 s-1"], diameter: [1e5, "micrometres"], density: [3e4, "kg m-3"] } as const;

function atMost(option: string, value: number, [most, units]: readonly [number, string]): number {
  return value <= most ? value : refuse(option, value, `at most ${formatNumber(most)} ${units}`);
}

function fallSpeed({ settling, diameter, particleDensity }: VerticalOptions): (height: number) => number {
  if (diameter === undefined) {
    if (particleDensity !== undefined) throw invalidOption("particleDensity", "particleDensity needs the size of the particles. Give --diameter in micrometres.");
    if ((settling as number) < 0) refuse("settling", settling, "0 or more, since it counts downward");
    const speed = atMost("settling", nonNegative("settling", settling ?? 0), LARGEST.speed);
    return () => speed;
  }
  if (settling !== undefined) throw invalidOption("settling", "The diameter sets the speed of settling. Give --settling or --diameter, not both.");
  const metres = 1e-6 * atMost("diameter", positive("diameter", diameter), LARGEST.diameter);
  if (diameter < 1e-3) refuse("diameter", diameter, "at least 0.001, in micrometres");
  const density = atMost("particleDensity", positive("particleDensity", particleDensity ?? USUAL_DENSITY), LARGEST.density);
  return (height) => terminalSpeed(metres, density, standardAir(height));
}

/** The depth of the boundary layer, and the diffusivities in it and over it. */
function mixingOf({ verticalDiffusivity = 0, boundaryLayer }: VerticalOptions, { heightFaces }: Layers): [number, number, number] {
  const free = atMost("verticalDiffusivity", nonNegative("verticalDiffusivity", verticalDiffusivity), LARGEST.diffusivity);
  if (boundaryLayer === undefined) return [0, 0, free];
  const [depth, within] = listOfLength("boundaryLayer", boundaryLayer, 2, "numbers, a depth in metres and a diffusivity").map((value) => positive("boundaryLayer", value));
  const lowest = heightFaces[1] - heightFaces[0];
  if (depth <= lowest) {
    throw invalidOption("boundaryLayer", `A boundary layer of ${depth} m lies within the lowest layer, which is ${formatNumber(lowest)} m deep and mixed already. Leave --boundary-layer out, or use a wind with more levels near the ground.`);
  }
  return [depth, atMost("The diffusivity of boundaryLayer", within, LARGEST.diffusivity), free];
}

export function verticalProcesses(options: VerticalOptions, layers: Layers): VerticalProcesses {
  const { heights, heightFaces, heightFaces: [ground] } = layers;
  const [speedAt, [depth, within, free], lid] = [fallSpeed(options), mixingOf(options, layers), heights.length];
  const deposition = atMost("deposition", nonNegative("deposition", options.deposition ?? 0), LARGEST.speed);
  // At the ground the flux is a speed times the concentration of the lowest layer.
  const densities = heightFaces.map((height, k) => (k === 0 ? airMasses(layers)[0] / (heightFaces[1] - ground) : standardAir(height).density));
  const parts = [
    speedAt(ground) > 0 && `settling at ${formatNumber(speedAt(ground), 3)} m/s${options.diameter ? ` at the ground and ${formatNumber(speedAt(heights[lid - 1]), 3)} at the top level` : ""}`,
    deposition > 0 && `dry deposition at ${formatNumber(deposition)} m/s`,
    depth > 0 && `diffusivity ${formatNumber(within)} m2 s-1 in the lowest ${formatNumber(depth)} m`,
    free > 0 && `diffusivity ${formatNumber(free)} m2 s-1${depth > 0 ? " above" : ""}`,
  ];
  return {
    sinking: heightFaces.map((height, k) => (k === lid ? 0 : densities[k] * (speedAt(height) + (k === 0 ? deposition : 0)))),
    exchanges: heightFaces.map((height, k) => (k === 0 || k === lid ? 0 : (densities[k] * (height - ground < depth ? within : free)) / (heights[k] - heights[k - 1]))),
    description: parts.filter(Boolean).join(", ") || "no settling, deposition or mixing",
  };
}
