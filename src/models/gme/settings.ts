// GME's own options, checked and completed.
import { invalidOption } from "../../base/errors.js";
import { pow } from "../../base/math.js";
import { boolean, checkKeys, nonNegative, oneOf, positive, refuse, wholeNumber } from "../../base/validate.js";
import { type PlanetConstants, planetOf } from "../../physics/planet.js";
import { checkedIntervals } from "./diamonds.js";
import { Levels, type VerticalMode, verticalModes } from "./levels.js";
import { CLIPS, type GmeDynamics, type GmeGrid } from "./options.js";
import { LANE_GROUP } from "./patches.js";

const USUAL_INTERVALS = 16;
const USUAL_MODES = 5;
/** The mean spacing in radii, times the intervals. */
const MEAN_ARC = 1.203;
/** K₄ times the cube of the intervals on the Earth, as in table 4 of Majewski et al. (2002). */
const DIFFUSION_RULE = 5.8e20;
/** The Laplacian of seven points is not the divergence of the gradient, and with less off-centring the difference makes gravity waves grow in long steps. */
export const SAFE_WEIGHT = 0.75;

export interface Settings extends Required<Omit<GmeDynamics, "modes">> {
  readonly intervals: number;
  readonly levels: Levels;
  /** All of them, of which the first `implicitModes` are implicit. */
  readonly modes: readonly VerticalMode[];
  readonly implicitModes: number;
}

function intervalsOf({ intervals, spacing }: GmeGrid, radius: number): number {
  if (spacing === undefined) return checkedIntervals("grid.intervals", intervals ?? USUAL_INTERVALS);
  if (intervals !== undefined) throw invalidOption("grid.spacing", "grid.spacing and grid.intervals each give the size. Leave one out.");
  return LANE_GROUP * Math.max(1, Math.round((MEAN_ARC * radius) / positive("grid.spacing", spacing) / LANE_GROUP));
}

function between(option: string, value: number, low: number, high: number): number {
  return nonNegative(option, value) >= low && value <= high ? value : refuse(option, value, `from ${low} to ${high}`);
}

export function settingsOf(grid: GmeGrid, dynamics: GmeDynamics, planet: PlanetConstants): Settings {
  checkKeys("grid", grid, ["intervals", "spacing", "layers", "coordinate", "a", "b"]);
  checkKeys("dynamics", dynamics, ["diffusion", "pressureDiffusion", "asselin", "implicitWeight", "modes", "referenceTemperature", "tolerance", "clip", "fixer"]);
  const [intervals, levels] = [intervalsOf(grid, planet.radius), new Levels(grid, planet.surfacePressure)];
  const referenceTemperature = positive("dynamics.referenceTemperature", dynamics.referenceTemperature ?? 300);
  const usualDiffusion = DIFFUSION_RULE * pow(planet.radius / planetOf().radius / intervals, 3);
  return {
    intervals,
    levels,
    referenceTemperature,
    modes: verticalModes(levels, planet, referenceTemperature),
    implicitModes: wholeNumber("dynamics.modes", dynamics.modes ?? Math.min(USUAL_MODES, levels.count), 1, levels.count),
    diffusion: nonNegative("dynamics.diffusion", dynamics.diffusion ?? usualDiffusion),
    pressureDiffusion: nonNegative("dynamics.pressureDiffusion", dynamics.pressureDiffusion ?? usualDiffusion / 10),
    asselin: between("dynamics.asselin", dynamics.asselin ?? 0.05, 0, 0.3),
    implicitWeight: between("dynamics.implicitWeight", dynamics.implicitWeight ?? SAFE_WEIGHT, 0.5, 1),
    tolerance: between("dynamics.tolerance", dynamics.tolerance ?? 1e-3, 1e-14, 0.1),
    clip: oneOf("dynamics.clip", dynamics.clip ?? "monotone", CLIPS),
    fixer: boolean("dynamics.fixer", dynamics.fixer ?? false),
  };
}
