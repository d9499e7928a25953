// What FIM's kernels need to know of each layer, from the top down.
import { Profile, Regridding } from "../../../assembly/fim/records.js";
import { pow } from "../../base/math.js";
import { CHOICES, type FimScheme } from "./options.js";

/** Per second, at the top. */
const DRAG_RATE = 2 / 86_400;
/** The wind less the mean of its neighbours is smaller than the wind, so biharmonic damping takes this much more. */
const BIHARMONIC = 5;

/** By `Profile`. */
export function profilesOf({ layers, targets, pressureGradient, damping, dampingSpeed, topDampingSpeed, topDrag, leastThickness, topThickness, diffusion, diffuseIn }: FimScheme): Float64Array[] {
  const isInner = (k: number): boolean => k > 0 && k < layers - 1;
  /** From 1 in the top layer to 0 under the upper quarter. */
  const nearTop = (k: number): number => (layers > 1 ? Math.max(0, 1 - (4 * k) / layers) : 0);
  /** The coordinate of diffusion over z, without its factor of p. */
  const weightOf = (theta: number): number => (diffuseIn === "height" ? 1 : 1 / theta);
  const rules: Record<Exclude<Profile, Profile.Size>, (k: number) => number> = {
    [Profile.Isobaric]: (k) => (pressureGradient === "blended" ? Math.max(0, Math.min(1, (k - layers / 2) / (layers / 10))) : Number(pressureGradient === "janjic")),
    [Profile.Damping]: (k) => (damping === "biharmonic" ? BIHARMONIC : 1) * (dampingSpeed + (topDampingSpeed - dampingSpeed) * nearTop(k)),
    [Profile.Drag]: (k) => (topDrag && nearTop(k) > 0 ? DRAG_RATE * pow(2, -0.4 * k) : 0),
    [Profile.Target]: (k) => targets[k],
    [Profile.PerTargetStep]: (k) => (k < layers - 1 ? 1 / (targets[k] - targets[k + 1]) : 0),
    [Profile.LeastBelow]: (k) => leastThickness[k],
    [Profile.LeastAbove]: (k) => topThickness / (1 + (k / 4) ** 2),
    [Profile.FromAbove]: (k) => (isInner(k) ? (targets[k] - targets[k + 1]) / (targets[k - 1] - targets[k + 1]) : 0),
    [Profile.Diffusion]: (k) => (isInner(k) ? (diffusion / 2) * (targets[k - 1] - targets[k + 1]) * weightOf(targets[k]) : 0),
    [Profile.InterfaceWeight]: (k) => (k > 0 ? 1 / ((targets[k - 1] - targets[k]) * weightOf((targets[k - 1] + targets[k]) / 2)) : 0),
  };
  return Object.values(rules).map((rule) => targets.map((_, k) => rule(k)));
}

export function regriddingOf({ remap, inflation, zigZag, diffusion, diffuseIn, conserve }: FimScheme): number {
  const flags = [[inflation, Regridding.Inflate], [zigZag, Regridding.ZigZag], [diffusion > 0, Regridding.Diffuse], [diffuseIn === "energy", Regridding.DiffuseEnergy], [conserve === "energy", Regridding.KeepEnergy]] as const;
  return flags.reduce((bits, [wanted, flag]) => (wanted ? bits | flag : bits), CHOICES.remap.indexOf(remap));
}
