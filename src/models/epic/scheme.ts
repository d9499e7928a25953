import { Vertical } from "../../../assembly/epic/records.js";
import { toSeconds } from "../../base/duration.js";
import { invalidOption } from "../../base/errors.js";
import { boolean, checkKeys, finite, nonNegative, oneOf, refuse, wholeNumber } from "../../base/validate.js";
import { EPIC_CHOICES, type EpicDynamics } from "./options.js";

/** The options of the dynamics, checked. */
export interface EpicScheme {
  readonly leapfrog: boolean;
  readonly asselin: number;
  /** Bits of `Vertical`. */
  readonly vertical: number;
  readonly floor: number;
  readonly order: number;
  /** The hyperviscosity's ν Δt / Δyⁿ, unless it has a `viscosity`. */
  readonly smoothing: number;
  readonly viscosity: number | undefined;
  readonly smoothScalars: boolean;
  /** ν_div Δt / Δy² */
  readonly damping: number;
  readonly spongeLayers: number;
  readonly spongeTime: number;
}

const upTo = (option: string, value: unknown, most: number): number => (finite(option, value) >= 0 && (value as number) <= most ? (value as number) : refuse(option, value, `from 0 to ${most}`));

export function schemeOf(dynamics: EpicDynamics = {}, layers: number, flat: boolean): EpicScheme {
  checkKeys("dynamics", dynamics, ["stepper", "asselin", "vertical", "thetaAdvection", "floor", "order", "hyperviscosity", "viscosity", "smoothScalars", "divergenceDamping", "spongeLayers", "spongeTime"]);
  const chosen = (key: "stepper" | "vertical" | "thetaAdvection"): string => oneOf<string>(`dynamics.${key}`, dynamics[key] ?? EPIC_CHOICES[key][0], EPIC_CHOICES[key]);
  const { asselin, floor = 0.02, order = 8, hyperviscosity, viscosity, spongeTime } = dynamics;
  const [leapfrog, spongeLayers] = [chosen("stepper") === "leapfrog", wholeNumber("dynamics.spongeLayers", dynamics.spongeLayers ?? 0, 0, layers)];
  if (asselin !== undefined && !leapfrog) throw invalidOption("dynamics.asselin", 'dynamics.asselin needs dynamics.stepper = "leapfrog".');
  if (spongeTime !== undefined && spongeLayers === 0) throw invalidOption("dynamics.spongeTime", "dynamics.spongeTime needs dynamics.spongeLayers.");
  if (hyperviscosity !== undefined && viscosity !== undefined) throw invalidOption("dynamics.viscosity", "dynamics.hyperviscosity and dynamics.viscosity give the same coefficient in two ways. Leave one out.");
  if (![2, 4, 6, 8].includes(order)) refuse("dynamics.order", order, "2, 4, 6 or 8");
  if (!(finite("dynamics.floor", floor) >= 1e-4 && floor <= 0.5)) refuse("dynamics.floor", floor, "from 0.0001 to 0.5");
  return {
    ...{ leapfrog, floor, order, spongeLayers, asselin: upTo("dynamics.asselin", asselin ?? 0.06, 0.5), spongeTime: toSeconds("dynamics.spongeTime", spongeTime ?? "1d") },
    vertical: (chosen("vertical") === "direct" ? Vertical.Direct : 0) | (chosen("thetaAdvection") === "upwind" ? Vertical.Upwind : 0),
    smoothing: (upTo("dynamics.hyperviscosity", hyperviscosity ?? 0.5, 4) * (1 << (8 - order))) / 2400,
    viscosity: viscosity === undefined ? undefined : nonNegative("dynamics.viscosity", viscosity),
    smoothScalars: boolean("dynamics.smoothScalars", dynamics.smoothScalars ?? flat),
    damping: upTo("dynamics.divergenceDamping", dynamics.divergenceDamping ?? 0.5, 1.5) / 30,
  };
}
